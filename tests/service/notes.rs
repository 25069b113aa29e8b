//! What a job says about a result that is right, but may surprise. The client sees each fix work.

use serde_json::{Value, json};

use crate::support::{TestApp, column, walkrank};

const DAILY: &str = "a,b,2026-03-01\nb,c,2026-03-01\nc,d,2026-03-02\n";

/// The code of each warning of a ranking, with what its first fix sets.
fn notes(app: &TestApp, file: &str, query: &str) -> Value {
    let answer = app.post(&format!("/v1/rank?{query}"), file).expect(200);
    let warnings = answer["warnings"].as_array().unwrap().iter();
    warnings.map(|note| (note["code"].as_str().unwrap(), note["fixes"][0]["set"].clone())).collect()
}

#[test]
fn a_daily_log_is_told_of_its_two_surprises() {
    let app = TestApp::start();
    let katz = "measure=temporal_katz&from_nodes=a";
    let expected =
        json!({"same_time_edges": {"delta": 0}, "period_ends_at_midnight": {"to": "2026-03-02T23:59:59Z"}});
    assert_eq!(notes(&app, DAILY, &format!("{katz}&to=2026-03-02")), expected);
    let rows = app.rank(DAILY, &format!("{katz}&to=2026-03-02T23:59:59Z&delta=0"));
    assert!(!column(&rows, "score").as_array().unwrap()[..3].contains(&json!(0.0)), "{rows}");
    assert_eq!(app.fixes_sent(), 2);
}

#[test]
fn a_stored_job_keeps_the_notes_that_its_request_calls_for() {
    let app = TestApp::with(&["--workers", "0"]);
    app.upload("g", DAILY);
    let job = app.queue("g", json!({"measure": "temporal_katz", "from_nodes": ["a"], "to": "2026-03-02"}));
    assert_eq!(app.get(&job).expect(200)["notes"], json!([]));
    let app = app.restart(&[]);
    let job = app.wait(&job);
    assert_eq!(column(&job["notes"], "code"), json!(["same_time_edges", "period_ends_at_midnight"]));
    assert_eq!(job["notes"][0]["fixes"][0]["set"], json!({"delta": 0}));
    // Its resolved parameters name both values, so nothing is left to a default.
    assert_eq!(app.wait(&app.queue("g", job["params"].clone()))["notes"], json!([]));
}

#[test]
fn chains_within_one_time_are_noted_only_where_times_are_coarse_and_there_are_some() {
    let app = TestApp::start();
    let fine = "a,b,2026-03-01 10:00:20\nb,c,2026-03-01 10:00:20\nc,d,2026-03-01 10:00:40\n";
    let reply = "a,b,2026-03-01\nb,a,2026-03-01\nb,c,2026-03-02\n";
    let star = "a,b,2026-03-01\na,c,2026-03-01\nc,d,2026-03-02\n";
    for (file, query) in [
        (fine, ""),
        (reply, ""),
        (star, ""),
        (DAILY, "delta=1"),
        (DAILY, "measure=out_degree"),
        (DAILY, "exclude=a"),
    ] {
        assert_eq!(notes(&app, file, query), json!({}), "{file} {query}");
    }
    assert_eq!(notes(&app, star, "directed=false"), json!({"same_time_edges": {"delta": 0}}));
}

#[test]
fn the_fix_for_edges_of_one_time_brings_what_the_walks_then_need() {
    let app = TestApp::start();
    for (query, set) in [
        ("alpha=1", json!({"delta": 0})),
        ("alpha=1&directed=false", json!({"delta": 0, "alpha": 0.6})),
        ("weighting_in=waiting_time&directed=false", json!({"delta": 0, "alpha_in": 0.6})),
        (
            "algorithm=stream&backtracking=false",
            json!({"delta": 0, "algorithm": "auto", "backtracking": true}),
        ),
    ] {
        assert_eq!(notes(&app, DAILY, query)["same_time_edges"], set, "{query}");
    }
    let hub = String::from_iter((0..25_000).map(|leaf| format!("n{leaf},hub,2026-03-01\n")));
    let set = &notes(&app, &hub, "directed=false&alpha=0.5")["same_time_edges"];
    assert_eq!(set, &json!({"delta": 0, "alpha": 0.00003}));
}

#[test]
fn the_last_day_is_noted_only_if_it_has_edges_that_were_left_out() {
    let app = TestApp::start();
    let file = "a,b,2026-03-01 09:00:00\nb,c,2026-03-02 23:59:59\nc,d,2026-03-03 00:00:00\n";
    let fix = |query: &str| notes(&app, file, query)["period_ends_at_midnight"]["to"].take();
    assert_eq!(fix("to=2026-03-02"), "2026-03-03T00:00:00Z");
    assert_eq!(fix("to=2026-03-02&delta=0"), "2026-03-02T23:59:59Z");
    for query in ["to=2026-03-04", "to=2026-03-02T00:00", "to=1772409600", "to=2026-03-02&exclude=c"] {
        assert_eq!(fix(query), Value::Null, "{query}");
    }
}

#[test]
fn the_next_day_of_a_daily_log_in_another_zone_is_not_taken_for_the_last() {
    let app = TestApp::start();
    // Europe changes to summer time on 29 March.
    let file = "a,b,2026-03-27\nb,c,2026-03-28\nc,d,2026-03-29\nd,e,2026-03-30\n";
    for (zone, is_left_out) in
        [("Europe/Paris", false), ("Asia/Kolkata", false), ("UTC", true), ("America/New_York", true)]
    {
        let query = format!("measure=in_degree&to=2026-03-28&time_zone={zone}");
        assert_eq!(notes(&app, file, &query)["period_ends_at_midnight"].is_object(), is_left_out, "{zone}");
        assert_eq!(app.rank(file, &format!("{query}&node=c"))[0]["score"] == 0.0, is_left_out, "{zone}");
    }
}

#[test]
fn a_ranking_with_one_score_says_so() {
    let app = TestApp::start();
    assert_eq!(notes(&app, "a b 5\nb c 2\n", ""), json!({"all_tied": null}));
    assert_eq!(notes(&app, "a b 1\nb a 2\n", "measure=in_degree"), json!({"all_tied": null}));
    assert_eq!(notes(&app, "a b 1\nb c 2\n", ""), json!({}));
}

#[test]
fn the_command_line_prints_notes_with_their_flags() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, DAILY).unwrap();
    for command in ["rank --measure temporal_katz", "plan --picks 1 --runs 20 --transmission 0.5"] {
        let flags = command.split(' ').chain(["--from-nodes", "a", "--to", "2026-03-02"]);
        let output = walkrank().args(flags).arg(file.path()).output().unwrap();
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && notes.starts_with("note: "), "{notes}");
        assert!(
            notes.contains(": --delta 0\n") && notes.contains(": --to 2026-03-02T23:59:59Z\n"),
            "{notes}"
        );
    }
}

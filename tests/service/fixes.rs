//! Which fixes a job is offered. The client sends each of them, and sees it work.

use serde_json::{Value, json};

use crate::support::{SMALL, TestApp, column};

const DAYS: &str = "a,b,2005-09-15\nb,a,2005-09-15\nb,c,2005-09-16\nc,d,2005-09-20\n";

/// The error of a job, whether it is refused or fails.
fn error(app: &TestApp, graph: &str, params: Value) -> Value {
    let reply = app.post(&format!("/v1/graphs/{graph}/jobs?wait=60"), params.to_string());
    let mut answer: Value = serde_json::from_slice(&reply.body).unwrap();
    let error = if reply.status >= 400 { answer } else { answer["error"].take() };
    assert!(error["detail"].is_string(), "{params} is no error");
    error
}

#[test]
fn a_refused_or_failed_job_is_offered_what_gets_past_that() {
    let app = TestApp::start();
    app.upload("days", DAYS);
    let plan = |more: Value| {
        let mut params = json!({"measure": "simulation", "goal": "stop", "picks": 1, "runs": 20});
        params.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        params
    };
    for (params, first) in [
        (json!({"alpah": 0.5}), json!({"alpah": null, "alpha": 0.5})),
        (json!({"measure": "temporal_kats"}), json!({"measure": "temporal_katz"})),
        (json!({"alpha": 7}), json!({"alpha": null})),
        (json!({"half_life": "1h"}), json!({"half_life": null})),
        (json!({"damping": 0.5, "alpha": 0.5}), json!({"damping": null})),
        (json!({"weighting": "exponential"}), json!({"weighting": null})),
        (
            json!({"from": "2005-09-20", "to": "2005-09-16"}),
            json!({"from": "2005-09-16", "to": "2005-09-20"}),
        ),
        (json!({"delta": 0, "algorithm": "stream"}), json!({"algorithm": "exact"})),
        (json!({"delta": 0, "backtracking": false}), json!({"backtracking": null})),
        (json!({"delta": 0, "measure": "temporal_closeness"}), json!({"delta": 1})),
        (json!({"delta": 0, "alpha": 1}), json!({"alpha": 0.9992})),
        (json!({"delta": 0, "alpha_in": 0.5, "alpha_out": 1}), json!({"alpha_out": 0.9992})),
        (json!({"window": "1s"}), json!({"step": 44})),
        (json!({"exclude": ["nobody"]}), json!({"exclude": null})),
        (json!({"min_weight": 2}), json!({"min_weight": null})),
        (json!({"measure": "simulation", "from_nodes": ["d"]}), json!({"from_nodes": null})),
        (plan(json!({"picks": 9})), json!({"picks": 4})),
        (plan(json!({"from": "2006-01-01"})), json!({"from": null})),
        (plan(json!({"choose_until": "2006-01-01"})), json!({"choose_until": null})),
        (plan(json!({"goal": "start", "from_nodes": ["a"]})), json!({"from_nodes": null})),
        (plan(json!({"rivals": [{"alpha": 7}]})), json!({"rivals": null})),
    ] {
        assert_eq!(error(&app, "days", params.clone())["fixes"][0]["set"], first, "{params}");
    }
    assert_eq!(error(&app, "days", json!({"exclude": ["a", "nobody"]})).get("fixes"), None);
    assert!(app.fixes_sent() >= 30, "{}", app.fixes_sent());
}

#[test]
fn a_fix_removes_the_parameters_that_it_would_leave_without_effect() {
    let app = TestApp::start();
    let fixes =
        |query: &str| column(&app.post(&format!("/v1/rank?{query}"), SMALL).expect(422)["fixes"], "set");
    let expected = json!([{"damping": null}, {"measure": "temporal_pagerank", "alpha": null}]);
    assert_eq!(fixes("damping=0.5&alpha=0.5"), expected);
    assert_eq!(fixes("alpah=0.5"), json!([{"alpah": null, "alpha": "0.5"}, {"alpah": null}]));
}

#[test]
fn a_message_gives_times_as_dates() {
    let app = TestApp::start();
    app.upload("days", DAYS);
    let backtest = |split: &str| json!({"measure": "simulation", "goal": "stop", "picks": 1, "runs": 20, "transmission": 0.5, "choose_until": split});
    for (params, time) in [
        (json!({"delta": 0, "alpha": 1}), "at time 2005-09-15."),
        (
            json!({"from": "2005-09-20 10:00", "to": "2005-09-16"}),
            "to (2005-09-16) is before from (2005-09-20 10:00)",
        ),
        (backtest("2006-01-01"), "from 2005-09-15 to 2005-09-20."),
    ] {
        let error = error(&app, "days", params);
        assert!(error["detail"].as_str().unwrap().contains(time), "{error}");
    }
    assert_eq!(error(&app, "days", json!({"delta": 0, "alpha": 1}))["time"], 1_126_742_400);
    let plan = app.get(&format!("{}/plan", app.run("days", backtest("2005-09-16 12:00")))).expect(200);
    assert!(plan["notes"][0].as_str().unwrap().contains("up to 2005-09-16T12:00:00Z"), "{plan}");
}

#[test]
fn a_stored_append_or_table_of_nodes_is_not_told_to_come_again() {
    let app = TestApp::start();
    let lists = "from,to,time\na,b;c,1\nb,a;c,2\nc,a,3\n";
    app.upload("g", "from,to,time\na,b,1\nb,c,2\n");
    for (code, reply) in [
        ("suspect_labels", app.post("/v1/graphs/new/edges?create=true", lists)),
        ("suspect_labels", app.post("/v1/graphs/g/edges", lists)),
        ("columns_guessed", app.put("/v1/graphs/g/nodes", "row,id,role\n1,a,x\n2,b,y\n")),
    ] {
        let answer: Value = serde_json::from_slice(&reply.body).unwrap();
        let warning = answer["warnings"].as_array().unwrap().iter().find(|warning| warning["code"] == code);
        assert_eq!(warning.unwrap().get("fixes"), None, "{answer}");
    }
    let refused = app.put("/v1/graphs/g/nodes?header=false", "id,role\na,x\n").expect(422);
    assert_eq!(refused["fixes"][0]["set"], json!({"header": true}));
}

#[test]
fn times_that_cannot_be_written_as_asked_have_a_fix() {
    let app = TestApp::start();
    app.upload("days", DAYS);
    app.upload("numbers", SMALL);
    for (request, first) in [
        ("days/edges?time_zone=UTC", json!({"times": "iso"})),
        ("days/edges?times=iso&time_zone=tokyo", json!({"time_zone": "Asia/Tokyo"})),
        ("numbers/edges?times=iso&time_zone=UTC", json!({"times": null, "time_zone": null})),
    ] {
        assert_eq!(
            app.get(&format!("/v1/graphs/{request}")).expect(422)["fixes"][0]["set"],
            first,
            "{request}"
        );
    }
}

#[test]
fn a_misspelled_upload_option_is_offered_the_value_that_was_meant() {
    let app = TestApp::start();
    for (name, given, meant) in [
        ("time_unit", "days", "d"),
        ("time_unit", "Minutes", "min"),
        ("time_format", "yearfirst", "year_first"),
        ("time_zone", "New%20York", "America/New_York"),
        ("on_error", "skipp", "skip"),
    ] {
        let file = if name == "time_unit" { SMALL } else { DAYS };
        let fixes = &app.post(&format!("/v1/rank?{name}={given}"), file).expect(422)["fixes"];
        assert_eq!(column(fixes, "set"), json!([{name: meant}, {name: null}]));
    }
}

#[test]
fn after_an_append_the_warnings_of_the_first_file_offer_no_fixes() {
    let app = TestApp::start();
    let first = app.upload("g", "a,x,1\nb,y,2\n");
    assert!(first["warnings"][0]["fixes"].is_array(), "{first}");
    let grown = app.feed("g", "c,z,3\n");
    assert_eq!(grown["warnings"][0]["code"], first["warnings"][0]["code"]);
    assert!(grown["warnings"][0]["fixes"].is_null(), "{grown}");
}

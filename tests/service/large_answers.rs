//! What `memory_limit` promises of results, and what its refusals say.

use serde_json::json;

use crate::support::{SMALL, TestApp, random_graph, star};

fn needed_bytes(app: &TestApp, file: &str) -> u64 {
    let refusal = app.put("/v1/graphs/g", file).problem(507, "insufficient_memory")["detail"].to_string();
    assert!(refusal.contains("records"), "{refusal}");
    refusal.split('(').nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn what_succeeded_can_be_read_under_the_same_limit_after_a_restart() {
    const LIMIT: [&str; 2] = ["--memory-limit", "24MiB"];
    let app = TestApp::start();
    app.upload("g", star(5500, 2000));
    let app = app.restart(&LIMIT);
    let job = app.run("g", json!({"measure": "out_degree", "window": 100, "step": 100, "keep": 50}));
    let read = |app: &TestApp| {
        ["ranking?k=all", "timeline?k=all"].map(|path| app.get(&format!("{job}/{path}")).expect(200))
    };
    let before = read(&app);
    assert_eq!(before[1]["windows"].as_array().unwrap().len(), 110);
    assert!(read(&app.restart(&LIMIT)) == before);
}

#[test]
fn a_correlation_that_can_never_fit_is_refused_as_such() {
    let app = TestApp::start();
    app.upload("g", star(5500, 2000));
    let jobs = [(); 2].map(|()| app.run("g", json!({}))["/v1/jobs/".len()..].to_owned()).join(",");
    let app = app.restart(&["--memory-limit", "16MiB"]);
    app.get(&format!("/v1/correlations?jobs={jobs}")).problem(507, "insufficient_memory");
}

#[test]
fn a_refusal_of_json_by_columns_names_one_size_under_any_limit() {
    let column = |step: u32| {
        Vec::from_iter((0..100_000).map(|row| format!(r#""{row}":{}"#, row * step % 1009))).join(",")
    };
    let file =
        format!(r#"{{"source":{{{}}},"target":{{{}}},"time":{{{}}}}}"#, column(1), column(2), column(3));
    let [first, second] =
        ["16MiB", "32MiB"].map(|limit| needed_bytes(&TestApp::with(&["--memory-limit", limit]), &file));
    assert_eq!(first, second);
    TestApp::with(&["--memory-limit", &(first + first / 4).to_string()]).upload("g", file);
}

#[test]
fn a_refusal_in_the_middle_of_a_file_says_that_the_rest_needs_more() {
    let refusal = TestApp::with(&["--memory-limit", "16MiB"])
        .put("/v1/graphs/g", star(30_000, 1000))
        .problem(507, "insufficient_memory");
    assert!(refusal["detail"].as_str().unwrap().contains("the rest will need more"), "{refusal}");
}

#[test]
fn a_timeline_whose_times_pass_64_bits_can_be_read() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let job = app.run("g", json!({"window": i64::MAX, "delta": u64::MAX}));
    assert!(app.get(&format!("{job}/timeline")).text().contains(r#""to":18446744073709551619"#));
    app.upload("late", format!("a b 1\nb c {}\n", i64::MAX - 1));
    let job = app.run("late", json!({"window": i64::MAX, "delta": u64::MAX}));
    assert!(app.get(&format!("{job}/timeline")).text().contains(r#""to":27670116110564327421"#));
}

#[test]
fn a_result_that_is_deleted_while_it_is_read_is_not_called_damaged() {
    let app = TestApp::start();
    let jobs = Vec::from_iter((0..12).map(|graph| {
        app.upload(&format!("g{graph}"), random_graph(graph, 3000, 6000));
        app.run(&format!("g{graph}"), json!({}))["/v1/jobs/".len()..].to_owned()
    }));
    let app = &app.restart(&[]);
    std::thread::scope(|scope| {
        let reading = scope.spawn(|| app.get(&format!("/v1/correlations?jobs={}", jobs.join(","))));
        crate::support::eventually("it has begun", || app.metric("walkrank_memory_reserved_bytes") > 0.0);
        (0..12).rev().for_each(|graph| drop(app.delete(&format!("/v1/graphs/g{graph}")).expect(204)));
        let reply = reading.join().unwrap();
        assert!([200, 404].contains(&reply.status), "{}", reply.text());
    });
}

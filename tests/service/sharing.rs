//! Jobs that pages share: `reuse`, `version` and `expires`. Also the renaming of a graph.

use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, column, eventually};

const JOBS: &str = "/v1/graphs/g/jobs";

fn url(job: &Value) -> String {
    format!("/v1/jobs/{}", job["id"].as_str().unwrap())
}

/// Being listed does not count as a read.
fn listed(app: &TestApp) -> Value {
    column(&app.get("/v1/jobs").expect(200)["items"], "id")
}

#[test]
fn reuse_finds_a_job_of_the_same_version_and_parameters_and_no_other() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let reuse =
        |params: &Value| app.post(&format!("{JOBS}?reuse=true&wait=60"), params.to_string()).expect(200);
    let first = reuse(&json!({"alpha": 0.5}));
    for same in [json!({"alpha": "0.5", "measure": "temporal_walk"}), first["params"].clone()] {
        assert_eq!(reuse(&same)["id"], first["id"]);
    }
    for other in [json!({"alpha": 0.25}), json!({"alpha": 0.5, "tag": "mine"})] {
        assert_ne!(reuse(&other)["id"], first["id"]);
    }
    app.feed("g", "d e 5\n");
    assert_ne!(reuse(&json!({"alpha": 0.5}))["id"], first["id"]);
    let earlier = app.post(&format!("{JOBS}?reuse=true&version=1"), r#"{"alpha":0.5}"#).expect(200);
    assert_eq!(earlier["id"], first["id"]);
    assert_ne!(app.queue("g", json!({"alpha": 0.5})), url(&first));
}

#[test]
fn requests_that_come_together_share_one_queued_job_and_a_canceled_one_is_not_reused() {
    let app = TestApp::with(&["--workers", "0", "--max-queued-jobs", "1"]);
    app.upload("g", SMALL);
    let reuse = || app.post(&format!("{JOBS}?reuse=true"), "");
    let mut statuses = std::thread::scope(|scope| {
        [(); 8].map(|()| scope.spawn(|| reuse().status)).map(|request| request.join().unwrap())
    });
    statuses.sort();
    assert_eq!(statuses, [200, 200, 200, 200, 200, 200, 200, 202]);
    let job = reuse().expect(200);
    assert_eq!(job["status"], "queued");
    app.post(&format!("{}/cancel", url(&job)), "").expect(200);
    assert_ne!(reuse().expect(202)["id"], job["id"]);
}

#[test]
fn the_read_key_gets_a_job_that_exists_and_changes_nothing() {
    let app = TestApp::with(&["--api-key", "write", "--read-key", "read"]);
    let with = |key: &str, method: &str, path: &str, body: &str| {
        app.send(method, path, &[("authorization", &format!("Bearer {key}"))], body)
    };
    with("write", "PUT", "/v1/graphs/g", SMALL).expect(201);
    with("read", "POST", &format!("{JOBS}?reuse=true"), "").problem(403, "forbidden");
    let job = with("write", "POST", &format!("{JOBS}?wait=60&expires=1h"), "").expect(200);
    assert_eq!(with("read", "POST", &format!("{JOBS}?reuse=true"), "").expect(200), job);
    for path in [JOBS, &format!("{JOBS}?reuse=false"), "/v1/graphs/g/edges?reuse=true"] {
        with("read", "POST", path, "").problem(403, "forbidden");
    }
    with("read", "PATCH", "/v1/graphs/g", r#"{"name":"x"}"#).problem(403, "forbidden");
    assert_eq!(with("read", "GET", "/v1/jobs", "").expect(200)["items"], json!([job]));
}

#[test]
fn every_version_since_a_trim_or_a_replace_can_be_ranked_and_listed() {
    let mut app = TestApp::start();
    // Later batches bring a node with only a self-loop, finer times and earlier times.
    let batch = |n: u32| {
        format!("n{n} n{} {}{}\nloop{n} loop{n} 1\n", n + 1, 20 + n, if n == 9 { ".5" } else { "" })
            + &format!("n0 n{} {}\n", n + 2, 20 - n)
    };
    let batches = Vec::from_iter((0..14).map(batch));
    batches.iter().for_each(|batch| drop(app.feed("g", batch)));
    let is_merged =
        |report: String| [2, 4, 6].iter().any(|files| report.contains(&format!(" and {files} files")));
    eventually("segments are merged", || is_merged(app.backend.run(&["check"]).1));
    for _ in 0..2 {
        for version in [3, 14, 1, 10, 9] {
            let job = app.post(&format!("{JOBS}?version={version}&wait=60"), "").expect(200);
            assert_eq!(job["graph_version"], version);
            assert_same_ranking(&app.rows(&url(&job)), &app.rank(&batches[..version].concat(), ""));
            let edges = app.get(&format!("/v1/graphs/g/edges?version={version}")).expect(200);
            assert_eq!(edges["items"].as_array().unwrap().len(), 2 * version);
        }
        app = app.restart(&[]);
    }
    let assert_refused = |version: u32| {
        app.post(&format!("{JOBS}?version={version}"), "").problem(409, "conflict");
        app.get(&format!("/v1/graphs/g/edges?version={version}")).problem(409, "conflict");
    };
    [0, 15].into_iter().for_each(assert_refused);
    app.delete("/v1/graphs/g/edges?before=15").expect(200);
    app.feed("g", "a b 99\n");
    assert_refused(14);
    app.post(&format!("{JOBS}?version=15&wait=60"), "").expect(200);
    app.put("/v1/graphs/g", SMALL).expect(200);
    assert_refused(15);
}

#[test]
fn a_job_expires_with_its_files_once_nobody_reads_it() {
    let app = TestApp::on(&Backend::local(), &[]);
    app.upload("g", SMALL);
    let queue = |query: &str| app.post(&format!("{JOBS}?wait=60{query}"), r#"{"window":2}"#).expect(200);
    let kept = queue("");
    let read = queue("&expires=3s");
    let unread = queue("&expires=4s");
    assert_eq!([&kept["expires"], &read["expires"]], [&Value::Null, &json!(3.0)]);
    eventually("the unread job expires", || {
        app.get(&format!("{}/timeline", url(&read))).expect(200);
        listed(&app) == json!([read["id"], kept["id"]])
    });
    app.get(&url(&unread)).problem(404, "not_found");
    let app = app.restart(&[]);
    eventually("the other expires too", || {
        listed(&app) == json!([kept["id"]]) && app.backend.count("timeline") == 1
    });
    for bad in ["0", "-1m", "soon"] {
        assert_eq!(
            app.post(&format!("{JOBS}?expires={bad}"), "").problem(422, "invalid_parameter")["param"],
            "expires"
        );
    }
}

#[test]
fn a_running_job_lives_while_it_is_awaited_and_stops_when_it_expires() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let endless = r#"{"measure":"simulation","runs":4e9}"#;
    assert_eq!(app.post(&format!("{JOBS}?expires=2s&wait=4"), endless).expect(202)["status"], "running");
    eventually("it expires", || listed(&app) == json!([]) && app.metric("walkrank_jobs_running") == 0.0);
}

#[test]
fn reusing_a_job_never_shortens_its_life() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let expires = |query: &str| {
        app.post(&format!("{JOBS}?reuse=true&wait=60{query}"), "").expect(200)["expires"].clone()
    };
    assert_eq!(["&expires=1h", "&expires=1ms", "&expires=2h"].map(expires), [3600.0, 3600.0, 7200.0]);
    assert_eq!(["", "&expires=1ms"].map(expires), [Value::Null, Value::Null]);
    std::thread::sleep(Duration::from_millis(700));
    assert_eq!(listed(&app).as_array().unwrap().len(), 1);
}

#[test]
fn a_new_name_keeps_the_version_and_outlasts_appends_trims_and_restarts() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let rename = |headers: &[(&str, &str)], body: &str| app.send("PATCH", "/v1/graphs/g", headers, body);
    let before = app.get("/v1/graphs/g");
    let mut events = app.events("/v1/graphs/g/events");
    events.next().unwrap();
    let renamed = rename(&[("if-match", before.header("etag"))], r#"{"name":"Ward 3 – März"}"#);
    let mut expected = before.expect(200);
    expected["name"] = "Ward 3 – März".into();
    assert_eq!([renamed.expect(200), events.next().unwrap()], [expected.clone(), expected.clone()]);
    rename(&[("if-match", before.header("etag"))], r#"{"name":"late"}"#).problem(412, "version_mismatch");
    for bad in ["{}", r#"{"name":""}"#, r#"{"name":3}"#, r#"{"name":"x","directed":false}"#] {
        rename(&[], bad).problem(422, "invalid_parameter");
    }
    rename(&[], "name=x").problem(400, "bad_request");
    app.send("PATCH", "/v1/graphs/other", &[], r#"{"name":"x"}"#).problem(404, "not_found");
    app.backend.assert_clean();

    app.send("POST", "/v1/graphs/g/edges", &[("if-match", renamed.header("etag"))], "d e 5\n").expect(200);
    app.delete("/v1/graphs/g/edges?before=2").expect(200);
    assert_eq!(app.restart(&[]).get("/v1/graphs/g").expect(200)["name"], expected["name"]);
}

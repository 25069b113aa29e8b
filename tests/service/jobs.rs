use serde_json::{Value, json};

use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, column, eventually};

#[test]
fn a_job_echoes_its_settled_parameters_and_holds_its_top_rows() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let job = app.post("/v1/graphs/g/jobs?wait=60", r#"{"alpha":0.5}"#).expect(200);
    let params = json!({
        "measure": "temporal_walk", "algorithm": "auto", "weighting": "length", "alpha": 0.5, "delta": 1, "directed": true
    });
    assert_eq!(
        (&job["status"], &job["progress"], &job["params"]),
        (&json!("succeeded"), &json!(1.0), &params)
    );
    assert_eq!((&job["result"]["algorithm"], &job["error"]), (&json!("stream"), &Value::Null));
    assert_eq!(column(&job["result"]["top"], "score"), json!([2.5, 1.5, 0.0, 0.0]));
    assert_eq!(app.wait(&app.queue("g", params.clone()))["params"], params);
}

#[test]
fn a_bad_parameter_is_refused_before_it_is_queued() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    assert_eq!(
        app.post("/v1/graphs/g/jobs", r#"{"alpha":2}"#).problem(422, "invalid_parameter")["param"],
        "alpha"
    );
    app.post("/v1/graphs/g/jobs?wait=301", "").problem(422, "invalid_parameter");
    assert!(app.post("/v1/graphs/g/jobs?alpha=1", "").text().contains("in the body"));
    app.post("/v1/graphs/g/jobs", "alpha=1").problem(400, "bad_request");
    app.post("/v1/graphs/other/jobs", "").problem(404, "not_found");
    assert_eq!(app.get("/v1/jobs").expect(200), json!({"items": [], "next": null}));
}

#[test]
fn a_diverging_job_fails_with_an_alpha_that_converges() {
    let app = TestApp::start();
    app.upload("g", "a b 7\nb a 7\n");
    let job = app.queue("g", json!({"delta": 0, "alpha": 1}));
    let error = app.wait(&job)["error"].take();
    assert_eq!(
        [&error["status"], &error["code"], &error["time"]],
        [&json!(422), &json!("diverges"), &json!(7)]
    );
    app.get(&format!("{job}/ranking")).problem(409, "not_ready");
    app.run("g", json!({"delta": 0, "alpha": error["max_alpha"]}));
}

#[test]
fn jobs_are_listed_by_graph_and_status_and_go_with_their_graph() {
    let app = TestApp::with(&["--workers", "0"]);
    let jobs = ["g", "h", "g"].map(|graph| {
        app.put(&format!("/v1/graphs/{graph}"), SMALL);
        app.queue(graph, json!({}))
    });
    assert_eq!(app.post(&format!("{}/cancel", jobs[0]), "").expect(200)["status"], "canceled");
    let statuses =
        |query: &str| column(&app.get(&format!("/v1/jobs?{query}")).expect(200)["items"], "status");
    assert_eq!(statuses("graph=g"), json!(["queued", "canceled"]));
    assert_eq!(statuses("status=queued&limit=1"), json!(["queued"]));
    assert_eq!(app.get(&format!("{}?wait=0.05", jobs[1])).expect(200)["status"], "queued");

    app.delete("/v1/graphs/g").expect(204);
    app.get(&jobs[2]).problem(404, "not_found");
    app.delete(&jobs[1]).expect(204);
    assert_eq!(statuses(""), json!([]));
}

#[test]
fn canceling_or_deleting_a_running_job_or_its_graph_frees_the_worker() {
    let app = TestApp::with(&["--workers", "1"]);
    app.upload("g", SMALL);
    let stops: [&dyn Fn(&str) -> Value; 3] = [
        &|job| app.post(&format!("{job}/cancel"), "").expect(200),
        &|job| app.delete(job).expect(204),
        &|_| app.delete("/v1/graphs/slow").expect(204),
    ];
    for stop in stops {
        let (slow, next) =
            (app.start_slow_job(), app.queue("g", json!({"measure": "simulation", "runs": 4e9})));
        assert_eq!(app.status(&next), "queued");
        stop(&slow);
        eventually("the next job runs", || app.status(&next) == "running");
        app.delete(&next).expect(204);
    }
}

#[test]
fn events_report_progress_until_the_job_ends() {
    let app = TestApp::start();
    let job = app.start_slow_job();
    let text = std::thread::scope(|scope| {
        let stream = scope.spawn(|| app.get(&format!("{job}/events")).text());
        eventually("the stream is open", || app.log().contains("/events"));
        let before = app.get(&job).expect(200)["progress"].as_f64();
        eventually("the job has moved on", || app.get(&job).expect(200)["progress"].as_f64() > before);
        app.post(&format!("{job}/cancel"), "").expect(200);
        stream.join().unwrap()
    });
    let events: Vec<Value> =
        text.lines().filter_map(|line| serde_json::from_str(line.strip_prefix("data:")?).ok()).collect();
    assert_eq!(
        (&events[0]["status"], &events.last().unwrap()["status"]),
        (&json!("running"), &json!("canceled"))
    );
    assert_eq!(app.get(&format!("{job}/events")).text().matches("data:").count(), 1);
}

#[test]
fn a_job_ranks_the_version_that_it_was_queued_on() {
    let backend = Backend::of_this_run();
    let app = TestApp::on(&backend, &["--workers", "0"]);
    app.upload("g", SMALL);
    let job = app.queue("g", json!({}));
    app.put("/v1/graphs/g", "x y 1\n").expect(200);
    drop(app);

    for _restart in 0..2 {
        let app = TestApp::on(&backend, &[]);
        assert_eq!(app.wait(&job)["graph_version"], 1);
        assert_same_ranking(&app.rows(&job), &app.rank(SMALL, ""));
        app.get(&format!("{job}/network")).problem(409, "conflict");
        app.get(&format!("{job}/explanation?node=b")).problem(409, "conflict");
    }
}

//! Small work beside large work, and `max_job_time`. The large work here would run for minutes.

use serde_json::json;

use crate::support::{SMALL, TestApp, eventually, random_graph, under_load};

const SLOW_RANK: &str = "/v1/rank?measure=static_betweenness&directed=false";

#[test]
fn small_jobs_pass_while_every_worker_is_busy_and_large_ones_keep_their_turn() {
    let app = TestApp::with(&["--workers", "1"]);
    let running = app.start_slow_job();
    app.upload("g", SMALL);
    // A tiny graph does not make a job small.
    let large = [
        app.queue("g", json!({"measure": "simulation", "runs": 4e9})),
        app.queue("slow", json!({"measure": "static_betweenness"})),
    ];
    app.run("g", json!({}));
    app.run("slow", json!({"measure": "in_degree"}));
    assert_eq!([&running, &large[0], &large[1]].map(|job| app.status(job)), ["running", "queued", "queued"]);
    app.delete(&running).expect(204);
    eventually("the older one runs", || app.status(&large[0]) == "running");
    assert_eq!(app.status(&large[1]), "queued");
}

#[test]
fn small_requests_pass_while_large_ones_hold_every_thread() {
    let app = TestApp::with(&["--workers", "1"]);
    let file = random_graph(0, 100_000, 200_000);
    let _slow = [(); 2].map(|()| app.open(&format!("POST {SLOW_RANK}"), file.len(), &file));
    let direct = || (app.metric("walkrank_direct_running"), app.metric("walkrank_direct_waiting"));
    eventually("one runs and one waits", || direct() == (1.0, 1.0));
    app.upload("g", SMALL);
    let job = app.run("g", json!({}));
    for path in ["/v1/graphs/g/stats".into(), format!("{job}/explanation?node=b"), format!("{job}/network")] {
        app.get(&path).expect(200);
    }
    app.post("/v1/rank", SMALL).expect(200);
    assert_eq!(direct(), (1.0, 1.0));
    assert_eq!(app.metric(r#"walkrank_direct_duration_seconds_count{kind="stats",status="succeeded"}"#), 1.0);
}

#[test]
fn a_job_that_needs_most_of_the_memory_gets_it_under_a_stream_of_requests() {
    let app = TestApp::with(&["--memory-limit", "32MiB"]);
    app.upload("large", random_graph(0, 20_000, 400_000));
    let file = random_graph(1, 100, 3000);
    // Each holds an eighth of the memory, and the job needs more than three quarters.
    let request = || drop(app.post("/v1/rank", &file).expect(200));
    under_load(&[&request, &request, &request, &request], || app.run("large", json!({"max_wait": 5})));
}

#[test]
fn work_that_outlasts_max_job_time_fails_and_frees_its_thread() {
    let app = TestApp::with(&["--max-job-time", "1s", "--workers", "1"]);
    let failed = app.wait(&app.start_slow_job());
    assert_eq!((&failed["status"], &failed["error"]["code"]), (&json!("failed"), &json!("timeout")));
    let refused = app.post(SLOW_RANK, random_graph(0, 100_000, 200_000)).problem(504, "timeout");
    assert!(refused["detail"].as_str().unwrap().contains("max_job_time"));
    eventually("nothing runs", || {
        app.metric("walkrank_jobs_running") + app.metric("walkrank_direct_running") == 0.0
    });
    app.upload("g", SMALL);
    app.run("g", json!({}));
}

#[test]
fn quick_jobs_that_wait_for_memory_do_not_hold_up_a_small_one() {
    let app = TestApp::with(&["--workers", "2", "--memory-limit", "32MiB"]);
    app.upload("large", random_graph(0, 20_000, 300_000));
    app.upload("g", SMALL);
    // Each of the first two needs over half of the memory, so the second waits, and the others behind it.
    let endless = json!({"measure": "simulation", "runs": 4e9, "transmission": 1, "directed": false, "start": "random"});
    let waiting = [&endless, &endless, &json!({}), &json!({}), &json!({})]
        .map(|params| app.queue("large", params.clone()));
    app.run("g", json!({}));
    assert_eq!(app.get(&waiting[1]).expect(200)["progress"], 0.0);
    assert_eq!(app.status(&waiting[4]), "queued");
}

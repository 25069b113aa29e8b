use std::io::{Read, Write};

use serde_json::json;

use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, eventually, random_graph};

fn gzip(text: &str) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(text.as_bytes()).unwrap();
    packed.finish().unwrap()
}

#[test]
fn max_upload_counts_after_decompression_and_a_client_that_is_still_sending_hears_it() {
    let app = TestApp::with(&["--max-upload", "100KiB"]);
    app.put("/v1/graphs/g", gzip(&SMALL.repeat(10_000))).problem(413, "too_large");
    app.put("/v1/graphs/g", SMALL.repeat(1_000_000)).problem(413, "too_large");
}

#[test]
fn a_full_queue_refuses_jobs_and_direct_work_alike() {
    let app = TestApp::with(&["--workers", "0", "--max-queued-jobs", "1"]);
    app.upload("g", SMALL);
    app.post("/v1/rank", SMALL).expect(200);
    let job = app.queue("g", json!({}));
    for reply in [app.post("/v1/graphs/g/jobs", ""), app.post("/v1/rank", SMALL)] {
        reply.problem(429, "queue_full");
        assert!(reply.header("retry-after").parse::<u32>().is_ok());
    }
    app.delete(&job).expect(204);
    app.queue("g", json!({}));
}

#[test]
fn with_little_memory_a_long_file_is_read_without_the_buffers_for_threads() {
    let app = TestApp::with(&["--memory-limit", "12MiB"]);
    let edge = |i| format!("{{\"source\":\"user{}\",\"target\":\"hub\",\"time\":{i}}}\n", i % 100);
    assert_eq!(
        app.put("/v1/graphs/g", (0..40_000).map(edge).collect::<String>()).expect(201)["edges"],
        40_000
    );
}

#[test]
fn idle_graphs_and_results_leave_memory_and_come_back() {
    let app = TestApp::with(&["--memory-limit", "16MiB"]);
    let label = "x".repeat(200);
    let file = |graph: usize| {
        (0..10_000).map(|i| format!("{label}{graph}-{i} {label}{graph}-{} {i}\n", i + 1)).collect::<String>()
    };
    let jobs: Vec<String> = (0..6)
        .map(|graph| {
            app.upload(&format!("g{graph}"), file(graph));
            app.run(&format!("g{graph}"), json!({}))
        })
        .collect();
    assert_same_ranking(&app.rows(&jobs[0]), &app.rows(&app.run("g0", json!({}))));
    assert!(app.metric("walkrank_memory_reserved_bytes") <= app.metric("walkrank_memory_limit_bytes"));
}

#[test]
fn uploads_and_single_calls_that_do_not_all_fit_take_turns() {
    let app = &TestApp::with(&["--memory-limit", "48MiB"]);
    // Packed, so that its length says little about the memory that it needs.
    let file = &gzip(&random_graph(0, 20_000, 150_000));
    std::thread::scope(|scope| {
        for client in 0..4 {
            scope.spawn(move || app.put(&format!("/v1/graphs/g{client}"), file.clone()).expect(201));
            scope.spawn(move || app.post("/v1/rank", file.clone()).expect(200));
        }
    });
}

#[test]
fn work_that_can_never_fit_is_refused_with_its_size() {
    let app = TestApp::with(&["--memory-limit", "16MiB"]);
    let long_labels: String = (0..20_000).map(|i| format!("{i:x>1000} b {i}\n")).collect();
    app.upload("g", random_graph(1, 3000, 9000));
    for reply in
        [app.put("/v1/graphs/h", long_labels), app.post("/v1/graphs/g/jobs", r#"{"window":1,"keep":3000}"#)]
    {
        assert!(
            reply.problem(507, "insufficient_memory")["detail"].as_str().unwrap().contains("needs at least")
        );
    }
    app.run("g", json!({}));
}

#[test]
fn a_stalled_or_abandoned_upload_leaves_nothing() {
    let app = TestApp::with(&["--upload-timeout", "300ms"]);
    let mut answer = String::new();
    app.open("PUT /v1/graphs/stalled", 1000, SMALL).read_to_string(&mut answer).unwrap();
    assert!(answer.starts_with("HTTP/1.1 400") && answer.contains("upload_timeout"), "{answer}");
    drop(app.open("PUT /v1/graphs/abandoned", 1000, SMALL));
    eventually("both have ended", || {
        app.log().contains("abandoned") && app.metric("walkrank_memory_reserved_bytes") == 0.0
    });
    assert_eq!(app.get("/v1/graphs").expect(200)["items"], json!([]));
}

#[test]
fn a_client_that_leaves_one_call_stops_its_work() {
    let app = TestApp::with(&["--workers", "1"]);
    let file = random_graph(0, 100_000, 200_000);
    let connection = app.open("POST /v1/rank?measure=static_betweenness&directed=false", file.len(), &file);
    eventually("the work has begun", || app.metric("walkrank_direct_running") == 1.0);
    drop(connection);
    eventually("its memory and thread are free", || {
        app.metric("walkrank_memory_reserved_bytes") + app.metric("walkrank_direct_running") == 0.0
    });
    assert_eq!(app.metric(r#"walkrank_direct_duration_seconds_count{kind="rank",status="stopped"}"#), 1.0);
}

#[test]
fn files_go_when_nothing_needs_them() {
    let backend = Backend::local();
    let app = TestApp::on(&backend, &["--job-retention", "1s"]);
    app.upload("g", SMALL);
    let job = app.queue("g", json!({"window": 2}));
    app.put("/v1/graphs/g", SMALL).expect(200);
    eventually("the job has expired", || app.get(&job).status == 404 && backend.files().len() == 2);
    app.delete("/v1/graphs/g").expect(204);
    assert!(backend.files().is_empty());
}

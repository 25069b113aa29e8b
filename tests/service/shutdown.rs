#![cfg(unix)]

use std::io::{Read, Write};

use crate::support::{Backend, SMALL, TestApp, eventually};

#[test]
fn a_signal_finishes_requests_ends_streams_and_requeues_jobs() {
    let backend = Backend::of_this_run();
    let first = TestApp::on(&backend, &[]);
    let job = first.start_slow_job();
    first.signal("TERM");
    assert!(first.exits_cleanly());
    // More often than the crashes that a job may have.
    for (round, signal) in ["TERM", "INT", "TERM"].into_iter().enumerate() {
        let app = TestApp::on(&backend, &[]);
        eventually("the job runs again", || app.status(&job) == "running");
        let mut upload = app.open(&format!("PUT /v1/graphs/g{round}"), SMALL.len(), &SMALL[..6]);
        let mut events = app.open(&format!("GET {job}/events"), 0, "");
        events.read_exact(&mut [0]).unwrap();
        app.signal(signal);
        eventually("it is stopping", || app.log().contains("stopping"));

        let mut answer = String::new();
        upload.write_all(&SMALL.as_bytes()[6..]).unwrap();
        upload.read_to_string(&mut answer).unwrap();
        assert!(answer.starts_with("HTTP/1.1 201"), "{answer}");
        events.read_to_string(&mut answer).unwrap();
        assert!(app.exits_cleanly());
    }
    let app = TestApp::on(&backend, &["--workers", "0"]);
    assert_eq!(app.status(&job), "queued");
    app.get("/v1/graphs/g2").expect(200);
}

//! Clients that go quiet, and `client_timeout`.

use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::json;

use crate::support::{Backend, SMALL, TestApp, eventually, star};

fn connect(app: &TestApp, sent: &str) -> TcpStream {
    let mut connection = TcpStream::connect(app.url.trim_start_matches("http://")).unwrap();
    connection.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    connection.write_all(sent.as_bytes()).unwrap();
    connection
}

#[test]
fn a_connection_is_closed_if_it_sends_nothing_half_a_request_or_no_next_one() {
    let app = TestApp::with(&["--client-timeout", "300ms"]);
    let whole = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n";
    for (sent, mut connection) in ["", &whole[..30], whole].map(|sent| (sent, connect(&app, sent))) {
        let mut answer = String::new();
        connection.read_to_string(&mut answer).unwrap();
        assert_eq!(answer.starts_with("HTTP/1.1 200"), sent == whole, "{answer}");
    }
}

#[test]
fn waits_event_streams_and_slow_uploads_outlast_it() {
    let app = TestApp::with(&["--client-timeout", "200ms", "--workers", "0"]);
    let mut upload = app.open("PUT /v1/graphs/h", SMALL.len(), &SMALL[..6]);
    app.upload("g", SMALL);
    let job = app.queue("g", json!({}));
    let mut events = app.stall(&format!("{job}/events"));
    assert_eq!(app.get(&format!("{job}?wait=1.5")).expect(200)["status"], "queued");
    app.post(&format!("{job}/cancel"), "").expect(200);
    upload.write_all(&SMALL.as_bytes()[6..]).unwrap();
    let mut text = String::new();
    events.read_to_string(&mut text).and(upload.read_to_string(&mut text)).unwrap();
    assert!(text.contains(r#""status":"canceled""#) && text.contains("HTTP/1.1 201"), "{text}");
}

#[cfg(unix)]
#[test]
fn idle_connections_past_the_open_file_limit_neither_lock_others_out_nor_fail_a_write() {
    let (backend, mut limited) = (Backend::local(), std::process::Command::new("sh"));
    let script = r#"ulimit -n 100 && exec "$0" --listen 127.0.0.1:0 --client-timeout 1s --data-dir "$1""#;
    limited.args(["-c", script, env!("CARGO_BIN_EXE_walkrank")]).arg(backend.folder()).env_clear();
    let app = TestApp::launch(&backend, &mut limited);
    let mut upload = app.open("PUT /v1/graphs/g", SMALL.len(), &SMALL[..6]);
    let _idle = Vec::from_iter((0..120).map(|_| connect(&app, "")));
    let mut answer = String::new();
    upload.write_all(&SMALL.as_bytes()[6..]).and(upload.read_to_string(&mut answer)).unwrap();
    assert!(answer.starts_with("HTTP/1.1 201"), "{answer}");
    app.run("g", json!({}));
}

#[test]
fn an_unread_answer_gives_its_memory_back() {
    let app = TestApp::with(&["--client-timeout", "1s", "--memory-limit", "64MiB"]);
    app.upload("g", star(8000, 2000));
    let job = app.run("g", json!({}));
    let paths = ["ranking?k=all", "ranking?k=all&format=csv", "explanation?node=hub&k=all", "network?k=all"];
    let unread = paths.map(|path| app.stall(&format!("{job}/{path}")));
    app.delete("/v1/graphs/g").expect(204);
    eventually("all memory is free", || app.metric("walkrank_memory_reserved_bytes") == 0.0);
    for mut connection in unread {
        let mut rest = Vec::new();
        connection.read_to_end(&mut rest).ok();
        assert!(!rest.ends_with(b"\r\n0\r\n\r\n"), "an answer that was cut off must not look whole");
    }
}

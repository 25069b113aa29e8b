use serde_json::Value;

use crate::support::{Backend, SMALL, TestApp, eventually};

#[test]
fn keys_guard_everything_but_probes_and_pages_and_are_never_logged() {
    let app = TestApp::with(&["--api-key", "write-secret", "--read-key", "read-secret"]);
    let with = |key: &str, method: &str, path: &str| {
        app.send(method, path, &[("authorization", &format!("Bearer {key}"))], SMALL)
    };
    for open in ["/healthz", "/readyz", "/openapi.yaml", "/docs", "/docs/swagger-ui-bundle.js", "/"] {
        assert_eq!(app.get(open).status, 200, "{open}");
    }
    for guarded in ["/v1/graphs", "/metrics"] {
        app.get(guarded).problem(401, "unauthorized");
        assert_eq!(with("write-secre", "GET", guarded).header("www-authenticate"), "Bearer");
        assert_eq!(with("read-secret", "GET", guarded).status, 200);
    }
    with("read-secret", "PUT", "/v1/graphs/g").problem(403, "forbidden");
    with("write-secret", "PUT", "/v1/graphs/g").expect(201);
    app.get("/v1/graphs?key=write-secret").problem(401, "unauthorized");
    assert!(!app.log().contains("secret"));
}

#[test]
fn with_no_key_a_foreign_page_or_host_is_refused() {
    let app = TestApp::start();
    for header in [
        ("origin", "https://example.org"),
        ("origin", "http://localhost.example.org"),
        ("origin", "null"),
        ("host", "example.org:8080"),
        ("host", "127.0.0.1.example.org"),
    ] {
        app.send("POST", "/v1/graphs", &[header], SMALL).problem(403, "forbidden");
        app.send("GET", "/healthz", &[header], "").expect(200);
    }
    for host in ["localhost:1", "[::1]:8080", "127.0.0.2"] {
        app.send("GET", "/v1/graphs", &[("host", host)], "").expect(200);
    }
}

#[test]
fn allow_anonymous_lifts_the_rules_on_address_and_host_only() {
    let refused = Backend::local().serve().args(["--listen", "0.0.0.0:0"]).output().unwrap();
    assert!(
        !refused.status.success() && String::from_utf8_lossy(&refused.stderr).contains("allow_anonymous")
    );
    let app = TestApp::with(&["--allow-anonymous"]);
    let from =
        |origin| app.send("GET", "/v1/graphs", &[("host", "ranks.example.org"), ("origin", origin)], "");
    from("https://ranks.example.org").expect(200);
    from("https://example.org").problem(403, "forbidden");
}

#[test]
fn allowed_pages_pass_preflight_and_can_read_location() {
    let app = TestApp::with(&["--cors-origins", "https://Dash.example.org/", "--api-key", "k"]);
    let preflight = |origin| {
        let asks =
            [("access-control-request-method", "PUT"), ("access-control-request-headers", "authorization")];
        app.send("OPTIONS", "/v1/graphs/g", &[("origin", origin), asks[0], asks[1]], "")
    };
    for origin in ["https://dash.example.org", "http://localhost:5173"] {
        assert_eq!(preflight(origin).header("access-control-allow-origin"), origin);
        assert_eq!(preflight(origin).header("access-control-allow-headers"), "authorization");
        let reply =
            app.send("POST", "/v1/graphs", &[("origin", origin), ("authorization", "Bearer k")], SMALL);
        assert!(reply.header("access-control-expose-headers").contains("location"));
    }
    assert!(!preflight("https://example.org").headers.contains_key("access-control-allow-origin"));
}

#[test]
fn each_request_and_job_has_one_line_in_the_log_and_counts_in_the_metrics() {
    let app = TestApp::with(&["--log-format", "json"]);
    assert_eq!(
        app.send("PUT", "/v1/graphs/g", &[("x-request-id", "mine-1")], SMALL).header("x-request-id"),
        "mine-1"
    );
    let job = app.post("/v1/graphs/g/jobs?wait=60", "");
    eventually("the job is logged", || app.log().contains(r#""message":"job""#));
    let lines: Vec<Value> = app.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let count = |field: &str, value: &str| lines.iter().filter(|line| line[field] == value).count();
    assert_eq!(
        [
            count("request_id", "mine-1"),
            count("request_id", job.header("x-request-id")),
            count("message", "job")
        ],
        [1; 3]
    );

    assert_eq!(
        app.metric(r#"walkrank_http_requests_total{method="PUT",route="/v1/graphs/{id}",status="201"}"#),
        1.0
    );
    assert_eq!(
        app.metric(r#"walkrank_job_duration_seconds_count{measure="temporal_walk",status="succeeded"}"#),
        1.0
    );
    assert_eq!(app.metric("walkrank_jobs_queued"), 0.0);
    assert!(app.metric("walkrank_memory_resident_bytes") > 0.0);
}

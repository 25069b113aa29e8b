//! `base_path`. The browser's tests put a real nginx in front.

use crate::support::backend::refusal_of;
use crate::support::{Backend, SMALL, TestApp};

#[test]
fn links_have_the_prefix_and_requests_may_have_it_or_not() {
    let app = TestApp::with(&["--base-path", "tools/rank/", "--api-key", "k"]);
    for (prefix, graph) in [("", "a"), ("/tools/rank", "b")] {
        let send = |method, path: &str, body| {
            app.send(method, &format!("{prefix}{path}"), &[("authorization", "Bearer k")], body)
        };
        let path = format!("/v1/graphs/{graph}");
        assert_eq!(send("PUT", &path, SMALL).header("location"), format!("/tools/rank{path}"));
        let queued = send("POST", &format!("{path}/jobs?wait=60"), "");
        let job = queued.header("location").strip_prefix("/tools/rank").unwrap();
        assert_eq!(send("GET", &format!("{job}/events"), "").header("x-accel-buffering"), "no");
        assert!(send("GET", "/docs", "").text().contains(r#"src="/tools/rank/docs/swagger-initializer.js""#));
        assert!(send("GET", "/docs/swagger-initializer.js", "").text().contains("/tools/rank/openapi.yaml"));
        assert!(send("GET", "/openapi.yaml", "").text().contains("- url: /tools/rank\n"));
        app.get(&format!("{prefix}{path}")).problem(401, "unauthorized");
    }
    assert!(app.get("/tools/rank").text().contains("<title>walkrank</title>"));
    app.get("/tools/ranking").problem(404, "not_found");
}

#[test]
fn a_prefix_that_could_be_mistaken_is_refused() {
    for path in ["/v1", "/a b", "/a/../b", "https://example.org/a", "/\"x"] {
        assert!(
            refusal_of(Backend::local().serve().args(["--base-path", path])).contains("base_path must be")
        );
    }
}

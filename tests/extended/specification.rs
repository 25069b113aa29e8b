//! Requests that schemathesis makes up from `openapi.yaml` get no 500, and no answer outside it.

use std::process::Command;

use serde_json::json;

use crate::support::{Backend, SMALL, TestApp};

const CHECKS: &str = "not_a_server_error,status_code_conformance,content_type_conformance,\
    response_headers_conformance,response_schema_conformance";

/// Schemathesis reads every answer to its end: two event streams have none, and `wait` puts it off.
const NO_WAITING: &str = r#"
[[operations]]
include-operation-id = ["follow_graph", "follow_leaderboard"]
enabled = false

[[operations]]
include-operation-id = ["get_leaderboard", "get_leaderboard_csv"]
parameters = { "query.wait" = 0 }
"#;

#[test]
fn schemathesis_finds_no_answer_outside_the_specification() {
    let (app, folder) = (TestApp::on(&Backend::local(), &[]), tempfile::tempdir().unwrap());
    let schemathesis = |config: &str, flags: &[&str]| {
        std::fs::write(folder.path().join("schemathesis.toml"), format!("{config}{NO_WAITING}")).unwrap();
        let status = Command::new("schemathesis")
            .current_dir(&folder)
            .env("no_proxy", "*")
            .args(["run", concat!(env!("CARGO_MANIFEST_DIR"), "/openapi.yaml"), "--url", &app.url])
            .args(["--checks", CHECKS, "--seed", "1", "--max-examples", "40"])
            .args(flags)
            .status();
        assert!(status.expect("this test needs schemathesis: see .ci/run").success());
    };
    // Made-up ids mostly name nothing, so the routes of a graph and of a job also get real ones.
    app.upload("g", SMALL);
    let job = app.run("g", json!({"window": 2}));
    let job = job.trim_start_matches("/v1/jobs/");
    let real = |id: &str| format!("[parameters]\n\"path.id\" = \"{id}\"\n");
    let keeping = ["--phases", "examples,coverage,fuzzing", "--exclude-method", "DELETE"];
    schemathesis(&real(job), &[&keeping[..], &["--include-path-regex", "^/v1/jobs/"]].concat());
    schemathesis(&real("g"), &[&keeping[..], &["--include-path-regex", "^/v1/graphs/"]].concat());
    schemathesis("", &[]);
}

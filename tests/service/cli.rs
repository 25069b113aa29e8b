use std::io::Write;
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::support::{Backend, SMALL, TestApp, random_graph, walkrank};

fn spawn_rank(file: &str, flags: &[&str]) -> Child {
    let mut command = walkrank();
    command
        .args(["rank", "-"])
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(file.as_bytes()).ok();
    child
}

/// Success, standard output and standard error.
fn outcome(child: Child) -> (bool, String, String) {
    let output = child.wait_with_output().unwrap();
    (
        output.status.success(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn rank(file: &str, flags: &[&str]) -> (bool, String, String) {
    outcome(spawn_rank(file, flags))
}

#[test]
fn a_pipe_gets_csv_and_warnings_stay_out_of_it() {
    let (succeeded, out, err) = rank(&format!("{SMALL}z z 5\n"), &["-k", "1", "--alpha", "0.5"]);
    assert!(
        succeeded && out.starts_with("rank,node,score,log10_score\n1,b,2.5,") && out.lines().count() == 2,
        "{out}"
    );
    assert!(err.starts_with("warning:"), "{err}");
}

#[test]
fn json_is_what_the_service_answers() {
    let flags = [
        "--format",
        "json",
        "--time-unit",
        "h",
        "--weighting",
        "waiting_time",
        "--time-scale",
        "2h",
        "--from",
        "-5",
    ];
    let served =
        TestApp::start().post("/v1/rank?time_unit=h&weighting=waiting_time&time_scale=2h&from=-5", SMALL);
    assert_eq!(serde_json::from_str::<Value>(&rank(SMALL, &flags).1).unwrap(), served.expect(200));
}

#[test]
fn a_table_lines_up_and_holds_no_control_characters() {
    let (_, table, _) = rank(r#"[["a","b\u001b",1],["b\u001b","c",2]]"#, &["--format", "table", "-k", "2"]);
    assert_eq!(
        table,
        "rank  node       score\n   1  b\\u{1b}  1.00000\n   2  a              0\n\n2 of 3 nodes; 2 directed edges\n"
    );
}

#[test]
fn errors_exit_non_zero_and_name_the_flags_that_decide() {
    let (succeeded, out, err) = rank("a,b,01/02/2024\nb,c,03/02/2024\n", &[]);
    assert!(!succeeded && out.is_empty() && err.contains("--time-format"), "{err}");
    assert!(!rank(SMALL, &["--half-life", "5"]).0);
}

#[test]
fn a_pipe_that_closes_is_no_failure() {
    let mut child = spawn_rank(&random_graph(1, 20_000, 20_000), &["-k", "all"]);
    drop(child.stdout.take());
    assert_eq!(outcome(child), (true, String::new(), String::new()));
}

#[test]
fn flags_come_before_variables_and_variables_before_the_file() {
    let backend = Backend::local();
    let file = backend.folder().join("settings.toml");
    std::fs::write(&file, "memory_limit = \"1GiB\"\nworkers = 1\ncors_origins = [\"https://example.org\"]\n")
        .unwrap();
    let limit = |variable: &str, flags: &[&str]| {
        let app = TestApp::launch(
            &backend,
            backend.serve().arg("--config").arg(&file).args(flags).env("WALKRANK_MEMORY_LIMIT", variable),
        );
        app.metric("walkrank_memory_limit_bytes") / f64::from(1 << 30)
    };
    assert_eq!(
        [limit("", &[]), limit("2GiB", &[]), limit("2GiB", &["--memory-limit", "3GiB"])],
        [1.0, 2.0, 3.0]
    );

    std::fs::write(&file, "worker = 1\n").unwrap();
    let refused = backend.serve().arg("--config").arg(&file).output().unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains("nearest is workers"));
}

#[test]
fn health_succeeds_only_while_a_service_is_alive() {
    let app = TestApp::on(&Backend::local(), &["--api-key", "secret"]);
    let listen = app.url.replace("http://", "");
    let is_alive = || walkrank().args(["health", "--listen", &listen]).output().unwrap().status.success();
    assert!(is_alive());
    drop(app);
    assert!(!is_alive());
}

#[cfg(not(feature = "cluster"))]
#[test]
fn a_build_without_the_cluster_feature_says_so() {
    for flag in ["--database-url=postgres://127.0.0.1:1/walkrank", "--storage-url=s3://walkrank"] {
        let refused = Backend::local().serve().arg(flag).output().unwrap();
        assert!(
            !refused.status.success()
                && String::from_utf8_lossy(&refused.stderr).contains("--features cluster")
        );
    }
}

#[test]
fn every_boolean_takes_the_same_words() {
    let app = TestApp::on(&Backend::local(), &["--allow-anonymous", "No"]);
    app.upload("g", SMALL);
    for (word, value) in
        [("true", true), ("YES", true), ("1", true), ("False", false), ("no", false), ("0", false)]
    {
        let (_, printed, errors) = rank(SMALL, &["--directed", word, "--escape", word, "--format", "json"]);
        let in_file = format!(r#"{{"directed":"{word}","edges":[["a","b",1]]}}"#);
        let answers: [Value; 4] = [
            serde_json::from_str(&printed).expect(&errors),
            app.post(&format!("/v1/rank?directed={word}&escape={word}"), SMALL).expect(200),
            app.post("/v1/rank", in_file).expect(200),
            app.post("/v1/graphs/g/jobs", format!(r#"{{"directed":"{word}"}}"#)).expect(202),
        ];
        assert!(answers.iter().all(|answer| answer["params"]["directed"] == value), "{word}: {answers:?}");
    }
    assert!(rank(SMALL, &["--directed", "maybe"]).2.contains("true or false"));
}

#[test]
fn a_settings_file_that_is_not_toml_is_refused_by_line_without_quoting_it() {
    let backend = Backend::local();
    let file = backend.folder().join("settings.toml");
    std::fs::write(&file, "workers = 1\napi_key = hunter2\n").unwrap();
    let refused = backend.serve().arg("--config").arg(&file).output().unwrap();
    let error = String::from_utf8_lossy(&refused.stderr);
    assert!(!refused.status.success() && error.contains("line 2") && !error.contains("hunter2"), "{error}");
}

#[test]
fn flags_repeat_and_a_second_table_gives_attributes() {
    let ward = std::fs::read_to_string("examples/ward.csv").unwrap();
    let table = [
        "--node-table",
        "examples/ward-roles.csv",
        "--node-table-option",
        "header=true",
        "--measure",
        "out_degree",
    ];
    let flags = ["--exclude", "bed1", "--exclude", "bed4", "--where", "role:nurse", "--attributes"];
    let (succeeded, out, err) = rank(&ward, &[&table[..], &flags].concat());
    assert!(succeeded, "{err}");
    assert_eq!(
        out,
        "rank,node,score,log10_score,role\n2,nurse1,2.0,0.3010299956639812,nurse\n3,nurse2,0.0,,nurse\n"
    );
    let (_, out, _) = rank(
        &ward,
        &[&table[..], &["--exclude", r#"{"role":"nurse"}"#, "-k", "1", "--format", "table"]].concat(),
    );
    assert!(out.starts_with("rank  node      score  role\n   1  doctor  2.00000  doctor\n"), "{out}");
}

#[test]
fn warnings_speak_of_flags() {
    let (succeeded, _, err) = rank(r#"{"edges":[["a","b",1],["a","c",2]],"alpha":0.5}"#, &[]);
    assert!(succeeded && err.contains(r#""alpha" beside its edges"#) && err.contains("are flags"), "{err}");
    assert!(err.contains("both ways: --directed false"), "{err}");
}

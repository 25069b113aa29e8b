//! The data folder: old, newer, shared by mistake, damaged or full.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use crate::support::backend::files_under;
use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, eventually, random_graph};

fn copy_of(fixture: &str) -> Arc<Backend> {
    Backend::copy_of(Path::new("tests/fixtures").join(fixture))
}

/// Later releases may add fields to an answer.
fn contains(actual: &Value, expected: &Value) -> bool {
    match (actual, expected) {
        (Value::Object(actual), Value::Object(expected)) => expected
            .iter()
            .all(|(name, value)| actual.get(name).is_some_and(|actual| contains(actual, value))),
        (Value::Array(actual), Value::Array(expected)) => {
            actual.len() == expected.len()
                && actual.iter().zip(expected).all(|(actual, expected)| contains(actual, expected))
        }
        (Value::Number(actual), Value::Number(expected)) if expected.is_f64() => {
            (actual.as_f64().unwrap() / expected.as_f64().unwrap() - 1.0).abs() < 1e-12 || actual == expected
        }
        _ => actual == expected,
    }
}

/// `FIXTURE.json` holds what the release that wrote the folder answered. Neither may ever be edited.
fn opens_whole(fixture: &str) -> TestApp {
    answers_as_recorded(TestApp::on(&copy_of(fixture), &[]), fixture)
}

fn recording(fixture: &str) -> Value {
    serde_json::from_slice(&std::fs::read(format!("tests/fixtures/{fixture}.json")).unwrap()).unwrap()
}

fn answers_as_recorded(app: TestApp, fixture: &str) -> TestApp {
    let recorded = recording(fixture);
    for (path, expected) in recorded["answers"].as_object().unwrap() {
        let actual = app.get(path).expect(200);
        assert!(contains(&actual, expected), "{path}: {actual}");
    }
    let queued = recorded["queued"]["job"].as_str().unwrap();
    assert_eq!(app.wait(queued)["status"], "succeeded");
    assert_same_ranking(&app.rows(queued), &recorded["queued"]["ranking"]);
    app.backend.assert_clean();
    app
}

#[test]
fn a_data_folder_of_format_1_opens_whole() {
    let app = opens_whole("format-1");
    app.post("/v1/graphs/calls/edges", "ana,zoe,2024-03-02T10:00:00Z\n").expect(200);
    app.put("/v1/graphs/calls/nodes", "id,role\nana,NUR\n").expect(200);
    let backend = app.backend.clone();
    drop(app);
    TestApp::on(&backend, &[]).run("calls", json!({"exclude": {"role": "NUR"}}));
}

#[test]
fn the_appends_in_a_data_folder_of_format_1_are_merged_and_every_version_stays() {
    let backend = copy_of("format-1-appends");
    assert_eq!(backend.count("edges"), 16);
    let app = TestApp::on(&backend, &["--workers", "0"]);
    eventually("the segments are merged", || backend.count("edges") == 1 && backend.run(&["check"]).0);
    answers_as_recorded(app.restart(&[]), "format-1-appends");
}

#[test]
fn a_data_folder_of_format_2_opens_whole() {
    let app = opens_whole("format-2");
    app.post("/v1/graphs/trades/edges", "from,to,time,amount,desk\nzoe,ana,20,1,\n").expect(200);
    app.run("trades", json!({"from_nodes": {"city": "Oslo"}}));
}

#[test]
fn a_data_folder_of_format_3_opens_whole() {
    opens_whole("format-3");
}

#[test]
fn a_data_folder_of_format_4_opens_whole_and_its_files_make_its_graph_again() {
    let graph = opens_whole("format-4").get("/v1/graphs/office").expect(200);
    let backend = copy_of("format-4");
    std::fs::remove_file(backend.folder().join("catalog.sqlite")).unwrap();
    assert!(backend.run(&["check", "--recover"]).0);
    let recovered = TestApp::on(&backend, &[]).get("/v1/graphs/office").expect(200);
    for field in ["name", "directed", "edges", "time", "read_as", "attributes"] {
        assert_eq!(recovered[field], graph[field]);
    }
}

#[test]
fn a_data_folder_of_format_5_opens_whole_and_its_leaderboard_goes_on() {
    let app = opens_whole("format-5");
    let graph = app.feed("chat", "ana,zoe,200\n");
    let job = app.run("chat", json!({"last": 60}));
    assert_eq!(app.leaders("/v1/graphs/chat/leaderboards/top", &graph), app.rows(&job));
}

#[test]
fn a_data_folder_of_format_6_opens_whole_and_each_of_its_versions_can_be_ranked() {
    let app = opens_whole("format-6");
    for (version, expected) in recording("format-6")["versions"].as_object().unwrap() {
        let job = app.post(&format!("/v1/graphs/ward/jobs?version={version}&wait=60"), "").expect(200);
        assert_eq!(job["params"], expected["params"]);
        assert_same_ranking(
            &app.rows(&format!("/v1/jobs/{}", job["id"].as_str().unwrap())),
            &expected["ranking"],
        );
    }
    app.delete("/v1/graphs/ward").expect(204);
    assert_eq!(app.backend.files(), Vec::<PathBuf>::new());
}

#[test]
fn a_data_folder_of_format_7_opens_whole() {
    opens_whole("format-7");
}

#[test]
fn the_folder_of_an_older_release_is_checked_and_backed_up_with_all_its_outputs() {
    for fixture in ["format-1", "format-6"] {
        let backend = copy_of(fixture);
        backend.assert_clean();
        let copy = tempfile::tempdir().unwrap();
        assert!(backend.run(&["backup", copy.path().to_str().unwrap()]).0);
        answers_as_recorded(TestApp::on(&Backend::copy_of(copy.path()), &[]), fixture);
    }
}

#[test]
fn a_folder_from_a_newer_release_is_refused_untouched() {
    let backend = copy_of("format-1");
    backend.sql("UPDATE _sqlx_migrations SET version = 999");

    let contents = || {
        files_under(backend.folder())
            .into_iter()
            .map(|file| (std::fs::read(&file).unwrap(), file))
            .collect::<Vec<_>>()
    };
    let before = contents();
    assert!(backend.refusal().contains("newer release"));
    assert!(before == contents());
}

#[test]
fn a_second_process_on_a_folder_is_refused() {
    let backend = Backend::local();
    let app = TestApp::on(&backend, &[]);
    assert!(backend.refusal().contains("in use"));
    app.upload("g", SMALL);
}

#[test]
fn a_damaged_file_fails_only_what_needs_it_and_nothing_is_loaded_at_start() {
    let damages: [fn(&Path); 3] = [
        |file| std::fs::remove_file(file).unwrap(),
        |file| std::fs::write(file, &std::fs::read(file).unwrap()[..40]).unwrap(),
        |file| {
            let mut bytes = std::fs::read(file).unwrap();
            *bytes.iter_mut().nth_back(6).unwrap() ^= 1;
            std::fs::write(file, bytes).unwrap();
        },
    ];
    for damage in damages {
        let backend = Backend::local();
        let app = TestApp::on(&backend, &[]);
        app.upload("bad", SMALL);
        let job = app.run("bad", json!({}));
        let victims = backend.files();
        app.upload("good", SMALL);
        drop(app);
        victims.iter().filter(|file| file.extension().unwrap() != "labels").for_each(|file| damage(file));

        let app = TestApp::on(&backend, &[]);
        assert_eq!(app.metric("walkrank_memory_reserved_bytes"), 0.0);
        let (ranking, rerun) =
            (app.get(&format!("{job}/ranking?k=all")), app.wait(&app.queue("bad", json!({}))));
        for problem in [&ranking.problem(500, "internal"), &rerun["error"]] {
            assert!(problem["detail"].as_str().unwrap().contains("is damaged"), "{problem}");
        }
        let (is_clean, report) = backend.run(&["check"]);
        assert!(
            !is_clean
                && report.contains("damaged: graph bad")
                && report.contains("damaged: job")
                && !report.contains("graph good"),
            "{report}"
        );
        app.run("good", json!({}));
        app.delete("/v1/graphs/bad").expect(204);
        backend.assert_clean();
    }
}

/// A limit on the size of files stands in for a full disk, which only root could make.
#[cfg(unix)]
#[test]
fn a_full_disk_is_a_507_that_loses_nothing() {
    let (backend, mut limited) = (Backend::local(), std::process::Command::new("sh"));
    limited.args([
        "-c",
        r#"ulimit -f 1024 && exec "$0" --listen 127.0.0.1:0 --data-dir "$1""#,
        env!("CARGO_BIN_EXE_walkrank"),
    ]);
    let app = TestApp::launch(&backend, limited.arg(backend.folder()).env_clear());
    app.upload("g", SMALL);
    let files = backend.files();
    app.put("/v1/graphs/g", random_graph(1, 1000, 150_000)).problem(507, "storage_full");
    assert_eq!(backend.files(), files);
    assert_same_ranking(&app.rows(&app.run("g", json!({}))), &app.rank(SMALL, ""));
}

//! A catalog that is lost, behind or damaged costs no file.

use std::collections::BTreeSet;
use std::fs;
use std::io::Read;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::backend::files_under;
use crate::support::{Backend, SMALL, TestApp, column, random_graph};

const GRAPHS: u64 = 8;

/// Graphs with an option and an append each, and what the service says of them.
fn fill(app: &TestApp) -> Vec<Value> {
    for seed in 0..GRAPHS {
        app.put(&format!("/v1/graphs/g{seed}?directed=false&time_unit=ms"), random_graph(seed, 20, 50))
            .expect(201);
        app.post(&format!("/v1/graphs/g{seed}/edges"), random_graph(!seed, 30, 10)).expect(200);
        app.put(&format!("/v1/graphs/g{seed}/nodes"), "id,role\n1,NUR\n").expect(200);
    }
    contents(app)
}

fn contents(app: &TestApp) -> Vec<Value> {
    let of = |seed| {
        let graph = app.get(&format!("/v1/graphs/g{seed}")).expect(200);
        json!([
            graph["edges"],
            graph["directed"],
            graph["time"],
            graph["read_as"],
            app.rows(&app.run(&format!("g{seed}"), json!({})))
        ])
    };
    (0..GRAPHS).map(of).collect()
}

/// The contents of all segments, wherever they are.
fn segments(backend: &Backend) -> BTreeSet<Vec<u8>> {
    let is_segment =
        |file: &PathBuf| file.extension().is_some_and(|kind| kind == "edges" || kind == "labels");
    files_under(backend.folder()).into_iter().filter(is_segment).map(|file| fs::read(file).unwrap()).collect()
}

#[test]
fn a_missing_or_empty_catalog_does_not_start_and_its_graphs_can_be_recovered() {
    let losses: [fn(&Backend); 3] = [
        |backend| fs::remove_file(backend.folder().join("catalog.sqlite-wal")).unwrap(),
        |backend| {
            ["", "-wal", "-shm"].iter().for_each(|end| {
                fs::remove_file(backend.folder().join(format!("catalog.sqlite{end}"))).unwrap()
            })
        },
        |backend| backend.sql("DELETE FROM graphs; DELETE FROM segments; DELETE FROM jobs"),
    ];
    let app = TestApp::on(&Backend::local(), &[]);
    let (expected, original) = (fill(&app), app.backend.clone());
    drop(app);
    for lose in losses {
        let backend = Backend::copy_of(original.folder());
        lose(&backend);
        let (files, catalog) = (backend.files(), fs::read(backend.folder().join("catalog.sqlite")).ok());
        for _again in 0..2 {
            assert!(backend.refusal().contains("check --recover"));
        }
        assert!(!backend.run(&["check"]).0);
        assert!(
            (backend.files(), fs::read(backend.folder().join("catalog.sqlite")).ok()) == (files, catalog)
        );

        let (is_clean, report) = backend.run(&["check", "--recover"]);
        assert!(is_clean && report.contains("recovered: graph g7: 60 edges."), "{report}");
        assert_eq!(contents(&TestApp::on(&backend, &[])), expected);

        // The lost catalog turns up after all.
        for name in ["catalog.sqlite", "catalog.sqlite-wal", "catalog.sqlite-shm"] {
            fs::copy(original.folder().join(name), backend.folder().join(name)).unwrap();
        }
        drop(TestApp::on(&backend, &[]));
        assert!(backend.run(&["check"]).1.contains(" 0 damaged"));
    }
}

#[test]
fn a_recovery_that_was_cut_off_goes_on_and_another_folder_s_catalog_is_refused() {
    let app = TestApp::on(&Backend::local(), &[]);
    let (expected, backend) = (fill(&app), app.backend.clone());
    drop(app);
    let unused = TestApp::on(&Backend::local(), &[]).backend.clone();
    for name in ["catalog.sqlite", "catalog.sqlite-wal", "catalog.sqlite-shm"] {
        fs::copy(unused.folder().join(name), backend.folder().join(name)).unwrap();
    }
    assert!(backend.refusal().contains("missing or empty"));

    let mut recover = backend.command().args(["check", "--recover"]).stdout(Stdio::piped()).spawn().unwrap();
    recover.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::thread::sleep(Duration::from_millis(5));
    recover.kill().and(recover.wait()).unwrap();
    let (is_clean, report) = backend.run(&["check", "--recover"]);
    assert!(is_clean && report.contains("Checked 8 graphs"), "{report}");
    assert_eq!(contents(&TestApp::on(&backend, &[])), expected);

    let mistyped = backend.folder().join("mistyped");
    assert!(
        !backend.run(&["check", "--recover", "--data-dir", mistyped.to_str().unwrap()]).0
            && !mistyped.exists()
    );
}

#[test]
fn a_damaged_key_or_flag_neither_deletes_a_file_nor_ranks_part_of_a_graph() {
    for (damage, is_harmless) in [
        ("UPDATE graphs SET lineage = 'x' || lineage", false),
        ("UPDATE segments SET lineage = 'x' WHERE version = 2", false),
        ("UPDATE segments SET has_edges = 0", true),
    ] {
        let app = TestApp::on(&Backend::local(), &[]);
        app.upload("g", SMALL);
        app.post("/v1/graphs/g/edges", "d a 9\n").expect(200);
        let backend = app.backend.clone();
        drop(app);
        let before = segments(&backend);
        backend.sql(damage);
        let stats = TestApp::on(&backend, &[]).get("/v1/graphs/g/stats");
        assert!(segments(&backend) == before, "{damage}");
        assert_eq!(
            (stats.status, backend.run(&["check"]).0),
            (if is_harmless { 200 } else { 500 }, is_harmless),
            "{damage}"
        );
        assert!(
            is_harmless || backend.run(&["check", "--recover"]).1.contains("recovered: graph recovered-")
        );
    }
}

#[test]
fn a_bit_flipped_anywhere_in_the_log_costs_no_segment() {
    let app = TestApp::on(&Backend::local(), &[]);
    let (expected, original) = (fill(&app), app.backend.clone());
    drop(app);
    let (before, mut set_aside) = (segments(&original), 0);
    for tenths in [0, 2, 3, 4, 5, 6, 9] {
        let backend = Backend::copy_of(original.folder());
        let path = backend.folder().join("catalog.sqlite-wal");
        let mut log = fs::read(&path).unwrap();
        let at = 100 + log.len() * tenths / 10;
        log[at] ^= 1;
        fs::write(&path, &log).unwrap();

        let (_, report) = backend.run(&["check"]);
        if !report.contains("missing or empty") {
            let app = TestApp::on(&backend, &[]);
            assert!(
                app.metric("walkrank_files_set_aside") > 0.0 && app.log().contains("set aside for 14 days")
            );
            assert!(fs::read(&path).unwrap().len() < at, "the commits behind the damage could come back");
            assert!(backend.run(&["check"]).1.contains("set aside: "));
            assert!(backend.run(&["check", "--recover"]).1.contains("in use"));
            set_aside += 1;
        }
        assert!(segments(&backend) == before);
        let (is_clean, report) = backend.run(&["check", "--recover"]);
        assert!(is_clean, "{report}");
        assert_eq!(contents(&TestApp::on(&backend, &[])), expected, "{report}");
    }
    assert!(set_aside >= 3);
}

#[test]
fn what_is_set_aside_comes_back_with_its_catalog_and_otherwise_goes_after_two_weeks() {
    let backend = Backend::local();
    let app = TestApp::on(&backend, &[]);
    app.upload("g", SMALL);
    app.upload("h", SMALL);
    drop(app);
    let stray = backend.files()[0].with_file_name("notes.txt");
    fs::write(&stray, "x").unwrap();
    fs::write(stray.with_file_name("half-written.edges#1"), "x").unwrap();
    backend.sql("CREATE TABLE kept AS SELECT * FROM segments WHERE lineage = (SELECT lineage FROM graphs WHERE id = 'h'); DELETE FROM segments WHERE id IN (SELECT id FROM kept)");
    assert!(backend.run(&["check"]).1.contains("damaged: graph h: the catalog lacks"));
    assert_eq!(TestApp::on(&backend, &[]).metric("walkrank_files_set_aside"), 3.0);

    backend.sql("INSERT INTO segments SELECT * FROM kept");
    TestApp::on(&backend, &[]).run("h", json!({}));
    let [aside] = &files_under(&backend.folder().join("set-aside"))[..] else {
        panic!("only the notes should be left")
    };
    let since: u64 =
        aside.file_name().unwrap().to_str().unwrap().strip_suffix("-notes.txt").unwrap().parse().unwrap();
    let aged = |days: u64| aside.with_file_name(format!("{}-notes.txt", since - days * 86_400));
    fs::rename(aside, aged(13)).unwrap();
    assert_eq!(TestApp::on(&backend, &[]).metric("walkrank_files_set_aside"), 1.0);
    fs::rename(aged(13), aged(15)).unwrap();
    drop(TestApp::on(&backend, &[]));
    backend.assert_clean();
}

#[test]
fn segments_of_the_first_format_come_back_one_by_one() {
    let backend = Backend::copy_of("tests/fixtures/format-1");
    let count = backend.files().iter().filter(|file| file.extension().unwrap() == "edges").count();
    fs::remove_file(backend.folder().join("catalog.sqlite")).unwrap();
    let (is_clean, report) = backend.run(&["check", "--recover"]);
    assert!(is_clean && report.contains("taken as directed"), "{report}");
    let app = TestApp::on(&backend, &[]);
    let graphs = app.get("/v1/graphs").expect(200)["items"].take();
    assert_eq!(graphs.as_array().unwrap().len(), count);
    let plain = graphs.as_array().unwrap().iter().find(|graph| graph["transitions"] == false).unwrap()["id"]
        .as_str()
        .unwrap();
    app.post(&format!("/v1/graphs/{plain}/edges"), SMALL).expect(200);
    app.run(plain, json!({}));
}

#[test]
fn a_damaged_row_fails_only_itself_and_can_be_deleted() {
    for damage in ["'{\"cut'", "CAST(x'7bff' AS TEXT)"] {
        let app = TestApp::on(&Backend::local(), &["--workers", "0"]);
        let jobs = ["a", "b", "c"].map(|graph| (app.upload(graph, SMALL), app.queue(graph, json!({}))).1);
        let (backend, bad_job) = (app.backend.clone(), &jobs[0]["/v1/jobs/".len()..]);
        drop(app);
        backend.sql(&format!("UPDATE graphs SET description = {damage} WHERE id = 'b'; UPDATE jobs SET summary = {damage} WHERE graph = 'a'"));

        let app = TestApp::on(&backend, &[]);
        assert_eq!(app.wait(&jobs[2])["status"], "succeeded");
        let graphs = app.get("/v1/graphs").expect(200);
        assert_eq!((column(&graphs["items"], "id"), &graphs["damaged"]), (json!(["c", "a"]), &json!(["b"])));
        let next = app.get("/v1/graphs?limit=2").expect(200)["next"].take();
        assert_eq!(
            app.get(&format!("/v1/graphs?after={}", next.as_str().unwrap())).expect(200)["items"][0]["id"],
            "a"
        );
        assert_eq!(app.get("/v1/jobs?status=failed").expect(200)["damaged"], json!([bad_job]));
        assert!(
            app.get("/v1/graphs/b").problem(500, "internal")["detail"].as_str().unwrap().contains("damaged")
        );
        let (is_clean, report) = backend.run(&["check"]);
        assert!(!is_clean && report.contains("damaged: graph b") && report.contains(bad_job), "{report}");

        app.delete(&jobs[0]).expect(204);
        app.delete("/v1/graphs/b").expect(204);
        backend.assert_clean();
    }
}

/// A link to itself is a file that not even root can read.
#[cfg(unix)]
#[test]
fn a_job_whose_file_stays_unreadable_fails_with_the_cause_and_holds_up_no_other() {
    let app = TestApp::on(&Backend::local(), &[]);
    app.upload("bad", SMALL);
    let file = app.backend.files().remove(0);
    app.upload("good", SMALL);
    let app = app.restart(&["--workers", "1"]);
    fs::remove_file(&file).unwrap();
    std::os::unix::fs::symlink(&file, &file).unwrap();
    let job = app.queue("bad", json!({}));
    app.run("good", json!({}));
    assert_ne!(app.status(&job), "failed");
    let detail = app.wait(&job)["error"]["detail"].to_string();
    assert!(detail.contains("failed 5 times") && detail.contains("symbolic links"), "{detail}");
    assert_eq!(app.log().matches(r#"status="requeued""#).count(), 4);
}

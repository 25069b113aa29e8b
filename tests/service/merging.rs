//! Segments are merged in the background, and nothing that was stored changes by it.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Backend, TestApp, assert_same_ranking, eventually, under_load};

/// Three edges, one of them late, whose sources get a role that changes now and then.
fn batch(index: u32) -> String {
    let rows = [
        (index, index + 1, 3 * index),
        (index / 2, index + 2, 3 * index + 1),
        (index % 5, index + 5, 2 * index),
    ];
    rows.map(|(source, target, time)| format!("n{source},n{target},{time},r{}\n", (source + index / 7) % 3))
        .concat()
}

fn upload(app: &TestApp, id: &str, batches: u32) -> Value {
    let file = "source,target,time,role\n".to_owned() + &String::from_iter((0..batches).map(batch));
    app.put(&format!("/v1/graphs/{id}?source_attributes=role:4"), file).expect(201)
}

/// All that a job tells, with the attributes and the edges of its version.
fn answers(app: &TestApp, job: &str) -> Value {
    let [explanation, network] =
        ["explanation?node=n1", "network?k=all"].map(|path| app.get(&format!("{job}/{path}")).expect(200));
    json!([app.rows(job), explanation, network])
}

#[track_caller]
fn assert_has_batches(app: &TestApp, batches: u32) {
    upload(app, "whole", batches);
    assert_eq!(app.rows(&app.run("g", json!({}))), app.rows(&app.run("whole", json!({}))));
    app.delete("/v1/graphs/whole").expect(204);
}

fn wait_until_merged(backend: &Backend) {
    eventually("the segments are merged", || backend.count("edges") < 12 && backend.run(&["check"]).0);
}

#[test]
fn results_and_explanations_of_older_versions_outlast_merges_restarts_and_backups() {
    let app = TestApp::on(&Backend::local(), &[]);
    upload(&app, "g", 1);
    let mut jobs = Vec::new();
    for index in 1..40 {
        app.feed("g", &batch(index));
        if index == 20 {
            app.put("/v1/graphs/g/nodes", "id,ward\nn1,A\nn30,B\nnever,C\n").expect(200);
        }
        if index % 6 == 2 {
            let job = app.run("g", json!({}));
            jobs.push((answers(&app, &job), job));
        }
    }
    wait_until_merged(&app.backend);
    let copy = Backend::local();
    assert!(app.backend.run(&["backup", copy.folder().to_str().unwrap()]).0);
    for app in [app.restart(&[]), TestApp::on(&copy, &[])] {
        for (expected, job) in jobs.iter().rev().chain(&jobs) {
            assert_eq!(answers(&app, job), *expected);
        }
        app.backend.assert_clean();
    }
}

#[test]
fn a_backup_beside_merges_and_a_leaderboard_is_whole() {
    let app = &TestApp::on(&Backend::local(), &[]);
    upload(app, "g", 1);
    app.put("/v1/graphs/g/leaderboards/top", "").expect(201);
    let next = AtomicU32::new(1);
    let feed = || drop(app.feed("g", &batch(next.fetch_add(1, SeqCst))));
    let copies = under_load(&[&feed], || {
        [15, 30, 45].map(|version| {
            eventually("the graph has grown", || {
                app.get("/v1/graphs/g").expect(200)["version"].as_u64() > Some(version)
            });
            let copy = Backend::local();
            assert!(app.backend.run(&["backup", copy.folder().to_str().unwrap()]).0);
            copy
        })
    });
    for copy in copies {
        let app = TestApp::on(&copy, &[]);
        let graph = app.get("/v1/graphs/g").expect(200);
        assert_has_batches(&app, graph["version"].as_u64().unwrap() as u32);
        assert_eq!(app.leaders("/v1/graphs/g/leaderboards/top", &graph), app.rows(&app.run("g", json!({}))));
    }
}

#[cfg(unix)]
#[test]
fn a_feed_with_a_leaderboard_loses_no_acknowledged_append_to_kills() {
    let (backend, mut rng) = (Backend::local(), fastrand::Rng::with_seed(3));
    let app = TestApp::on(&backend, &[]);
    upload(&app, "g", 1);
    app.put("/v1/graphs/g/leaderboards/top", "").expect(201);
    drop(app);
    let mut acknowledged = 1;
    for _ in 0..8 {
        let app = &TestApp::on(&backend, &[]);
        let version = app.get("/v1/graphs/g").expect(200)["version"].as_u64().unwrap() as u32;
        assert!([acknowledged, acknowledged + 1].contains(&version));
        let append =
            |&index: &u32| app.try_send("POST", "/v1/graphs/g/edges", &[], batch(index).as_bytes()).is_ok();
        acknowledged = std::thread::scope(|scope| {
            let feed = scope.spawn(|| (version..).find(|index| !append(index)).unwrap());
            eventually("a merge is near", || {
                app.get("/v1/graphs/g").expect(200)["version"].as_u64() > Some(u64::from(version) + 9)
            });
            std::thread::sleep(Duration::from_micros(rng.u64(..40_000)));
            app.signal("KILL");
            feed.join().unwrap()
        });
    }
    let app = TestApp::on(&backend, &[]);
    let graph =
        app.feed("g", &batch(app.get("/v1/graphs/g").expect(200)["version"].as_u64().unwrap() as u32));
    assert_has_batches(&app, graph["version"].as_u64().unwrap() as u32);
    assert_same_ranking(
        &app.leaders("/v1/graphs/g/leaderboards/top", &graph),
        &app.rows(&app.run("g", json!({}))),
    );
    backend.assert_clean();
}

const CATALOG: [&str; 3] = ["catalog.sqlite", "catalog.sqlite-wal", "catalog.sqlite-shm"];

/// A folder with `batches`, and a copy of it from when it had `earlier` ones.
fn grown_folder(earlier: u32, batches: u32) -> (Arc<Backend>, Arc<Backend>) {
    let app = TestApp::on(&Backend::local(), &[]);
    upload(&app, "g", 1);
    (1..earlier).for_each(|index| drop(app.feed("g", &batch(index))));
    let copy = Backend::local();
    assert!(app.backend.run(&["backup", copy.folder().to_str().unwrap()]).0);
    (earlier..batches).for_each(|index| drop(app.feed("g", &batch(index))));
    wait_until_merged(&app.backend);
    (app.backend.clone(), copy)
}

#[test]
fn merged_segments_make_their_graph_again_with_no_catalog_or_an_older_one() {
    for (earlier, has_catalog, has_old_files) in
        [(5, false, false), (5, false, true), (5, true, false), (5, true, true), (16, true, false)]
    {
        let (backend, older) = grown_folder(earlier, 30);
        CATALOG.iter().for_each(|name| drop(fs::remove_file(backend.folder().join(name))));
        if has_catalog {
            fs::copy(older.folder().join(CATALOG[0]), backend.folder().join(CATALOG[0])).unwrap();
        }
        for file in older.files().iter().filter(|_| has_old_files) {
            fs::copy(file, backend.folder().join(file.strip_prefix(older.folder()).unwrap())).unwrap();
        }
        let (is_clean, report) = backend.run(&["check", "--recover"]);
        assert!(
            is_clean
                && report.contains("recovered: graph g: 90 edges.\n")
                && report.contains("Checked 1 graphs"),
            "{report}"
        );
        let app = TestApp::on(&backend, &[]);
        app.feed("g", &batch(30));
        assert_has_batches(&app, 31);
    }
}

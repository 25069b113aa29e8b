use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use serde_json::json;

use crate::support::backend::files_under;
use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, eventually, random_graph, under_load};

/// A backend whose folder holds a backup of `source`, with what the command printed.
fn back_up(source: &Backend) -> (std::sync::Arc<Backend>, bool, String) {
    let copy = Backend::local();
    let (succeeded, printed) = source.run(&["backup", copy.folder().to_str().unwrap()]);
    (copy, succeeded, printed)
}

#[test]
fn a_backup_is_whole_while_graphs_grow_and_are_replaced_and_deleted() {
    let (app, appended) = (TestApp::start(), AtomicU64::new(0));
    let batch = |number| random_graph(number, 30, 5);
    app.upload("feed", batch(0));
    let job = app.run("feed", json!({"window": 1}));
    let append = || {
        app.post("/v1/graphs/feed/edges", batch(appended.load(SeqCst) + 1)).expect(200);
        appended.fetch_add(1, SeqCst);
    };
    let churn = || {
        app.upload("churn", SMALL);
        app.run("churn", json!({}));
        app.put("/v1/graphs/churn", SMALL).expect(200);
        app.delete("/v1/graphs/churn").expect(204);
    };
    let copies = under_load(&[&append, &churn], || {
        eventually("the feed has grown", || appended.load(SeqCst) > 10);
        [(); 3].map(|()| (appended.load(SeqCst), back_up(&app.backend), app.backend.run(&["check"])))
    });
    for (acknowledged, (copy, succeeded, printed), (is_clean, report)) in copies {
        assert!(succeeded && is_clean, "{printed}{report}");
        copy.assert_clean();
        let restored = TestApp::on(&copy, &[]);
        let version = restored.get("/v1/graphs/feed").expect(200)["version"].as_u64().unwrap();
        assert!(version > acknowledged);
        assert_same_ranking(
            &restored.rows(&restored.run("feed", json!({}))),
            &app.rank(&(0..version).map(batch).collect::<String>(), ""),
        );
        let timeline = format!("{job}/timeline");
        assert_eq!(restored.get(&timeline).expect(200), app.get(&timeline).expect(200));
    }
}

#[test]
fn files_that_a_backup_holds_are_removed_after_it() {
    let app = TestApp::on(&Backend::local(), &[]);
    app.upload("g", SMALL);
    let installation = app.backend.files()[0].parent().unwrap().file_name().unwrap().to_owned();
    let holds = app.backend.folder().join("holds").join(installation);
    std::fs::create_dir_all(&holds).unwrap();
    std::fs::write(holds.join("backup"), "").unwrap();
    app.delete("/v1/graphs/g").expect(204);
    assert_eq!(app.backend.files().len(), 2);
    app.backend.assert_clean();
    std::fs::remove_dir_all(holds).unwrap();
    eventually("they are gone", || app.backend.files().is_empty());
}

#[test]
fn a_backup_changes_nothing_keeps_the_old_format_and_tells_of_damage() {
    let old = Backend::copy_of("tests/fixtures/format-1");
    let contents = |backend: &Backend| {
        Vec::from_iter(files_under(backend.folder()).into_iter().map(|file| std::fs::read(file).unwrap()))
    };
    let before = contents(&old);
    let (copy, succeeded, printed) = back_up(&old);
    assert!(succeeded && contents(&old) == before, "{printed}");
    copy.sql("CREATE TABLE tombstones (only_if_it_was_not_migrated)");
    assert_eq!(copy.files().len(), old.files().len());
    assert!(old.run(&["backup", copy.folder().to_str().unwrap()]).1.contains("not empty"));

    std::fs::write(&old.files()[0], "x").unwrap();
    let (copy, succeeded, printed) = back_up(&old);
    assert!(!succeeded && printed.contains("1 files are damaged"), "{printed}");
    TestApp::on(&copy, &[]).get("/v1/graphs").expect(200);
}

#[test]
fn a_backup_that_fails_halfway_does_not_start() {
    let source = Backend::local();
    TestApp::on(&source, &[]).upload("g", SMALL);
    source.sql("DROP TABLE tombstones");
    let (copy, succeeded, _) = back_up(&source);
    assert!(!succeeded && copy.refusal().contains("cut off"));
}

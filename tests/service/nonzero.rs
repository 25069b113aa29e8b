//! `nonzero=true`.

use serde_json::json;

use crate::support::{TestApp, column, walkrank};

/// Only b and c pass anything on.
const FILE: &str = "a b 1\nb c 2\nc d 3\nb e 4\n";

#[test]
fn every_ranking_can_leave_out_the_nodes_that_score_0() {
    let app = TestApp::start();
    let graph = app.upload("g", FILE);
    let job = app.run("g", json!({}));
    app.put("/v1/graphs/g/leaderboards/top", "{}").expect(201);
    let board = format!("/v1/graphs/g/leaderboards/top?nonzero=true&wait=30&version={}", graph["version"]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges.txt");
    std::fs::write(&path, FILE).unwrap();
    let printed = walkrank().arg("rank").arg(&path).args(["--nonzero", "--format", "json"]).output().unwrap();

    for answer in [
        app.get(&format!("{job}/ranking?nonzero=true")).expect(200),
        app.get("/v1/graphs/g/ranking?nonzero=true").expect(200),
        app.get(&board).expect(200),
        app.post("/v1/rank?nonzero=true", FILE).expect(200),
        serde_json::from_slice(&printed.stdout).unwrap(),
    ] {
        assert_eq!(column(&answer["ranking"], "node"), json!(["b", "c"]));
        assert_eq!([&answer["matches"], &answer["total"]], [2, 5]);
    }
    let csv = app.get(&format!("{job}/ranking.csv?nonzero=true&node=a&node=c")).text();
    assert_eq!(csv.lines().count(), 2, "{csv}");
}

use serde_json::json;

use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, random_graph};

#[test]
fn appended_edges_rank_as_the_whole_file_does_also_after_a_restart() {
    let (backend, parts) =
        (Backend::of_this_run(), ["u,v,t\nb,c,5\nc,d,9\n", "d,e,10.5\na,b,1\n", r#"[["e","a",11]]"#]);
    let app = TestApp::on(&backend, &[]);
    app.upload("g", parts[0]);
    let early = app.run("g", json!({}));
    app.post("/v1/graphs/g/edges", parts[1]).expect(200);
    let graph = app.post("/v1/graphs/g/edges", parts[2]).expect(200);
    assert_eq!([&graph["version"], &graph["nodes"], &graph["edges"]], [3, 5, 5]);
    assert_eq!(graph["time"]["tick"], 0.1);
    let late = app.run("g", json!({}));
    drop(app);

    let app = TestApp::on(&backend, &[]);
    let whole = app.rank("b c 5\nc d 9\nd e 10.5\na b 1\ne a 11\n", "");
    assert_same_ranking(&app.rows(&late), &whole);
    assert_same_ranking(&app.rows(&app.run("g", json!({}))), &whole);
    assert_same_ranking(&app.rows(&early), &app.rank(parts[0], ""));
    assert_eq!(
        app.get(&format!("{early}/explanation?node=c")).expect(200)["sources"],
        json!([{"node": "b", "share": 1.0}])
    );
}

#[test]
fn appends_that_arrive_at_once_are_all_kept() {
    let app = &TestApp::start();
    let parts: Vec<String> = (0..9).map(|seed| random_graph(seed, 30, 100)).collect();
    app.upload("g", &parts[0]);
    std::thread::scope(|scope| {
        for part in &parts[1..] {
            scope.spawn(move || app.post("/v1/graphs/g/edges", part).expect(200));
        }
    });
    assert_eq!(app.get("/v1/graphs/g").expect(200)["version"], 9);
    assert_same_ranking(&app.rows(&app.run("g", json!({}))), &app.rank(&parts.concat(), ""));
}

#[test]
fn a_refused_or_repeated_append_adds_nothing() {
    let app = TestApp::start();
    let created = app.put("/v1/graphs/g", SMALL);
    assert_eq!(app.post("/v1/graphs/g/edges", "d e 5\ne f\nf g 7\n").status, 422);
    assert_eq!(app.post("/v1/graphs/g/edges", "d e 2024-01-05\n").status, 422);
    let append =
        || app.send("POST", "/v1/graphs/g/edges", &[("if-match", created.header("etag"))], "d e 5\n");
    append().expect(200);
    append().problem(412, "version_mismatch");
    assert_eq!(app.get("/v1/graphs/g").expect(200)["edges"], 5);
}

use serde_json::{Value, json};

use crate::support::{
    Backend, SMALL, TestApp, assert_same_ranking, column, eventually, random_graph, under_load,
};

const TOP: &str = "/v1/graphs/g/leaderboards/top";

#[test]
fn a_leaderboard_follows_appends_trims_replaces_and_restarts_and_is_no_job() {
    let app = TestApp::with(&["--job-retention", "1s"]);
    let graph = app.upload("g", SMALL);
    let created = app.put(TOP, r#"{"alpha":0.5}"#);
    assert_eq!(created.expect(201)["params"], app.post("/v1/rank?alpha=0.5", SMALL).expect(200)["params"]);
    assert_eq!(created.header("location"), TOP);
    let assert_ranks = |app: &TestApp, graph: &Value, file| {
        assert_same_ranking(&app.leaders(TOP, graph), &app.rank(file, "alpha=0.5"))
    };
    assert_ranks(&app, &graph, SMALL);
    // The default transition time is one tick, which is now finer.
    assert_ranks(&app, &app.feed("g", "d e 4.5\n"), "a b 1\nb c 2\nb d 3\nc d 4\nd e 4.5\n");
    assert_ranks(&app, &app.delete("/v1/graphs/g/edges?before=3").expect(200), "b d 3\nc d 4\nd e 4.5\n");
    let replaced = app.put("/v1/graphs/g", "x y 1\ny z 2\n").expect(200);
    assert_ranks(&app, &replaced, "x y 1\ny z 2\n");
    assert_eq!(app.get("/v1/jobs").expect(200)["items"], json!([]));
    app.get("/v1/graphs/g/ranking").problem(404, "not_found");
    let job = app.run("g", json!({}));
    eventually("a later job has expired", || app.get(&job).status == 404);

    let app = app.restart(&["--workers", "0"]);
    let grown = app.feed("g", "z x 3\n");
    assert_ranks(&app, &replaced, "x y 1\ny z 2\n");
    app.get(&format!("{TOP}?version=5&wait=0.1")).problem(409, "not_ready");
    let app = app.restart(&[]);
    assert_ranks(&app, &grown, "x y 1\ny z 2\nz x 3\n");
    app.backend.assert_clean();
}

#[test]
fn with_last_it_ranks_a_moving_window_and_takes_any_query_of_a_ranking() {
    let app = TestApp::start();
    app.upload("g", "a b 1700000000\nb c 1700000010\n");
    assert_eq!(app.put(TOP, r#"{"last":"1m"}"#).expect(201)["params"]["last"], 60);
    let graph = app.feed("g", "c d 1700000100\nd e 1700000110\n");
    assert_eq!(app.leaders(TOP, &graph), app.rows(&app.run("g", json!({"last": "1m"}))));
    let ranking = app.get(&format!("{TOP}?node=b&node=d")).expect(200);
    assert_eq!(
        json!([column(&ranking["ranking"], "score"), ranking["job"], ranking["error"]]),
        json!([[1.0, 0.0], null, null])
    );
    assert!(app.get(&format!("{TOP}?k=1&format=csv")).text().contains("1,d,"));
}

#[test]
fn leaderboards_are_listed_changed_and_deleted_and_bad_ones_refused() {
    let app = TestApp::start();
    app.put(TOP, "").problem(404, "not_found");
    let graph = app.upload("g", SMALL);
    for params in [
        r#"{"alpha":2}"#,
        r#"{"alpah":1}"#,
        r#"{"window":2}"#,
        r#"{"measure":"simulation","goal":"stop"}"#,
        r#"{"exclude":["q"]}"#,
    ] {
        app.put(TOP, params).problem(422, "invalid_parameter");
    }
    app.put("/v1/graphs/g/leaderboards/-x", "").problem(422, "invalid_parameter");
    app.put(&format!("{TOP}?alpha=1"), "").problem(422, "invalid_parameter");
    app.get(TOP).problem(404, "not_found");

    app.put(TOP, "").expect(201);
    app.leaders(TOP, &graph);
    assert_eq!(app.put(TOP, "{}").expect(200)["graph_version"], 1, "the same parameters keep the ranking");
    app.put(TOP, r#"{"measure":"out_degree"}"#).expect(200);
    assert_eq!(app.leaders(TOP, &graph), app.rank(SMALL, "measure=out_degree"));
    app.put("/v1/graphs/g/leaderboards/other", "").expect(201);
    let page = app.get("/v1/graphs/g/leaderboards?limit=1").expect(200);
    let rest =
        app.get(&format!("/v1/graphs/g/leaderboards?after={}", page["next"].as_str().unwrap())).expect(200);
    assert_eq!(
        json!([column(&page["items"], "name"), column(&rest["items"], "name")]),
        json!([["other"], ["top"]])
    );

    app.delete(TOP).expect(204);
    app.delete(TOP).problem(404, "not_found");
    app.delete("/v1/graphs/g").expect(204);
    app.upload("g", SMALL);
    assert_eq!(app.get("/v1/graphs/g/leaderboards").expect(200)["items"], json!([]));
}

#[test]
fn an_error_stands_beside_the_last_good_ranking_until_a_run_succeeds() {
    let app = TestApp::start();
    let graph = app.put("/v1/graphs/g?weight=4", "a b 1 2\nb c 2 3\n").expect(201);
    app.put(TOP, r#"{"min_weight":1,"exclude":["a"]}"#).expect(201);
    let good = app.leaders(TOP, &graph);
    let mut events = app.events(&format!("{TOP}/events"));
    assert_eq!(events.next().unwrap()["error"], Value::Null);

    for (method, path, param) in [("DELETE", "/edges?before=2", "exclude"), ("PUT", "", "min_weight")] {
        let version =
            app.send(method, &format!("/v1/graphs/g{path}"), &[], SMALL).expect(200)["version"].take();
        let refusal = app.get(&format!("{TOP}?version={version}&wait=300")).problem(409, "not_ready");
        assert!(refusal["detail"].as_str().unwrap().contains(param));
        let listed = app.get("/v1/graphs/g/leaderboards").expect(200)["items"][0].take();
        for answer in [&events.next().unwrap(), &app.get(TOP).expect(200), &listed] {
            assert_eq!(json!([answer["graph_version"], answer["error"]["param"]]), json!([1, param]));
        }
        assert_eq!(app.leaders(TOP, &graph), good);
    }
    app.backend.assert_clean();
    app.put("/v1/graphs/g?weight=4", "a b 1 2\n").expect(200);
    let event = events.next().unwrap();
    assert_eq!(json!([event["graph_version"], event["error"]]), json!([4, null]));
    app.delete(TOP).expect(204);
    assert_eq!(events.next(), None);
}

#[test]
fn a_stream_of_chosen_nodes_goes_on_as_they_come_and_go() {
    let app = TestApp::start();
    let graph = app.upload("g", SMALL);
    app.put(TOP, "").expect(201);
    app.leaders(TOP, &graph);
    let mut shown = app
        .events(&format!("{TOP}/events?node=a&node=c&node=e"))
        .map(|event| column(&event["ranking"], "node"));
    assert_eq!(shown.next().unwrap(), json!(["c", "a"]));
    app.delete("/v1/graphs/g/edges?before=2").expect(200);
    assert_eq!(shown.next().unwrap(), json!(["c"]));
    app.feed("g", "d e 5\n");
    assert_eq!(shown.next().unwrap(), json!(["c", "e"]));
    app.get(&format!("{TOP}?node=a")).problem(404, "not_found");
}

#[test]
fn a_fast_feed_skips_versions_keeps_one_result_and_can_always_be_read() {
    let app = &TestApp::on(&Backend::local(), &[]);
    let mut file = random_graph(0, 300, 20_000);
    app.upload("g", &file);
    app.put(TOP, "").expect(201);
    let events = app.events(&format!("{TOP}/events?k=30"));
    under_load(&[&|| drop(app.get(&format!("{TOP}?k=all&wait=60")).expect(200))], || {
        for batch in (1..=40).map(|seed| random_graph(seed, 400, 5)) {
            app.feed("g", &batch);
            file += &batch;
        }
    });
    let mut seen = Vec::new();
    let last = events
        .inspect(|event| seen.push(event["graph_version"].as_u64().unwrap()))
        .find(|event| event["graph_version"] == 41);
    assert!(seen.is_sorted_by(|earlier, later| earlier < later) && seen.len() < 41, "{seen:?}");
    assert_same_ranking(&last.unwrap()["ranking"], &app.post("/v1/rank?k=30", file).expect(200)["ranking"]);
    eventually("only the newest result is left", || app.backend.count("scores") == 1);
}

#[test]
fn slow_leaderboards_and_slow_jobs_do_not_wait_for_each_other() {
    let app = TestApp::with(&["--workers", "1"]);
    let graph = app.upload("g", SMALL);
    let slow_job = app.start_slow_job();
    for name in ["one", "two", "three"] {
        app.put(
            &format!("/v1/graphs/slow/leaderboards/{name}"),
            r#"{"measure":"static_betweenness","directed":false}"#,
        )
        .expect(201);
    }
    app.put(TOP, "").expect(201);
    app.leaders(TOP, &graph);

    app.post(&format!("{slow_job}/cancel"), "").expect(200);
    app.run("g", json!({}));
    let next = app.queue("slow", json!({"measure": "static_betweenness"}));
    eventually("a large job runs beside them", || app.status(&next) == "running");
    assert_eq!(app.metric("walkrank_jobs_queued"), 0.0);
}

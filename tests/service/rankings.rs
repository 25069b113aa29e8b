use serde_json::json;

use crate::support::{SMALL, TestApp, column, random_graph};

#[test]
fn a_node_that_sends_before_it_receives_passes_nothing_on() {
    let rows = TestApp::start().rank("a b 5\nb c 2\n", "node=b");
    assert_eq!(rows, json!([{"rank": 1, "node": "b", "score": 0.0, "log10_score": null}]));
}

#[test]
fn rows_are_picked_by_place_by_label_and_by_search() {
    let app = TestApp::start();
    app.upload("g", "a Bob 1\nBob c 2\nBob 10 3\nc 9 4\n");
    let job = app.run("g", json!({}));
    let ranking = |query: &str| app.get(&format!("{job}/ranking?{query}")).expect(200);
    assert_eq!(column(&ranking("")["ranking"], "node"), json!(["Bob", "c", "9", "10", "a"]));
    assert_eq!(column(&ranking("")["ranking"], "rank"), json!([1, 2, 3, 3, 3]));
    for k in ["2", "2&node=9&node=10&node=c&node=Bob&node=a&node=a"] {
        let page = ranking(&format!("offset=2&k={k}"));
        assert_eq!(
            (column(&page["ranking"], "node"), &page["total"], &page["offset"]),
            (json!(["9", "10"]), &json!(5), &json!(2))
        );
    }
    assert_eq!(ranking("offset=99")["ranking"], json!([]));
    assert_eq!(column(&ranking("search=bO")["ranking"], "node"), json!(["Bob"]));
    app.get(&format!("{job}/ranking?node=bob")).problem(404, "not_found");
    app.get(&format!("{job}/ranking?k=-1")).problem(422, "invalid_parameter");
}

#[test]
fn a_long_ranking_is_whole_in_both_formats() {
    let app = TestApp::start();
    let nodes = app.upload("g", random_graph(1, 10_000, 30_000))["nodes"].as_u64().unwrap() as usize;
    let job = app.run("g", json!({}));
    assert_eq!(app.rows(&job).as_array().unwrap().len(), nodes);
    assert_eq!(app.get(&format!("{job}/ranking?k=all&format=csv")).text().lines().count(), nodes + 1);
}

#[test]
fn csv_guards_labels_that_a_spreadsheet_would_run() {
    let app = TestApp::start();
    let file = r#"[["a","=1+1",1],["=1+1","-5",2]]"#;
    let reply = app.send("POST", "/v1/rank?k=2", &[("accept", "text/csv")], file);
    assert!(reply.header("content-type").starts_with("text/csv"));
    let labels = |text: String| {
        text.lines().map(|line| line.split(',').nth(1).unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(labels(reply.text()), ["node", "'=1+1", "-5"]);
    assert_eq!(labels(app.post("/v1/rank?k=1&format=csv&escape=false", file).text()), ["node", "=1+1"]);
}

#[test]
fn scores_beyond_a_double_are_stored_and_ranked() {
    let app = TestApp::start();
    app.upload("g", random_graph(2, 4, 9000));
    let rows = app.rows(&app.run("g", json!({"alpha": 1})));
    assert_eq!(column(&rows, "score"), json!([null, null, null, null]));
    let logs: Vec<f64> = serde_json::from_value(column(&rows, "log10_score")).unwrap();
    assert!(logs[3] > 308.0 && logs.is_sorted_by(|a, b| a >= b));
}

#[test]
fn a_graph_serves_its_newest_ranking_by_measure_or_tag() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    app.get("/v1/graphs/g/ranking").problem(404, "not_found");
    let newest = |query: &str| {
        format!(
            "/v1/jobs/{}",
            app.get(&format!("/v1/graphs/g/ranking?{query}")).expect(200)["job"].as_str().unwrap()
        )
    };
    let first = app.run("g", json!({}));
    assert_eq!(newest(""), first);
    let (second, degree) =
        (app.run("g", json!({"alpha": 1})), app.run("g", json!({"measure": "in_degree", "tag": "it's"})));
    assert_eq!(
        [newest(""), newest("measure=in_degree"), newest("tag=it's")],
        [second.clone(), degree.clone(), degree]
    );
    app.delete(&second).expect(204);
    assert_eq!(newest(""), first);
}

#[test]
fn a_job_of_the_dashboard_is_the_newest_ranking_only_if_asked_for_or_alone() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let newest = |query: &str| {
        let ranking = app.get(&format!("/v1/graphs/g/ranking?{query}")).expect(200);
        format!("/v1/jobs/{}", ranking["job"].as_str().unwrap())
    };
    let browse = |measure: &str| app.run("g", json!({"tag": "dashboard", "measure": measure}));
    let alone = browse("temporal_walk");
    assert_eq!(newest(""), alone);
    let (untagged, _) = (app.run("g", json!({})), browse("temporal_walk"));
    assert_eq!(newest(""), untagged);
    let tagged = app.run("g", json!({"tag": "nightly"}));
    let (walk, degree) = (browse("temporal_walk"), browse("in_degree"));
    assert_eq!(newest(""), tagged);
    assert_eq!(newest("measure=temporal_walk"), tagged);
    assert_eq!(newest("measure=in_degree"), degree);
    assert_eq!(newest("tag=dashboard"), degree);
    assert_eq!(newest("tag=dashboard&measure=temporal_walk"), walk);
    app.get("/v1/graphs/g/ranking?tag=nightly&measure=in_degree").problem(404, "not_found");
    assert_eq!(app.get("/v1/jobs").expect(200)["items"].as_array().unwrap().len(), 6);

    app.delete(&tagged).expect(204);
    app.delete(&untagged).expect(204);
    assert_eq!(newest(""), walk);
}

#[test]
fn search_ignores_accents_in_labels_and_attributes() {
    let app = TestApp::start();
    app.upload("g", "from,to,time\nÉowyn,Faramir,1\nFaramir,Zoe,2\n");
    app.put("/v1/graphs/g/nodes", "node,city\nFaramir,Łódź\n").expect(200);
    let job = app.run("g", json!({}));
    for (search, node) in [("eowyn", "Éowyn"), ("lodz", "Faramir"), ("zo%C3%AB", "Zoe")] {
        let found = app.get(&format!("{job}/ranking?search={search}")).expect(200);
        assert_eq!(column(&found["ranking"], "node"), json!([node]));
    }
}

#[test]
fn one_call_takes_options_and_parameters_and_stores_nothing() {
    let app = TestApp::start();
    let reply = app
        .post("/v1/rank?source=2&target=1&time=3&time_unit=min&delta=60s&k=1", "b a 1\nc b 2\n")
        .expect(200);
    assert_eq!((&reply["ranking"][0]["node"], &reply["params"]["delta"]), (&json!("b"), &json!(1)));
    assert_eq!((&reply["read_as"]["source"], &reply["warnings"]), (&json!(2), &json!([])));
    assert_eq!(app.post("/v1/rank?window=2", SMALL).problem(422, "invalid_parameter")["param"], "window");
    app.post("/v1/rank?directed=false&delta=0&alpha=1", SMALL).problem(422, "diverges");
    assert_eq!(app.get("/v1/graphs").expect(200)["items"], json!([]));
}

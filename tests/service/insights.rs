use serde_json::json;

use crate::support::{SMALL, TestApp, assert_same_ranking, column, random_graph};

#[test]
fn stats_count_the_line_graph_and_the_activity() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let activity = json!([{"from": 1, "to": 3, "edges": 2}, {"from": 3, "to": 5, "edges": 2}]);
    assert_eq!(
        app.get("/v1/graphs/g/stats?buckets=2").expect(200),
        json!({"max_arrival_times": 2, "max_start_times": 2, "line_graph_nodes": 4, "line_graph_edges": 3, "median_wait": 2, "activity": activity})
    );
    assert_eq!(app.get("/v1/graphs/g/stats?delta=2").expect(200)["line_graph_edges"], 2);
}

#[test]
fn the_median_wait_runs_from_the_latest_earlier_edge_into_a_node() {
    let app = TestApp::start();
    let long_chain: String = (0..30_000).map(|hop| format!("n{hop} n{} {}\n", hop + 1, 7 * hop)).collect();
    for (edges, directed, wait) in [
        ("a b 1\nc b 6\nb d 6\n", true, json!(5)),
        ("a b 1\nc b 4.5\nb d 6\n", true, json!(1.5)),
        ("a b 1\na c 4\n", true, json!(null)),
        ("a b 1\na c 4\n", false, json!(3)),
        ("a b -9000000000000000000\nb c 9000000000000000000\n", true, json!(18_000_000_000_000_000_000_u64)),
        (&long_chain, true, json!(7)),
    ] {
        let options = format!("source=1&target=2&time=3&header=false&directed={directed}");
        app.put(&format!("/v1/graphs/g?{options}"), edges);
        assert_eq!(app.get("/v1/graphs/g/stats").expect(200)["median_wait"], wait, "{edges:.40}");
    }
}

#[test]
fn an_explanation_splits_the_score_by_neighbour_and_time() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let job = app.run("g", json!({"alpha": 0.5}));
    let b = app.get(&format!("{job}/explanation?node=b")).expect(200);
    assert_eq!((&b["score"], &b["sources"]), (&json!(2.5), &json!([{"node": "a", "share": 1.0}])));
    assert_eq!(
        (column(&b["targets"], "node"), column(&b["times"], "from")),
        (json!(["c", "d"]), json!([2, 3]))
    );
    assert!((b["targets"][0]["share"].as_f64().unwrap() - 0.6).abs() < 1e-12);
    let a = app.get(&format!("{job}/explanation?node=a")).expect(200);
    assert_eq!([&a["sources"], &a["targets"], &a["times"]], [&json!([]); 3]);
    app.get(&format!("{job}/explanation?node=z")).problem(404, "not_found");
    let degree = app.run("g", json!({"measure": "in_degree"}));
    app.get(&format!("{degree}/explanation?node=b")).problem(422, "invalid_parameter");
}

#[test]
fn the_network_has_the_links_among_the_top_nodes() {
    let app = TestApp::start();
    app.upload("g", format!("{SMALL}b c 3\n"));
    let network = app.get(&format!("{}/network?k=2", app.run("g", json!({})))).expect(200);
    assert_eq!(column(&network["nodes"], "node"), json!(["b", "c"]));
    assert_eq!(network["links"], json!([{"source": "b", "target": "c", "edges": 2}]));
}

#[test]
fn each_window_of_a_timeline_is_what_its_own_job_gives() {
    let app = TestApp::start();
    let file = random_graph(3, 12, 90);
    app.upload("g", &file);
    let job = app.run("g", json!({"window": "12s", "step": 10}));
    let windows = app.get(&format!("{job}/timeline?k=all")).expect(200)["windows"].take();
    assert_eq!(column(&windows, "to"), json!([1_600_000_012, 1_600_000_022, 1_600_000_030]));
    for window in windows.as_array().unwrap() {
        assert_same_ranking(
            &window["ranking"],
            &app.rank(&file, &format!("from={}&to={}", window["from"], window["to"])),
        );
    }
    let one = app.get(&format!("{job}/timeline?node=7")).expect(200);
    assert_eq!(column(&one["windows"][0]["ranking"], "node"), json!(["7"]));
    app.get(&format!("{}/timeline", app.run("g", json!({})))).problem(422, "invalid_parameter");
}

#[test]
fn correlations_match_nodes_by_label_across_graphs() {
    let app = TestApp::start();
    app.upload("g", "a b 1\na b 2\na c 3\n");
    app.upload("h", "a c 3\nb a 1\nb a 2\nb a 3\n");
    app.upload("tie", "a b 1\nb c 2\nc a 3\n");
    let jobs = ["g", "h", "tie"]
        .map(|graph| app.run(graph, json!({"measure": "in_degree"})).replace("/v1/jobs/", ""));
    let matrices = app.get(&format!("/v1/correlations?jobs={}", jobs.join(","))).expect(200);
    assert_eq!(matrices["kendall_tau"], json!([[1.0, -1.0, null], [-1.0, 1.0, null], [null, null, null]]));
    let tops = app.get(&format!("/v1/correlations?jobs={},{}&top=1", jobs[0], jobs[1])).expect(200);
    assert_eq!(tops["overlap"], json!([[1.0, 0.0], [0.0, 1.0]]));
    app.get("/v1/correlations").problem(422, "invalid_parameter");
}

//! Ranking by what the user knows: weights, filters on edges, node sets, and the walks and edges behind a score.

use serde_json::{Value, json};

use crate::support::{SMALL, TestApp, assert_same_ranking, column, random_graph};

const PAYMENTS: &str = "from,to,time,amount\na,b,1,3\nb,a,2,1\nb,c,3,2\nc,d,9,1\n";

fn score(rows: &Value, node: &str) -> f64 {
    rows.as_array().unwrap().iter().find(|row| row["node"] == node).unwrap()["score"].as_f64().unwrap()
}

#[test]
fn a_weight_of_3_equals_three_rows_also_after_an_append_and_a_restart() {
    let app = TestApp::start();
    assert_eq!(app.upload("g?weight=amount", PAYMENTS)["weighted"], true);
    app.post("/v1/graphs/g/edges", "d a 10\n").problem(422, "invalid_graph");
    app.post("/v1/graphs/g/edges", r#"[{"source":"d","target":"b","time":0,"weight":2}]"#).expect(200);
    let backend = app.backend.clone();
    drop(app);
    let app = TestApp::on(&backend, &[]);
    let repeated = "d b 0\nd b 0\na b 1\na b 1\na b 1\nb a 2\nb c 3\nb c 3\nc d 9\n";
    for (params, query) in [
        (json!({"alpha": 0.5}), "alpha=0.5"),
        (json!({"alpha": 0.1, "delta": 0, "directed": false}), "alpha=0.1&delta=0&directed=false"),
        (json!({"measure": "temporal_katz"}), "measure=temporal_katz"),
        (json!({"measure": "in_degree"}), "measure=in_degree"),
    ] {
        assert_same_ranking(&app.rows(&app.run("g", params)), &app.rank(repeated, query));
    }
    let unweighted = app.run("g", json!({"weighted": false, "min_weight": 2}));
    assert_eq!(score(&app.rows(&unweighted), "b"), 2.0);
    assert_eq!(app.upload("plain", PAYMENTS)["weighted"], false);
}

#[test]
fn a_job_and_a_query_take_the_same_parameters_and_its_own_are_a_valid_request() {
    let (app, file) = (TestApp::start(), random_graph(1, 12, 300));
    app.upload("g", &file);
    let params = json!({"last": "1m", "exclude": [1, "2"], "min_gap": 3, "max_wait": 9, "backtracking": false, "from_nodes": 3, "to_nodes": [4, 5]});
    let job = app.run("g", params);
    let query =
        "last=60&exclude=1&exclude=2&min_gap=3&max_wait=9&backtracking=no&from_nodes=3&to_nodes=%5B4,5%5D";
    assert!(app.rows(&job)[0]["score"].as_f64().unwrap() > 0.0);
    assert_eq!(app.rows(&job), app.rank(&file, query));
    assert_eq!(app.rows(&job), app.rows(&app.run("g", app.wait(&job)["params"].take())));
}

#[test]
fn what_cannot_be_ranked_is_refused_before_it_is_queued() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    app.upload(
        "hub?directed=false",
        String::from_iter((0..450_000).map(|time| format!("0 {} {time}\n", 1 + time % 2))),
    );
    for (graph, params, param, named) in [
        ("g", json!({"exclude": ["a", "zoe"]}), "exclude", "\"zoe\""),
        ("g", json!({"from_nodes": {"role": "NUR"}}), "from_nodes", "\"role\""),
        ("g", json!({"weighted": true}), "weighted", "weight=COLUMN"),
        ("g", json!({"backtracking": false, "delta": 0}), "backtracking", "delta above 0"),
        (
            "hub",
            json!({"backtracking": false, "weighting": "waiting_time"}),
            "backtracking",
            "length or exponential",
        ),
    ] {
        let problem = app
            .post(&format!("/v1/graphs/{graph}/jobs"), params.to_string())
            .problem(422, "invalid_parameter");
        assert!(
            problem["param"] == param && problem["detail"].as_str().unwrap().contains(named),
            "{problem}"
        );
    }
    assert_eq!(app.get("/v1/jobs").expect(200)["items"], json!([]));
}

#[test]
fn explanations_walks_networks_and_timelines_honour_the_job() {
    let app = TestApp::start();
    app.upload("g?weight=amount", PAYMENTS);
    let get = |job: &str, path: &str| app.get(&format!("{job}/{path}")).expect(200);
    let returning = get(&app.run("g", json!({"alpha": 0})), "explanation?node=b")["returning"].take();
    assert!((returning.as_f64().unwrap() - 1.0 / 3.0).abs() < 1e-15);

    let job = app.run("g", json!({"backtracking": false, "exclude": "d", "window": 100}));
    let explanation = get(&job, "explanation?node=b");
    assert_eq!(
        (&explanation["returning"], &explanation["targets"]),
        (&json!(0.0), &json!([{"node": "c", "share": 1.0}]))
    );
    let walk = json!({
        "incoming": [{"source": "a", "target": "b", "time": 1, "weight": 3.0}],
        "outgoing": [{"source": "b", "target": "c", "time": 3, "weight": 2.0}],
        "cut": false,
    });
    assert_eq!(get(&job, "walks?node=b")["walks"], json!(vec![walk; 5]));
    assert_eq!(get(&job, "walks?node=c")["walks"], json!([]));
    assert_eq!(column(&get(&job, "network")["links"], "weight"), json!([1.0, 2.0, 3.0]));
    let window = &get(&job, "timeline")["windows"][0];
    assert_eq!((&window["edges"], &window["ranking"]), (&json!(3), &app.rows(&job)));

    app.get(&format!("{job}/walks")).problem(422, "invalid_parameter");
    app.get(&format!("{job}/walks?node=zoe")).problem(404, "not_found");
    app.get(&format!("{}/walks?node=b", app.run("g", json!({"measure": "in_degree"}))))
        .problem(422, "invalid_parameter");
    app.put("/v1/graphs/g", SMALL).expect(200);
    app.get(&format!("{job}/walks?node=b")).problem(409, "conflict");
}

#[test]
fn pages_of_edges_miss_and_repeat_none_while_the_graph_grows() {
    let app = TestApp::start();
    app.upload("g", "a b 5\nb c 5\nc a 5\na d 7\nd b 9\n");
    let page = |query: &str| app.get(&format!("/v1/graphs/g/edges?{query}")).expect(200);
    let first = page("limit=2");
    assert_eq!(
        first["items"],
        json!([{"source": "a", "target": "b", "time": 5}, {"source": "b", "target": "c", "time": 5}])
    );
    app.post("/v1/graphs/g/edges", "x y 0.5\ny z 5\n").expect(200);
    let rest = page(&format!("limit=4&after={}", first["next"].as_str().unwrap()));
    assert_eq!(
        (column(&rest["items"], "source"), &rest["next"]),
        (json!(["c", "y", "a", "d"]), &Value::Null)
    );
    assert_eq!(column(&page("node=a&from=5&to=8")["items"], "target"), json!(["b", "a", "d"]));
    assert_eq!(page("node=a&to=7")["items"].as_array().unwrap().len(), 2);
    app.get("/v1/graphs/g/edges?node=zoe").problem(404, "not_found");
    for query in ["after=5", "limit=0", "format=csv&limit=5", "from=soon"] {
        app.get(&format!("/v1/graphs/g/edges?{query}")).problem(422, "invalid_parameter");
    }
}

#[test]
fn the_edges_as_csv_upload_to_the_same_ranking() {
    let app = TestApp::start();
    let labels = ["#tag", "=1+1", "a,b", "say \"hi\"", "x;y", "007", "%", "NA", "two\nlines", "é f"];
    let edge = |row: usize| {
        let (weight, time) = ([0.0, 1e-300, 2.5, 1e20, 3.0][row % 5], (row / 3) as f64 + 1.125);
        json!({"source": labels[row % 10], "target": labels[(row * 3 + 1) % 10], "time": time, "w": weight, "transition": 1 + row % 4})
    };
    let awkward = json!({"directed": false, "edges": Vec::from_iter((0..60).map(edge))}).to_string();
    for (file, option, same) in [
        (awkward, "weight=w&time_format=decimal_point", "weight=weight"),
        (random_graph(2, 50, 9000), "", ""),
    ] {
        let graph = app.put(&format!("/v1/graphs/g?{option}"), file);
        let csv = app.get("/v1/graphs/g/edges?format=csv");
        assert!(graph.status < 300 && csv.header("content-type").starts_with("text/csv"), "{}", graph.text());
        let again = app.post(&format!("/v1/rank?k=all&{same}"), &csv.body).expect(200);
        assert_eq!(again["warnings"], graph.expect(graph.status)["warnings"]);
        assert_eq!(again["ranking"], app.rows(&app.run("g", json!({}))));
    }
}

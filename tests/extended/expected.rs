//! Scores that were computed from the definitions by other programs.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::shared;
use crate::support::{TestApp, assert_same_score};

pub fn cases(name: &str) -> Vec<Value> {
    let cases: Vec<Value> = serde_json::from_slice(&shared(&format!("expected/{name}.json"))).unwrap();
    assert!(!cases.is_empty());
    cases
}

/// An object of options as a query, with a last `&`.
pub fn query(options: &Value) -> String {
    let option = |(name, value): (&String, &Value)| {
        format!("{name}={}&", value.to_string().trim_matches('"').replace('%', "%25"))
    };
    options.as_object().unwrap().iter().map(option).collect()
}

/// Stores the file of a case with its options, and returns the graph.
pub fn upload(app: &TestApp, case: &Value) -> Value {
    let query = query(&case["upload"]);
    app.post(&format!("/v1/graphs?{query}"), shared(&format!("data/{}", case["file"].as_str().unwrap())))
        .expect(201)
}

fn check(app: &TestApp, case: &Value, params: &Value) {
    eprintln!("{} {params}", case["file"]);
    let graph = upload(app, case);
    for (field, expected) in case["graph"].as_object().unwrap() {
        assert_eq!(&graph[field], expected, "{field}");
    }
    let rows = app.rows(&app.run(graph["id"].as_str().unwrap(), params.clone()));
    let by_label: HashMap<&str, &Value> =
        rows.as_array().unwrap().iter().map(|row| (row["node"].as_str().unwrap(), row)).collect();
    for expected in case["scores"].as_array().unwrap() {
        assert_same_score(by_label[expected["node"].as_str().unwrap()], expected);
    }
}

fn check_all(name: &str) {
    let app = TestApp::start();
    cases(name).iter().for_each(|case| check(&app, case, &case["params"]));
}

#[test]
fn strict_walks() {
    check_all("strict");
}

#[test]
fn non_strict_walks() {
    check_all("nonstrict");
}

#[test]
fn files_as_they_are_published() {
    check_all("files");
}

#[test]
fn weights_waits_backtracking_and_node_sets() {
    check_all("focused");
}

#[test]
fn the_other_measures() {
    check_all("measures");
}

#[test]
fn with_transitions_above_0_the_three_algorithms_agree() {
    let app = TestApp::start();
    for case in cases("strict") {
        let with = |extra: Value| {
            let mut params = case["params"].as_object().unwrap().clone();
            params.extend(extra.as_object().unwrap().clone());
            Value::Object(params)
        };
        check(&app, &case, &with(json!({"algorithm": "exact"})));
        // With more parameters come larger alphas, for which approx takes thousands of rounds.
        if case["params"].as_object().unwrap().is_empty() {
            check(&app, &case, &with(json!({"algorithm": "approx", "epsilon": 1e-12})));
        }
    }
}

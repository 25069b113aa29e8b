//! The tables of Oettershagen, Mutzel and Kriege (2022): undirected, alpha 0.001, delta 1.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::shared;
use crate::support::TestApp;

/// File, line graph edges, and the mean relative error of approx at epsilon 0.1 and 0.001.
const TABLE: [(&str, u64, f64, f64); 4] = [
    ("hospital.dat.gz", 62_314_564, 2.20e-8, 1.38e-10),
    ("ht09.dat.gz", 13_535_789, 6.04e-8, 1.08e-9),
    ("highschool.csv.gz", 342_993_330, 1.64e-9, 9.13e-12),
    ("infectious.txt.gz", 56_569_497, 1.11e-9, 2.71e-12),
];

#[test]
fn line_graph_sizes_and_the_errors_of_approx_are_the_papers() {
    let app = TestApp::start();
    for (file, line_graph_edges, coarse, fine) in TABLE {
        app.upload(
            &format!("{file}?source=2&target=3&time=1&directed=false"),
            shared(&format!("data/paper/{file}")),
        );
        assert_eq!(
            app.get(&format!("/v1/graphs/{file}/stats?delta=1")).expect(200)["line_graph_edges"],
            line_graph_edges
        );
        let scores = |params: Value| -> BTreeMap<String, f64> {
            let rows = app.rows(&app.run(file, params));
            rows.as_array()
                .unwrap()
                .iter()
                .map(|row| (row["node"].to_string(), row["score"].as_f64().unwrap()))
                .collect()
        };
        let mut exact = scores(json!({"algorithm": "stream"}));
        exact.retain(|_, score| *score > 0.0);
        for (epsilon, published) in [(0.1, coarse), (0.001, fine)] {
            let approx = scores(json!({"algorithm": "approx", "epsilon": epsilon}));
            let error = exact.iter().map(|(node, score)| (approx[node] - score).abs() / score).sum::<f64>()
                / exact.len() as f64;
            eprintln!("{file} at epsilon {epsilon}: {error:.2e}");
            assert!((error / published - 1.0).abs() <= 0.03, "the paper has {published:e}");
        }
    }
}

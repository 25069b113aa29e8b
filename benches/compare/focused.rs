//! What weights, node sets, `max_wait`, `backtracking=false` and `min_gap` cost beside a plain job.

use serde_json::{Value, json};

use crate::large::WIKITALK;
use crate::report::{ratio, row, table, time};
use crate::server::Server;
use crate::synth::{Edge, Text};
use crate::{Bench, Result, hub};

const ROUNDS: usize = 21;

/// The median computing time of two jobs that take turns, and the median of the second's over the first's.
/// On a shared host, one quiet moment would decide the ratio of their best times.
fn in_turns(server: &Server, jobs: [(&str, &Value); 2]) -> Result<[String; 3]> {
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let [first, second] = jobs.map(|(graph, params)| server.job(graph, params).map(|job| job.compute));
        let (first, second) = (first?, second?);
        rounds.push([first, second, second / first]);
    }
    let mut median = |column: usize| {
        rounds.select_nth_unstable_by(ROUNDS / 2, |a, b| a[column].total_cmp(&b[column])).1[column]
    };
    Ok([time(median(0)), time(median(1)), ratio(median(2))])
}

/// Each job's name, its parameters, and its target beside the plain job. The sets are `labels`.
fn jobs(labels: [Value; 2], wait: i64) -> [(&'static str, Value, &'static str); 5] {
    let [from_nodes, to_nodes] = labels;
    [
        ("weights", json!({}), "1.5×"),
        ("node sets", json!({"weighted": false, "from_nodes": from_nodes, "to_nodes": to_nodes}), "1.5×"),
        ("`max_wait`", json!({"weighted": false, "max_wait": wait}), "4×"),
        ("`backtracking=false`", json!({"weighted": false, "backtracking": false}), "8×"),
        ("`min_gap`", json!({"weighted": false, "min_gap": wait}), "8×"),
    ]
}

pub fn beside_plain(bench: &Bench) -> Result<()> {
    table(
        "What the user knows, beside the plain job",
        "Computing time under `length` on the wikitalk shape, with weights from 1 to 5, sets of 100 nodes, and a wait \
         and gap of a day. The jobs take turns; medians of 21.",
        &["Job", "Plain", "This", "Ratio", "Target"],
    );
    let server = bench.server()?;
    server.upload("plain", Text::new(bench.edges(WIKITALK)))?;
    server.upload("weighted?weight=4", Text::weighted(bench.edges(WIKITALK)))?;
    // The labels come from the whole file, so that finding them reads every label.
    let sample: Vec<Edge> =
        bench.edges(WIKITALK).step_by(bench.scaled(WIKITALK.edges) as usize / 100).collect();
    let labels = [
        json!(Vec::from_iter(sample.iter().map(|edge| edge.0))),
        json!(Vec::from_iter(sample.iter().map(|edge| edge.1))),
    ];
    for (name, params, target) in jobs(labels, 86_400) {
        let [plain, this, ratio] = in_turns(&server, [("plain", &json!({})), ("weighted", &params)])?;
        row(&[name, &plain, &this, &ratio, target]);
    }
    on_a_hub(bench)
}

fn on_a_hub(bench: &Bench) -> Result<()> {
    let (few, many) = (bench.scaled(200_000), 10 * bench.scaled(200_000));
    table(
        "The same, with ten times the edges on one hub",
        "Computing time on a star, with a wait and gap of 10,000 of its times. The jobs take turns; medians of 21. Target: 15 times.",
        &["Job", &format!("{few} edges"), &format!("{many} edges"), "Ratio"],
    );
    let server = bench.server()?;

    server.upload("few?weight=4", Text::weighted(hub::star(few)))?;
    server.upload("many?weight=4", Text::weighted(hub::star(many)))?;
    for (name, params, _) in jobs([json!([1, 2, 3]), json!([4, 5, 6])], 10_000) {
        let [small, large, ratio] = in_turns(&server, [("few", &params), ("many", &params)])?;
        row(&[name, &small, &large, &ratio]);
    }
    Ok(())
}

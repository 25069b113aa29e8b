//! Times each weighting and algorithm, from a loaded graph to its top ten, on seeded graphs.

#[path = "compare/synth.rs"]
mod synth;

use std::sync::LazyLock;

use divan::Bencher;
use divan::counter::ItemsCount;
use synth::{Shape, Text};
use walkrank::Graph;

/// A sensor study: few nodes, all busy, and many contacts at each time.
const CONTACTS: Shape =
    Shape { nodes: 300, edges: 200_000, times: 7_000, time_step: 20, out_skew: 0.3, in_skew: 0.3 };

/// A mail archive: a few busy nodes among many quiet ones.
const MESSAGES: Shape =
    Shape { nodes: 40_000, edges: 500_000, times: 100_000, time_step: 600, out_skew: 0.7, in_skew: 0.7 };

const GRAPHS: [&str; 2] = ["contacts", "messages"];

fn main() {
    divan::main();
}

fn time(bencher: Bencher, name: &str, parameters: &[(&str, &str)]) {
    fn read(shape: Shape, directed: &str) -> (Graph, u64) {
        let graph = Graph::read(Text::new(shape.edges()), &[("directed", directed)]);
        (graph.expect("a generated graph is valid"), shape.edges)
    }
    static UNDIRECTED: LazyLock<(Graph, u64)> = LazyLock::new(|| read(CONTACTS, "false"));
    static DIRECTED: LazyLock<(Graph, u64)> = LazyLock::new(|| read(MESSAGES, "true"));

    let (graph, edges) = if name == "contacts" { &*UNDIRECTED } else { &*DIRECTED };
    let top_ten = || graph.rank(parameters).expect("the parameters are valid").top(10);
    bencher.counter(ItemsCount::new(*edges)).bench_local(top_ten);
}

#[divan::bench(args = GRAPHS, max_time = 1)]
fn length(bencher: Bencher, graph: &str) {
    time(bencher, graph, &[]);
}

#[divan::bench(args = GRAPHS, max_time = 1)]
fn waiting_time(bencher: Bencher, graph: &str) {
    time(bencher, graph, &[("weighting", "waiting_time")]);
}

#[divan::bench(args = GRAPHS, max_time = 1)]
fn exponential(bencher: Bencher, graph: &str) {
    time(bencher, graph, &[("weighting", "exponential"), ("half_life", "86400")]);
}

/// Only the contacts have walks enough to pass the range of a double.
#[divan::bench(args = ["contacts"], max_time = 1)]
fn wide_scores(bencher: Bencher, graph: &str) {
    time(bencher, graph, &[("alpha", "1")]);
}

#[divan::bench(args = GRAPHS, max_time = 1)]
fn exact(bencher: Bencher, graph: &str) {
    time(bencher, graph, &[("algorithm", "exact"), ("delta", "0")]);
}

#[divan::bench(args = GRAPHS, max_time = 1)]
fn approx(bencher: Bencher, graph: &str) {
    time(bencher, graph, &[("algorithm", "approx"), ("delta", "0")]);
}

//! The split of a score by neighbour and by time.

use super::plain::{Method, PlainArc, log_sum};
use super::*;

/// Each node's shares are those of the plain passages through it, and add up to 1.
#[track_caller]
fn assert_explained(graph: &TemporalGraph, scope: &Scope, params: &Walk, method: Method<'_>) {
    assert_shares(&graph.view(scope), &Plain::new(graph, scope), params, method);
}

#[track_caller]
fn assert_shares(edges: &EdgeView<'_>, plain: &Plain, params: &Walk, method: Method<'_>) {
    let weights = WalkWeights::new(edges, params, &Progress::default()).unwrap();
    let passages = plain.passages(params, method);
    for node in 0..edges.nodes {
        let weight_of = |chosen: &dyn Fn(&PlainArc, &PlainArc) -> bool| {
            let through =
                passages.iter().filter(|(first, second, _)| first.head == node && chosen(first, second));
            log_sum(through.map(|passage| passage.2))
        };
        let score = weight_of(&|_, _| true);
        let shares = Shares::of(&weights, edges, NodeId(node as u32), &Progress::default()).unwrap();
        if score == f64::NEG_INFINITY {
            assert_eq!(shares, Shares::default());
            continue;
        }
        let returning = (weight_of(&|first, second| first.tail == second.head) - score).exp();
        assert!((shares.returning - returning).abs() < 1e-9, "node {node} under {params:?}");
        let lists: [Vec<(f64, f64)>; 3] = [
            shares
                .sources
                .iter()
                .map(|&(v, share)| (share, weight_of(&|e, _| e.tail == v.index())))
                .collect(),
            shares
                .targets
                .iter()
                .map(|&(v, share)| (share, weight_of(&|_, e| e.head == v.index())))
                .collect(),
            shares.times.iter().map(|&(time, share)| (share, weight_of(&|_, e| e.leaves == time))).collect(),
        ];
        for list in lists {
            let total: f64 = list.iter().map(|(share, _)| share).sum();
            assert!((total - 1.0).abs() < 1e-12, "{total} for node {node} under {params:?}");
            for (share, weight) in list {
                assert!((share - (weight - score).exp()).abs() < 1e-9, "node {node} under {params:?}");
            }
        }
    }
}

#[test]
fn shares_split_the_score_under_every_algorithm_and_weighting() {
    for (case, mut rng) in seeded(120).enumerate() {
        let (graph, scope) = random_graph(&mut rng, 5, 14, case as u64 % 2);
        let scope = random_window(&mut rng, &graph, scope);
        let params = random_walk(&mut rng, 0.7 * Plain::new(&graph, &scope).alpha_limit());
        assert_explained(&graph, &scope, &params, &Plain::inverted);
        assert_explained(&graph, &scope, &Walk { counting: APPROX, ..params }, &Plain::inverted);
        let short = Walk { counting: Counting { max_length: Some(2), ..AUTO }, ..params };
        assert_explained(&graph, &scope, &short, &|plain, step| plain.enumerated(step, 2));
    }
}

#[test]
fn shares_split_a_score_outside_the_range_of_a_double() {
    let fleeting = walk(1.0, Weighting::Exponential { half_life: 0.0005 });
    for mut rng in seeded(20) {
        let (graph, scope) = random_graph(&mut rng, 8, 20, 1);
        assert_explained(&graph, &scope, &fleeting, &Plain::streamed);
    }
    let rows: Vec<TestEdge> =
        (0..1500).map(|row| (row / 5 % 50, (row / 5 + 1) % 50, (row / 5).into())).collect();
    let graph = TemporalGraph::from_rows(50, &[rows.clone(), rows.clone(), rows].concat(), None);
    let scope = graph.whole();
    let params = walk(1.0, Weighting::Length);
    let edges = graph.view(&scope);
    assert!(matches!(outcome(&graph, &scope, &params).unwrap().scores, Scores::Wide(_)));
    let weights = WalkWeights::new(&edges, &params, &Progress::default()).unwrap();
    let shares = Shares::of(&weights, &edges, NodeId(7), &Progress::default()).unwrap();
    assert!(matches!(shares.sources[..], [(NodeId(6), share)] if (share - 1.0).abs() < 1e-12));
    assert!(matches!(shares.targets[..], [(NodeId(8), share)] if (share - 1.0).abs() < 1e-12));
    assert!((shares.times.iter().map(|(_, share)| share).sum::<f64>() - 1.0).abs() < 1e-12);
}

#[test]
fn shares_honour_weights_waits_backtracking_and_node_sets() {
    for mut rng in seeded(400) {
        let case = FocusedCase::random(&mut rng, 4, 11, 1);
        let most = case.params.counting.max_length.unwrap_or(u32::MAX);
        assert_shares(&case.view(), &case.plain(), &case.params, &|plain, step| plain.enumerated(step, most));
    }
}

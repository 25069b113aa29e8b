//! Drawn walks against the list of all walks.

use std::collections::BTreeMap;

use super::plain::{log_sum, log_weight};
use super::*;
use crate::centrality::walk::one_node::draw::DrawnWalk;

/// Every walk through `node`, with its share of the score.
fn exact_shares(case: &FocusedCase, node: usize) -> BTreeMap<DrawnWalk, f64> {
    let plain = case.plain();
    let params = case.params;
    let most = params.counting.max_length.unwrap_or(u32::MAX);
    let edge = |&arc: &usize| {
        let arc = plain.arcs[arc];
        WalkEdge { source: NodeId(arc.tail as u32), target: NodeId(arc.head as u32), edge: arc.edge }
    };
    let mut walks = Vec::new();
    for second in (0..plain.arcs.len()).filter(|&arc| plain.arcs[arc].tail == node) {
        for (first, wait) in plain.before(second) {
            for (before, incoming) in plain.walks_ending_with(first, params.incoming, most) {
                for (after, outgoing) in plain.mirrored().walks_ending_with(second, params.outgoing, most) {
                    let walk = DrawnWalk {
                        incoming: before.iter().rev().map(edge).collect(),
                        outgoing: after.iter().map(edge).collect(),
                        is_cut: false,
                    };
                    walks.push((walk, incoming + log_weight(params.middle, wait) + outgoing));
                }
            }
        }
    }
    let score = log_sum(walks.iter().map(|&(_, weight)| weight));
    walks
        .into_iter()
        .filter(|(_, weight)| weight.is_finite())
        .map(|(walk, weight)| (walk, (weight - score).exp()))
        .collect()
}

fn draw(edges: &EdgeView<'_>, params: &Walk, node: u32, count: usize, seed: u64) -> Vec<DrawnWalk> {
    let progress = &Progress::default();
    let weights = &WalkWeights::new(edges, params, progress).unwrap();
    WalkDraw { weights, edges, progress }.through(NodeId(node), count, seed).unwrap()
}

#[test]
fn drawn_walks_follow_their_exact_distribution() {
    const DRAWS: usize = 2000;
    let mut chi_squared = 0.0;
    let mut freedom = 0.0;
    for (seed, mut rng) in seeded(360).enumerate() {
        // Walks within one time can be listed only up to a length.
        let mut case = FocusedCase::random(&mut rng, 4, 12, seed as u64 % 4);
        if seed % 4 == 0 {
            case.params.counting.max_length = Some(3);
        }
        case.scope.weighted &= seed % 2 == 0;
        let exact = exact_shares(&case, 1);
        let mut counts = BTreeMap::new();
        for walk in draw(&case.view(), &case.params, 1, DRAWS, seed as u64) {
            assert!(exact.contains_key(&walk), "{walk:?} is no walk of {case:?}");
            *counts.entry(walk).or_insert(0.0) += 1.0;
        }
        assert_eq!(counts.is_empty(), exact.is_empty());
        for (walk, share) in &exact {
            let expected = share * DRAWS as f64;
            let found = counts.get(walk).unwrap_or(&0.0);
            let variance = expected * (1.0 - share).max(0.0);
            assert!(
                (found - expected).abs() <= 5.0 * variance.sqrt() + 3.0,
                "{found} of {walk:?}, not {expected}, in {case:?}"
            );
            if variance > 5.0 {
                chi_squared += (found - expected).powi(2) / variance;
                freedom += 1.0;
            }
        }
    }
    assert!(
        freedom > 500.0 && (chi_squared / freedom - 1.0f64).abs() < 0.2,
        "{chi_squared} over {freedom} walks"
    );
}

#[test]
fn a_long_side_keeps_the_edges_nearest_the_node_and_a_seed_repeats_its_walks() {
    let mut graph = TemporalGraph::from_rows(
        61,
        &Vec::from_iter((0..60).map(|node| (node, node + 1, node.into()))),
        None,
    );
    graph.edges.optional.weights = Some(vec![1e100; 60]);
    let edges = graph.view(&graph.whole());
    let params = walk(1.0, Weighting::Length);
    let [walk] = &draw(&edges, &params, 40, 1, 0)[..] else { panic!() };
    let positions = |side: &[WalkEdge]| Vec::from_iter(side.iter().map(|each| each.edge));
    assert_eq!(
        (positions(&walk.incoming), positions(&walk.outgoing), walk.is_cut),
        ((20..40).collect(), (40..60).collect(), true)
    );

    let edges = graph.view(&Scope { from: Some(whole(20)), ..graph.whole() });
    assert!(!draw(&edges, &params, 40, 1, 0)[0].is_cut);
    let edges = graph.view(&Scope { weighted: false, ..graph.whole() });
    assert_eq!(draw(&edges, &params, 30, 9, 7)[..4], draw(&edges, &params, 30, 4, 7));
    assert_ne!(draw(&edges, &params, 30, 9, 7), draw(&edges, &params, 30, 9, 8));
}

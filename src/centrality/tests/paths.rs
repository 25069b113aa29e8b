//! Closeness and betweenness against an enumeration of paths.

use super::*;
use crate::graph::Clock;

#[derive(Clone, Copy, PartialEq)]
struct Leg {
    from: usize,
    to: usize,
    departure: Time,
    arrival: Time,
}

fn legs(edges: &EdgeView<'_>) -> Vec<Leg> {
    let mut legs = Vec::new();
    for (time, edge) in edges.moments().flat_map(|(time, moment)| moment.map(move |edge| (time, edge))) {
        let from = edges.sources[edge].index();
        let to = edges.targets[edge].index();
        let departure = whole(time);
        let arrival = match edges.scope.delta {
            Delta::Uniform(delta) => departure + delta,
            Delta::Own => departure + whole(edges.transition(edge) as i64),
        };
        legs.push(Leg { from, to, departure, arrival });
        if !edges.scope.directed {
            legs.push(Leg { from: to, to: from, departure, arrival });
        }
    }
    legs
}

/// The same links once each, all at one time and taking none.
fn without_times(legs: &[Leg]) -> Vec<Leg> {
    let mut flat = Vec::new();
    for leg in legs.iter().map(|&leg| Leg { departure: Time::ZERO, arrival: Time::ZERO, ..leg }) {
        if !flat.contains(&leg) {
            flat.push(leg);
        }
    }
    flat
}

/// Every path, grouped by its two ends.
fn paths_by_pair(legs: &[Leg]) -> Vec<Vec<Vec<Leg>>> {
    let mut paths: Vec<Vec<Leg>> = legs.iter().map(|&leg| vec![leg]).collect();
    let mut extended = 0;
    while let Some(path) = paths.get(extended).cloned() {
        let last = path[path.len() - 1];
        for &next in legs.iter().filter(|next| next.from == last.to && next.departure >= last.arrival) {
            if path.iter().all(|leg| leg.from != next.to) {
                paths.push([&path[..], &[next]].concat());
            }
        }
        extended += 1;
    }
    let ends = |path: &Vec<Leg>| (path[0].from, path[path.len() - 1].to);
    paths.sort_by_key(ends);
    paths.chunk_by(|a, b| ends(a) == ends(b)).map(<[_]>::to_vec).collect()
}

fn closeness(nodes: usize, legs: &[Leg], length: impl Fn(&[Leg]) -> f64) -> Vec<f64> {
    let mut scores = vec![0.0; nodes];
    for paths in paths_by_pair(legs) {
        scores[paths[0][0].from] += paths.iter().map(|path| 1.0 / length(path)).fold(0.0, f64::max);
    }
    scores
}

fn betweenness(nodes: usize, legs: &[Leg], per_pair: f64) -> Vec<f64> {
    let mut scores = vec![0.0; nodes];
    for mut paths in paths_by_pair(legs) {
        let fewest = paths.iter().map(Vec::len).min();
        paths.retain(|path| Some(path.len()) == fewest);
        for leg in paths.iter().flat_map(|path| &path[1..]) {
            scores[leg.from] += per_pair / paths.len() as f64;
        }
    }
    scores
}

fn for_small_graphs(shortest: u64, check: impl Fn(&TemporalGraph, &Scope, usize, &[Leg])) {
    let mut rng = Rng::with_seed(shortest);
    for _ in 0..300 {
        let nodes = rng.u32(2..13);
        let rows = rng.usize(2..20);
        let (graph, scope) = random_graph(&mut rng, nodes, rows, shortest);
        check(&graph, &scope, nodes as usize, &legs(&graph.view(&scope)));
    }
}

#[test]
fn temporal_closeness_agrees_with_an_enumeration_of_paths() {
    for_small_graphs(1, |graph, scope, nodes, legs| {
        let duration = |path: &[Leg]| (path[path.len() - 1].arrival - path[0].departure).to_f64();
        assert_close(&scores(graph, scope, Measure::TemporalCloseness), &closeness(nodes, legs, duration));
    });
}

#[test]
fn temporal_betweenness_agrees_with_an_enumeration_of_strict_and_non_strict_paths() {
    for shortest in [0, 1] {
        for_small_graphs(shortest, |graph, scope, nodes, legs| {
            let found = scores(graph, scope, Measure::TemporalBetweenness(None));
            assert_close(&found, &betweenness(nodes, legs, 1.0));
        });
    }
}

#[test]
fn static_closeness_and_betweenness_agree_with_an_enumeration_of_paths() {
    for_small_graphs(2, |graph, scope, nodes, legs| {
        let flat = without_times(legs);
        let found = scores(graph, scope, Measure::StaticCloseness);
        assert_close(&found, &closeness(nodes, &flat, |path| path.len() as f64));
        let found = scores(graph, scope, Measure::StaticBetweenness(None));
        assert_close(&found, &betweenness(nodes, &flat, if scope.directed { 1.0 } else { 0.5 }));
    });
}

#[test]
fn closeness_is_right_for_more_sources_than_share_a_search() {
    let rows: Vec<_> = (0..299).map(|node| (node, node + 1, i64::from(node))).collect();
    let graph = TemporalGraph::from_rows(300, &rows, None);
    let harmonic = |node: u32| (1..300 - node).map(|distance| 1.0 / f64::from(distance)).sum();
    for measure in [Measure::StaticCloseness, Measure::TemporalCloseness] {
        assert_close(&scores(&graph, &graph.whole(), measure), &(0..300).map(harmonic).collect::<Vec<_>>());
    }
}

#[test]
fn closeness_measures_in_the_graphs_unit_over_the_whole_range_of_time() {
    let mut graph = TemporalGraph::from_rows(3, &[(0, 1, 10), (1, 2, 25)], None);
    graph.clock = Clock { decimals: 1, unit: None };
    assert_close(&scores(&graph, &graph.whole(), Measure::TemporalCloseness), &[10.0 + 1.0 / 1.6, 10.0, 0.0]);

    let graph = TemporalGraph::from_rows(3, &[(0, 1, i64::MIN), (1, 2, i64::MAX)], None);
    let scope = Scope { delta: Delta::Uniform(Time(1)), ..graph.whole() };
    assert_close(&scores(&graph, &scope, Measure::TemporalCloseness), &[1e18, 1e18, 0.0]);
}

#[test]
fn closeness_refuses_edges_that_take_no_time() {
    let graph = TemporalGraph::from_rows(3, &[(0, 1, 1), (1, 2, 2)], Some(&[1, 0]));
    let error = outcome(&graph, &graph.whole(), Measure::TemporalCloseness).unwrap_err();
    assert_eq!(error.fault().param.as_deref(), Some("delta"));
}

#[test]
fn betweenness_holds_with_more_paths_than_a_double_can_count() {
    // Ten parallel edges at each of 330 steps make 10^330 paths from end to end.
    let rows: Vec<_> = (0..3300).map(|row| (row / 10, row / 10 + 1, i64::from(row / 10))).collect();
    let graph = TemporalGraph::from_rows(331, &rows, None);
    let expected: Vec<f64> = (0..=330).map(|node| f64::from(node * (330 - node))).collect();
    assert_close(&scores(&graph, &graph.whole(), Measure::TemporalBetweenness(None)), &expected);
}

#[test]
fn sampled_betweenness_is_an_unbiased_estimate_that_its_seed_repeats() {
    let (graph, scope) = random_graph(&mut Rng::with_seed(4), 20, 70, 1);
    for measure in [Measure::TemporalBetweenness, Measure::StaticBetweenness] {
        let sampled = |samples, seed| measure(Some(Sampling { samples, seed }));
        let exact = scores(&graph, &scope, measure(None));
        assert_eq!(scores(&graph, &scope, sampled(20, 1)), exact);
        assert!(!outcome(&graph, &scope, sampled(20, 1)).unwrap().estimate);
        assert!(outcome(&graph, &scope, sampled(5, 1)).unwrap().estimate);
        assert_eq!(scores(&graph, &scope, sampled(5, 1)), scores(&graph, &scope, sampled(5, 1)));
        assert_ne!(scores(&graph, &scope, sampled(5, 1)), scores(&graph, &scope, sampled(5, 2)));

        let mean = (0..400).flat_map(|seed| scores(&graph, &scope, sampled(5, seed))).sum::<f64>() / 400.0;
        assert!((mean / exact.iter().sum::<f64>() - 1.0).abs() < 0.05);
    }
}

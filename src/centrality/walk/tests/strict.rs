//! Walks whose edges all take time.

use super::*;

#[test]
fn scores_are_the_sum_over_every_walk() {
    for mut rng in seeded(400) {
        let (graph, scope) = random_graph(&mut rng, 4, 11, 1);
        let scope = random_window(&mut rng, &graph, scope);
        let params = random_walk(&mut rng, 1.0);
        let expected =
            Plain::new(&graph, &scope).scores(&params, &|plain, step| plain.enumerated(step, u32::MAX));
        assert_close(&scores(&graph, &scope, &params), &expected, (&graph, scope, params));
    }
}

#[test]
fn scores_agree_with_the_quadratic_algorithm_on_graphs_with_hubs() {
    for (case, mut rng) in seeded(9).enumerate() {
        let (graph, scope) = graph_with_hubs(&mut rng, 700, [40, 2000, 1_000_000][case / 3]);
        let params = walk([0.01, 1.0, 0.2][case % 3], WEIGHTINGS[case % 3]);
        let expected = Plain::new(&graph, &scope).scores(&params, &Plain::streamed);
        assert_close(&scores(&graph, &scope, &params), &expected, (case, scope));
    }
}

/// Node 0 receives at `times` times and sends between them, to and from nodes that stay quiet.
fn one_hub(rng: &mut Rng, times: i64, gap: i64) -> TemporalGraph {
    let mut rows = Vec::new();
    for time in (0..times).map(|index| index * gap) {
        rows.extend([(rng.u32(1..20), 0, time), (0, rng.u32(1..20), time + rng.i64(0..=gap))]);
    }
    TemporalGraph::from_rows(20, &rows, None)
}

#[test]
fn waiting_time_is_right_on_both_sides_of_the_crossover_and_at_any_time_scale() {
    let mut rng = Rng::with_seed(1);
    for (gap, time_scale) in [(1, 1.0), (3, 1e-18), (1000, 3600.0), (1_000_000_000_000, 0.5), (7, 2e19)] {
        let hub_threshold = |times| accumulator::hub_threshold(time_scale, (times * gap) as u64) as i64;
        let crossover = (1..).find(|&times| times >= hub_threshold(times)).unwrap();
        for times in [crossover - 2, crossover + 2, 2 * crossover] {
            let graph = one_hub(&mut rng, times, gap);
            let params = walk(1.0, Weighting::WaitingTime { time_scale });
            let expected = Plain::new(&graph, &graph.whole()).scores(&params, &Plain::streamed);
            assert_close(&scores(&graph, &graph.whole(), &params), &expected, (times, gap, time_scale));
        }
    }
}

#[test]
fn the_three_algorithms_agree() {
    for mut rng in seeded(60) {
        let (graph, scope) = random_graph(&mut rng, 12, 120, 1);
        let params = random_walk(&mut rng, 1.0);
        let [stream, exact, approx] =
            [Algorithm::Stream, Algorithm::Exact, Algorithm::Approx].map(|algorithm| {
                let params = Walk { counting: Counting { algorithm, ..APPROX }, ..params };
                let outcome = outcome(&graph, &scope, &params).unwrap();
                assert_eq!(outcome.algorithm, Some(algorithm));
                assert_eq!(outcome.iterations.is_some(), algorithm == Algorithm::Approx);
                logarithms(&outcome.scores)
            });
        assert_close(&exact, &stream, (scope, params));
        assert_close(&approx, &stream, (scope, params));
    }
}

#[test]
fn one_edge_passes_nothing_on() {
    let graph = TemporalGraph::from_rows(2, &[(0, 1, i64::MIN)], None);
    for (weighting, counting) in WEIGHTINGS.into_iter().flat_map(|each| [(each, AUTO), (each, APPROX)]) {
        for directed in [true, false] {
            let params = Walk { counting, ..walk(1.0, weighting) };
            let found = outcome(&graph, &Scope { directed, ..graph.whole() }, &params).unwrap();
            assert_eq!(found.scores, Scores::Plain(vec![0.0; 2]));
        }
    }
}

#[test]
fn a_wait_may_span_the_whole_range_of_times() {
    let graph = TemporalGraph::from_rows(3, &[(0, 1, i64::MIN), (1, 2, i64::MAX - 1)], None);
    for weighting in [WEIGHTINGS[0], WEIGHTINGS[1], Weighting::Exponential { half_life: 1e18 }] {
        let params = walk(1.0, weighting);
        let expected = Plain::new(&graph, &graph.whole()).scores(&params, &Plain::streamed);
        assert!(expected[1].is_finite());
        assert_close(&scores(&graph, &graph.whole(), &params), &expected, weighting);
    }
}

/// Layers of two nodes, each joined to both of the next, and a short walk apart.
fn ladder(layers: u32) -> TemporalGraph {
    let rung = |layer: u32| [0, 1, 2, 3].map(|i| (2 * layer + i / 2, 2 * layer + 2 + i % 2, layer.into()));
    let mut rows: Vec<TestEdge> = (0..layers).flat_map(rung).collect();
    let apart = 2 * layers + 2;
    rows.extend([(apart, apart + 1, 0), (apart + 1, apart + 2, 5)]);
    TemporalGraph::from_rows(apart + 3, &rows, None)
}

#[test]
fn scores_above_the_range_of_a_double_are_right_beside_small_ones() {
    let graph = ladder(1100);
    let layers = 1100.0;
    let scope = graph.whole();
    for weighting in WEIGHTINGS {
        let found = outcome(&graph, &scope, &walk(1.0, weighting)).unwrap().scores;
        assert!(matches!(found, Scores::Wide(_)));
        // 2^(j + 1) − 2 walks end at a node of layer j, and none of them waits.
        let walks = |layer: f64| (layer + 1.0) * 2f64.ln() + (-(0.5f64.powf(layer))).ln_1p();
        let ladder =
            (0..2202).map(|node| f64::from(node / 2)).map(|layer| walks(layer) + walks(layers - layer));
        let apart = [f64::NEG_INFINITY, plain::log_weight(weighting, whole(4)), f64::NEG_INFINITY];
        assert_close(&logarithms(&found), &Vec::from_iter(ladder.chain(apart)), weighting);
    }
}

#[test]
fn wide_scores_are_right_at_busy_nodes() {
    // Two nodes pass everything to and fro, so that both are busy.
    let rows: Vec<TestEdge> = (0..1700).map(|row| (row % 2, 1 - row % 2, (row / 2).into())).collect();
    let graph = TemporalGraph::from_rows(2, &[rows.clone(), rows].concat(), None);
    let plain = Plain::new(&graph, &graph.whole());
    let params = walk(1.0, WEIGHTINGS[1]);
    let ending = plain.streamed(params.incoming);
    let starting = plain.mirrored().streamed(params.outgoing);
    // At alpha 1, held(e) is F(e) − 1.
    let term = |arc: usize| ending[arc] + (-(-ending[arc]).exp()).ln_1p() + starting[arc];
    let score =
        |node| plain::log_sum((0..ending.len()).filter(|&arc| plain.arcs[arc].tail == node).map(term));
    assert!(ending.iter().any(|&weight| weight > f64::MAX.ln()));
    assert_close(&scores(&graph, &graph.whole(), &params), &[0, 1].map(score), params);
}

#[test]
fn scores_below_the_range_of_a_double_are_right() {
    let mut wide = 0;
    for (case, mut rng) in seeded(60).enumerate() {
        let (graph, scope) = random_graph(&mut rng, 8, 20, 1);
        let weighting = Weighting::Exponential { half_life: [0.0005, 0.004, 0.01][case % 3] };
        let params = Walk { counting: [AUTO, APPROX][case % 2], ..walk(0.5, weighting) };
        let found = outcome(&graph, &scope, &params).unwrap().scores;
        wide += usize::from(matches!(found, Scores::Wide(_)));
        let expected = Plain::new(&graph, &scope).scores(&params, &Plain::streamed);
        assert_close(&logarithms(&found), &expected, (&graph, scope, params));
    }
    assert!(wide >= 10, "only {wide} cases left the range");
}

#[test]
fn one_thread_and_two_give_the_same_bits() {
    for mut rng in seeded(12) {
        let (graph, scope) = graph_with_hubs(&mut rng, 2000, 5000);
        let edges = graph.view(&scope);
        let params = random_walk(&mut rng, 0.1);
        let progress = Progress::default();
        let [one, two] = [false, true].map(|two_threads| {
            let mut counter = counter_for(&edges, &params, &progress).unwrap();
            counter.two_threads = two_threads;
            in_two_arrays::<f64>(&counter, &params, &progress).unwrap().scores
        });
        assert_eq!(one, two);
    }
}

#[test]
fn a_moment_longer_than_a_stride_is_swept_whole() {
    let senders = crate::progress::STRIDE as u32 + 100;
    let rows = (0..senders).flat_map(|row| [(1 + row % 7, 0, 0), (0, 8, 1)]);
    let graph = TemporalGraph::from_rows(9, &Vec::from_iter(rows), None);
    let found = outcome(&graph, &graph.whole(), &walk(0.5, Weighting::Length)).unwrap().scores;
    assert_eq!(found.get(NodeId(0)).value(), Some(f64::from(senders).powi(2)));
}

#[test]
fn scores_summed_in_two_halves_miss_no_edge() {
    // An odd number of edges, each to or from node 0, with enough arcs for two sums.
    let rows = (0..(1 << 18) + 1).map(|row| (0, 1 + row % 5, i64::from(row >= 1000)));
    let graph = TemporalGraph::from_rows(6, &Vec::from_iter(rows), None);
    let found = outcome(&graph, &Scope { directed: false, ..graph.whole() }, &walk(0.0, Weighting::Length));
    assert_eq!(found.unwrap().scores.get(NodeId(0)).value(), Some(1000.0 * f64::from((1 << 18) - 999)));
}

#[test]
fn the_line_graph_is_counted_as_if_it_were_built() {
    for mut rng in seeded(100) {
        let (graph, scope) = random_graph(&mut rng, 6, 30, 0);
        let scope = random_window(&mut rng, &graph, scope);
        let plain = Plain::new(&graph, &scope);
        let most_times = |plain: &Plain| {
            let times = |node| plain.arcs.iter().filter(move |arc| arc.tail == node).map(|arc| arc.leaves);
            (0..plain.nodes).map(|node| std::collections::BTreeSet::from_iter(times(node)).len() as u64).max()
        };
        let expected = line_graph::LineGraph {
            max_arrival_times: most_times(&plain.mirrored()).unwrap(),
            max_start_times: most_times(&plain).unwrap(),
            nodes: plain.arcs.len() as u64,
            edges: (0..plain.arcs.len()).map(|arc| plain.before(arc).count() as u64).sum(),
        };
        assert_eq!(line_graph(&graph.view(&scope), &Progress::default()).unwrap(), expected);
    }
}

//! Walks over edges that may take no time, and walks of a limited length.

use super::*;
use crate::error::Code;

#[test]
fn exact_and_approx_agree_with_the_inverse_on_the_line_graph() {
    for (case, mut rng) in seeded(150).enumerate() {
        let (graph, scope) = random_graph(&mut rng, 5, 14, 0);
        let scope = random_window(&mut rng, &graph, scope);
        let plain = Plain::new(&graph, &scope);
        let params = random_walk(&mut rng, plain.alpha_limit() * [0.99, 0.6, 0.1][case % 3]);
        let expected = plain.scores(&params, &Plain::inverted);
        for counting in [AUTO, APPROX] {
            let params = Walk { counting, ..params };
            assert_close(&scores(&graph, &scope, &params), &expected, (&graph, scope, params));
        }
    }
}

#[test]
fn components_too_large_for_elimination_agree_with_the_inverse() {
    for (case, mut rng) in seeded(6).enumerate() {
        let directed = case % 2 == 0;
        let ring = (0..55).map(|node| (node, (node + 1) % 55));
        let chords = Vec::from_iter((0..8).map(|_| (rng.u32(..60), rng.u32(..60))));
        let (graph, scope) = at_one_time(ring.chain(chords), directed);
        let plain = Plain::new(&graph, &scope);
        let limit = outcome(&graph, &scope, &walk(1.0, Weighting::Length)).unwrap_err().fault().max_alpha;
        for share in [0.7, 0.99, 1.0] {
            let params = walk(limit.unwrap() * share, WEIGHTINGS[case % WEIGHTINGS.len()]);
            let expected = plain.scores(&params, &Plain::inverted);
            assert_close(&scores(&graph, &scope, &params), &expected, (case, share));
        }
    }
}

#[test]
fn a_long_cycle_at_one_time_sums_the_geometric_series() {
    let (graph, scope) = at_one_time((0..5000).map(|node| (node, (node + 1) % 5000)), true);
    for alpha in [0.001, 0.5, 0.9999] {
        let expected = vec![-2.0 * (1.0f64 - alpha).ln(); 5000];
        assert_close(&scores(&graph, &scope, &walk(alpha, Weighting::Length)), &expected, alpha);
    }
}

#[test]
fn counts_may_pass_the_range_of_a_double_within_one_time() {
    // Every link of a chain is there eight times, so that 8 + 8² + … + 8^j walks end at node j.
    let links = (0..350).flat_map(|node| [(node, node + 1); 8]);
    let (graph, scope) = at_one_time(links, true);
    let walks = |links: u32| plain::log_sum((1..=links).map(|length| f64::from(length) * 8f64.ln()));
    let expected = Vec::from_iter((0..=350).map(|node| walks(node) + walks(350 - node)));
    for counting in [AUTO, APPROX, Counting { max_length: Some(350), ..AUTO }] {
        let found =
            outcome(&graph, &scope, &Walk { counting, ..walk(1.0, Weighting::Length) }).unwrap().scores;
        assert!(matches!(found, Scores::Wide(_)));
        assert_close(&logarithms(&found), &expected, counting);
    }
}

#[test]
fn one_array_gives_what_two_give_in_either_number_type() {
    for (case, mut rng) in seeded(60).enumerate() {
        let (graph, scope) = match case % 10 {
            0 => at_one_time((0..200).map(|_| (rng.u32(..70), rng.u32(..70))), case % 20 == 0),
            _ => random_graph(&mut rng, 8, 40, 0),
        };
        let refused = outcome(&graph, &scope, &walk(1.0, Weighting::Length)).err();
        let params =
            random_walk(&mut rng, refused.map_or(1.0, |error| 0.9 * error.fault().max_alpha.unwrap()));
        let edges = graph.view(&scope);
        let progress = Progress::default();
        let counter = counter_for(&edges, &params, &progress).unwrap();
        let wide = in_one_array::<Score>(&counter, &params, &progress);
        let plain = in_one_array::<f64>(&counter, &params, &progress);
        let expected = scores(&graph, &scope, &params);
        assert_close(&logarithms(&wide.unwrap().scores), &expected, (case, params));
        assert_close(&logarithms(&plain.unwrap().scores), &expected, (case, params));
    }
}

#[test]
fn max_length_counts_the_walks_up_to_that_length_whatever_the_alpha() {
    for (case, mut rng) in seeded(300).enumerate() {
        let (graph, scope) = random_graph(&mut rng, 5, 10, case as u64 % 2);
        let most = rng.u32(1..5);
        let counting = Counting { max_length: Some(most), ..[AUTO, APPROX][rng.usize(..2)] };
        let params = Walk { counting, ..random_walk(&mut rng, 1.0) };
        let expected =
            Plain::new(&graph, &scope).scores(&params, &|plain, step| plain.enumerated(step, most));
        assert_close(&scores(&graph, &scope, &params), &expected, (&graph, scope, params));
    }
}

#[test]
fn a_huge_max_length_ends_once_longer_walks_add_nothing_and_is_refused_if_they_never_stop() {
    let (graph, scope) = at_one_time([(0, 1)], false);
    let counting = Counting { max_length: Some(u32::MAX), ..AUTO };
    let limited = |alpha| Walk { counting, ..walk(alpha, Weighting::Length) };
    assert_close(&scores(&graph, &scope, &limited(0.5)), &[4f64.ln(); 2], "alpha 0.5");
    let error = outcome(&graph, &scope, &limited(1.0)).unwrap_err();
    assert_eq!(error.fault().param.as_deref(), Some("max_length"));
}

#[test]
fn approx_stops_with_the_first_round_that_adds_less_than_epsilon() {
    // Round k adds 2 · 0.5^k, which is below 0.1 from k = 5.
    let (graph, scope) = at_one_time([(0, 1)], false);
    let params = Walk { counting: Counting { epsilon: 0.1, ..APPROX }, ..walk(0.5, Weighting::Length) };
    let found = outcome(&graph, &scope, &params).unwrap();
    assert_eq!(found.iterations, Some(5));
    assert_eq!(found.scores, Scores::Plain(vec![(2.0 - 0.5f64.powi(5)).powi(2); 2]));
}

#[test]
fn approx_says_what_to_change_when_it_cannot_reach_its_tolerance() {
    let (graph, scope) = at_one_time([(0, 1)], false);
    let params = Walk { counting: APPROX, ..walk(0.999_999, Weighting::Length) };
    let error = outcome(&graph, &scope, &params).unwrap_err();
    assert_eq!((error.code(), error.fault().param.as_deref()), (Code::InvalidParameter, Some("epsilon")));
    assert!(error.to_string().contains("Use algorithm exact"), "{error}");
}

#[test]
fn stream_is_refused_with_the_alternatives_and_auto_turns_to_exact() {
    let (graph, scope) = at_one_time([(0, 1), (1, 2)], true);
    let params = walk(0.1, Weighting::Length);
    assert_eq!(outcome(&graph, &scope, &params).unwrap().algorithm, Some(Algorithm::Exact));
    let counting = Counting { algorithm: Algorithm::Stream, ..AUTO };
    let error = outcome(&graph, &scope, &Walk { counting, ..params }).unwrap_err();
    assert!(error.to_string().contains("exact or approx"), "{error}");
}

#[test]
fn every_algorithm_fails_once_it_is_stopped() {
    let (graph, scope) = at_one_time((0..100).map(|node| (node, node + 1)), false);
    let edges = graph.view(&scope);
    let progress = Progress::default();
    progress.stop();
    for counting in [AUTO, APPROX, Counting { max_length: Some(3), ..AUTO }] {
        let params = Walk { counting, ..walk(0.4, WEIGHTINGS[1]) };
        assert_eq!(centrality(&edges, &params, &progress).unwrap_err().code(), Code::Unavailable);
        assert_eq!(WalkWeights::new(&edges, &params, &progress).unwrap_err().code(), Code::Unavailable);
    }
}

#[test]
fn under_every_weighting_a_wait_of_0_weighs_1() {
    assert_eq!(WEIGHTINGS.map(WeightingName::from), WeightingName::VARIANTS);
    for weighting in WEIGHTINGS {
        assert_eq!(accumulator::after_wait(weighting, 3.0, || 0.0, 1.0), 3.0, "{weighting:?}");
    }
}

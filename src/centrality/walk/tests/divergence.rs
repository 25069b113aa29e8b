//! Alphas at which the walks within one time weigh infinitely much.

use super::*;
use crate::error::Code;

/// Both algorithms refuse `alpha`, and name a `max_alpha` within 0.1% of `limit` that converges.
#[track_caller]
fn assert_diverges(graph: &TemporalGraph, scope: &Scope, alpha: f64, limit: f64) {
    for counting in [AUTO, APPROX] {
        let error = outcome(graph, scope, &Walk { counting, ..walk(alpha, Weighting::Length) }).unwrap_err();
        assert_eq!(error.code(), Code::Diverges, "{error}");
        let max_alpha = error.fault().max_alpha.unwrap();
        assert!((0.999 * limit..limit).contains(&max_alpha), "{max_alpha} for a limit of {limit}");
        if counting == AUTO {
            assert!(
                scores(graph, scope, &walk(max_alpha, Weighting::Length)).iter().any(|ln| ln.is_finite())
            );
        }
    }
}

#[test]
fn periodic_components_diverge_from_exactly_their_limit() {
    let cycle = |nodes: u32| (0..nodes).map(move |node| (node, (node + 1) % nodes));
    let star = |leaves: u32| (1..=leaves).map(|leaf| (0, leaf));
    let cases = [
        (at_one_time([(0, 1)], false), 1.0),
        (at_one_time([(0, 1), (0, 1)], false), 0.5),
        (at_one_time(star(4), false), 0.5),
        (at_one_time(star(2500), false), 0.02),
        (at_one_time(cycle(3), true), 1.0),
        (at_one_time(cycle(2000), true), 1.0),
        (at_one_time(cycle(6), false), 0.5),
        // Four ways out and one back; then 16 ways round a cycle of four.
        (at_one_time([(0, 1), (0, 1), (0, 1), (0, 1), (1, 0)], true), 0.5),
        (at_one_time(cycle(4).chain([(0, 1); 15]), true), 0.5),
    ];
    for ((graph, scope), limit) in cases {
        assert_diverges(&graph, &scope, limit, limit);
        assert_diverges(&graph, &scope, 1.0, limit);
    }
}

#[test]
fn paths_and_grids_diverge_at_their_known_radius() {
    let radius = |nodes: u32| 2.0 * (std::f64::consts::PI / f64::from(nodes + 1)).cos();
    let (graph, scope) = at_one_time((1..600).map(|node| (node - 1, node)), false);
    assert_diverges(&graph, &scope, radius(600).recip(), radius(600).recip());

    let links = (0..25).flat_map(|a| (1..25).map(move |b| (a, b)));
    let links = links.flat_map(|(a, b)| [(25 * a + b - 1, 25 * a + b), (25 * (b - 1) + a, 25 * b + a)]);
    let (graph, scope) = at_one_time(links, false);
    assert_diverges(&graph, &scope, 0.5 / radius(25), 0.5 / radius(25));
}

#[test]
fn the_limit_is_that_of_the_line_graph() {
    let mut diverging = 0;
    for mut rng in seeded(120) {
        let (graph, scope) = match rng.bool() {
            true => random_graph(&mut rng, 4, 14, 0),
            false => at_one_time((0..16).map(|_| (rng.u32(..7), rng.u32(..7))), true),
        };
        let limit = Plain::new(&graph, &scope).alpha_limit();
        if limit < 1.0 {
            diverging += 1;
            assert_diverges(&graph, &scope, limit, limit);
            assert!(outcome(&graph, &scope, &walk(limit * 0.999_99, Weighting::Length)).is_ok());
        }
    }
    assert!(diverging >= 40, "only {diverging} cases diverge");
}

#[test]
fn the_error_names_the_time_with_the_largest_radius_under_either_alpha() {
    let rows = [(0, 1, -4), (0, 1, 7), (0, 1, 7), (0, 1, 7), (1, 2, 9), (1, 2, 9)];
    let graph = TemporalGraph::from_rows(3, &rows, None);
    let scope = Scope { delta: Delta::Uniform(Time::ZERO), directed: false, ..graph.whole() };
    let small = walk(0.01, WEIGHTINGS[1]);
    let large = walk(1.0, WEIGHTINGS[2]);
    for params in [Walk { incoming: large.incoming, ..small }, Walk { outgoing: large.outgoing, ..small }] {
        assert_eq!(outcome(&graph, &scope, &params).unwrap_err().fault().time, Some(whole(7)));
    }
}

#[test]
fn edges_that_take_time_close_no_circle() {
    let graph = TemporalGraph::from_rows(2, &[(0, 1, 0), (1, 0, 0)], Some(&[0, 1]));
    let found = outcome(&graph, &graph.whole(), &walk(1.0, Weighting::Length)).unwrap();
    assert_eq!(found.scores, Scores::Plain(vec![0.0, 1.0]));
}

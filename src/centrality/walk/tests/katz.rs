//! Temporal Katz centrality.

use super::plain::{Method, log_sum, log_weight};
use super::*;
use crate::centrality::{Direction, Katz};

fn expected(graph: &TemporalGraph, scope: &Scope, params: &Katz, method: Method<'_>) -> LogScores {
    plain_katz(Plain::new(graph, scope), scope, params, method)
}

pub(super) fn plain_katz(plain: Plain, scope: &Scope, params: &Katz, method: Method<'_>) -> LogScores {
    let (plain, end) = match params.direction {
        Direction::In => (plain, scope.to),
        Direction::Out => (plain.mirrored(), scope.from.map(|from| Time::ZERO - from)),
    };
    let end = end.or(plain.arcs.iter().map(|arc| arc.arrives).max()).unwrap_or_default();
    let step = params.step;
    let weights = method(&plain, params.step);
    let score = |node| {
        let arriving = plain.arcs.iter().zip(&weights).filter(|(arc, _)| arc.head == node);
        let waited = arriving.map(|(arc, weight)| weight + log_weight(step.weighting, end - arc.arrives));
        step.alpha.ln() + log_sum(waited)
    };
    (0..plain.nodes).map(score).collect()
}

fn found(graph: &TemporalGraph, scope: &Scope, params: &Katz) -> Scores {
    katz(&graph.view(scope), params, &Progress::default()).unwrap().scores
}

#[test]
fn katz_sums_the_walks_that_end_or_start_at_a_node() {
    for (case, mut rng) in seeded(200).enumerate() {
        let (graph, scope) = random_graph(&mut rng, 5, 12, case as u64 % 2);
        let scope = random_window(&mut rng, &graph, scope);
        let step = random_walk(&mut rng, 0.7 * Plain::new(&graph, &scope).alpha_limit()).incoming;
        let direction = [Direction::In, Direction::Out][rng.usize(..2)];
        let methods: [(Counting, Method<'_>); 3] = [
            (AUTO, &Plain::inverted),
            (APPROX, &Plain::inverted),
            (Counting { max_length: Some(2), ..AUTO }, &|plain, step| plain.enumerated(step, 2)),
        ];
        for (counting, method) in methods {
            let params = Katz { step, direction, counting };
            let expected = expected(&graph, &scope, &params, method);
            assert_close(&logarithms(&found(&graph, &scope, &params)), &expected, (&graph, scope, params));
        }
    }
}

#[test]
fn katz_scores_may_leave_the_range_of_a_double_either_way() {
    let rows: Vec<TestEdge> = (0..2000).map(|row| (row / 4, row / 4 + 1, (row / 4).into())).collect();
    let graph = TemporalGraph::from_rows(501, &[rows.clone(), rows].concat(), None);
    let tiny = Step { alpha: 0.1, weighting: Weighting::Exponential { half_life: 0.1 } };
    for step in [Step { alpha: 1.0, weighting: Weighting::Length }, tiny] {
        let params = Katz { step, direction: Direction::In, counting: AUTO };
        let found = found(&graph, &graph.whole(), &params);
        assert!(matches!(found, Scores::Wide(_)));
        assert_close(&logarithms(&found), &expected(&graph, &graph.whole(), &params, &Plain::streamed), step);
    }
}

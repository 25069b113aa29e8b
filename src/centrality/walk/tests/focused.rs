//! Weights, `max_wait`, `backtracking`, node sets and the filters on edges, in random mixes.

use super::katz::plain_katz;
use super::plain::Method;
use super::*;
use crate::centrality::{Direction, Katz};
use crate::error::Code;
use crate::graph::{NodeQuery, Restrictions};

#[derive(Debug)]
pub(super) struct FocusedCase {
    pub graph: TemporalGraph,
    pub scope: Scope,
    pub restrictions: Restrictions,
    pub params: Walk,
}

/// Small whole numbers, amounts, anything from 0 to 1e300, or the ends of the range of a double.
fn random_weights(rng: &mut Rng, count: usize) -> Vec<f64> {
    let kind = rng.u8(..5);
    let weight = |_| match kind {
        0 => f64::from(rng.u8(..4)),
        1 => 10f64.powf(rng.f64() * 6.0 - 3.0),
        2 => 10f64.powf(rng.f64() * 600.0 - 300.0),
        3 => [0.0, 1e-300, 1e-150, 1.0, 1e150, 1e300][rng.usize(..6)],
        _ => [5e-324, 1e-20, 1.0, 1e20, f64::MAX][rng.usize(..5)],
    };
    (0..count).map(weight).collect()
}

impl FocusedCase {
    /// Each parameter is drawn apart. Transition times are at least `shortest`.
    pub fn random(rng: &mut Rng, nodes: u32, rows: usize, shortest: u64) -> Self {
        let (mut graph, scope) = random_graph(rng, nodes, rows, shortest);
        let weights = random_weights(rng, graph.edges.len());
        let scope = if rng.u8(..4) == 0 { random_window(rng, &graph, scope) } else { scope };
        let mut some_nodes = |one_in: u8, count: u32| {
            let is_given = rng.u8(..one_in) == 0;
            is_given.then(|| NodeQuery::Labels((0..count).map(|_| rng.u32(..nodes).to_string()).collect()))
        };
        let restrictions = Restrictions {
            exclude: some_nodes(6, 1),
            from_nodes: some_nodes(3, 2),
            to_nodes: some_nodes(3, 2),
            min_weight: (rng.u8(..6) == 0).then(|| weights[0].min(weights[1])),
            min_gap: (rng.u8(..5) == 0).then(|| Time(Time::ONE.0 / 2 * rng.i128(1..8))),
        };
        let counting = Counting {
            max_length: (rng.u8(..5) == 0).then(|| rng.u32(1..4)),
            max_wait: rng.bool().then(|| Time(Time::ONE.0 / 4 * [0, 1, 2, 4, 6, 9, 20, 400][rng.usize(..8)])),
            backtracking: shortest == 0 || rng.bool(),
            ..AUTO
        };
        let mut params = Walk { counting, ..random_walk(rng, 1.0) };
        if rng.u8(..6) == 0 {
            params.incoming.weighting = Weighting::Exponential { half_life: 0.002 };
            params.middle = params.incoming.weighting;
        }
        graph.edges.optional.weights = Some(weights);
        Self { graph, scope: Scope { weighted: rng.u8(..4) > 0, ..scope }, restrictions, params }
    }

    pub fn view(&self) -> EdgeView<'_> {
        self.restrictions.on(&self.graph).unwrap().view(&self.scope, &Progress::default()).unwrap()
    }

    pub fn plain(&self) -> Plain {
        Plain::restricted(&self.graph, &self.scope, &self.restrictions, self.params.counting)
    }

    fn outcome(&self, params: &Walk) -> Result<Outcome> {
        centrality(&self.view(), params, &Progress::default())
    }

    /// Temporal walk and Katz centrality both agree with `method`. Says how many nodes score above 0.
    #[track_caller]
    fn assert_agrees(&self, params: &Walk, method: Method<'_>) -> usize {
        let found = self.outcome(params).unwrap().scores;
        let expected = self.plain().scores(params, method);
        assert_close(&logarithms(&found), &expected, (self, params));
        for (direction, step) in [(Direction::In, params.incoming), (Direction::Out, params.outgoing)] {
            let params = Katz { step, direction, counting: params.counting };
            let found = super::super::katz(&self.view(), &params, &Progress::default()).unwrap().scores;
            assert_close(
                &logarithms(&found),
                &plain_katz(self.plain(), &self.scope, &params, method),
                (self, params),
            );
        }
        expected.iter().filter(|score| score.is_finite()).count()
    }

    fn with_alpha(&self, alpha: f64) -> Walk {
        let Walk { incoming, outgoing, .. } = self.params;
        let counting = Counting { max_length: None, ..self.params.counting };
        Walk {
            incoming: Step { alpha, ..incoming },
            outgoing: Step { alpha, ..outgoing },
            counting,
            ..self.params
        }
    }

    /// An alpha just within the limit, after checking the limit against the plain line graph.
    fn max_alpha(&self) -> f64 {
        let converges =
            |alpha| self.plain().eliminated(Step { alpha, weighting: Weighting::Length }).is_some();
        match self.outcome(&self.with_alpha(1.0)) {
            Ok(_) => {
                assert!(converges(1.0), "{self:?}");
                0.999
            }
            Err(error) => {
                let alpha = error.max_alpha().unwrap_or_else(|| panic!("{error} in {self:?}"));
                // An alpha of 0 is suggested where the limit is below the range of a double.
                assert!(converges(alpha) && !converges((alpha * 1.001).max(1e-308)), "{alpha} in {self:?}");
                alpha
            }
        }
    }
}

#[test]
fn strict_walks_are_the_sum_over_every_walk_that_the_parameters_allow() {
    let mut scoring = 0;
    for mut rng in seeded(2500) {
        let case = FocusedCase::random(&mut rng, 4, 12, 1);
        let most = case.params.counting.max_length.unwrap_or(u32::MAX);
        let algorithm = [Algorithm::Stream, Algorithm::Exact, Algorithm::Approx][rng.usize(..3)];
        let counting = Counting { algorithm, epsilon: APPROX.epsilon, ..case.params.counting };
        scoring += case
            .assert_agrees(&Walk { counting, ..case.params }, &|plain, step| plain.enumerated(step, most));
    }
    assert!(scoring > 2500, "only {scoring} scores were above 0");
}

#[test]
fn long_queues_and_busy_links_agree_with_the_line_graph() {
    for mut rng in seeded(60) {
        let mut case = FocusedCase::random(&mut rng, 6, 90, 1);
        case.graph.edges.times.iter_mut().zip(0..).for_each(|(time, index)| *time += index / 2);
        let params = case.with_alpha([1.0, 0.01][rng.usize(..2)]);
        case.assert_agrees(&params, &|plain, step| plain.eliminated(step).unwrap());
    }
}

#[test]
fn walks_that_circle_within_one_time_converge_up_to_the_reported_alpha() {
    for mut rng in seeded(700) {
        let case = FocusedCase::random(&mut rng, 4, 14, 0);
        let method: Method<'_> = &|plain, step| plain.eliminated(step).unwrap();
        let share = [0.001, 0.2, 0.7, 0.99][rng.usize(..4)];
        let params = case.with_alpha(share * case.max_alpha());
        case.assert_agrees(&params, method);
        if share < 0.9 {
            let counting =
                Counting { algorithm: Algorithm::Approx, epsilon: APPROX.epsilon, ..params.counting };
            case.assert_agrees(&Walk { counting, ..params }, method);
        }
        let short = Walk { counting: Counting { max_length: Some(3), ..params.counting }, ..case.params };
        case.assert_agrees(&short, &|plain, step| plain.enumerated(step, 3));
    }
}

#[test]
fn weighted_components_too_large_for_elimination_agree_with_the_line_graph() {
    for (index, mut rng) in seeded(24).enumerate() {
        let ring = (0..52).map(|node| (node, (node + 1) % 52));
        let chords = Vec::from_iter((0..8).map(|_| (rng.u32(..52), rng.u32(..52))));
        let (mut graph, scope) = at_one_time(ring.chain(chords), index % 3 > 0);
        let weights = random_weights(&mut rng, graph.edges.len());
        graph.edges.optional.weights =
            Some(weights.into_iter().map(|weight| weight.clamp(1e-300, 1e300)).collect());
        let restrictions = Restrictions {
            from_nodes: rng.bool().then(|| NodeQuery::Labels(vec!["0".into()])),
            ..Restrictions::default()
        };
        let case = FocusedCase {
            graph,
            scope: Scope { weighted: index % 8 > 0, ..scope },
            restrictions,
            params: walk(1.0, Weighting::Length),
        };
        let params = case.with_alpha([0.001, 0.7, 0.99][rng.usize(..3)] * case.max_alpha());
        let expected = case.plain().scores(&params, &|plain, step| plain.eliminated(step).unwrap());
        assert_close(&logarithms(&case.outcome(&params).unwrap().scores), &expected, index);
    }
}

#[test]
fn a_hub_under_waiting_time_holds_weights_of_any_size() {
    for mut rng in seeded(5) {
        let rows: Vec<TestEdge> = (0..900)
            .map(|time| if time % 4 == 3 { (0, rng.u32(10..20), time) } else { (rng.u32(1..10), 0, time) })
            .collect();
        let mut graph = TemporalGraph::from_rows(20, &rows, None);
        let scale = [1e-300, 1.0][rng.usize(..2)];
        graph.edges.optional.weights =
            Some(random_weights(&mut rng, 900).into_iter().map(|weight| weight * scale).collect());
        let params = walk(1.0, Weighting::WaitingTime { time_scale: 1.0 });
        let case = FocusedCase { scope: graph.whole(), graph, restrictions: Restrictions::default(), params };
        assert!(accumulator::hub_threshold(1.0, 900) < 600);
        let expected = case.plain().scores(&params, &|plain, step| plain.enumerated(step, 2));
        assert_close(&logarithms(&case.outcome(&params).unwrap().scores), &expected, scale);
    }
}

#[test]
fn a_heavy_walk_that_has_expired_or_would_turn_back_leaves_no_trace() {
    let mut graph = TemporalGraph::from_rows(3, &[(1, 0, 0), (2, 0, 5), (0, 1, 7)], None);
    graph.edges.optional.weights = Some(vec![1e300, 1e-5, 3.0]);
    for counting in [Counting { max_wait: Some(whole(1)), ..AUTO }, Counting { backtracking: false, ..AUTO }]
    {
        let found =
            outcome(&graph, &graph.whole(), &Walk { counting, ..walk(0.5, Weighting::Length) }).unwrap();
        assert_eq!([0, 1, 2].map(|node| found.scores.at(node).value()), [1e-5 * 3.0, 0.0, 0.0].map(Some));
    }
}

#[test]
fn direct_sums_that_would_take_too_long_are_refused_before_they_start() {
    let rows: Vec<TestEdge> = (0..600_000).map(|time| (0, 1 + time as u32 % 7, time)).collect();
    let graph = TemporalGraph::from_rows(8, &rows, None);
    let scope = Scope { directed: false, ..graph.whole() };
    let slowly = Weighting::WaitingTime { time_scale: 1.0 };
    let counting = Counting { backtracking: false, ..AUTO };
    let error = outcome(&graph, &scope, &Walk { counting, ..walk(1.0, slowly) }).unwrap_err();
    assert_eq!((error.code(), error.parameter()), (Code::InvalidParameter, Some("backtracking")));
    assert!(error.to_string().contains("a short max_wait"), "{error}");
    let within_reach = Counting { max_wait: Some(whole(100)), ..counting };
    check_cost(&graph.view(&scope), within_reach, &[slowly; 3], &Progress::default()).unwrap();
}

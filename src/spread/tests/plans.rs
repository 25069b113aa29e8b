use super::*;
use crate::spread::plan::{CurvePoint, choose, curves};

const GOALS: [Goal; 3] = [Goal::Stop, Goal::Start, Goal::Watch];

fn shuffled(rng: &mut Rng, nodes: u32, picks: usize) -> Vec<NodeId> {
    let mut all = Vec::from_iter((0..nodes).map(NodeId));
    rng.shuffle(&mut all);
    all[..picks].to_vec()
}

impl Case {
    fn curve(&self, goal: Goal, nodes: &[NodeId]) -> Vec<CurvePoint> {
        self.simulated(1, |simulator| {
            curves(simulator, goal, nodes.len(), &[nodes.to_vec()], &Progress::default())
        })
        .remove(0)
    }

    fn plan(&self, goal: Goal, threads: usize, ranking: &[NodeId]) -> Vec<NodeId> {
        self.simulated(threads, |simulator| {
            choose(simulator, goal, ranking.len(), &[ranking.to_vec()], None, &Progress::default())
        })
    }
}

/// At transmission 1 from known cases, nothing is left to chance.
#[test]
fn each_point_of_a_curve_is_what_its_goal_defines() {
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let goal = GOALS[round % 3];
        let mut case = Case::random(&mut rng, 20, 50, 1.0);
        let infectious_for = rng.bool().then_some(whole(i64::MAX));
        case.params =
            SimulationParams { start: StartTime::FirstEdge, runs: 2, infectious_for, ..case.params };
        case.restrictions.exclude = None;
        case.restrictions.from_nodes = labels([0, rng.u32(..20)]);
        let count = rng.usize(1..20);
        let nodes = shuffled(&mut rng, 20, count);
        let curve = case.curve(goal, &nodes);
        assert_eq!(
            (curve.len(), curve[0].picks, curve[curve.len() - 1].picks),
            ((count + 1).min(12), 0, count as u32)
        );
        for point in curve {
            let picks = &nodes[..point.picks as usize];
            let set = labels(picks.iter().map(|node| node.0));
            match goal {
                Goal::Stop => case.restrictions.exclude = set,
                Goal::Start => case.restrictions.from_nodes = set,
                Goal::Watch => {}
            }
            let plain = case.plain();
            let passing = Vec::from_iter(plain.arcs.iter().map(|arc| arc.weight > 0.0));
            let times = plain.reach(&plain.starts[0], &passing, &[f64::INFINITY; 20]);
            let alarm =
                picks.iter().filter_map(|node| times[node.index()]).min().filter(|_| goal == Goal::Watch);
            let reached =
                times.iter().flatten().filter(|&&time| alarm.is_none_or(|alarm| time <= alarm)).count();
            assert_eq!(point.reached, reached as f64, "{goal} {picks:?}");
        }
    }
}

#[test]
fn extending_runs_along_a_curve_gives_what_fresh_runs_give() {
    let mut rng = Rng::with_seed(2);
    for round in 0..60 {
        let goal = GOALS[round % 3];
        let mut case = Case::random(&mut rng, 20, 120, 0.4);
        case.params.runs = 30;
        case.params.infectious_for = (round % 4 == 0).then_some(whole(3));
        let nodes = shuffled(&mut rng, 20, 6);
        for point in &case.curve(goal, &nodes)[1..] {
            assert_eq!(case.curve(goal, &nodes[..point.picks as usize]).last(), Some(point), "{goal}");
        }
    }
}

#[test]
fn a_trial_start_adds_what_a_fresh_run_would_and_leaves_no_trace() {
    let mut rng = Rng::with_seed(3);
    for number in 0..50 {
        let case = Case::random(&mut rng, 20, 100, 0.3);
        case.simulated(1, |simulator| {
            let run = Series::new(0, Purpose::Validate).run(number);
            let [mut tried, mut fresh] =
                [(); 2].map(|()| simulator.workers(&Progress::default(), |outbreak| outbreak).remove(0));
            tried.run_from(run, &[NodeId(0)])?;
            for node in (0..20).map(NodeId) {
                fresh.run_from(run, &[NodeId(0), node])?;
                assert_eq!(
                    tried.size() + tried.try_start(&[node], |added| added.len() as u32)?,
                    fresh.size()
                );
            }
            Ok(())
        });
    }
}

/// Two separate trees, each fed by its root through one hub. The busiest node only repeats itself.
#[test]
fn a_plan_covers_both_groups_where_a_ranking_would_pick_within_one() {
    let mut rows = Vec::from_iter((0..30).map(|time| (20, 21, time)));
    for (root, leaves) in [(0, 8), (10, 6)] {
        rows.extend(
            [(root, root + 1, 1)].into_iter().chain((0..leaves).map(|leaf| (root + 1, root + 2 + leaf, 5))),
        );
    }
    let case = Case::of(22, &rows, Transmission::Given(0.9));
    let ranking = [NodeId(20), NodeId(21)];
    for (goal, expected) in [(Goal::Stop, [1, 11]), (Goal::Start, [0, 10]), (Goal::Watch, [1, 11])] {
        assert_eq!(case.plan(goal, 2, &ranking), expected.map(NodeId), "{goal}");
    }
}

/// Either of two bridges carries it to the far side, so greed sees no gain in one alone.
#[test]
fn a_ranking_that_beats_the_greedy_picks_becomes_the_plan() {
    let mut rows = Vec::new();
    for source in 0..10 {
        rows.extend([(source, 10, 1), (source, 11, 1), (source, 12, 1), (source, 13, 1)]);
    }
    rows.extend((14..17).flat_map(|leaf| [(12, leaf, 3), (13, leaf + 3, 3)]));
    rows.extend((20..40).flat_map(|leaf| [(10, leaf, 3), (11, leaf, 3)]));
    let mut case = Case::of(40, &rows, Transmission::Given(1.0));
    case.restrictions.from_nodes = labels(0..10);
    case.params.runs = 10;
    assert_eq!(case.plan(Goal::Stop, 2, &[NodeId(0), NodeId(1)]), [NodeId(12), NodeId(13)]);
    assert_eq!(case.plan(Goal::Stop, 2, &[NodeId(10), NodeId(11)]), [NodeId(10), NodeId(11)]);
}

#[test]
fn a_plan_may_pick_every_node_and_is_the_same_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(4);
    for goal in GOALS {
        let mut case = Case::random(&mut rng, 38, 45, 0.3);
        case.params.runs = 10;
        let ranking = shuffled(&mut rng, 38, 38);
        let mut plan = case.plan(goal, 1, &ranking);
        assert_eq!(plan, case.plan(goal, 3, &ranking));
        plan.sort();
        assert_eq!(plan, Vec::from_iter((0..38).map(NodeId)));
    }
}

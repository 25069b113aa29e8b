use super::*;
use crate::error::Code;
use crate::spread::jumps::JumpTable;

/// `variance_share` is 1 / runs, summed over the sides that are sampled. A chance of 0 or 1 allows no error if one side is exact.
#[track_caller]
fn assert_within_error(found: &[f64], expected: &[f64], variance_share: f64) {
    for (&one, &other) in found.iter().zip(expected) {
        let variance = (one * (1.0 - one)).max(other * (1.0 - other)).max(0.0) * variance_share;
        assert!(
            (one - other).abs() <= 4.5 * variance.sqrt() + 1e-9,
            "found {found:?}, expected {expected:?}"
        );
    }
}

#[test]
fn on_tiny_graphs_the_chances_are_the_sums_over_all_subsets_of_edges() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..60 {
        let transmission = [0.001, 0.2, 0.5, 0.9][rng.usize(..4)];
        let mut case = Case::random(&mut rng, 4, 4, transmission);
        if case.scope.directed {
            case = Case::random(&mut rng, 4, 8, transmission);
            case.scope.directed = true;
        }
        let (chances, summary) = case.chances();
        let exact = case.plain().exact_chances(transmission);
        assert_within_error(&chances, &exact, 1.0 / 20_000.0);
        assert!((summary.reached - chances.iter().sum::<f64>()).abs() < 1e-9);
    }
}

#[test]
fn with_recovery_the_chances_are_those_of_tossing_a_coin_for_every_edge() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..30 {
        let transmission = [0.3, 1.0][rng.usize(..2)];
        let mut case = Case::random(&mut rng, 6, 20, transmission);
        let mean = rng.i64(1..5);
        case.params.infectious_for = Some(whole(mean));
        let plain = case.plain().sampled_chances(transmission, mean as f64, 5000, &mut rng);
        assert_within_error(&case.chances().0, &plain, 1.0 / 20_000.0 + 1.0 / 5000.0);
    }
}

#[test]
fn transmission_1_is_temporal_reachability() {
    let mut rng = Rng::with_seed(3);
    for round in 0..300 {
        let mut case = Case::random(&mut rng, 40, if round % 10 == 0 { 1500 } else { 80 }, 1.0);
        case.restrictions.from_nodes = labels([rng.u32(..40), rng.u32(..40)]);
        // The second length is as good as for ever, and takes the other path.
        let infectious_for = [None, Some(whole(i64::MAX))][round / 10 % 2];
        case.params =
            SimulationParams { start: StartTime::FirstEdge, runs: 2, infectious_for, ..case.params };
        let plain = case.plain();
        let passing = Vec::from_iter(plain.arcs.iter().map(|arc| arc.weight > 0.0));
        let reached = plain.reach(&plain.starts[0], &passing, &[f64::INFINITY; 40]);
        let (chances, summary) = case.chances();
        assert_eq!(chances, Vec::from_iter(reached.iter().map(|time| f64::from(time.is_some()))));
        assert_eq!(summary.error, 0.0);
    }
}

#[test]
fn the_error_is_how_far_the_means_of_different_seeds_scatter() {
    let mut case = Case::random(&mut Rng::with_seed(4), 20, 200, 0.2);
    case.params.runs = 200;
    let summaries = Vec::from_iter((0..200).map(|seed| {
        case.params.seed = seed;
        case.chances().1
    }));
    let mean = |of: &dyn Fn(&SimulationSummary) -> f64| summaries.iter().map(of).sum::<f64>() / 200.0;
    let centre = mean(&|summary| summary.reached);
    let ratio = mean(&|summary| (summary.reached - centre).powi(2)).sqrt() / mean(&|summary| summary.error);
    assert!((0.8..1.2).contains(&ratio), "{ratio}");
}

#[test]
fn a_seed_gives_the_same_digits_on_any_number_of_threads() {
    let mut rng = Rng::with_seed(5);
    for round in 0..6 {
        let mut case = Case::random(&mut rng, 20, 150, 0.3);
        case.params.infectious_for = (round % 2 == 0).then_some(whole(3));
        case.params.runs = 1000;
        if round < 2 {
            case.params.transmission = Transmission::Auto;
            case.restrictions = Restrictions::default();
        }
        let on = |threads| case.simulated(threads, |simulator| simulator.chances(&Progress::default()));
        assert_eq!([on(2), on(5)], [on(1), on(1)]);
    }
}

#[test]
fn auto_reaches_a_quarter_as_many_further_nodes_as_transmission_1() {
    let mut rng = Rng::with_seed(6);
    for (round, weight) in [1.0, 1.0, 1e-2, 1e200].into_iter().enumerate() {
        let rows = Vec::from_iter((0..150).map(|time| (rng.u32(..15), rng.u32(..15), time)));
        let mut case = Case::of(15, &rows, Transmission::Auto);
        case.graph.edges.optional.weights = Some(vec![weight; case.graph.edges.len()]);
        case.scope.weighted = round > 1;
        case.graph.edges.optional.weights.iter_mut().flatten().step_by(2).for_each(|weight| *weight *= 10.0);
        case.params.infectious_for = (round == 1).then_some(whole(40));
        case.params.runs = 10_000;
        let found = case.chances().1;
        case.params.transmission = Transmission::Given(1.0);
        let share = (found.reached - 1.0) / (case.chances().1.reached - 1.0);
        assert!((0.23..0.27).contains(&share), "{share} at {}", found.transmission);
    }
}

#[test]
fn auto_finds_nothing_where_nothing_can_spread_and_a_given_chance_says_so() {
    let mut case = Case::of(3, &[(0, 1, 1), (2, 1, 2)], Transmission::Auto);
    case.restrictions.from_nodes = labels([1]);
    assert!(Simulator::new(&case.network(), &Progress::default()).unwrap().is_none());
    case.params.transmission = Transmission::Given(1.0);
    assert!(case.chances().1.note.unwrap().starts_with("Nothing spread"));
    case.restrictions.from_nodes = labels([0]);
    assert_eq!(case.chances().1.note, None);
}

#[test]
fn jumps_are_geometric_within_the_table_and_beyond_it() {
    const DRAWS: usize = 100_000;
    for hazard in [0.002, 0.05, 1.0, 30.0] {
        let table = JumpTable::new(hazard).unwrap();
        let mut stream = Series::new(1, Purpose::Report).run(0).stream(0);
        let jumps = Vec::from_iter((0..DRAWS).map(|_| table.draw(&mut stream)));
        let bounds = [1, 2, 10, 100, 1022, 1023, 1024, 2000];
        let found =
            bounds.map(|bound| jumps.iter().filter(|&&jump| jump >= bound).count() as f64 / DRAWS as f64);
        assert_within_error(
            &found,
            &bounds.map(|bound| (-hazard * f64::from(bound)).exp()),
            1.0 / DRAWS as f64,
        );
    }
}

#[test]
fn a_simulation_fails_once_it_is_stopped() {
    let progress = Progress::default();
    progress.stop();
    let case = Case::of(2, &[(0, 1, 1)], Transmission::Given(0.0));
    assert_eq!(
        case.simulated(2, |simulator| Ok(simulator.chances(&progress))).unwrap_err().code(),
        Code::Unavailable
    );
}

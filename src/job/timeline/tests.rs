use fastrand::Rng;

use super::stored::Window;
use super::*;
use crate::centrality::Measure;
use crate::centrality::tests::{every_measure, random_graph, whole};
use crate::graph::{NodeQuery, Restrictions, TemporalGraph};
use crate::params::{JobParams, JobSpec};

fn expanded(timeline: Result<StoredTimeline>, graph: &TemporalGraph) -> Vec<Window> {
    let timeline = timeline.unwrap();
    let row = |position| timeline.row(position).expand(&graph.labels, &graph.attributes);
    timeline
        .windows()
        .into_iter()
        .map(|(window, rows)| Window { ranking: rows.map(row).collect(), ..window })
        .collect()
}

fn windows(window: i64, step: i64) -> Windows {
    Windows { window: whole(window), step: whole(step), keep: 5, clock: Default::default() }
}

#[test]
fn each_window_is_what_a_job_with_its_bounds_gives() {
    let mut rng = Rng::with_seed(3);
    let progress = Progress::default();
    for _ in 0..25 {
        let (graph, scope) = random_graph(&mut rng, 25, 60, 1);
        let windows = Windows { keep: rng.u32(1..30), ..windows(rng.i64(1..8), rng.i64(1..5)) };
        let mut some_nodes =
            || rng.bool().then(|| NodeQuery::Labels((0..8).map(|_| rng.u32(..25).to_string()).collect()));
        let exclude = some_nodes();
        let from_nodes = some_nodes();
        let to_nodes = some_nodes();
        let restrictions = Restrictions {
            exclude,
            from_nodes,
            to_nodes,
            min_gap: rng.bool().then_some(whole(2)),
            min_weight: None,
        };
        let restricted = restrictions.on(&graph).unwrap();
        for measure in every_measure() {
            let timeline = expanded(
                rank_windows(&restricted, &scope, &Method::Centrality(measure), &windows, &progress),
                &graph,
            );
            assert!(!timeline.is_empty());
            for window in timeline {
                let edges = restricted
                    .view(&Scope { from: Some(window.from), to: Some(window.to), ..scope }, &progress)
                    .unwrap();
                let scores = centrality::compute(&edges, &measure, &progress).unwrap().scores;
                let job = NodeRanking::new(Arc::clone(&graph.labels), scores);
                let top = job.top(windows.keep as usize).into_iter().map(|(node, rank)| job.row(node, rank));
                assert_eq!(window.ranking, top.collect::<Vec<_>>(), "{measure:?}");
                assert_eq!(window.edges, edges.len() as u64);
            }
        }
    }
}

#[test]
fn the_last_window_is_the_first_to_reach_the_end_and_is_cut_there() {
    let graph = TemporalGraph::from_rows(2, &[(0, 1, 0), (1, 0, 9)], None);
    let bounds = |windows: Windows| -> Vec<(f64, f64)> {
        let timeline = rank_windows(
            &Restrictions::default().on(&graph).unwrap(),
            &graph.whole(),
            &Method::Centrality(Measure::InDegree),
            &windows,
            &Progress::default(),
        );
        expanded(timeline, &graph).iter().map(|window| (window.from.to_f64(), window.to.to_f64())).collect()
    };
    assert_eq!(bounds(windows(5, 5)), [(0.0, 5.0), (5.0, 10.0)]);
    assert_eq!(bounds(windows(6, 3)), [(0.0, 6.0), (3.0, 9.0), (6.0, 10.0)]);
    assert_eq!(bounds(windows(99, 1)), [(0.0, 10.0)]);
    assert_eq!(bounds(windows(1, 4)), [(0.0, 1.0), (4.0, 5.0), (8.0, 9.0)]);
}

#[test]
fn too_many_windows_are_refused_with_a_step_that_fits() {
    assert_eq!(windows(1, 1).count(whole(0), whole(10_000)).unwrap(), 10_000);
    assert!(windows(1, 1).count(whole(0), whole(10_001)).is_err());

    let error = windows(1, 1).count(whole(0), whole(1_234_567)).unwrap_err();
    assert_eq!(error.fault().param.as_deref(), Some("step"));
    assert!(error.to_string().contains("a step of 130 or more"), "{error}");
    assert!(windows(1, 130).count(whole(0), whole(1_234_567)).is_ok());

    let finest = Windows { window: Time(1), step: Time(1), keep: 1, clock: Default::default() };
    assert!(finest.count(Time::ZERO - Time::LIMIT, Time::LIMIT).is_err());
}

#[test]
fn each_window_of_a_simulation_has_the_digits_of_a_job_with_its_bounds() {
    let mut rng = Rng::with_seed(4);
    let progress = Progress::default();
    for _ in 0..20 {
        let (graph, _) = random_graph(&mut rng, 25, 60, 0);
        let mut params =
            JobParams::from_pairs(&[("measure", "simulation"), ("transmission", "0.6"), ("runs", "50")])
                .unwrap();
        for (name, value) in
            [("exclude", "1"), ("from_nodes", r#"["0","24"]"#), ("start", "random"), ("infectious_for", "2")]
        {
            if rng.bool() {
                params.set(name, value).unwrap();
            }
        }
        let spec = JobSpec::resolve(&params, &Summary::of(&graph)).unwrap();
        let restricted = spec.restrictions.on(&graph).unwrap();
        for window in
            expanded(rank_windows(&restricted, &spec.scope, &spec.method, &windows(4, 3), &progress), &graph)
        {
            let scope = Scope { from: Some(window.from), to: Some(window.to), ..spec.scope };
            let job =
                crate::job::compute(&graph, &JobSpec { scope, ..spec.clone() }, &progress).unwrap().ranking;
            assert_eq!(
                window.ranking,
                Vec::from_iter(job.top(5).into_iter().map(|(node, rank)| job.row(node, rank)))
            );
        }
    }
}

#[test]
fn a_timeline_that_was_stored_as_json_reads_with_times_of_any_size() {
    let graph = TemporalGraph::from_rows(3, &[(0, 1, 0), (1, 2, 9)], None);
    let json = r#"[{"from":0,"to":27670116110564327421,"edges":2,"ranking":[{"rank":1,"node":"2","score":null,"log10_score":400.5},{"rank":2,"node":"0","score":0.0,"log10_score":null}]}]"#;
    let windows = expanded(Ok(StoredTimeline::from_json(json.as_bytes(), &graph.labels).unwrap()), &graph);
    assert_eq!(serde_json::to_string(&windows).unwrap(), json);
}

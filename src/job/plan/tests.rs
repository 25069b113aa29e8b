use serde_json::{Value, json};

use super::*;
use crate::graph::TemporalGraph;
use crate::job::{self, Findings};
use crate::params::{JobParams, JobSpec};

/// Until time 50 node 1 passes everything on, and from then on node 2 does.
fn graph(later_hub: u32) -> TemporalGraph {
    let star = |hub, time| (3..12).flat_map(move |leaf| [(leaf, hub, time), (hub, leaf, time + 5)]);
    TemporalGraph::from_rows(
        12,
        &Vec::from_iter(star(1, 0).chain([(2, 0, 9)]).chain(star(later_hub, 100))),
        None,
    )
}

fn run(graph: &TemporalGraph, params: &Value) -> Result<Findings> {
    let spec = JobSpec::resolve(&JobParams::from_json(params.to_string().as_bytes())?, &Summary::of(graph))?;
    job::compute(graph, &spec, &Progress::default())
}

fn planned(graph: &TemporalGraph, extra: Value) -> Result<Findings> {
    let mut params =
        json!({"measure": "simulation", "goal": "stop", "picks": 1, "runs": 300, "transmission": 0.8});
    params.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
    run(graph, &params)
}

fn plan(extra: Value) -> PlanOutput {
    planned(&graph(2), extra).unwrap().into_plan().unwrap()
}

fn names(plan: &PlanOutput) -> Vec<&str> {
    plan.strategies.iter().map(|strategy| strategy.name.as_str()).collect()
}

#[test]
fn the_default_rivals_are_those_that_apply() {
    let strict = plan(json!({}));
    assert_eq!(
        names(&strict),
        ["plan", "temporal_walk", "no_backtracking", "out_degree", "static_degree", "random"]
    );
    assert!(strict.verdict.starts_with("No clear winner"), "{}", strict.verdict);
    assert!(strict.hindsight && strict.notes[0].contains("hindsight"));
    assert!(!names(&plan(json!({"delta": 0}))).contains(&"no_backtracking"));

    let mut heavy = graph(2);
    heavy.edges.optional.weights = Some(vec![1e6; heavy.edges.len()]);
    let diverging = planned(&heavy, json!({"delta": 0, "directed": false})).unwrap().into_plan().unwrap();
    assert_eq!(names(&diverging), ["plan", "out_degree", "static_degree", "random"]);
    assert!(diverging.notes[1].starts_with("temporal_walk is left out"));
}

#[test]
fn a_rival_inherits_the_edges_and_its_params_give_its_ranking() {
    let rivals = json!([{"measure": "in_degree"}, {"measure": "in_degree", "min_gap": 7}, {"name": "r", "last": 3}, "random"]);
    let plan =
        plan(json!({"picks": 3, "last": 104, "exclude": ["3"], "min_gap": 2, "delta": 2, "rivals": rivals}));
    assert_eq!(names(&plan), ["plan", "in_degree", "in_degree_2", "r", "random"]);
    let params = |index: usize| {
        serde_json::from_str::<Value>(plan.strategies[index].params.as_ref().unwrap().get()).unwrap()
    };
    assert_eq!(
        params(1),
        json!({"measure": "in_degree", "from": 3, "exclude": ["3"], "min_gap": 2, "directed": true})
    );
    assert_eq!(
        (&params(2)["min_gap"], &params(3)["delta"], &params(3)["from"]),
        (&json!(7), &json!(2), &Value::Null)
    );
    for index in 1..4 {
        let ranking = run(&graph(2), &params(index)).unwrap().ranking;
        let top = Vec::from_iter(ranking.top(3).into_iter().map(|(node, _)| node.0.to_string()));
        assert_eq!(plan.strategies[index].nodes, top);
    }
}

#[test]
fn a_backtest_chooses_on_the_past_reports_on_the_future_and_shows_a_rival_winning() {
    let backtest = json!({"choose_until": 50, "transmission": "auto", "rivals": [{"name": "lucky", "nodes": [2, 1]}, "out_degree"]});
    let Findings { mut outputs, simulation, ranking, .. } = planned(&graph(2), backtest.clone()).unwrap();
    let plan: PlanOutput = outputs.take().unwrap();
    let later = run(&graph(2), &json!({"measure": "simulation", "runs": 300, "from": 50})).unwrap();
    assert_eq!((&simulation, ranking.scores()), (&later.simulation, later.ranking.scores()));
    assert_eq!(plan.strategies[0].curve[0].reached, simulation.unwrap().reached);
    assert_eq!(Vec::from_iter(plan.strategies.iter().flat_map(|strategy| &strategy.nodes)), ["1", "2", "1"]);
    assert!(!plan.hindsight && plan.best == "lucky" && plan.verdict.starts_with("lucky does best"));
    assert_eq!(planned(&graph(0), backtest).unwrap().into_plan().unwrap().strategies[0].nodes, ["1"]);
}

#[test]
fn known_cases_are_picked_unless_that_is_ruled_out() {
    let allowed = plan(json!({"from_nodes": ["1"], "to": 50}));
    assert_eq!((allowed.strategies[0].nodes[0].as_str(), allowed.strategies[0].end().reached), ("1", 0.0));
    assert!(allowed.notes[1].contains("pick_from_nodes"));
    let barred = plan(json!({"from_nodes": ["1"], "picks": 11, "pick_from_nodes": false}));
    assert!(
        barred
            .strategies
            .iter()
            .all(|strategy| !strategy.nodes.contains(&"1".into()) && strategy.end().reached == 1.0)
    );
}

#[test]
fn no_strategy_picks_an_excluded_node_while_another_is_left() {
    for goal in ["stop", "start", "watch"] {
        let plan = plan(json!({"goal": goal, "picks": 9, "exclude": ["0", "1", "3"], "runs": 1}));
        assert!(
            plan.strategies
                .iter()
                .flat_map(|strategy| &strategy.nodes)
                .all(|node| !["0", "1", "3"].contains(&&**node))
        );
        assert!(plan.verdict.starts_with("No clear winner"), "one run proves nothing");
    }
}

#[test]
fn a_short_list_has_a_short_curve() {
    let plan = plan(json!({"picks": 12, "rivals": [{"nodes": ["2", "5"]}]}));
    let picks = |index: usize| Vec::from_iter(plan.strategies[index].curve.iter().map(|point| point.picks));
    assert_eq!((picks(0), picks(1)), (vec![0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12], vec![0, 1, 2]));
}

#[test]
fn what_cannot_be_planned_is_refused_with_what_to_do() {
    for (extra, param, advice) in [
        (json!({"picks": 13}), "picks", "12 or fewer"),
        (json!({"picks": 12, "from_nodes": ["1"], "pick_from_nodes": false}), "picks", "only 11"),
        (json!({"from": 20, "to": 90}), "goal", "keeps no edge"),
        (json!({"choose_until": 0}), "choose_until", "later time"),
        (json!({"choose_until": 106}), "choose_until", "earlier time"),
        (json!({"choose_until": 50, "to": 90}), "choose_until", "earlier time"),
        (json!({"choose_until": 50, "exclude": ["1", "0"]}), "choose_until", "later time"),
        (json!({"choose_until": 50, "rivals": [{"to": 51}]}), "rivals", "see beyond"),
        (json!({"window": 10}), "goal", "leave window out"),
        (json!({"goal": null}), "picks", "pass goal="),
        (json!({"goal": "start", "from_nodes": ["1"]}), "from_nodes", "as a rival"),
        (json!({"transmission": "auto", "from_nodes": ["0"]}), "transmission", "Nothing can spread"),
        (json!({"transmission": 1.1}), "transmission", "or auto"),
        (json!({"rivals": {"alpha": 1}}), "rivals", "a JSON list"),
        (json!({"rivals": ["best"]}), "rivals", "one of temporal_walk"),
        (json!({"rivals": [{}, {"alpah": 1}]}), "rivals", "number 2"),
        (json!({"rivals": [{"alpha": 2}]}), "rivals", "from 0 to 1"),
        (json!({"rivals": [{"window": 2}]}), "rivals", "no effect on a rival"),
        (json!({"rivals": [{"name": "plan"}]}), "rivals", "Rename one"),
        (json!({"rivals": [{"nodes": ["x"]}]}), "rivals", "no node \"x\""),
        (json!({"rivals": [{"nodes": [1, 1]}]}), "rivals", "twice"),
        (json!({"rivals": [{"nodes": []}]}), "rivals", "a list of labels"),
        (json!({"rivals": [{"nodes": [1], "alpha": 1}]}), "rivals", "no effect beside nodes"),
        (json!({"rivals": vec![json!({}); 21]}), "rivals", "at most 20"),
    ] {
        let error = planned(&graph(2), extra.clone()).err().unwrap_or_else(|| panic!("{extra} was accepted"));
        assert_eq!(error.parameter(), Some(param), "{extra}: {error}");
        assert!(error.to_string().contains(advice), "{extra}: {error}");
    }
}

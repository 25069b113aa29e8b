use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::Value;
use utoipa::PartialSchema;

use super::node_of_job::{NodeOfJob, walk_of};
use super::times::TimeWriter;
use super::*;
use crate::centrality::walk::WalkWeights;
use crate::graph::{NodeId, Summary, Time, TimeUnit};
use crate::ingest::{self, ReadOptions};
use crate::job;
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::ranking::{IntoJson, RankingOutput, Selection};

/// Checks that the answer is JSON with exactly the fields that its type declares, and returns it.
#[track_caller]
fn as_declared<T: IntoJson + PartialSchema>(answer: T) -> Value {
    let text: Vec<u8> = answer.into_json().into_pieces().flat_map(Result::unwrap).collect();
    let answer: Value = serde_json::from_slice(&text).unwrap();
    let schema = serde_json::to_value(T::schema()).unwrap();
    let names = |object: &Value| BTreeSet::from_iter(object.as_object().unwrap().keys().cloned());
    assert_eq!(names(&answer), names(&schema["properties"]));
    for (name, value) in answer.as_object().unwrap() {
        assert_eq!(
            value.is_array(),
            schema["properties"][name]["type"].to_string().contains("array"),
            "{name}"
        );
    }
    answer
}

#[test]
fn answers_that_are_written_lazily_have_the_fields_of_their_schemas() {
    let file = "source,target,time,source_role\na,b,1,x\nb,c,2,y\nb,d,3,y\n";
    let mut options = ReadOptions::default();
    options.set("source_attributes", "role:4").unwrap();
    let parsed = ingest::read_unlimited(file.as_bytes(), &options).unwrap();
    let graph = &parsed.graph;
    let progress = &Progress::default();
    let compute = |params: &[(&str, &str)]| {
        let spec = JobSpec::resolve(&JobParams::from_pairs(params).unwrap(), &Summary::of(graph)).unwrap();
        (job::compute(graph, &spec, progress).unwrap(), spec)
    };
    let (mut findings, spec) = compute(&[("window", "2")]);
    let ranking = Arc::new(findings.ranking);

    let edges = &spec.view(graph, progress).unwrap();
    let weights = &WalkWeights::new(edges, &walk_of(&spec).unwrap(), progress).unwrap();
    let b = NodeOfJob { node: NodeId(1), graph, edges, weights };
    let explained = explanation::explain(b, ranking.scores().get(b.node), 9, 9, progress).unwrap();
    assert_eq!(as_declared(explained.answer)["targets"][1]["node"], "d");
    let drawn = walks::draw(b, 2, 0, TimeWriter::default(), progress).unwrap();
    assert_eq!(as_declared(drawn.answer)["walks"][1]["incoming"][0]["source"], "a");
    let network = network::network(graph, &spec, network::TopRows::of(&ranking, 2), progress).unwrap();
    assert_eq!(as_declared(network.answer)["links"][0]["target"], "b");
    assert_eq!(
        as_declared(groups::groups(Arc::clone(&ranking), "role", 9).unwrap())["groups"][0]["value"],
        "y"
    );

    let stored = Arc::new(Box::new(findings.outputs.take().unwrap()));
    let timeline = || timeline::timeline(Arc::clone(&stored), graph.nodes(), &[], 1, TimeWriter::default());
    assert_eq!(as_declared(timeline())["windows"][0], as_declared(timeline().windows.next().unwrap()));

    let params = || spec.params.to_json().unwrap();
    as_declared(RankingOutput {
        matches: Some(1),
        read_as: Some(parsed.read_as.clone()),
        warnings: Some(Vec::new()),
        simulation: compute(&[("measure", "simulation"), ("transmission", "1"), ("runs", "1")]).0.simulation,
        error: Some(params()),
        ..RankingOutput::new(params(), 4, &Selection::default())
    });
}

#[test]
fn the_rows_of_a_network_keep_their_further_columns() {
    let graph = crate::graph::TemporalGraph::from_rows(3, &[(0, 1, 1), (1, 2, 2)], None);
    let spec = JobSpec::resolve(&JobParams::default(), &Summary::of(&graph)).unwrap();
    let progress = &Progress::default();
    let ranking =
        job::compute(&graph, &spec, progress).unwrap().ranking.with_column("p_value", vec![0.1, 0.2, 0.3]);
    let network = network::network(&graph, &spec, network::TopRows::of(&ranking, 2), progress).unwrap();
    assert_eq!(
        Vec::from_iter(network.answer.nodes.map(|row| row.columns["p_value"])),
        [Some(0.2), Some(0.1)]
    );
}

#[test]
fn a_date_keeps_every_digit_and_a_time_beyond_the_calendar_stays_a_number() {
    let graph = Summary::of(&crate::graph::TemporalGraph::from_rows(2, &[(0, 1, 0)], None));
    let writer = |unit, zone| {
        TimeNotation::parse(Some("iso"), zone)
            .unwrap()
            .writer(&Summary { unit: Some(unit), ..graph })
            .unwrap()
    };
    for (time, unit, zone, expected) in [
        ("0", TimeUnit::S, None, "1970-01-01T00:00:00Z"),
        ("-0.25", TimeUnit::S, None, "1969-12-31T23:59:59.75Z"),
        ("1.5", TimeUnit::D, Some("-03:30"), "1970-01-02T08:30:00-03:30"),
        ("1.000000001", TimeUnit::Ns, None, "1970-01-01T00:00:00.000000001000000001Z"),
        ("1720000000120", TimeUnit::Ms, Some("Europe/Berlin"), "2024-07-03T11:46:40.12+02:00"),
        // Berlin was then 53 minutes and 28 seconds ahead.
        ("-36524", TimeUnit::D, Some("Europe/Berlin"), "1870-01-01T00:00:00Z"),
        ("-800000", TimeUnit::D, None, "-800000"),
        ("20000000000000000000", TimeUnit::D, None, "20000000000000000000"),
    ] {
        assert_eq!(writer(unit, zone).write(Time::parse(time).unwrap()).to_string(), expected);
    }
    for extreme in [i128::MIN + 1, i128::MAX] {
        assert_eq!(writer(TimeUnit::D, None).write(Time(extreme)).to_string(), Time(extreme).to_string());
    }
}

//! The public Rust interface, as another crate sees it.

use std::time::Duration;

use walkrank::values::{Measure, NodeSet, Weighting};
use walkrank::{
    Edge, Error, ErrorCode, Graph, Parameters, Progress, RankedNode, RankedNodes, Ranking, WarningCode,
};

fn all(graph: &Graph, parameters: &[(&str, &str)]) -> Vec<RankedNode> {
    graph.rank(parameters).unwrap().into_iter().collect()
}

#[test]
fn edges_rank_as_the_file_of_the_same_edges_does() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (count, directed) in [(2, "yes"), (50, "no"), (9000, "true")] {
        let mut edges = vec![(0, 1, 0.5)];
        edges.extend((1..count).map(|_| (rng.u32(..40), rng.u32(..40), f64::from(rng.i32(-900..900)) / 8.0)));
        let file = String::from_iter(
            edges.iter().map(|(source, target, time)| format!("{source},{target},{time}\n")),
        );
        let options = [("directed", directed), ("time_format", "decimal_point")];
        let read = Graph::read(format!("source,target,time\n{file}").as_bytes(), &options).unwrap();
        let built = Graph::from_edges(edges, &options[..1]).unwrap();
        assert_eq!(
            all(&built, &[("weighting", "waiting_time")]),
            all(&read, &[("weighting", "waiting_time")])
        );
        assert_eq!(built.warnings(), read.warnings());
    }
}

#[test]
fn the_labels_of_edges_are_taken_as_they_are() {
    let labels = ["source", " padded ", "a,\"b\"\nc", "# x", "007", "2024-01-31"];
    let graph =
        Graph::from_edges(labels.windows(2).zip(1..).map(|(pair, time)| (pair[0], pair[1], time)), &[]);
    let ranking = graph.unwrap().rank(&[]).unwrap();
    assert_eq!(ranking.iter().len(), labels.len());
    assert!(labels.iter().all(|label| ranking.get(label).is_some_and(|found| found.node == *label)));
}

#[test]
fn the_times_of_edges_may_be_dates() {
    let edges = [("a", "b", "2024-03-01T09:00:00Z"), ("b", "c", "2024-03-01T10:00:01Z")];
    let ranking =
        all(&Graph::from_edges(edges, &[]).unwrap(), &[("weighting", "exponential"), ("half_life", "1h")]);
    assert_eq!((ranking[0].node.as_str(), ranking[0].score), ("b", Some(0.5)));
}

#[test]
fn a_bad_edge_is_named_by_its_position_or_skipped_and_counted() {
    for bad in [("b", "", 2.0), ("b", "c", f64::NAN), ("b", "c", 1e300)] {
        let edges = [("a", "b", 1.0), bad, ("b", "c", 3.0)];
        let error = Graph::from_edges(edges, &[]).unwrap_err();
        assert_eq!((error.code(), error.line()), (ErrorCode::InvalidGraph, Some(2)), "{error}");
        assert!(error.to_string().starts_with("row 2"), "{error}");

        let skipped = Graph::from_edges(edges, &[("on_error", "skip")]).unwrap();
        let counts = Vec::from_iter(skipped.warnings().iter().map(|warning| (warning.code, warning.count)));
        assert_eq!(counts, [(WarningCode::RowsSkipped, 1)]);
    }
}

#[test]
fn no_edges_and_the_options_of_a_file_are_refused() {
    assert_eq!(Graph::from_edges([("a", "b", 1); 0], &[]).unwrap_err().code(), ErrorCode::InvalidGraph);
    assert_eq!(Graph::from_edges([("a", "a", 1)], &[]).unwrap_err().code(), ErrorCode::InvalidGraph);
    let error = Graph::from_edges([("a", "b", 1)], &[("delimiter", ",")]).unwrap_err();
    assert_eq!((error.code(), error.parameter()), (ErrorCode::InvalidParameter, Some("delimiter")));
}

#[test]
fn lookup_iteration_and_top_agree() {
    let mut rng = fastrand::Rng::with_seed(2);
    let graph =
        Graph::from_edges((0..300).map(|time| (rng.u32(..200), rng.u32(200..260), time)), &[]).unwrap();
    let rank = || graph.rank(&[("measure", "out_degree")]).unwrap();
    let ranking = rank();
    let top = rank().top(usize::MAX);
    assert!(top.iter().all(|node| ranking.get(&node.node).as_ref() == Some(node)));
    assert_eq!(Vec::from_iter(&ranking), top);
    assert_eq!(ranking.iter().next_back().as_ref(), top.last());
}

#[test]
fn the_types_can_be_shared_between_threads_and_across_a_panic() {
    fn shareable<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::fmt::Debug>() {}
    shareable::<(Graph, Ranking, RankedNodes, Error, Parameters, Progress)>();
    let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[]).unwrap();
    let on_thread = std::thread::scope(|scope| scope.spawn(|| all(&graph, &[])).join().unwrap());
    assert_eq!(on_thread, all(&graph, &[]));
}

#[test]
fn edges_with_weights_and_transitions_rank_as_their_file_does() {
    let mut rng = fastrand::Rng::with_seed(3);
    // Numbers such as 1.125 could be taken for thousands.
    let mut eighths = |most| f64::from(rng.u32(1..most)) / 8.0;
    let edges = Vec::from_iter((0..200).map(|time| {
        Edge::new(time % 7, time % 11 + 7 * (time % 2), time).weight(eighths(30)).transition(eighths(40))
    }));
    let row = |edge: &Edge<i32, i32>| {
        format!(
            "{},{},{},{},{}\n",
            edge.source,
            edge.target,
            edge.time,
            edge.weight.unwrap(),
            edge.transition.unwrap()
        )
    };
    let file = format!("source,target,time,w,transition\n{}", String::from_iter(edges.iter().map(row)));
    let read = Graph::read(file.as_bytes(), &[("weight", "w"), ("time_format", "decimal_point")]).unwrap();
    let built = Graph::from_edge_list(edges, &[]).unwrap();
    let by_wait = [("weighting", "waiting_time")];
    assert_eq!(all(&built, &by_wait), all(&read, &by_wait));
    assert_ne!(all(&built, &by_wait), all(&built, &[by_wait[0], ("weighted", "false")]));
    assert_ne!(all(&built, &by_wait), all(&built, &[by_wait[0], ("delta", "1")]));
}

#[test]
fn a_weight_is_taken_exactly_or_refused_by_its_position() {
    let first = Edge::new("a", "b", 1).weight(1.0);
    let second = Edge::new("b", "c", 2);
    for weight in [1.125, 1125.0, 1e-300, 1e300] {
        let graph = Graph::from_edge_list([first.clone(), second.clone().weight(weight)], &[]).unwrap();
        assert_eq!(all(&graph, &[])[0].score, Some(weight));
    }
    let weighted = |weight| second.clone().weight(weight);
    for bad in [
        second.clone(),
        weighted(-1.0),
        weighted(f64::NAN),
        weighted(f64::INFINITY),
        weighted(1.0).transition(1.0),
    ] {
        let error = Graph::from_edge_list([first.clone(), bad], &[]).unwrap_err();
        assert_eq!((error.code(), error.line()), (ErrorCode::InvalidGraph, Some(2)), "{error}");
    }
}

#[test]
fn typed_parameters_rank_as_their_text_does_and_get_the_same_errors() {
    let graph = Graph::read(&include_bytes!("../examples/ward.csv")[..], &[("directed", "false")]).unwrap();
    let graph = graph.with_node_table(&include_bytes!("../examples/ward-roles.csv")[..], &[]).unwrap();
    let role = graph.rank(&[]).unwrap().get("nurse1").unwrap().attributes["role"].clone();
    let typed = Parameters::new()
        .weighting(Weighting::Exponential)
        .half_life(Duration::from_millis(5_400_500))
        .max_wait("1d")
        .delta(0.5)
        .exclude(NodeSet::labels(["nurse1"]))
        .from_nodes(NodeSet::with_attribute("role", [&role]));
    let from_nodes = format!(r#"{{"role":["{role}"]}}"#);
    let text = [
        ("weighting", "exponential"),
        ("half_life", "5400.5"),
        ("max_wait", "86400"),
        ("delta", "0.5"),
        ("exclude", "nurse1"),
        ("from_nodes", &from_nodes),
    ];
    let ranking = Vec::from_iter(graph.rank_with(&typed, &Progress::new()).unwrap());
    assert!(ranking[0].score > Some(0.0));
    assert_eq!(ranking, all(&graph, &text));

    let typed = graph.rank_with(&Parameters::new().measure(Measure::InDegree).alpha(0.5), &Progress::new());
    let text = graph.rank(&[("measure", "in_degree"), ("alpha", "0.5")]);
    assert_eq!(typed.unwrap_err().to_string(), text.unwrap_err().to_string());
}

#[test]
fn an_attribute_replaces_its_earlier_values_and_leaves_earlier_rankings_alone() {
    let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[]).unwrap();
    let graph = graph.with_attribute("role", [("a", "x"), ("z", "x"), ("a", "y")]).unwrap();
    assert_eq!(
        Vec::from_iter(graph.warnings().iter().map(|warning| warning.code)),
        [WarningCode::LabelsWithoutEdges]
    );
    let before = graph.rank(&[]).unwrap();
    let graph = graph.with_attribute("role", [("b", "w")]).unwrap();
    let role = |ranking: &Ranking, node| ranking.get(node).unwrap().attributes.get("role").cloned();
    let after = graph.rank(&[]).unwrap();
    assert_eq!(
        [role(&before, "a"), role(&after, "a"), role(&after, "b")],
        [Some("y".into()), None, Some("w".into())]
    );
    assert_eq!(graph.warnings(), []);
    assert_eq!(graph.with_attribute("", [("a", "x")]).unwrap_err().parameter(), Some("name"));
}

#[test]
fn a_ranking_explains_its_scores_after_its_graph_is_dropped() {
    let edges = [
        Edge::new("a", "b", 1).weight(2.0),
        Edge::new("b", "c", 2).weight(3.0),
        Edge::new("b", "a", 5).weight(1.0),
    ];
    let ranking = Graph::from_edge_list(edges, &[]).unwrap().rank(&[]).unwrap();
    let progress = Progress::new();
    let why = ranking.explain("b", 5, &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);
    assert_eq!((why.returning, why.targets), (0.25, vec![("c".into(), 0.75), ("a".into(), 0.25)]));
    assert_eq!(
        Vec::from_iter(why.times.iter().map(|(span, share)| (span.start.to_f64(), *share))),
        [(2.0, 0.75), (5.0, 0.25)]
    );

    let walks = ranking.walks("b", 1000, 1, &Progress::new()).unwrap();
    let to_c =
        walks.iter().filter(|walk| walk.outgoing[0].target == "c" && walk.outgoing[0].weight == Some(3.0));
    assert!((700..800).contains(&to_c.count()));
    assert_eq!(ranking.walks("a", 1, 0, &Progress::new()).unwrap(), []);
}

#[test]
fn what_has_no_answer_is_refused_by_the_name_of_its_argument() {
    let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[]).unwrap();
    let ranking = graph.rank(&[]).unwrap();
    let progress = &Progress::new();
    for (error, name) in [
        (ranking.explain("z", 1, progress).unwrap_err(), "node"),
        (ranking.explain("b", 0, progress).unwrap_err(), "buckets"),
        (ranking.walks("b", u32::MAX, 0, progress).unwrap_err(), "k"),
        (ranking.groups("role").unwrap_err(), "by"),
        (graph.rank(&[("measure", "in_degree")]).unwrap().walks("b", 1, 0, progress).unwrap_err(), "measure"),
        (graph.stats(&Parameters::new().alpha(0.5), 1, progress).unwrap_err(), "alpha"),
    ] {
        assert_eq!(error.parameter(), Some(name), "{error}");
    }
}

#[test]
fn another_thread_sees_the_progress_and_cancels() {
    let graph = Graph::from_edges((0..2000).map(|time| (time % 50, (7 * time + 1) % 50, time)), &[]).unwrap();
    // Uncanceled, this would take hours.
    let endless = Parameters::new().measure(Measure::Simulation).transmission(0.5).runs(u32::MAX);
    let progress = Progress::new();
    let error = std::thread::scope(|scope| {
        let ranking = scope.spawn(|| graph.rank_with(&endless, &progress));
        while progress.fraction() == 0.0 && !ranking.is_finished() {
            std::thread::sleep(Duration::from_millis(1));
        }
        progress.cancel();
        ranking.join().unwrap().unwrap_err()
    });
    assert_eq!(error.code(), ErrorCode::Unavailable, "{error}");
    assert!(progress.fraction() > 0.0 && progress.fraction() < 1.0);
}

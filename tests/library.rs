//! The public Rust interface, as another crate sees it.

use walkrank::{Error, ErrorCode, Graph, RankedNode, RankedNodes, Ranking, WarningCode};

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
    shareable::<(Graph, Ranking, RankedNodes, Error)>();
    let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[]).unwrap();
    let on_thread = std::thread::scope(|scope| scope.spawn(|| all(&graph, &[])).join().unwrap());
    assert_eq!(on_thread, all(&graph, &[]));
}

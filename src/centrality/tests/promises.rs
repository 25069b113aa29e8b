//! The measures of one pass, on worked examples, and what holds for every measure.

use super::*;
use crate::centrality::parallel::Tasks;
use crate::error::{Code, Error};
use crate::graph::Score;

#[test]
fn degrees_count_repeated_rows_and_both_ends_of_an_undirected_edge() {
    let graph = TemporalGraph::from_rows(3, &[(0, 1, 1), (0, 1, 1), (1, 2, 2)], None);
    assert_eq!(scores(&graph, &graph.whole(), Measure::InDegree), [0.0, 2.0, 1.0]);
    assert_eq!(scores(&graph, &graph.whole(), Measure::OutDegree), [2.0, 1.0, 0.0]);
    assert_eq!(
        scores(&graph, &Scope { directed: false, ..graph.whole() }, Measure::InDegree),
        [2.0, 3.0, 1.0]
    );
}

#[test]
fn pagerank_passes_walks_on_in_the_order_of_the_upload() {
    let pagerank = |rows: &[(u32, u32, i64)], directed| {
        let graph = TemporalGraph::from_rows(3, rows, None);
        let measure = Measure::TemporalPagerank { damping: 0.5, beta: 0.5 };
        scores(&graph, &Scope { directed, ..graph.whole() }, measure)
    };
    assert_close(&pagerank(&[(0, 1, 1), (1, 2, 1)], true), &[8.0 / 25.0, 12.0 / 25.0, 5.0 / 25.0]);
    assert_close(&pagerank(&[(1, 2, 1), (0, 1, 1)], true), &[2.0 / 6.0, 3.0 / 6.0, 1.0 / 6.0]);
    assert_close(&pagerank(&[(0, 1, 1)], false), &[13.0 / 25.0, 12.0 / 25.0, 0.0]);
}

#[test]
fn a_view_without_edges_gives_every_node_0() {
    let graph = TemporalGraph::from_rows(3, &[(0, 1, 1), (1, 2, 2)], None);
    for measure in every_measure() {
        assert_eq!(scores(&graph, &Scope { from: Some(whole(9)), ..graph.whole() }, measure), [0.0; 3]);
    }
}

#[test]
fn every_measure_fails_once_it_is_stopped() {
    let (graph, scope) = random_graph(&mut Rng::with_seed(7), 20, 100, 1);
    let progress = Progress::default();
    progress.stop();
    for measure in every_measure() {
        assert_eq!(compute(&graph.view(&scope), &measure, &progress).unwrap_err().code(), Code::Unavailable);
    }
}

#[test]
fn tasks_are_taken_in_order_up_to_the_first_failure_on_any_number_of_threads() {
    for threads in [1, 2, 7] {
        let mut taken = Vec::new();
        let worker = || |task| if task == 60 { Err(Error::internal("failed")) } else { Ok(task * 2) };
        let tasks = Tasks { count: 1000, threads };
        let result = tasks.run(&Progress::default(), worker, |task, result| taken.push((task, result)));
        assert_eq!(result.unwrap_err().to_string(), "failed");
        assert_eq!(taken, (0..60).map(|task| (task, task * 2)).collect::<Vec<_>>());
    }
}

#[test]
fn these_tests_cover_every_measure() {
    let covered = std::collections::HashSet::from(every_measure().each_ref().map(std::mem::discriminant));
    assert_eq!(covered.len(), <Measure as strum::EnumCount>::COUNT);
}

#[test]
fn degrees_add_weights_of_any_size_and_the_static_degree_counts_neighbours_once() {
    let mut graph =
        TemporalGraph::from_rows(4, &[(0, 1, 1), (0, 1, 2), (0, 2, 3), (2, 0, 4), (3, 0, 5)], None);
    graph.edges.optional.weights = Some(vec![2.0, 0.5, 0.0, 4.0, 1.0]);
    assert_eq!(scores(&graph, &graph.whole(), Measure::OutDegree), [2.5, 0.0, 4.0, 1.0]);
    assert_eq!(
        scores(&graph, &Scope { weighted: false, ..graph.whole() }, Measure::OutDegree),
        [3.0, 0.0, 1.0, 1.0]
    );
    assert_eq!(scores(&graph, &graph.whole(), Measure::StaticDegree), [2.0, 0.0, 1.0, 1.0]);
    assert_eq!(
        scores(&graph, &Scope { directed: false, ..graph.whole() }, Measure::StaticDegree),
        [3.0, 1.0, 1.0, 1.0]
    );

    graph.edges.optional.weights = Some(vec![f64::MAX, f64::MAX, 0.0, 5e-324, 1.0]);
    let expected = [(f64::MAX, 1.0), (0.0, 0.0), (1.0, -1074.0), (1.0, 0.0)]
        .map(|(value, exponent)| Score::new(value, exponent));
    assert_eq!(
        outcome(&graph, &graph.whole(), Measure::OutDegree).unwrap().scores,
        Scores::Wide(expected.into())
    );
}

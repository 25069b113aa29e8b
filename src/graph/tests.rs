//! Every operation on edges keeps each edge's values together, in every column.

use fastrand::Rng;

use super::*;
use crate::error::{Error, Result};

/// Source, target, time and transition time.
type PlainEdge = (u32, u32, i64, u64);

fn random_edges(rng: &mut Rng) -> Vec<PlainEdge> {
    (0..rng.usize(1..40)).map(|_| (rng.u32(..4), rng.u32(4..8), rng.i64(0..9), rng.u64(..9))).collect()
}

fn graph_of(edges: &[PlainEdge]) -> TemporalGraph {
    let (rows, transitions): (Vec<_>, Vec<_>) =
        edges.iter().map(|&(source, target, time, transition)| ((source, target, time), transition)).unzip();
    TemporalGraph::from_rows(8, &rows, Some(&transitions))
}

fn listed(view: &EdgeView<'_>) -> Vec<PlainEdge> {
    let edges = view.runs().flat_map(|(time, run)| run.map(move |edge| (time, edge)));
    edges
        .map(|(time, edge)| (view.sources[edge].0, view.targets[edge].0, time, view.transition(edge)))
        .collect()
}

#[test]
fn joining_sorts_stably_and_filtering_keeps_whole_edges() {
    for mut rng in (0..200).map(Rng::with_seed) {
        let parts = [random_edges(&mut rng), random_edges(&mut rng)];
        let joined = join(&[&graph_of(&parts[0]), &graph_of(&parts[1])]).unwrap();
        let (view, mut expected) = (joined.view(&joined.whole()), parts.concat());
        expected.sort_by_key(|edge| edge.2);
        assert_eq!(listed(&view), expected);

        let filtered = view.filter(|time, edge| time != 4 && view.transition(edge) % 3 > 0);
        expected.retain(|edge| edge.2 != 4 && edge.3 % 3 > 0);
        assert_eq!(listed(&filtered), expected);
        assert!(filtered.runs().all(|(_, run)| !run.is_empty()));
    }
}

impl SectionReader for std::vec::IntoIter<&[u8]> {
    fn has_next(&self) -> bool {
        self.len() > 0
    }

    fn next<T: bytemuck::Pod>(&mut self) -> Result<Vec<T>> {
        Iterator::next(self).map(bytemuck::pod_collect_to_vec).ok_or_else(|| Error::internal("no section"))
    }
}

#[test]
fn edges_read_back_also_from_a_file_that_predates_an_absent_column() {
    let read = |edges: &Edges, sections: usize| {
        Edges::read(
            &mut Vec::from_iter(edges.sections().take(sections)).into_iter(),
            edges.optional.present(),
        )
    };
    let with = graph_of(&random_edges(&mut Rng::with_seed(1))).edges;
    let without = Edges { optional: OptionalColumns::default(), ..with.clone() };
    assert_eq!(read(&with, usize::MAX).unwrap(), with);
    assert_eq!(read(&without, usize::MAX).unwrap(), without);
    assert_eq!(read(&without, 4).unwrap(), without);
    assert!(read(&with, 4).is_err());
}

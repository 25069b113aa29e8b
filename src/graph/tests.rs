//! Every operation on edges keeps each edge's values together, in every column, and each node keeps
//! its attributes.

use std::collections::{BTreeMap, BTreeSet};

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
    let edges = view.moments().flat_map(|(time, moment)| moment.map(move |edge| (time, edge)));
    edges
        .map(|(time, edge)| (view.sources[edge].0, view.targets[edge].0, time, view.transition(edge)))
        .collect()
}

#[test]
fn joining_sorts_stably_and_filtering_keeps_whole_edges() {
    for mut rng in (0..200).map(Rng::with_seed) {
        let parts = [random_edges(&mut rng), random_edges(&mut rng)];
        let joined = join(&[&graph_of(&parts[0]), &graph_of(&parts[1])]).unwrap();
        let view = joined.view(&joined.whole());
        let mut expected = parts.concat();
        expected.sort_by_key(|edge| edge.2);
        assert_eq!(listed(&view), expected);

        let filtered = view.filter(|time, edge| time != 4 && !view.transition(edge).is_multiple_of(3));
        expected.retain(|edge| edge.2 != 4 && edge.3 % 3 > 0);
        assert_eq!(listed(&filtered), expected);
        assert!(filtered.moments().all(|(_, moment)| !moment.is_empty()));
    }
}

impl SectionReader for std::vec::IntoIter<&[u8]> {
    fn has_next(&self) -> bool {
        self.len() > 0
    }

    fn next<T: bytemuck::Pod>(&mut self) -> Result<Vec<T>> {
        Iterator::next(self).map(bytemuck::pod_collect_to_vec).ok_or_else(|| Error::internal("no section"))
    }

    fn next_text(&mut self) -> Result<String> {
        Ok(String::from_utf8(SectionReader::next(self)?).unwrap())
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

#[test]
fn edges_share_a_pair_number_exactly_if_they_join_the_same_nodes() {
    let mut rng = Rng::with_seed(1);
    let rows = Vec::from_iter((0..70_000).map(|time| (rng.u32(..300), rng.u32(..300), time)));
    let graph = TemporalGraph::from_rows(300, &rows, None);
    let view = graph.view(&graph.whole());
    for ordered in [true, false] {
        let PairNumbers { of_edge, count } = PairNumbers::of(&view, ordered, &Default::default()).unwrap();
        let mut pair_of = vec![None; count];
        for (edge, &number) in of_edge.iter().enumerate() {
            let mut pair = [view.sources[edge], view.targets[edge]];
            if !ordered {
                pair.sort();
            }
            assert_eq!(*pair_of[number as usize].get_or_insert(pair), pair);
        }
        assert_eq!(pair_of.iter().flatten().collect::<BTreeSet<_>>().len(), count);
    }
}

/// Two attributes over some of 12 labels, of which the first few are nodes.
pub(super) fn random_part(rng: &mut Rng) -> Nodes {
    let mut names: Vec<String> = (0..12).map(|label| label.to_string()).collect();
    rng.shuffle(&mut names);
    let list = |texts: &[String]| {
        let mut labels = Labels::default();
        texts.iter().for_each(|text| _ = labels.push(text));
        labels
    };
    let nodes = rng.usize(..4);
    let rows = rng.usize(4..9);
    let mut columns = Vec::new();
    for name in ["class", "role"] {
        let values = rng.u32(..4);
        let codes = (0..rows).map(|_| ValueCode(rng.u32(..=values))).collect();
        let column = AttributeColumn {
            name: name.into(),
            values: list(&names[..values as usize]),
            codes,
            replaces: rng.u8(..4) == 0,
        };
        columns.extend(rng.bool().then_some(column));
    }
    let unmatched = list(if columns.is_empty() { &[] } else { &names[nodes..rows] });
    Nodes { labels: list(&names[..nodes]).into(), attributes: Attributes { unmatched, columns }.into() }
}

/// Applies a part to values by name and label.
pub(super) fn apply(values: &mut BTreeMap<(String, String), String>, Nodes { labels, attributes }: &Nodes) {
    for column in &attributes.columns {
        values.retain(|(name, _), _| !(column.replaces && *name == column.name));
        for ((_, label), &code) in labels.iter().chain(attributes.unmatched.iter()).zip(&column.codes) {
            values
                .extend(column.value(code).map(|value| ((column.name.clone(), label.into()), value.into())));
        }
    }
}

fn join_nodes(parts: &[&Nodes]) -> Nodes {
    let graph = |Nodes { labels, attributes }: Nodes| TemporalGraph {
        labels,
        attributes,
        ..TemporalGraph::from_rows(0, &[], None)
    };
    let graphs = Vec::from_iter(parts.iter().map(|&part| graph(part.clone())));
    join(&Vec::from_iter(&graphs)).unwrap().nodes()
}

#[test]
fn a_label_keeps_its_last_value_however_the_parts_are_joined_and_stored() {
    for mut rng in (0..300).map(Rng::with_seed) {
        let parts =
            Vec::from_iter([Nodes::default()].into_iter().chain((0..5).map(|_| random_part(&mut rng))));
        let (mut expected, mut found) = Default::default();
        parts.iter().for_each(|part| apply(&mut expected, part));
        let at_once = join_nodes(&Vec::from_iter(&parts));
        apply(&mut found, &at_once);
        assert_eq!(found, expected);

        let one_by_one = parts.into_iter().reduce(|whole, part| join_nodes(&[&whole, &part])).unwrap();
        assert_eq!(
            (&one_by_one.labels, one_by_one.attributes.size()),
            (&at_once.labels, at_once.attributes.size())
        );
        assert!(one_by_one.attributes.names().eq(at_once.attributes.names()));
        let stored = &mut Vec::from_iter(at_once.attributes.sections()).into_iter();
        assert_eq!(Attributes::read(stored, usize::MAX).unwrap(), *at_once.attributes);
    }
}

#[test]
fn labels_of_any_length_are_found_wherever_they_lie() {
    let texts = Vec::from_iter(
        (1..40).map(|length| "ab€".chars().cycle().skip(length).take(length / 2 + 1).collect::<String>()),
    );
    let mut labels = Labels::default();
    let nodes = Vec::from_iter(texts.iter().map(|text| Some(labels.push(text))));
    assert_eq!(labels.find_all(texts.iter().map(String::as_str)), nodes);
    assert_eq!(
        labels.find_all(["", &texts[5], "x", &texts[5]].into_iter()),
        [None, nodes[5], None, nodes[5]]
    );
}

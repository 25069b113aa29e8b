//! Growing, merging, cutting and trimming give the graph that a plain list of the same rows does.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::*;
use crate::error::Code;
use crate::graph::nodes::Nodes;
use crate::graph::tests::{apply, random_part};
use crate::graph::{AttributeTable, Attributes, Clock, Labels, Segment, Summary, TemporalGraph, Time, trim};

/// Times and transition times are in hundredths.
#[derive(Clone)]
struct Row {
    ends: [String; 2],
    time: i64,
    transition: Option<u64>,
}

/// The graph of these rows, whose nodes are `nodes` and then those of the rows.
fn plain(nodes: &[&Labels], rows: &[Row], transitions: bool) -> TemporalGraph {
    let mut known: Vec<&str> = Vec::new();
    let listed = nodes.iter().flat_map(|labels| labels.iter().map(|(_, label)| label));
    for label in listed.chain(rows.iter().flat_map(|row| row.ends.iter().map(String::as_str))) {
        if !known.contains(&label) {
            known.push(label);
        }
    }
    let is_exact = |tick: i64| {
        rows.iter().all(|row| row.time % tick == 0 && row.transition.unwrap_or(0) as i64 % tick == 0)
    };
    let (decimals, tick) = [(0, 100), (1, 10), (2, 1)].into_iter().find(|&(_, tick)| is_exact(tick)).unwrap();
    let number = |label: &str| known.iter().position(|&known| known == label).unwrap() as u32;
    let edges =
        Vec::from_iter(rows.iter().map(|row| (number(&row.ends[0]), number(&row.ends[1]), row.time / tick)));
    let own = Vec::from_iter(rows.iter().filter_map(|row| Some(row.transition? / tick as u64)));
    let mut labels = Labels::default();
    known.iter().for_each(|label| _ = labels.push(label));
    let graph = TemporalGraph::from_rows(0, &edges, transitions.then_some(&own));
    TemporalGraph { labels: labels.into(), clock: Clock { decimals, unit: None }, ..graph }
}

type Values = BTreeMap<(String, String), String>;

fn values(nodes: &Nodes) -> Values {
    let mut values = Values::new();
    apply(&mut values, nodes);
    values
}

/// A random feed: each batch, and the plain graph and attribute values after it.
struct Feed {
    batches: Vec<Segment>,
    versions: Vec<(TemporalGraph, Values)>,
    rows: Vec<Row>,
}

impl Feed {
    fn random(rng: &mut Rng) -> Self {
        let transitions = rng.bool();
        let lateness = rng.choice([0, 2, 30]).unwrap();
        let has_attributes = rng.bool();
        let mut feed = Self { batches: Vec::new(), versions: Vec::new(), rows: Vec::new() };
        let mut all_values = Values::new();
        for version in 0..rng.i64(2..14) {
            let mut nodes = if has_attributes && rng.bool() { random_part(rng) } else { Nodes::default() };
            if rng.bool() {
                // As in a feed whose rows have attributes.
                let mut columns = nodes.attributes.columns.clone();
                for column in &mut columns {
                    column.codes.truncate(nodes.labels.len());
                    column.replaces = false;
                }
                nodes.attributes = Attributes { columns, ..Attributes::default() }.into();
            }
            let mut rows = Vec::new();
            for _ in 0..rng.usize(usize::from(version == 0)..6) {
                let step = rng.choice([100; 30].into_iter().chain([10, 1]).collect::<Vec<_>>()).unwrap();
                let source = rng.u32(..16);
                let ends = [source, (source + rng.u32(1..16)) % 16].map(|node| node.to_string());
                let time = 100 * (version - rng.i64(0..=lateness)) + step * rng.i64(0..2);
                rows.push(Row { ends, time, transition: transitions.then(|| step as u64 * rng.u64(..9)) });
            }
            if !nodes.attributes.is_empty() {
                // The rows of a table must be those of all its labels.
                rows.retain(|row| {
                    row.ends.iter().all(|end| nodes.labels.iter().any(|(_, label)| label == end))
                });
            }
            if version == 0 && rows.is_empty() {
                return Self::random(rng);
            }
            apply(&mut all_values, &nodes);
            let batch =
                TemporalGraph { attributes: nodes.attributes, ..plain(&[&nodes.labels], &rows, transitions) };
            feed.batches.push(batch.into());
            feed.rows.extend(rows);
            let labels = Vec::from_iter(feed.batches.iter().map(|batch| &*batch.labels));
            feed.versions.push((plain(&labels, &feed.rows, transitions), all_values.clone()));
        }
        feed
    }

    fn summary(&self, version: usize) -> Summary {
        Summary::of(&self.versions[version].0)
    }

    #[track_caller]
    fn assert_is(&self, graph: &TemporalGraph, version: usize) {
        let (expected, expected_values) = &self.versions[version];
        assert_eq!(
            (&graph.labels, &graph.edges, graph.clock),
            (&expected.labels, &expected.edges, expected.clock)
        );
        assert_eq!(values(&graph.nodes()), *expected_values);
    }

    /// The batches, some of them merged, perhaps several times.
    fn merged(&self, rng: &mut Rng) -> Vec<Segment> {
        let mut segments = self.batches.clone();
        for _ in 0..rng.usize(..5) {
            let start = rng.usize(..segments.len());
            let parts = segments.drain(start..rng.usize(start + 1..=segments.len())).collect();
            segments.insert(start, Segment::merge(parts).unwrap());
        }
        segments
    }
}

/// What `segments` hold of these versions.
fn cut(segments: &[Segment], versions: std::ops::Range<u32>) -> impl Iterator<Item = Segment> {
    let starts =
        segments.iter().scan(0, |end, segment| Some(std::mem::replace(end, *end + segment.versions)));
    segments.iter().zip(starts).filter_map(move |(segment, start)| {
        let own =
            versions.start.saturating_sub(start)..versions.end.saturating_sub(start).min(segment.versions);
        (!own.is_empty()).then(|| segment.clone().cut(own))
    })
}

fn read(feed: &Feed, segments: &[Segment], version: usize, whole_bytes: u64) -> TemporalGraph {
    let parts = cut(segments, 0..version as u32 + 1).map(Ok);
    Segment::flatten(parts, whole_bytes, Some(&feed.summary(version))).unwrap().into_graph(true, None)
}

#[test]
fn every_version_can_be_cut_out_of_merged_segments() {
    for mut rng in (0..400).map(Rng::with_seed) {
        let feed = Feed::random(&mut rng);
        let segments = feed.merged(&mut rng);
        for version in 0..feed.versions.len() {
            let graph = read(&feed, &segments, version, rng.u64(..2000));
            feed.assert_is(&graph, version);
            let unmerged = read(&feed, &feed.batches, version, u32::MAX.into());
            assert!(graph.attributes.names().eq(unmerged.attributes.names()));
        }
    }
}

#[test]
fn a_growing_graph_gives_every_version_and_its_summary() {
    for mut rng in (0..600).map(Rng::with_seed) {
        let feed = Feed::random(&mut rng);
        let segments = feed.merged(&mut rng);
        let oldest = rng.usize(..feed.versions.len() - 1);
        let mut base = read(&feed, &segments, oldest, 0);
        let mut growing = GrowingGraph::new(&base, oldest as u64);
        for batch in cut(&segments, oldest as u32 + 1..u32::MAX) {
            let addition = growing.plan(&base, &batch).unwrap();
            let summary = addition.summary;
            let outline = addition.attributes.clone();
            growing.add(&batch, addition).unwrap();

            let newest = growing.newest as usize;
            assert_eq!(Summary { attributes: Default::default(), ..summary }, feed.summary(newest));
            let exact = read(&feed, &feed.batches, newest, 0).attributes;
            assert_eq!((&outline.names, outline.unmatched), (&exact.outline().names, exact.size().unmatched));
            assert_eq!(outline.first_unmatched.is_some(), outline.unmatched > 0);
            assert!(
                outline
                    .first_unmatched
                    .is_none_or(|first| exact.unmatched.iter().any(|(_, label)| label == first))
            );
            assert!(
                summary.attributes.bytes >= exact.bytes() && summary.attributes.values >= exact.size().values
            );

            for _ in 0..rng.usize(..3) {
                let version = rng.usize(oldest..=newest);
                if version as u64 <= growing.base_version {
                    feed.assert_is(&growing.rewind(&base, version as u64, &feed.summary(version)), version);
                } else {
                    let owned = if rng.bool() { growing.copy_base(&base) } else { base };
                    base = growing.advance(owned, version as u64, &feed.summary(version)).unwrap();
                    feed.assert_is(&base, version);
                }
            }
        }
    }
}

#[test]
fn a_trimmed_graph_is_an_upload_of_the_later_edges_that_keeps_all_attributes() {
    for mut rng in (0..300).map(Rng::with_seed) {
        let mut feed = Feed::random(&mut rng);
        let whole = read(&feed, &feed.batches, feed.versions.len() - 1, 0);
        let start = rng.choice(&feed.rows).unwrap().time;
        let trimmed = trim(&whole, Time(i128::from(start) * Time::ONE.0 / 100));
        feed.rows.retain(|row| row.time >= start);
        feed.rows.sort_by_key(|row| row.time);
        let expected = plain(&[], &feed.rows, whole.edges.optional.transitions.is_some());
        assert_eq!(
            (&trimmed.labels, &trimmed.edges, trimmed.clock),
            (&expected.labels, &expected.edges, expected.clock)
        );
        assert_eq!(values(&trimmed.nodes()), values(&whole.nodes()));
    }
}

fn in_order(times: std::ops::Range<i64>) -> TemporalGraph {
    TemporalGraph::from_rows(2, &Vec::from_iter(times.map(|time| (0, 1, time))), None)
}

#[test]
fn a_base_that_nobody_shares_grows_where_it_lies() {
    let mut base = in_order(0..1000);
    base.edges.sources.reserve(100);
    let mut growing = GrowingGraph::new(&base, 1);
    let place = base.edges.sources.as_ptr();
    for batch in [in_order(1000..1010), in_order(990..1020)].map(Segment::from) {
        growing.add(&batch, growing.plan(&base, &batch).unwrap()).unwrap();
    }
    assert!(growing.bytes() < 1000, "it holds no copy of the base");
    let summary = growing.summary;
    let base = growing.advance(base, 3, &summary).unwrap();
    assert_eq!((base.edges.len(), base.edges.sources.as_ptr()), (1040, place));
}

#[test]
fn a_batch_whose_ticks_the_graph_cannot_take_is_refused() {
    let base = in_order(i64::MAX - 5..i64::MAX - 1);
    let fine = TemporalGraph { clock: Clock { decimals: 1, unit: None }, ..in_order(5..6) };
    for (base, batch) in [(&base, &fine), (&fine, &base)] {
        let refusal = GrowingGraph::new(base, 1).plan(base, &batch.clone().into()).err().unwrap();
        assert_eq!(refusal.code(), Code::InvalidGraph);
    }
}

#[test]
fn a_merge_keeps_only_the_attribute_values_that_change() {
    let part = (0..)
        .map(|seed| random_part(&mut Rng::with_seed(seed)))
        .find(|part| part.labels.len() > 1 && part.attributes.columns.len() == 2);
    let Nodes { labels, attributes } = part.unwrap();
    let mut columns = attributes.columns.clone();
    for column in &mut columns {
        column.codes.truncate(labels.len());
        column.replaces = false;
    }
    let batch = TemporalGraph {
        labels,
        attributes: Attributes { columns, ..Attributes::default() }.into(),
        ..in_order(0..1)
    };
    let merged = Segment::merge(vec![batch.into(); 50]).unwrap();
    assert_eq!(BTreeSet::from_iter(merged.tables.iter().map(AttributeTable::version)), [0].into());
}

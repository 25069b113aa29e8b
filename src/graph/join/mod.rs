//! Segments, and joining an upload and its appends into one graph.
//!
//! The first part keeps its node numbers, and new labels are numbered in order of first appearance. So the labels of
//! a version are a prefix of those of any later one. Stored results list scores by node number, so this numbering is
//! part of the stored format.

mod attributes;
mod edges;
mod labels;
mod stamps;
mod tables;

use std::ops::Range;
use std::sync::Arc;

use super::edges::Edges;
use super::nodes::Nodes;
use super::nodes::labels::Labels;
use super::summary::Summary;
use super::temporal::TemporalGraph;
use crate::error::{Error, Result};
use crate::time::{Clock, TimeUnit};
pub(crate) use attributes::{AttributePart, add_attributes, join_attributes, join_attributes_memory};
pub(super) use edges::LaterEdges;
pub(crate) use edges::StampedEdges;
use labels::{number_after, numbering_memory};
pub(crate) use stamps::Stamps;
pub(crate) use tables::AttributeTable;
pub(super) use tables::apply as apply_tables;

/// What some consecutive versions of a graph brought. They are counted from 0, and it has its own node numbers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Segment {
    /// How many: 1, unless it was merged from others.
    pub versions: u32,
    pub labels: Arc<Labels>,
    /// In order of version.
    pub tables: Vec<AttributeTable>,
    pub stamped: StampedEdges,
}

impl From<TemporalGraph> for Segment {
    fn from(TemporalGraph { labels, attributes, edges, clock, .. }: TemporalGraph) -> Self {
        let tables = AttributeTable::of(&attributes).into_iter().collect();
        Self { versions: 1, labels, tables, stamped: StampedEdges::of(edges, clock.decimals) }
    }
}

impl Segment {
    /// Consecutive segments as one, from which each of their versions can still be cut.
    pub fn merge(parts: Vec<Self>) -> Result<Self> {
        let joined = Self::join(parts)?;
        Ok(Self { tables: tables::without_repeats(&joined.tables, joined.labels.len()), ..joined })
    }

    /// The most bytes that [`Segment::merge`] takes, its parts included, if those have this many.
    pub const fn merge_memory(bytes: u64) -> u64 {
        /// The parts, the result, and either the tables that number short labels or those that sort edges and stamps.
        const COPIES: u64 = 6;
        bytes.saturating_mul(COPIES)
    }

    fn join(parts: Vec<Self>) -> Result<Self> {
        let mut parts = parts.into_iter();
        let mut whole = parts.next().ok_or_else(|| Error::internal("A graph has at least one part."))?;
        let later = parts.as_slice();
        let (added, numbers) = number_after(&whole.labels, later.iter().map(|part| &*part.labels));
        let edges = later.iter().map(|part| part.stamped.edges.len()).sum::<usize>();
        Edges::check_size(whole.stamped.edges.len() + edges, whole.labels.len() + added.len())?;
        if added.len() > 0 {
            Arc::make_mut(&mut whole.labels).extend_from(&added, 0..added.len());
        }
        let mut inserted = Vec::new();
        for (part, numbers) in later.iter().zip(&numbers) {
            whole.tables.extend(part.tables.iter().map(|table| table.renumbered(numbers, whole.versions)));
            inserted.push(LaterEdges {
                stamped: &part.stamped,
                numbers: Some(numbers),
                first_version: whole.versions,
            });
            whole.versions = whole.versions.checked_add(part.versions).ok_or_else(too_many_versions)?;
        }
        whole.stamped.insert(&inserted)?;
        Ok(whole)
    }

    /// Only these versions. It keeps all its labels and its ticks.
    pub fn cut(mut self, versions: Range<u32>) -> Self {
        if versions == (0..self.versions) {
            return self;
        }
        self.tables.retain(|table| versions.contains(&table.version()));
        let moved = |table: AttributeTable| {
            let version = table.version() - versions.start;
            table.with_version(version)
        };
        Self {
            versions: versions.len() as u32,
            labels: self.labels,
            tables: self.tables.into_iter().map(moved).collect(),
            stamped: self.stamped.pick(versions.clone(), versions.start),
        }
    }

    /// The segments from a graph's upload to some version, as if that had been uploaded whole. If the last was cut out
    /// of a merged one, it may have the labels and the ticks of later versions, and `summary` tells which are its own.
    ///
    /// Segments repeat labels, so they are joined early whenever they exceed [`parts_memory`] of `whole_bytes`.
    pub fn flatten(
        parts: impl Iterator<Item = Result<Self>>,
        whole_bytes: u64,
        summary: Option<&Summary>,
    ) -> Result<Self> {
        let join = |parts: Vec<Self>| {
            let mut whole = Self::join(parts)?;
            if let Some(summary) = summary {
                whole.stamped.coarsen(summary.decimals);
                if whole.labels.len() as u64 > summary.nodes {
                    whole.labels = Arc::new(whole.labels.copy(0..summary.nodes as usize));
                }
            }
            whole.tables = AttributeTable::of(&whole.nodes().attributes).into_iter().collect();
            Ok::<_, Error>(Self { versions: 1, ..whole })
        };
        let mut pending = Vec::new();
        let mut pending_bytes = 0;
        for part in parts {
            if pending_bytes > parts_memory(whole_bytes) {
                pending = vec![join(pending)?];
                pending_bytes = pending[0].bytes();
            }
            // As one version, the edges need no stamps sorted.
            let mut part = Self { versions: 0, ..part? };
            part.stamped.stamps = Stamps::uniform(part.stamped.edges.len());
            pending_bytes += part.bytes();
            pending.push(part);
        }
        join(pending)
    }

    /// The nodes of a segment that begins with the upload.
    pub fn nodes(&self) -> Nodes {
        Nodes { labels: Arc::clone(&self.labels), attributes: apply_tables(&self.labels, self.tables.iter()) }
    }

    /// The graph of a segment that begins with the upload.
    pub fn into_graph(self, directed: bool, unit: Option<TimeUnit>) -> TemporalGraph {
        let Nodes { labels, attributes } = self.nodes();
        let decimals = self.stamped.decimals;
        TemporalGraph {
            labels,
            attributes,
            edges: self.stamped.edges,
            clock: Clock { decimals, unit },
            directed,
        }
    }

    pub fn bytes(&self) -> u64 {
        self.labels.bytes()
            + self.tables.iter().map(AttributeTable::bytes).sum::<u64>()
            + self.stamped.bytes()
    }
}

fn too_many_versions() -> Error {
    Error::internal("A segment holds fewer than 2^32 versions.")
}

/// The parts, in the order of their upload, as one graph with the direction and unit of the first.
#[cfg(any(test, fuzzing))]
pub(crate) fn join(parts: &[&TemporalGraph]) -> Result<TemporalGraph> {
    let whole =
        Segment::flatten(parts.iter().map(|&part| Ok(part.clone().into())), u64::from(u32::MAX), None)?;
    Ok(whole.into_graph(parts[0].directed, parts[0].clock.unit))
}

/// The bytes of parts that [`Segment::flatten`] holds for a result of `whole` bytes.
fn parts_memory(whole: u64) -> u64 {
    /// Repeated labels and times may add one part in this many.
    const REPEATS: u64 = 4;
    whole + whole / REPEATS
}

/// The bytes that joining the parts of `graph` takes beside one copy of it.
pub(crate) fn join_memory(graph: &Summary) -> u64 {
    parts_memory(graph.edge_bytes) + numbering_memory(graph.nodes) + join_nodes_memory(graph)
}

/// The bytes that joining parts without edges takes beside one copy of the nodes of `graph`.
pub(crate) fn join_nodes_memory(graph: &Summary) -> u64 {
    parts_memory(graph.node_bytes()) + join_attributes_memory(graph.nodes, &[graph.attributes])
}

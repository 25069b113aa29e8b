//! The memory that a growing graph needs to take a batch.

use super::growing::GrowingGraph;
use crate::graph::arrays::bytes_of;
use crate::graph::join::{Segment, join_attributes_memory};
use crate::graph::node_id::NodeId;
use crate::graph::nodes::attributes::AttributeSize;
use crate::graph::nodes::label_index::LabelIndex;
use crate::graph::summary::Summary;

/// The counts of a batch that this memory follows.
#[derive(Default)]
pub(crate) struct BatchSize {
    edge_bytes: u64,
    decimals: u8,
    nodes: u64,
    label_bytes: u64,
    tables: Vec<AttributeSize>,
}

impl BatchSize {
    /// Of a batch that is in memory.
    pub fn of(batch: &Segment) -> Self {
        Self {
            edge_bytes: batch.stamped.bytes(),
            decimals: batch.stamped.decimals,
            nodes: batch.labels.len() as u64,
            label_bytes: batch.labels.bytes(),
            tables: batch.tables.iter().map(|table| table.attributes.stored_size()).collect(),
        }
    }

    /// An upper bound for segments whose files have this many bytes, and for reading them.
    pub fn of_files(bytes: u64) -> Self {
        /// The least that a label takes.
        const LABEL_BYTES: u64 = 9;
        let edge_bytes = Segment::merge_memory(bytes);
        Self { edge_bytes, decimals: u8::MAX, nodes: bytes / LABEL_BYTES, ..Self::default() }
    }
}

impl GrowingGraph {
    /// The most bytes that planning and adding a batch take, beside the batch.
    pub fn add_memory(&self, batch: &BatchSize) -> u64 {
        adding_memory(&self.summary, self.pending_bytes(), batch)
    }

    /// The same for a graph that has not begun to grow, with all that [`GrowingGraph::new`] takes.
    pub fn first_add_memory(graph: &Summary, batch: &BatchSize) -> u64 {
        let indexes = LabelIndex::memory(graph.nodes) + LabelIndex::memory(graph.attributes.unmatched);
        indexes + graph.attributes.bytes + adding_memory(graph, 0, batch)
    }
}

fn adding_memory(graph: &Summary, pending_bytes: u64, batch: &BatchSize) -> u64 {
    // If nothing is pending, the one copy of the batch becomes the pending part.
    let copy = batch.edge_bytes + batch.label_bytes;
    let inserting = if pending_bytes > 0 { GrowingGraph::tail_memory(pending_bytes) + copy } else { 0 };
    let finer_ticks = if batch.decimals < graph.decimals { batch.edge_bytes } else { 0 };
    let numbering = bytes_of::<NodeId>(batch.nodes) + LabelIndex::growth_memory(graph.nodes, batch.nodes);
    copy + inserting + finer_ticks + numbering + tally_memory(graph, batch)
}

/// The attributes may be joined, for a copy of all labels, and their unmatched labels indexed.
fn tally_memory(graph: &Summary, batch: &BatchSize) -> u64 {
    let tables = [&[graph.attributes], &batch.tables[..]].concat();
    let joining = join_attributes_memory(graph.nodes + batch.nodes, &tables);
    let indexes = LabelIndex::memory(tables.iter().map(|table| table.unmatched).sum())
        + LabelIndex::memory(batch.nodes);
    if joining == 0 { 0 } else { graph.label_bytes + batch.label_bytes + joining + indexes }
}

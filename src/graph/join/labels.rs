//! Numbers the nodes of later parts: a known label keeps its number, and a new one gets the next.
//!
//! Only the labels of the later parts are indexed, and the first part's are looked up in that index,
//! so a large graph with small appends needs no large table.

use crate::graph::arrays::bytes_of;
use crate::graph::node_id::NodeId;
use crate::graph::nodes::label_index::LabelIndex;
use crate::graph::nodes::labels::Labels;

/// The labels that `parts` add to `first`, and the joined number of each label of each part.
pub(super) fn number_after<'a>(
    first: &Labels,
    parts: impl Iterator<Item = &'a Labels>,
) -> (Labels, Vec<Vec<NodeId>>) {
    let mut later = Labels::default();
    let mut index = LabelIndex::default();
    let mut numbers = Vec::from_iter(parts.map(|part| index.find_or_add_all(&mut later, part)));
    let known = index.find_among(&later, first);
    let mut added = Labels::default();
    let mut add = |label| NodeId(first.len() as u32 + added.push(label).0);
    let joined: Vec<NodeId> =
        later.iter().map(|(node, label)| known[node.index()].unwrap_or_else(|| add(label))).collect();
    numbers.iter_mut().flatten().for_each(|node| *node = joined[node.index()]);
    (added, numbers)
}

/// The bytes of the tables of [`number_after`].
pub(super) fn numbering_memory(nodes: u64) -> u64 {
    let index = bytes_of::<(NodeId, u32)>(nodes);
    let known = bytes_of::<Option<NodeId>>(nodes);
    let numbers = bytes_of::<NodeId>(nodes);
    let joined = bytes_of::<NodeId>(nodes);
    index + known + numbers + joined
}

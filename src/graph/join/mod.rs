//! Joins an upload and its appends into one graph.
//!
//! The first part keeps its node numbers, and new labels are numbered in order of first appearance.
//! Stored results list scores by node number, so this numbering is part of the stored format.

mod attributes;
mod labels;

use std::sync::Arc;

use super::edges::{Edges, refine_run, too_fine};
use super::summary::Summary;
use super::time::Clock;
use super::{NodeId, Nodes, TemporalGraph, sort};
use crate::error::{Error, Result};
use crate::progress::Progress;
pub(crate) use attributes::{AttributePart, join_attributes, join_attributes_memory};
use labels::{chain, number_after, numbering_memory};

/// The parts, in the order of their upload, as one graph with the direction and unit of the first.
pub(crate) fn join(parts: &[&TemporalGraph]) -> Result<TemporalGraph> {
    let first = parts.first().ok_or_else(|| Error::internal("A graph has at least one part."))?;
    let total = |size: fn(&TemporalGraph) -> usize| parts.iter().map(|part| size(part)).sum();
    let (length, runs) = (total(|part| part.edges.len()), total(|part| part.edges.times.len()));
    Edges::check_size(length, total(|part| part.labels.len()))?;
    let decimals = parts.iter().map(|part| part.clock.decimals).max().unwrap_or_default();
    let later: Vec<Nodes> = parts[1..].iter().map(|part| part.nodes()).collect();
    let (Nodes { labels, attributes }, numbers) = add_nodes(&first.nodes(), &Vec::from_iter(&later));

    let mut edges =
        Edges { times: Vec::with_capacity(runs), starts: Vec::with_capacity(runs + 1), ..Edges::default() };
    edges.optional.include(first.edges.optional.present());
    edges.columns_mut().for_each(|column| column.reserve_exact(length));
    append(&mut edges, first, decimals, |node| node)?;
    for (part, numbers) in parts[1..].iter().zip(&numbers) {
        append(&mut edges, part, decimals, |node| numbers[node.index()])?;
    }
    edges.starts.push(length as u32);
    if !sort::is_sorted(&edges) {
        sort::by_time(&mut edges, &Progress::default())?;
    }

    Ok(TemporalGraph {
        labels,
        attributes,
        edges,
        clock: Clock { decimals, unit: first.clock.unit },
        directed: first.directed,
    })
}

/// Joins parts as they are read. They repeat labels, so they are joined early whenever they exceed
/// [`parts_memory`] of the `whole` that they will make.
pub(crate) fn join_as_read<T>(
    parts: impl Iterator<Item = Result<T>>,
    whole: u64,
    bytes: impl Fn(&T) -> u64,
    join: impl Fn(&[&T]) -> Result<T>,
) -> Result<T> {
    let join = |mut parts: Vec<T>| match parts.len() {
        1 => Ok(parts.remove(0)),
        _ => join(&parts.iter().collect::<Vec<_>>()),
    };
    let (mut pending, mut pending_bytes) = (Vec::new(), 0);
    for part in parts {
        if pending_bytes > parts_memory(whole) {
            pending = vec![join(pending)?];
            pending_bytes = bytes(&pending[0]);
        }
        let part = part?;
        pending_bytes += bytes(&part);
        pending.push(part);
    }
    join(pending)
}

/// The bytes of parts that [`join_as_read`] holds for a result of `whole` bytes.
fn parts_memory(whole: u64) -> u64 {
    /// Repeated labels and times may add one part in this many.
    const REPEATS: u64 = 4;
    whole + whole / REPEATS
}

/// The bytes that joining the parts of `graph` takes beside one copy of it.
pub(crate) fn join_memory(graph: &Summary) -> u64 {
    parts_memory(graph.edge_bytes) + numbering_memory(graph.nodes) + join_nodes_memory(graph)
}

/// The bytes that [`join_nodes`] takes beside one copy of the nodes of `graph`.
pub(crate) fn join_nodes_memory(graph: &Summary) -> u64 {
    parts_memory(graph.node_bytes()) + join_attributes_memory(graph.nodes, &[graph.attributes])
}

/// The bytes that joining `added` to `graph` takes beside the two, the result included.
pub(crate) fn append_memory(graph: &Summary, added: &Summary) -> u64 {
    let without_attributes =
        |part: &Summary| parts_memory(part.edge_bytes + part.label_bytes) + numbering_memory(part.nodes);
    let attributes = join_attributes_memory(graph.nodes + added.nodes, &[graph.attributes, added.attributes]);
    without_attributes(graph) + without_attributes(added) + attributes
}

/// The nodes that [`join`] gives for parts with these nodes.
pub(crate) fn join_nodes(parts: &[&Nodes]) -> Nodes {
    parts.split_first().map_or_else(Nodes::default, |(first, later)| add_nodes(first, later).0)
}

/// The joined nodes, and the joined number of each node of each later part.
fn add_nodes(first: &Nodes, later: &[&Nodes]) -> (Nodes, Vec<Vec<NodeId>>) {
    let (added, numbers) = number_after(&first.labels, later.iter().map(|part| &*part.labels));
    if added.len() == 0 && later.iter().all(|part| part.attributes.is_empty()) {
        return (first.clone(), numbers);
    }
    let labels =
        if added.len() == 0 { Arc::clone(&first.labels) } else { Arc::new(chain(&first.labels, &added)) };
    let mut parts = vec![AttributePart { attributes: &first.attributes, numbers: None }];
    for (part, numbers) in later.iter().zip(&numbers) {
        parts.push(AttributePart { attributes: &part.attributes, numbers: Some(numbers) });
    }
    let attributes = Arc::new(join_attributes(&labels, &parts));
    (Nodes { labels, attributes }, numbers)
}

/// Adds the runs of `part`, without the entry that closes `starts`.
fn append(
    edges: &mut Edges,
    part: &TemporalGraph,
    decimals: u8,
    number: impl Fn(NodeId) -> NodeId,
) -> Result<()> {
    if part.edges.optional.present() != edges.optional.present() {
        return Err(Error::internal("The parts of a graph have different columns."));
    }
    let (offset, places) = (edges.len(), decimals - part.clock.decimals);
    edges.sources.extend(part.edges.sources.iter().map(|&node| number(node)));
    edges.targets.extend(part.edges.targets.iter().map(|&node| number(node)));
    edges.optional.append(&part.edges.optional);
    for (run, mut time) in part.edges.times.iter().copied().enumerate() {
        let span = part.edges.run(run);
        if places > 0 {
            let moved = offset + span.start..offset + span.end;
            refine_run(&mut time, &mut edges.optional, moved, places).ok_or_else(|| too_fine(decimals))?;
        }
        if edges.times.last() != Some(&time) {
            edges.times.push(time);
            edges.starts.push((offset + span.start) as u32);
        }
    }
    Ok(())
}

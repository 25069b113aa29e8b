//! Joins an upload and its appends into one graph.
//!
//! The first part keeps its node numbers, and new labels are numbered in order of first appearance.
//! Stored results list scores by node number, so this numbering is part of the stored format.
//!
//! Only the labels of the later parts are indexed, and the first part's are looked up in that index,
//! so a large graph with small appends needs no large table.

use std::sync::Arc;

use super::arrays::bytes_of;
use super::edges::{Edges, refine_run, too_fine};
use super::label_index::LabelIndex;
use super::labels::Labels;
use super::summary::Summary;
use super::time::Clock;
use super::{NodeId, TemporalGraph, sort};
use crate::error::{Error, Result};
use crate::progress::Progress;

/// The parts, in the order of their upload, as one graph with the direction and unit of the first.
pub(crate) fn join(parts: &[&TemporalGraph]) -> Result<TemporalGraph> {
    let first = parts.first().ok_or_else(|| Error::internal("A graph has at least one part."))?;
    let total = |size: fn(&TemporalGraph) -> usize| parts.iter().map(|part| size(part)).sum();
    let (length, runs) = (total(|part| part.edges.len()), total(|part| part.edges.times.len()));
    Edges::check_size(length, total(|part| part.labels.len()))?;
    let decimals = parts.iter().map(|part| part.clock.decimals).max().unwrap_or_default();
    let (added, numbers) = renumber(&parts.iter().map(|part| &*part.labels).collect::<Vec<_>>());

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
    let labels =
        if added.len() == 0 { Arc::clone(&first.labels) } else { Arc::new(chain(&first.labels, &added)) };
    Ok(TemporalGraph {
        labels,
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
pub(crate) fn parts_memory(whole: u64) -> u64 {
    /// Repeated labels and times may add one part in this many.
    const REPEATS: u64 = 4;
    whole + whole / REPEATS
}

/// The bytes that joining takes beside one copy of the graph: the parts, and the tables of [`renumber`].
pub(crate) fn join_memory(graph: &Summary) -> u64 {
    let index = bytes_of::<(NodeId, u32)>(graph.nodes);
    let known = bytes_of::<Option<NodeId>>(graph.nodes);
    let (numbers, joined) = (bytes_of::<NodeId>(graph.nodes), bytes_of::<NodeId>(graph.nodes));
    parts_memory(graph.bytes()) + index + known + numbers + joined
}

/// The labels that [`join`] gives for parts with these labels.
pub(crate) fn join_labels(parts: &[&Labels]) -> Labels {
    parts.first().map_or_else(Labels::default, |first| chain(first, &renumber(parts).0))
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

/// The labels that the later parts add to the first, and the joined number of each of their nodes.
fn renumber(parts: &[&Labels]) -> (Labels, Vec<Vec<NodeId>>) {
    let (mut later, mut index) = (Labels::default(), LabelIndex::default());
    let mut numbers: Vec<Vec<NodeId>> = parts[1..]
        .iter()
        .map(|part| part.iter().map(|(_, label)| index.find_or_add(&mut later, label)).collect())
        .collect();
    let mut known = vec![None; later.len()];
    for (node, label) in parts[0].iter() {
        if let Some(same) = index.find(&later, label) {
            known[same.index()] = Some(node);
        }
    }
    let mut added = Labels::default();
    let mut add = |label| NodeId(parts[0].len() as u32 + added.push(label).0);
    let joined: Vec<NodeId> =
        later.iter().map(|(node, label)| known[node.index()].unwrap_or_else(|| add(label))).collect();
    numbers.iter_mut().flatten().for_each(|node| *node = joined[node.index()]);
    (added, numbers)
}

fn chain(first: &Labels, added: &Labels) -> Labels {
    let shifted = added.ends.iter().map(|end| end + first.text.len() as u64);
    Labels {
        text: [&*first.text, &*added.text].concat(),
        ends: first.ends.iter().copied().chain(shifted).collect(),
    }
}

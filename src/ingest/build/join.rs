//! Joins the uploads of one graph.
//!
//! The first part keeps its node numbers. Only the labels of the later parts are indexed, and the
//! first part's are looked up in that index, so a large graph with small appends needs no large table.

use std::sync::Arc;

use super::nodes::TextIndex;
use super::{check_size, scale, sort, too_fine};
use crate::error::{Error, Result};
use crate::graph::{Clock, Edges, Graph, Labels, NodeId};
use crate::ingest::invalid;
use crate::progress::Progress;

/// The parts, in the order of their upload, as one graph with the direction and unit of the first.
pub(crate) fn join(parts: &[&Graph]) -> Result<Graph> {
    let first = parts.first().ok_or_else(|| Error::internal("A graph has at least one part."))?;
    let total = |size: fn(&Graph) -> usize| parts.iter().map(|part| size(part)).sum();
    let (length, runs) = (total(|part| part.edges.len()), total(|part| part.edges.times.len()));
    check_size(length, total(|part| part.labels.len()))?;
    let decimals = parts.iter().map(|part| part.clock.decimals).max().unwrap_or_default();
    let (added, numbers) = renumber(&parts.iter().map(|part| &*part.labels).collect::<Vec<_>>());

    let mut edges = Edges {
        sources: Vec::with_capacity(length),
        targets: Vec::with_capacity(length),
        times: Vec::with_capacity(runs),
        starts: Vec::with_capacity(runs + 1),
        transitions: first.edges.transitions.as_ref().map(|_| Vec::with_capacity(length)),
    };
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
    Ok(Graph { labels, edges, clock: Clock { decimals, unit: first.clock.unit }, directed: first.directed })
}

/// The labels that [`join`] gives for parts with these labels.
pub(crate) fn join_labels(parts: &[&Labels]) -> Labels {
    parts.first().map_or_else(Labels::default, |first| chain(first, &renumber(parts).0))
}

/// Adds the runs of `part`, without the entry that closes `starts`.
fn append(edges: &mut Edges, part: &Graph, decimals: u8, number: impl Fn(NodeId) -> NodeId) -> Result<()> {
    let offset = edges.len();
    edges.sources.extend(part.edges.sources.iter().map(|&node| number(node)));
    edges.targets.extend(part.edges.targets.iter().map(|&node| number(node)));
    match (&mut edges.transitions, &part.edges.transitions) {
        (Some(all), Some(own)) => all.extend_from_slice(own),
        (None, None) => {}
        _ => return Err(invalid("Either every edge of a graph has its own transition time, or none has.")),
    }
    let factor = 10i64.pow((decimals - part.clock.decimals).into());
    for (run, mut time) in part.edges.times.iter().copied().enumerate() {
        let span = part.edges.run(run);
        if factor > 1 {
            let transitions =
                edges.transitions.as_mut().map_or(&mut [][..], |all| &mut all[offset..][span.clone()]);
            scale(&mut time, transitions, factor).ok_or_else(|| too_fine(decimals))?;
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
    let (mut later, mut index) = (Labels::default(), TextIndex::default());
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

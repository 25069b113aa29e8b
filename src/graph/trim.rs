//! A graph without its oldest edges.

use std::sync::Arc;

use super::arrays::bytes_of;
use super::edges::Edges;
use super::join::{AttributePart, join_attributes, join_attributes_memory};
use super::node_id::NodeId;
use super::nodes::attributes::{AttributeSize, Attributes};
use super::nodes::labels::Labels;
use super::summary::Summary;
use super::temporal::TemporalGraph;
use crate::time::{Clock, Time};

/// What an upload of the edges that leave at `start` or later gives: only their nodes, numbered by first appearance, and
/// the coarsest ticks that keep their times exact. The attributes of the other nodes are kept for later appends.
pub(crate) fn trim(graph: &TemporalGraph, start: Time) -> TemporalGraph {
    let all = &graph.edges;
    let clock = graph.clock;
    let first = all.starts[all.times.partition_point(|&ticks| clock.time(ticks) < start)] as usize;
    let mut edges = all.copy(std::slice::from_ref(&(first..all.len())));

    let mut labels = Labels::default();
    let mut numbers = vec![None; graph.labels.len()];
    for node in edges.sources.iter_mut().zip(&mut edges.targets).flat_map(<[_; 2]>::from) {
        *node = *numbers[node.index()].get_or_insert_with(|| labels.push(graph.labels.get(*node)));
    }
    labels.shrink_to_fit();
    let decimals = fewest_decimals(&edges, clock.decimals);
    edges.coarsen_ticks(clock.decimals, decimals);
    TemporalGraph {
        attributes: Arc::new(attributes_for(&labels, graph)),
        labels: Arc::new(labels),
        edges,
        clock: Clock { decimals, ..clock },
        directed: graph.directed,
    }
}

/// The most bytes that [`trim`] takes beside the graph, its result included.
pub(crate) fn trim_memory(graph: &Summary) -> u64 {
    let by_label = AttributeSize {
        unmatched: graph.attributes.unmatched + graph.nodes,
        bytes: graph.node_bytes(),
        ..graph.attributes
    };
    graph.bytes() + bytes_of::<Option<NodeId>>(graph.nodes) + join_attributes_memory(graph.nodes, &[by_label])
}

/// The fewest decimal places that keep the times of `edges` exact. Their ticks now have `decimals`.
pub(crate) fn fewest_decimals(edges: &Edges, decimals: u8) -> u8 {
    let transitions = edges.optional.transitions.iter().flatten().copied();
    let mut spare = decimals;
    for ticks in edges.times.iter().map(|time| time.unsigned_abs()).chain(transitions) {
        while !ticks.is_multiple_of(10u64.pow(spare.into())) {
            spare -= 1;
        }
        if spare == 0 {
            break;
        }
    }
    decimals - spare
}

fn attributes_for(labels: &Labels, graph: &TemporalGraph) -> Attributes {
    let Attributes { unmatched, columns } = &*graph.attributes;
    if columns.is_empty() {
        return Attributes::default();
    }
    let mut by_label = Attributes { unmatched: Labels::clone(&graph.labels), columns: columns.clone() };
    by_label.unmatched.extend_from(unmatched, 0..unmatched.len());
    by_label.columns.iter_mut().for_each(|column| column.replaces = false);
    join_attributes(labels, &[AttributePart { attributes: &by_label, numbers: None }])
}

//! The size of the directed line graph, counted without building it.

use super::arithmetic::number::{CountError, CountResult, or_in_wide_numbers};
use super::order::arcs::{Endpoints, TimeDirection};
use super::order::event_order::EventOrder;
use super::order::events::ZeroTransitions;
use crate::error::Result;
use crate::graph::arrays::{bytes_of, zeroed};
use crate::graph::{EdgeView, Scope, Shape};
use crate::progress::Progress;

/// The line graph has a node for each arc, and an edge where a walk can take one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineGraph {
    /// The most distinct times at which edges arrive at one node.
    pub max_arrival_times: u64,
    /// The most distinct times at which edges leave one node.
    pub max_start_times: u64,
    pub nodes: u64,
    pub edges: u64,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct NodeCounts {
    arrived: u32,
    leaving_times: u32,
    last_left: u64,
}

pub(crate) fn line_graph_memory(shape: Shape, scope: &Scope) -> u64 {
    EventOrder::memory(shape, scope) + bytes_of::<NodeCounts>(shape.nodes)
}

pub(crate) fn line_graph(edges: &EdgeView<'_>, progress: &Progress) -> Result<LineGraph> {
    let order = EventOrder::new(edges, progress)?;
    let count = |direction, progress| {
        or_in_wide_numbers(count_pairs(&order, direction, &progress), || Err(CountError::OutOfRange))
    };
    let (max_start_times, pairs) = count(TimeDirection::Forward, progress.part(0.0, 0.5))?;
    let (max_arrival_times, _) = count(TimeDirection::Backward, progress.part(0.5, 1.0))?;
    let nodes = Endpoints::tails(edges, TimeDirection::Forward).arcs() as u64;
    Ok(LineGraph { max_arrival_times, max_start_times, nodes, edges: pairs })
}

/// The most distinct times at which arcs leave one node in this direction, and the pairs of consecutive
/// arcs.
fn count_pairs(
    order: &EventOrder<'_>,
    direction: TimeDirection,
    progress: &Progress,
) -> CountResult<(u64, u64)> {
    let leaving = Endpoints::tails(order.edges, direction);
    let arriving = Endpoints::heads(order.edges, direction);
    let mut counts: Vec<NodeCounts> = zeroed(order.edges.nodes);
    let mut most_times = 0;
    let mut pairs = 0;
    order.for_each_batch(direction, ZeroTransitions::ArriveFirst, progress, &mut |spans| {
        for span in spans {
            for edge in span.edges(direction).filter(|_| span.leaves()) {
                leaving.each(edge, |_, node| {
                    let state = &mut counts[node];
                    state.leaving_times +=
                        u32::from(state.leaving_times == 0 || state.last_left != span.time);
                    state.last_left = span.time;
                    most_times = state.leaving_times.max(most_times);
                    pairs += u64::from(state.arrived);
                });
            }
            if span.arrival().is_some() {
                span.edges(direction)
                    .for_each(|edge| arriving.each(edge, |_, node| counts[node].arrived += 1));
            }
        }
        Ok(())
    })?;
    Ok((most_times.into(), pairs))
}

//! How long things usually wait at a node: the scale for parameters such as `half_life`.

use crate::error::Result;
use crate::graph::arrays::{bytes_of, zeroed};
use crate::graph::{EdgeView, Time};
use crate::progress::Progress;

/// Of a graph with more edges than this, only so many are looked at, spread evenly over it.
const SAMPLE: usize = 10_000;

pub(super) fn median_wait_memory(nodes: u64) -> u64 {
    bytes_of::<u32>(nodes) + bytes_of::<u64>(2 * SAMPLE as u64)
}

/// The median time from the latest earlier edge into a node to an edge out of it. Transition times do not count.
pub(super) fn median_wait(edges: &EdgeView<'_>, progress: &Progress) -> Result<Option<Time>> {
    // An odd stride does not lock on to one side of a conversation.
    let stride = edges.len().div_ceil(SAMPLE) | 1;
    // For each node, the last moment that reached it, counted from 1.
    let mut reached_by: Vec<u32> = zeroed(edges.nodes);
    let mut waits = Vec::with_capacity(2 * SAMPLE);
    let ends = |edge: usize| [edges.sources[edge].index(), edges.targets[edge].index()];
    let ends_per_edge = if edges.scope.directed { 1 } else { 2 };
    for (number, (time, moment)) in (1..).zip(edges.moments()) {
        for edge in (moment.start.next_multiple_of(stride)..moment.end).step_by(stride) {
            progress.check()?;
            let earlier =
                ends(edge).into_iter().take(ends_per_edge).filter_map(|node| reached_by[node].checked_sub(1));
            waits.extend(earlier.map(|moment| time.abs_diff(edges.times[moment as usize])));
        }
        for node in moment.flat_map(|edge| ends(edge).into_iter().rev().take(ends_per_edge)) {
            reached_by[node] = number;
        }
    }
    waits.sort_unstable();
    Ok(waits.get(waits.len() / 2).map(|&ticks| edges.clock.time(ticks)))
}

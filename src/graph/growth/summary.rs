//! The summary of a graph after a batch, from the summary before it.

use crate::error::Result;
use crate::graph::edges::{Edges, too_fine};
use crate::graph::join::StampedEdges;
use crate::graph::nodes::labels::Labels;
use crate::graph::summary::Summary;
use crate::graph::temporal::TemporalGraph;
use crate::time::{Clock, Time};

/// All but the attributes. `labels` are those that the batch adds.
pub(super) fn summary_after(
    old: &Summary,
    base: &TemporalGraph,
    pending: &StampedEdges,
    batch: &StampedEdges,
    labels: &Labels,
) -> Result<Summary> {
    let transitions = batch.edges.optional.transitions.as_deref();
    let is_new = |&time: &Time| {
        time > old.last
            || !(leaves_at(&base.edges, base.clock, time) || leaves_at(&pending.edges, pending.clock(), time))
    };
    let mut new = Summary {
        nodes: old.nodes + labels.len() as u64,
        edges: old.edges + batch.edges.len() as u64,
        times: old.times + batch.departures().filter(is_new).count() as u64,
        decimals: old.decimals.max(batch.decimals),
        first: batch.departures().next().map_or(old.first, |first| first.min(old.first)),
        last: batch.departures().next_back().map_or(old.last, |last| last.max(old.last)),
        strict: old.strict && !transitions.is_some_and(|transitions| transitions.contains(&0)),
        label_bytes: old.label_bytes + labels.bytes(),
        ..*old
    };
    new.edge_bytes = Edges::memory(new.edges, new.times, new.columns);
    new.end = match new.uniform_delta() {
        Some(tick) => new.last + tick,
        None => arrivals(batch).fold(old.end, Time::max),
    };
    let latest = if new.columns.transitions { new.end } else { new.last };
    match [new.first, latest].iter().all(|&time| i64::try_from(new.clock().floor(time)).is_ok()) {
        true => Ok(new),
        false => Err(too_fine(new.decimals)),
    }
}

fn leaves_at(edges: &Edges, clock: Clock, time: Time) -> bool {
    edges.times.binary_search_by_key(&time, |&ticks| clock.time(ticks)).is_ok()
}

/// The last arrival of each moment, if the edges have their own transition times.
fn arrivals(batch: &StampedEdges) -> impl Iterator<Item = Time> {
    batch.departures().enumerate().filter_map(|(moment, time)| {
        let longest = batch.edges.optional.transitions.as_ref()?[batch.edges.moment(moment)].iter().max()?;
        Some(time + batch.clock().time(*longest))
    })
}

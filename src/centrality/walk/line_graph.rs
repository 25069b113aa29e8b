//! The size of the directed line graph, counted without building it.

use super::arcs::{Ends, Way};
use super::number::{Attempt, Halt, widening};
use super::route::Route;
use super::tape::Instants;
use crate::error::Result;
use crate::graph::EdgeView;
use crate::graph::memory::zeroed;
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
struct Tally {
    arrived: u32,
    leaving_times: u32,
    last_left: u64,
}

pub(crate) fn line_graph(edges: &EdgeView<'_>, progress: &Progress) -> Result<LineGraph> {
    let route = Route::new(edges, progress)?;
    let tally = |way, progress| widening(tally(&route, way, &progress), || Err(Halt::OutOfRange));
    let (max_start_times, pairs) = tally(Way::Forward, progress.part(0.0, 0.5))?;
    let (max_arrival_times, _) = tally(Way::Backward, progress.part(0.5, 1.0))?;
    let nodes = Ends::leaving(edges, Way::Forward).arcs() as u64;
    Ok(LineGraph { max_arrival_times, max_start_times, nodes, edges: pairs })
}

/// The most distinct times at which arcs leave a node this way, and the pairs of consecutive arcs.
fn tally(route: &Route<'_>, way: Way, progress: &Progress) -> Attempt<(u64, u64)> {
    let (leaving, arriving) = (Ends::leaving(route.edges, way), Ends::arriving(route.edges, way));
    let mut tallies: Vec<Tally> = zeroed(route.edges.nodes);
    let (mut most_times, mut pairs) = (0, 0);
    route.play(way, Instants::ArriveFirst, progress, &mut |spans| {
        for span in spans {
            for edge in span.edges(way).filter(|_| span.leaves()) {
                leaving.each(edge, |_, node| {
                    let tally = &mut tallies[node];
                    tally.leaving_times +=
                        u32::from(tally.leaving_times == 0 || tally.last_left != span.time);
                    tally.last_left = span.time;
                    most_times = tally.leaving_times.max(most_times);
                    pairs += u64::from(tally.arrived);
                });
            }
            if span.arrival().is_some() {
                span.edges(way).for_each(|edge| arriving.each(edge, |_, node| tallies[node].arrived += 1));
            }
        }
        Ok(())
    })?;
    Ok((most_times.into(), pairs))
}

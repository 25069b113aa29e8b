//! Temporal walk centrality (Oettershagen, Mutzel and Kriege, 2022): the weight of all walks that
//! pass through a node in the order of time.
//!
//! With k the weighting of a wait, and each sum over the arcs that a walk can take next to e:
//!
//! ```text
//! held(e)  = Σ F(e')·k(wait)     F(e) = 1 + α_in·held(e)      walks that end with e
//! ahead(e) = Σ B(e')·k(wait)     B(e) = 1 + α_out·ahead(e)    walks that start with e
//! C(v)     = Σ held_middle(e)·B(e) over the arcs e out of v
//! ```
//!
//! F is a [`sweep`] forward in time and B is its mirror image, on a second thread. A sweep follows a
//! [`route`] and keeps a [`ledger`]. Edges that take no time form a [`block`], which `exact` solves;
//! `approx` and `max_length` count in [`rounds`] instead.

mod arcs;
mod block;
mod counter;
mod explain;
mod flow;
mod katz;
mod ledger;
mod line_graph;
mod memory;
mod number;
mod rounds;
mod route;
mod simd;
mod spare;
mod sweep;
mod tape;
#[cfg(test)]
mod tests;

pub(crate) use explain::Explainer;
pub(crate) use katz::katz;
pub(crate) use line_graph::line_graph;
pub(crate) use memory::memory;

use super::{Outcome, Walk};
use crate::error::Result;
use crate::graph::memory::zeroed;
use crate::graph::{EdgeView, Score};
use crate::progress::Progress;
use arcs::Way;
use counter::{Counter, trust};
use flow::{Onward, Scoring};
use number::{Attempt, Number, widening};
use sweep::Sweeper;

/// The share of the progress bar for the attempt in doubles. The rest is for one in wide numbers.
const PLAIN_SHARE: f64 = 0.8;

/// From this many arcs, memory is dearer than time: an array of doubles takes 1 GiB.
const ARCS_FOR_ONE_ARRAY: usize = 1 << 27;

pub(crate) fn centrality(edges: &EdgeView<'_>, params: &Walk, progress: &Progress) -> Result<Outcome> {
    let counter = counter_for(edges, params, progress)?;
    widening(attempt::<f64>(&counter, params, &progress.part(0.0, PLAIN_SHARE)), || {
        attempt::<Score>(&counter, params, &progress.part(PLAIN_SHARE, 1.0))
    })
}

fn attempt<N: Number>(counter: &Counter<'_>, params: &Walk, progress: &Progress) -> Attempt<Outcome> {
    let bulky = N::WIDE || counter.ends(Way::Forward).arcs() >= ARCS_FOR_ONE_ARRAY;
    if bulky && counter.until.is_none() {
        in_one_array::<N>(counter, params, progress)
    } else {
        side_by_side::<N>(counter, params, progress)
    }
}

fn counter_for<'a>(edges: &'a EdgeView<'a>, params: &Walk, progress: &Progress) -> Result<Counter<'a>> {
    Counter::new(edges, params.counting, params.incoming.alpha.max(params.outgoing.alpha), progress)
}

/// `held_middle` for each arc, and the rounds that it took.
fn incoming<N: Number>(
    counter: &Counter<'_>,
    params: &Walk,
    progress: &Progress,
) -> Attempt<(Vec<N>, Option<u32>)> {
    let counts = counter.count(Way::Forward, params.incoming, &progress.part(0.0, 0.9))?;
    let rounds = counts.rounds;
    Ok((counter.held(Way::Forward, counts, params.middle, &progress.part(0.9, 1.0))?, rounds))
}

fn side_by_side<N: Number>(counter: &Counter<'_>, params: &Walk, progress: &Progress) -> Attempt<Outcome> {
    let ((held, rounds), outgoing) = counter.both_ways::<N, _, _>(
        &progress.part(0.0, 0.9),
        |progress| incoming::<N>(counter, params, progress),
        |progress| counter.count::<N>(Way::Backward, params.outgoing, progress),
    )?;
    let scores = counter.totals(Way::Forward, &held, outgoing.weights(), &progress.part(0.9, 1.0))?;
    [held, outgoing.values].into_iter().for_each(spare::keep);
    Ok(counter.outcome(N::into_scores(scores), rounds.max(outgoing.rounds)))
}

/// One sweep after the other, which takes half the memory.
fn in_one_array<N: Number>(counter: &Counter<'_>, params: &Walk, progress: &Progress) -> Attempt<Outcome> {
    let (mut held, _) = incoming::<N>(counter, params, &progress.part(0.0, 0.5))?;
    let (mut scores, mut heaviest) = (zeroed(counter.route.edges.nodes), N::ONE);
    let onward = Onward { held: &mut held, alpha: N::of(params.outgoing.alpha) };
    let tails = counter.ends(Way::Forward);
    let flow = Scoring { onward, tails, scores: &mut scores, heaviest: &mut heaviest };
    Sweeper::new(&counter.route, Way::Backward, params.outgoing.weighting, progress)?
        .sweep(flow, &progress.part(0.5, 1.0))?;
    trust(&scores, heaviest.split().0)?;
    Ok(counter.outcome(N::into_scores(scores), None))
}

//! Temporal walk centrality (Oettershagen, Mutzel and Kriege, 2022): the weight of all walks that
//! pass through a node in the order of time.
//!
//! The paper sums by node and time. This code sums by arc, which gives the same scores in two linear
//! passes. With k the weighting of a wait, and each sum over the arcs e' that a walk can take next to e:
//!
//! ```text
//! held(e)  = Σ F(e')·k(wait)     F(e) = 1 + α_in·held(e)      walks that end with e
//! ahead(e) = Σ B(e')·k(wait)     B(e) = 1 + α_out·ahead(e)    walks that start with e
//! C(v)     = Σ held_middle(e)·B(e) over the arcs e out of v
//! ```
//!
//! | Here | In the paper |
//! |---|---|
//! | α_in·k, α_out·k | Φ_in, Φ_out: the weight of one step of an incoming or outgoing walk |
//! | k of `middle` | Φ_m: the weight of the wait at the ranked node |
//! | F(e) | Summed over the arcs that reach v at time t, it is W_in(v, t). |
//! | B(e) | Summed over the arcs that leave v at time t, it is W_out(v, t). |
//! | held(e), for e leaving v at t₂ | Σ W_in(v, t₁)·k(t₂ − t₁) over t₁ ≤ t₂ |
//! | held_middle(e) | Σ W_in(v, t₁)·Φ_m(t₁, t₂) over t₁ ≤ t₂ |
//!
//! F comes from a [`sweep`] forward in time, and B from the same code run backward on a second thread,
//! so the code says `held` for `ahead` too. A sweep takes departures and arrivals in their
//! [`order`], and keeps each node's sum in an [`accumulator`]. Edges that take no time form a
//! [`block`], which `exact` solves. `approx` and `max_length` take one sweep for each [`iteration`].
//!
//! Weights and node sets are [`factors`] in F and B. `max_wait` and `backtracking` are [`rules`] on which
//! arcs the sums run over.

mod accumulator;
mod arithmetic;
mod block;
mod cost;
mod counter;
mod factors;
mod iteration;
mod katz;
mod line_graph;
mod memory;
mod one_node;
mod order;
mod recurrence;
mod rules;
mod sweep;
#[cfg(test)]
mod tests;
mod totals;

use super::measure::Walk;
use super::outcome::Outcome;
use crate::error::Result;
use crate::graph::arrays::zeroed;
use crate::graph::{EdgeView, Score};
use crate::progress::Progress;
use arithmetic::buffer_pool;
use arithmetic::number::{CountResult, Number, check_range, or_in_wide_numbers};
pub(crate) use block::divergence::check as check_convergence;
pub(crate) use cost::{check_cost, may_cost_too_much, nanoseconds};
use counter::{DOUBLES_PROGRESS, WalkCounter, counter_for};
pub(crate) use factors::WalkStarts;
pub(crate) use katz::katz;
pub(crate) use line_graph::{line_graph, line_graph_memory};
pub(crate) use memory::{centrality_memory, katz_memory};
pub(crate) use one_node::draw::{MAX_SIDE, WalkDraw, WalkEdge};
pub(crate) use one_node::explain::Shares;
pub(crate) use one_node::weights::WalkWeights;
use order::arcs::TimeDirection;
use recurrence::{AllLengths, Scoring};

/// From this many arcs an array of doubles takes 1 GiB, so the sweeps share one array and one thread.
const ARCS_FOR_ONE_ARRAY: usize = 1 << 27;

pub(crate) fn centrality(edges: &EdgeView<'_>, params: &Walk, progress: &Progress) -> Result<Outcome> {
    let counter = counter_for(edges, params, progress)?;
    or_in_wide_numbers(count_in::<f64>(&counter, params, &progress.part(0.0, DOUBLES_PROGRESS)), || {
        count_in::<Score>(&counter, params, &progress.part(DOUBLES_PROGRESS, 1.0))
    })
}

fn count_in<N: Number>(
    counter: &WalkCounter<'_>,
    params: &Walk,
    progress: &Progress,
) -> CountResult<Outcome> {
    let saves_memory = N::WIDE || counter.tails(TimeDirection::Forward).arcs() >= ARCS_FOR_ONE_ARRAY;
    if saves_memory && counter.stop_rule.is_none() {
        in_one_array::<N>(counter, params, progress)
    } else {
        in_two_arrays::<N>(counter, params, progress)
    }
}

/// `held_middle` for each arc, and the number of iterations.
fn incoming<N: Number>(
    counter: &WalkCounter<'_>,
    params: &Walk,
    progress: &Progress,
) -> CountResult<(Vec<N>, Option<u32>)> {
    let counts = counter.count(TimeDirection::Forward, params.incoming, &progress.part(0.0, 0.9))?;
    let iterations = counts.iterations;
    Ok((counter.held(TimeDirection::Forward, counts, params.middle, &progress.part(0.9, 1.0))?, iterations))
}

fn in_two_arrays<N: Number>(
    counter: &WalkCounter<'_>,
    params: &Walk,
    progress: &Progress,
) -> CountResult<Outcome> {
    let ((held, iterations), outgoing) = counter.run_both::<N, _, _>(
        &progress.part(0.0, 0.9),
        |progress| incoming::<N>(counter, params, progress),
        |progress| counter.count::<N>(TimeDirection::Backward, params.outgoing, progress),
    )?;
    let scores = totals::scores(counter, &held, &outgoing, &progress.part(0.9, 1.0))?;
    [held, outgoing.values].into_iter().for_each(buffer_pool::give_back);
    Ok(counter.outcome(N::into_scores(scores), iterations.max(outgoing.iterations)))
}

/// One sweep after the other, which takes half the memory.
fn in_one_array<N: Number>(
    counter: &WalkCounter<'_>,
    params: &Walk,
    progress: &Progress,
) -> CountResult<Outcome> {
    let (mut held, _) = incoming::<N>(counter, params, &progress.part(0.0, 0.5))?;
    let mut scores = zeroed(counter.order.edges.nodes);
    let mut max_weight = N::ONE;
    let factors = counter.factors(TimeDirection::Backward);
    let all_lengths = AllLengths::new(&mut held, params.outgoing.alpha, factors);
    let tails = counter.tails(TimeDirection::Forward);
    let recurrence = Scoring { all_lengths, tails, scores: &mut scores, max_weight: &mut max_weight };
    counter
        .sweeper(TimeDirection::Backward, params.outgoing.weighting, progress)?
        .sweep(recurrence, &progress.part(0.5, 1.0))?;
    check_range(&scores, max_weight.split().0)?;
    Ok(counter.outcome(N::into_scores(scores), None))
}

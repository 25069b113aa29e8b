//! Temporal Katz centrality (Béres et al., 2018): the weight of all walks that reach a node.
//!
//! This is the forward half of temporal walk centrality, read once more at the end of time.
//! With `direction` out it is the backward half, read at the start.

use super::arcs::{LOOKAHEAD, TimeDirection, prefetch_node};
use super::counter::{WalkCounter, check_range};
use super::number::{CountResult, Number, or_in_wide_numbers};
use super::{DOUBLES_PROGRESS, accumulator};
use crate::centrality::Outcome;
use crate::centrality::adjacency::STRIDE;
use crate::centrality::measure::{Direction, Katz};
use crate::error::Result;
use crate::graph::arrays::zeroed;
use crate::graph::{Delta, EdgeView, Score, Time};
use crate::progress::Progress;

pub(crate) fn katz(edges: &EdgeView<'_>, params: &Katz, progress: &Progress) -> Result<Outcome> {
    let counter = WalkCounter::new(edges, params.counting, params.step.alpha, progress)?;
    or_in_wide_numbers(count_in::<f64>(&counter, params, &progress.part(0.0, DOUBLES_PROGRESS)), || {
        count_in::<Score>(&counter, params, &progress.part(DOUBLES_PROGRESS, 1.0))
    })
}

fn count_in<N: Number>(
    counter: &WalkCounter<'_>,
    params: &Katz,
    progress: &Progress,
) -> CountResult<Outcome> {
    let edges = counter.order.edges;
    let direction = match params.direction {
        Direction::In => TimeDirection::Forward,
        Direction::Out => TimeDirection::Backward,
    };
    let counts = counter.count::<N>(direction, params.step, &progress.part(0.0, 0.8))?;
    let (weight, wait, ends) =
        (counts.weights(), last_wait(edges, direction), counter.tails(direction.reversed()));
    let ticks = edges.clock.ticks_per_unit();
    let after = |walks: N, time: i64, edge: usize| {
        accumulator::after_wait(params.step.weighting, walks, || wait(time, edge), ticks)
    };

    let mut scores: Vec<N> = zeroed(edges.nodes);
    for (time, run) in edges.runs() {
        for edge in run {
            if edge % STRIDE == 0 {
                progress.report(0.8 + 0.2 * edge as f64 / edges.len() as f64)?;
            }
            ends.columns().for_each(|(_, nodes)| prefetch_node(&scores, nodes, edge + LOOKAHEAD));
            ends.each(edge, |arc, node| scores[node] = scores[node].plus(after(weight(arc), time, edge)));
        }
    }
    let alpha = params.step.alpha;
    check_range(&scores, if alpha > 0.0 { alpha.recip() } else { 1.0 })?;
    scores.iter_mut().for_each(|score| *score = score.times(N::of(alpha)));
    Ok(counter.outcome(N::into_scores(scores), counts.iterations))
}

/// By departure and edge: the ticks from its arrival to the end, or from the start to its departure.
fn last_wait(edges: &EdgeView<'_>, direction: TimeDirection) -> impl Fn(i64, usize) -> f64 {
    let (scope, clock) = (edges.scope, edges.clock);
    let (own, delta) = match scope.delta {
        Delta::Uniform(delta) => (false, delta),
        Delta::Own => (true, Time::ZERO),
    };
    // Going backward, times are negated, so that the start becomes an end.
    let end = match direction {
        TimeDirection::Forward => scope.to.or_else(|| edges.last_arrival()).map(|end| end - delta),
        TimeDirection::Backward => {
            scope.from.or(edges.times.first().map(|&first| clock.time(first))).map(|start| Time::ZERO - start)
        }
    }
    .unwrap_or_default();
    let whole = clock.floor(end);
    let fraction = (end - clock.time(whole)).0 as f64 / clock.tick().0 as f64;
    move |time, edge| {
        let reached = match direction {
            TimeDirection::Forward => {
                i128::from(time) + i128::from(if own { edges.transition(edge) } else { 0 })
            }
            TimeDirection::Backward => -i128::from(time),
        };
        (whole - reached) as f64 + fraction
    }
}

//! Temporal Katz centrality (Béres et al., 2018): the weight of all walks that reach a node.
//!
//! This is the forward half of temporal walk centrality, read once more at the end of time.
//! With `direction` out it is the backward half, read at the start.

use super::accumulator::after_wait;
use super::arithmetic::number::{CountResult, Number, check_range, or_in_wide_numbers};
use super::counter::DOUBLES_PROGRESS;
use super::counter::WalkCounter;
use super::factors::{Factors, UnitFactors};
use super::order::arcs::{LOOKAHEAD, TimeDirection, prefetch_node};
use crate::centrality::measure::{Direction, Katz, Step, Weighting};
use crate::centrality::outcome::Outcome;
use crate::error::Result;
use crate::graph::arrays::zeroed;
use crate::graph::{Delta, EdgeView, Score, Time};
use crate::progress::{Progress, STRIDE};

pub(crate) fn katz(edges: &EdgeView<'_>, params: &Katz, progress: &Progress) -> Result<Outcome> {
    let counter =
        WalkCounter::new(edges, params.counting, params.step.alpha, &[params.step.weighting], progress)?;
    or_in_wide_numbers(count_in::<f64>(&counter, params, &progress.part(0.0, DOUBLES_PROGRESS)), || {
        count_in::<Score>(&counter, params, &progress.part(DOUBLES_PROGRESS, 1.0))
    })
}

fn count_in<N: Number>(
    counter: &WalkCounter<'_>,
    params: &Katz,
    progress: &Progress,
) -> CountResult<Outcome> {
    let direction = match params.direction {
        Direction::In => TimeDirection::Forward,
        Direction::Out => TimeDirection::Backward,
    };
    let Step { alpha, weighting } = params.step;
    let counts = counter.count::<N>(direction, params.step, &progress.part(0.0, 0.8))?;
    let factors = counter.factors(direction);
    let progress = &progress.part(0.8, 1.0);
    let mut scores = match !N::WIDE && factors.are_unit() {
        true => at_the_end(counter, direction, weighting, counts.weights(UnitFactors), progress)?,
        false => at_the_end(counter, direction, weighting, counts.weights(factors), progress)?,
    };
    check_range(&scores, if alpha > 0.0 { alpha.recip() } else { 1.0 })?;
    scores.iter_mut().for_each(|score| *score = score.times(N::of(alpha)));
    Ok(counter.outcome(N::into_scores(scores), counts.iterations))
}

/// For each node, the `walks` of the arcs that reach it, weighted by their wait until the end of time.
/// No edge follows that wait, so `max_wait` does not limit it.
fn at_the_end<N: Number>(
    counter: &WalkCounter<'_>,
    direction: TimeDirection,
    weighting: Weighting,
    walks: impl Fn(usize) -> N,
    progress: &Progress,
) -> Result<Vec<N>> {
    let edges = counter.order.edges;
    let wait = last_wait(edges, direction);
    let heads = counter.tails(direction.reversed());
    let ticks = edges.clock.ticks_per_unit();

    let mut scores: Vec<N> = zeroed(edges.nodes);
    for (time, moment) in edges.moments() {
        for edge in moment {
            if edge % STRIDE == 0 {
                progress.report(edge as f64 / edges.len() as f64)?;
            }

            for (first, nodes) in heads.columns() {
                prefetch_node(&scores, nodes, edge + LOOKAHEAD);
                let score = &mut scores[nodes[edge].index()];
                *score = score.plus(after_wait(weighting, walks(first + edge), || wait(time, edge), ticks));
            }
        }
    }
    Ok(scores)
}

/// By departure and edge: the ticks from its arrival to the end, or from the start to its departure.
fn last_wait(edges: &EdgeView<'_>, direction: TimeDirection) -> impl Fn(i64, usize) -> f64 {
    let scope = edges.scope;
    let clock = edges.clock;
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

//! Temporal Katz centrality (Béres et al., 2018): the weight of all walks that reach a node.
//!
//! This is the forward half of temporal walk centrality, read once more at the end of time.
//! With `direction` out it is the backward half, read at the start.

use super::PLAIN_SHARE;
use super::arcs::{LOOKAHEAD, STRIDE, Way, fetch};
use super::counter::{Counter, trust};
use super::number::{Attempt, Number, widening};
use crate::centrality::{Direction, Katz, Outcome, Weighting};
use crate::error::Result;
use crate::graph::memory::zeroed;
use crate::graph::{Delta, EdgeView, Score, Time};
use crate::progress::Progress;

pub(crate) fn katz(edges: &EdgeView<'_>, params: &Katz, progress: &Progress) -> Result<Outcome> {
    let counter = Counter::new(edges, params.counting, params.step.alpha, progress)?;
    widening(attempt::<f64>(&counter, params, &progress.part(0.0, PLAIN_SHARE)), || {
        attempt::<Score>(&counter, params, &progress.part(PLAIN_SHARE, 1.0))
    })
}

fn attempt<N: Number>(counter: &Counter<'_>, params: &Katz, progress: &Progress) -> Attempt<Outcome> {
    let edges = counter.route.edges;
    let way = if params.direction == Direction::In { Way::Forward } else { Way::Backward };
    let counts = counter.count::<N>(way, params.step, &progress.part(0.0, 0.8))?;
    let (weight, wait, ends) = (counts.weights(), last_wait(edges, way), counter.ends(way.reversed()));
    let ticks = edges.clock.ticks_per_unit();
    let after = |walks: N, time: i64, edge: usize| match params.step.weighting {
        Weighting::Length => walks,
        Weighting::WaitingTime { time_scale } => {
            walks.times(N::of(1.0 / (1.0 + wait(time, edge) / (time_scale * ticks))))
        }
        Weighting::Exponential { half_life } => walks.halved(wait(time, edge) / (half_life * ticks)),
    };

    let mut scores: Vec<N> = zeroed(edges.nodes);
    for (time, run) in edges.runs() {
        for edge in run {
            if edge % STRIDE == 0 {
                progress.report(0.8 + 0.2 * edge as f64 / edges.len() as f64)?;
            }
            ends.columns().for_each(|(_, nodes)| fetch(&scores, nodes, edge + LOOKAHEAD));
            ends.each(edge, |arc, node| scores[node] = scores[node].plus(after(weight(arc), time, edge)));
        }
    }
    let alpha = params.step.alpha;
    trust(&scores, if alpha > 0.0 { alpha.recip() } else { 1.0 })?;
    scores.iter_mut().for_each(|score| *score = score.times(N::of(alpha)));
    Ok(counter.outcome(N::into_scores(scores), counts.rounds))
}

/// By departure and edge: the ticks from its arrival to the end, or from the start to its departure.
fn last_wait(edges: &EdgeView<'_>, way: Way) -> impl Fn(i64, usize) -> f64 {
    let (scope, clock) = (edges.scope, edges.clock);
    let (own, delta) = match scope.delta {
        Delta::Uniform(delta) => (false, delta),
        Delta::Own => (true, Time::ZERO),
    };
    // Going backward, times are negated, so that the start becomes an end.
    let end = match way {
        Way::Forward => scope.to.or_else(|| edges.last_arrival()).map(|end| end - delta),
        Way::Backward => {
            scope.from.or(edges.times.first().map(|&first| clock.time(first))).map(|start| Time::ZERO - start)
        }
    }
    .unwrap_or_default();
    let whole = clock.floor(end);
    let fraction = (end - clock.time(whole)).0 as f64 / clock.tick().0 as f64;
    move |time, edge| {
        let reached = match way {
            Way::Forward => i128::from(time) + i128::from(if own { edges.transition(edge) } else { 0 }),
            Way::Backward => -i128::from(time),
        };
        (whole - reached) as f64 + fraction
    }
}

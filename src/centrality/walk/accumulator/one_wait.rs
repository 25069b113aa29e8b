//! The weight k of a single wait, under each weighting.

use crate::centrality::measure::Weighting;
use crate::centrality::walk::arithmetic::number::Number;

/// `walks · k(wait)` for a single wait, in ticks of which the graph's unit has `ticks_per_unit`.
#[inline(always)]
pub(in crate::centrality::walk) fn after_wait<N: Number>(
    weighting: Weighting,
    walks: N,
    wait: impl FnOnce() -> f64,
    ticks_per_unit: f64,
) -> N {
    match weighting {
        Weighting::Length => walks,
        Weighting::WaitingTime { time_scale } => {
            walks.times(N::of(1.0 / (1.0 + wait() / (time_scale * ticks_per_unit))))
        }
        Weighting::Exponential { half_life } => walks.halved(wait() / (half_life * ticks_per_unit)),
    }
}

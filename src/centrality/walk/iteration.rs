//! Counts walks one length at a time: the paper's Algorithm 1, with a sweep as the matrix product.

use super::arithmetic::number::{CountResult, Number};
use super::factors::Factors;
use super::order::arcs::{Endpoints, TimeDirection, map_in_place, strides};
use super::order::event_order::EventOrder;
use super::recurrence::OneStep;
use super::rules::StepRules;
use super::sweep::Sweeper;
use crate::centrality::measure::Step;
use crate::error::{Error, Result};
use crate::graph::arrays::{bytes_of, zeroed};
use crate::progress::Progress;

/// The most iterations that `approx` may take.
const MAX_APPROX_ITERATIONS: u32 = 100_000;

/// The first iteration at which `approx` may give up on a forecast.
const FIRST_FORECAST: u32 = 256;

/// The most iterations that a `max_length` may take.
pub(super) const MAX_LENGTH_ITERATIONS: u32 = 1_000_000;

/// Once an iteration adds less than this share to every count, all later iterations together add less than
/// this share times the iterations so far: each of their walks extends one that is already counted.
const NEGLIGIBLE: f64 = 1e-18;

#[derive(Clone, Copy, Debug)]
pub(super) enum StopRule {
    /// The walks of the last iteration weigh less than this together, and add less than this share to each
    /// count. Only weights and node sets make counts so small that the first does not imply the second.
    Tolerance(f64),
    /// The walks have this many edges.
    Length(u32),
}

impl StopRule {
    /// How far along `iteration` is, going by what it added: 1 or more when it is the last.
    fn fraction(self, iteration: u32, increment: Increment, arcs: usize) -> f64 {
        let convergence = increment.largest_share.ln() / NEGLIGIBLE.ln();
        match self {
            Self::Tolerance(epsilon)
                if increment.total < epsilon && increment.largest_share < epsilon.min(1.0) =>
            {
                1.0
            }
            Self::Tolerance(epsilon) => {
                let first = (arcs as f64).max(2.0 * epsilon).ln();
                convergence.max(((first - increment.total.ln()) / (first - epsilon.ln())).min(0.999))
            }
            Self::Length(length) => convergence.max(f64::from(iteration + 1) / f64::from(length)),
        }
    }

    /// Fails once `iteration` is the last that is allowed, or many more than that are sure to be `needed`.
    fn check(self, iteration: u32, needed: Option<f64>) -> Result<(), Error> {
        let hopeless = needed.is_some_and(|needed| needed > 1.5 * f64::from(MAX_APPROX_ITERATIONS));
        match self {
            Self::Tolerance(epsilon) if hopeless || iteration >= MAX_APPROX_ITERATIONS => {
                Err(Error::invalid_parameter(
                    "epsilon",
                    format!(
                        "approx does not reach epsilon {epsilon:?} within {MAX_APPROX_ITERATIONS} iterations. \
                     Use algorithm exact, a smaller alpha or a larger epsilon."
                    ),
                ).with_fix("Use the exact algorithm", [("algorithm", "exact")]))
            }
            Self::Length(length) if iteration >= MAX_LENGTH_ITERATIONS => Err(too_long(length)),
            Self::Tolerance(_) | Self::Length(_) => Ok(()),
        }
    }
}

/// How fast the iterations shrink. Near the limit of alpha they soon do so at a steady rate.
#[derive(Default)]
struct ConvergenceRate {
    /// At the latest power of two: the logarithm of what the iteration added, and its fall per iteration.
    log_total: f64,
    decay: f64,
}

impl ConvergenceRate {
    /// The iterations that it will take to reach the tolerance, once the rate is steady.
    fn iterations_needed(
        &mut self,
        iteration: u32,
        increment: Increment,
        stop_rule: StopRule,
    ) -> Option<f64> {
        let (StopRule::Tolerance(epsilon), true) = (stop_rule, iteration.is_power_of_two()) else {
            return None;
        };
        let log_total = increment.total.ln();
        let decay = (self.log_total - log_total) / (f64::from(iteration) / 2.0);
        let before = std::mem::replace(self, Self { log_total, decay });
        let steady =
            iteration >= FIRST_FORECAST && (0.95 * before.decay..1.05 * before.decay).contains(&decay);
        let to_tolerance = (log_total - epsilon.ln()).max((increment.largest_share / epsilon).ln());
        let remaining = to_tolerance.min((increment.largest_share / NEGLIGIBLE).ln());
        steady.then(|| f64::from(iteration) + remaining / decay)
    }
}

pub(super) fn too_long(length: u32) -> Error {
    let detail = format!(
        "max_length {length} is too long to count: walks of more than {MAX_LENGTH_ITERATIONS} edges still add to \
         the scores. Use a max_length up to {MAX_LENGTH_ITERATIONS}, or a smaller alpha."
    );
    Error::invalid_parameter("max_length", detail)
        .with_fix("Count only walks of up to 1000 edges", [("max_length", 1000)])
}

#[derive(Clone, Copy)]
struct Increment {
    total: f64,
    /// The most that any count grew, relative to itself.
    largest_share: f64,
}

/// The bytes that [`count`] takes beside one sweep: the counts, and the walks of the latest length.
pub(super) fn memory<N>(arcs: u64) -> u64 {
    bytes_of::<[N; 2]>(arcs)
}

/// The weight of the walks that end with each arc in this direction, and the number of iterations.
pub(super) fn count<N: Number>(
    order: &EventOrder<'_>,
    rules: &StepRules,
    factors: impl Factors,
    direction: TimeDirection,
    step: Step,
    stop_rule: StopRule,
    progress: &Progress,
) -> CountResult<(Vec<N>, u32)> {
    let arcs = Endpoints::tails(order.edges, direction).arcs();

    let single_arcs = || {
        let mut walks = zeroed(arcs);
        map_in_place(&mut walks, progress, |arc, _| factors.walks(arc, N::ZERO, N::ZERO)).map(|()| walks)
    };
    let mut counts = single_arcs()?;
    if matches!(stop_rule, StopRule::Length(..=1)) {
        return Ok((counts, 0));
    }
    let mut latest = single_arcs()?;
    let mut next = zeroed(arcs);
    let mut sweeper = Sweeper::new(order, rules, direction, step.weighting, progress)?;
    let mut iteration = 0;
    let mut trend = ConvergenceRate::default();
    let strict = order.edges.is_strict();
    loop {
        iteration += 1;
        sweeper.sweep(OneStep { given: &latest, held: &mut next }, &progress.part(0.0, 0.0))?;
        std::mem::swap(&mut latest, &mut next);
        let increment = add(&mut counts, &mut latest, N::of(step.alpha), factors, progress)?;
        let fraction = stop_rule.fraction(iteration, increment, arcs);
        progress.report(fraction)?;
        if fraction >= 1.0 {
            return Ok((counts, iteration));
        }
        // Strict walks end with the last time, however slowly their weight falls until then.
        stop_rule
            .check(iteration, trend.iterations_needed(iteration, increment, stop_rule).filter(|_| !strict))?;
    }
}

/// Multiplies `latest` by `alpha` and by the weights, and adds it to `counts`.
fn add<N: Number>(
    counts: &mut [N],
    latest: &mut [N],
    alpha: N,
    factors: impl Factors,
    progress: &Progress,
) -> CountResult<Increment> {
    let mut total = N::ZERO;
    let mut largest_share = 0.0;
    for stride in strides(0..counts.len()) {
        progress.check()?;
        for (arc, (count, walks)) in
            stride.clone().zip(counts[stride.clone()].iter_mut().zip(&mut latest[stride]))
        {
            *walks = factors.weigh(arc, factors.product(*walks, alpha));
            *count = count.plus(*walks);
            total = total.plus(*walks);
            let share = walks.over(*count);
            if share > largest_share {
                largest_share = share;
            }
        }
    }
    Ok(Increment { total: total.in_range()?.over(N::ONE), largest_share })
}

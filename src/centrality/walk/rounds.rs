//! Counts walks one length at a time: the paper's Algorithm 1, with a sweep as the matrix product.

use super::arcs::{Ends, Way, change_all, strides};
use super::flow::OneStep;
use super::number::{Attempt, Number};
use super::route::Route;
use super::sweep::Sweeper;
use crate::centrality::Step;
use crate::error::Error;
use crate::graph::memory::zeroed;
use crate::progress::Progress;

/// The most rounds that `approx` may take.
const MAX_APPROX_ROUNDS: u32 = 100_000;

/// The first round at which `approx` may give up on a forecast.
const FIRST_FORECAST: u32 = 256;

/// The most rounds that a `max_length` may take.
pub(super) const MAX_LENGTH_ROUNDS: u32 = 1_000_000;

/// Once a round adds less than this share to every count, all later rounds together add less than
/// this share times the rounds so far: each of their walks extends one that is already counted.
const NEGLIGIBLE: f64 = 1e-18;

#[derive(Clone, Copy, Debug)]
pub(super) enum Until {
    /// The walks of the last round weigh less than this together.
    Tolerance(f64),
    /// The walks have this many edges.
    Length(u32),
}

impl Until {
    /// How far along `round` is, going by what it added: 1 or more when it is the last.
    fn fraction(self, round: u32, added: Added, arcs: usize) -> f64 {
        let settled = added.largest_share.ln() / NEGLIGIBLE.ln();
        match self {
            Self::Tolerance(epsilon) if added.total < epsilon => 1.0,
            Self::Tolerance(epsilon) => {
                let first = (arcs as f64).max(2.0 * epsilon).ln();
                settled.max(((first - added.total.ln()) / (first - epsilon.ln())).min(0.999))
            }
            Self::Length(length) => settled.max(f64::from(round + 1) / f64::from(length)),
        }
    }

    /// Fails once `round` is the last that is allowed, or many more than that are sure to be `needed`.
    fn check(self, round: u32, needed: Option<f64>) -> Result<(), Error> {
        let hopeless = needed.is_some_and(|needed| needed > 1.5 * f64::from(MAX_APPROX_ROUNDS));
        match self {
            Self::Tolerance(epsilon) if hopeless || round >= MAX_APPROX_ROUNDS => Err(Error::parameter(
                "epsilon",
                format!(
                    "approx does not reach epsilon {epsilon:?} within {MAX_APPROX_ROUNDS} iterations. \
                     Use algorithm exact, a smaller alpha or a larger epsilon."
                ),
            )),
            Self::Length(length) if round >= MAX_LENGTH_ROUNDS => Err(too_long(length)),
            _ => Ok(()),
        }
    }
}

/// How fast the rounds shrink. Near the limit of alpha they soon do so at a steady rate.
#[derive(Default)]
struct Trend {
    /// At the latest power of two: the logarithm of what the round added, and its fall per round.
    level: f64,
    fall: f64,
}

impl Trend {
    /// The rounds that it will take to reach the tolerance, once the rate is steady.
    fn rounds_needed(&mut self, round: u32, added: Added, until: Until) -> Option<f64> {
        let (Until::Tolerance(epsilon), true) = (until, round.is_power_of_two()) else { return None };
        let level = added.total.ln();
        let fall = (self.level - level) / (f64::from(round) / 2.0);
        let before = std::mem::replace(self, Self { level, fall });
        let steady = round >= FIRST_FORECAST && (0.95 * before.fall..1.05 * before.fall).contains(&fall);
        let way_to_go = (level - epsilon.ln()).min((added.largest_share / NEGLIGIBLE).ln());
        steady.then(|| f64::from(round) + way_to_go / fall)
    }
}

pub(super) fn too_long(length: u32) -> Error {
    let detail = format!(
        "max_length {length} is too long to count: walks of more than {MAX_LENGTH_ROUNDS} edges still add to \
         the scores. Use a max_length up to {MAX_LENGTH_ROUNDS}, or a smaller alpha."
    );
    Error::parameter("max_length", detail)
}

#[derive(Clone, Copy)]
struct Added {
    total: f64,
    /// The most that any count grew, relative to itself.
    largest_share: f64,
}

/// The weight of the walks that end with each arc, taken this way, and the rounds that it took.
pub(super) fn count<N: Number>(
    route: &Route<'_>,
    way: Way,
    step: Step,
    until: Until,
    progress: &Progress,
) -> Attempt<(Vec<N>, u32)> {
    let arcs = Ends::leaving(route.edges, way).arcs();
    let ones = || {
        let mut ones = zeroed(arcs);
        change_all(&mut ones, progress, |_| N::ONE).map(|()| ones)
    };
    let mut counts = ones()?;
    if matches!(until, Until::Length(..=1)) {
        return Ok((counts, 0));
    }
    let (mut latest, mut next) = (ones()?, zeroed(arcs));
    let mut sweeper = Sweeper::new(route, way, step.weighting, progress)?;
    let (mut round, mut trend, strict) = (0, Trend::default(), route.edges.is_strict());
    loop {
        round += 1;
        sweeper.sweep(OneStep { given: &latest, held: &mut next }, &progress.part(0.0, 0.0))?;
        std::mem::swap(&mut latest, &mut next);
        let added = add(&mut counts, &mut latest, N::of(step.alpha), progress)?;
        let fraction = until.fraction(round, added, arcs);
        progress.report(fraction)?;
        if fraction >= 1.0 {
            return Ok((counts, round));
        }
        // Strict walks end with the last time, however slowly their weight falls until then.
        until.check(round, trend.rounds_needed(round, added, until).filter(|_| !strict))?;
    }
}

/// Multiplies `latest` by `alpha`, and adds it to `counts`.
fn add<N: Number>(counts: &mut [N], latest: &mut [N], alpha: N, progress: &Progress) -> Attempt<Added> {
    let (mut total, mut largest_share) = (N::ZERO, 0.0);
    for stride in strides(0..counts.len()) {
        progress.check()?;
        for (count, walks) in counts[stride.clone()].iter_mut().zip(&mut latest[stride]) {
            *walks = walks.times(alpha);
            *count = count.plus(*walks);
            total = total.plus(*walks);
            let share = walks.over(*count);
            if share > largest_share {
                largest_share = share;
            }
        }
    }
    Ok(Added { total: total.in_range()?.over(N::ONE), largest_share })
}

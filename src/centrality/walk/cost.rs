//! Refuses a job whose [`SumMethod::Direct`] sweeps would take too long.
//!
//! Such a sweep adds one term for each pair of arcs that meet at a node within `max_wait`, so a hub costs
//! the square of its edges. The pairs are counted first, by one linear sweep.

use super::arithmetic::number::{CountError, CountResult, or_in_wide_numbers};
use super::order::arcs::{Endpoints, TimeDirection};
use super::order::event_order::EventOrder;
use super::recurrence::OneStep;
use super::rules::{StepRules, SumMethod};
use super::sweep::Sweeper;
use crate::centrality::measure::{Counting, Weighting};
use crate::error::{Error, Fix, Result};
use crate::graph::EdgeView;
use crate::graph::arrays::zeroed;
use crate::progress::Progress;

/// The most terms in all sweeps of a job: minutes in doubles, and less than an hour in wide numbers.
const MAX_TERMS: f64 = 2e11;

/// What an iterative algorithm is taken to need, where `max_length` does not say less.
const LIKELY_ITERATIONS: u32 = 20;

/// Whether [`check_cost`] can fail on a view of this many arcs.
pub(crate) fn may_cost_too_much(arcs: u64, counting: Counting, weightings: &[Weighting]) -> bool {
    (arcs as f64).powi(2) * direct_sweeps(counting, weightings, counting.max_wait.is_some()) > MAX_TERMS
}

pub(crate) fn check_cost(
    edges: &EdgeView<'_>,
    counting: Counting,
    weightings: &[Weighting],
    progress: &Progress,
) -> Result<()> {
    let arcs = Endpoints::tails(edges, TimeDirection::Forward).arcs();
    if !may_cost_too_much(arcs as u64, counting, weightings) {
        return Ok(());
    }
    let order = EventOrder::new(edges, progress)?;
    let rules = StepRules::new(&order, Counting { backtracking: true, ..counting }, &[], progress)?;
    let pairs =
        or_in_wide_numbers(count_pairs(&order, &rules, arcs, progress), || Err(CountError::OutOfRange))?;
    let terms = pairs * direct_sweeps(counting, weightings, rules.lifetime.is_some());
    if terms > MAX_TERMS {
        Err(too_costly(counting, terms).with_fixes(cheaper_rules(counting, weightings)))
    } else {
        Ok(())
    }
}

/// About how long a job with a sweep for each of `weightings` takes, if a direct one meets the worst of hubs.
pub(crate) fn nanoseconds(arcs: f64, counting: Counting, weightings: &[Weighting]) -> f64 {
    let per_arc = |weighting: &Weighting| match weighting {
        Weighting::Length | Weighting::Exponential { .. } => 10.0,
        Weighting::WaitingTime { .. } => 100.0,
    };
    let iterations = counting.max_length.unwrap_or(likely_iterations(counting));
    let direct = arcs * direct_sweeps(counting, weightings, counting.max_wait.is_some());
    arcs * (weightings.iter().map(per_arc).sum::<f64>() * f64::from(iterations) + direct)
}

fn likely_iterations(counting: Counting) -> u32 {
    match counting.max_length {
        Some(length) => length.min(LIKELY_ITERATIONS),
        None if counting.algorithm.is_iterative() => LIKELY_ITERATIONS,
        None => 1,
    }
}

/// About how many sweeps of the job are direct.
fn direct_sweeps(counting: Counting, weightings: &[Weighting], limits_waits: bool) -> f64 {
    let is_direct = |&&weighting: &&Weighting| {
        SumMethod::new(weighting, limits_waits, counting.backtracking) == SumMethod::Direct
    };
    weightings.iter().filter(is_direct).count() as f64 * f64::from(likely_iterations(counting))
}

/// The pairs of arcs that a walk can take one after the other.
fn count_pairs(
    order: &EventOrder<'_>,
    rules: &StepRules,
    arcs: usize,
    progress: &Progress,
) -> CountResult<f64> {
    let silent = progress.part(0.0, 0.0);
    let mut held = zeroed(arcs);
    Sweeper::new(order, rules, TimeDirection::Forward, Weighting::Length, &silent)?
        .sweep(OneStep { given: &vec![1.0; arcs], held: &mut held }, &silent)?;
    Ok(held.iter().sum())
}

/// The changes after which no sweep is direct.
fn cheaper_rules(counting: Counting, weightings: &[Weighting]) -> impl Iterator<Item = Fix> {
    let limits_waits = counting.max_wait.is_some();
    let with_replies = Counting { backtracking: true, ..counting };
    let sides = ["weighting", "weighting_in", "weighting_out", "weighting_middle"];
    [
        (Fix::without("Allow any wait", ["max_wait"]), direct_sweeps(counting, weightings, false)),
        (
            Fix::without("Allow backtracking", ["backtracking"]),
            direct_sweeps(with_replies, weightings, limits_waits),
        ),
        (
            Fix::without("Use the length weighting", sides),
            direct_sweeps(counting, &[Weighting::Length], limits_waits),
        ),
        (Fix::without("Allow any wait, and backtracking", ["max_wait", "backtracking"]), 0.0),
    ]
    .into_iter()
    .filter_map(|(fix, sweeps)| (sweeps == 0.0).then_some(fix))
    .take(2)
}

fn too_costly(counting: Counting, terms: f64) -> Error {
    let (parameter, combination, advice) = match (counting.max_wait, counting.backtracking) {
        (Some(_), true) => (
            "max_wait",
            "max_wait under waiting_time",
            "a shorter max_wait, the length or exponential weighting",
        ),
        (Some(_), false) => {
            ("max_wait", "max_wait with backtracking=false", "a shorter max_wait, only one of the two")
        }
        (None, _) => (
            "backtracking",
            "backtracking=false under waiting_time",
            "the length or exponential weighting, a short max_wait",
        ),
    };
    let detail = format!(
        "{combination} adds a term for each pair of edges that meet at a node. Here that makes {terms:.1e} terms, \
         and the limit is {MAX_TERMS:.0e}. Use {advice}, or fewer edges through from, to, min_gap or exclude."
    );
    Error::invalid_parameter(parameter, detail)
}

//! Picks the method that counts the walks on each side of a node, and runs it.

use std::ops::Range;

use super::arcs::{Endpoints, LOOKAHEAD, TimeDirection, map_in_place, prefetch_node, strides};
use super::block::divergence;
use super::event_order::EventOrder;
use super::iteration::{MAX_LENGTH_ITERATIONS, StopRule};
use super::number::{CountError, CountResult, Number, UNDERFLOW_FLOOR};
use super::recurrence::{AllLengths, OneStep};
use super::sweep::Sweeper;
use super::{buffer_pool, iteration};
use crate::centrality::Outcome;
use crate::centrality::measure::{Algorithm, Counting, Step, Weighting};
use crate::error::{Code, Error, Result};
use crate::graph::arrays::zeroed;
use crate::graph::{EdgeView, Scores};
use crate::progress::Progress;

/// With fewer arcs, starting a thread takes longer than the sweep that it would save.
const ARCS_FOR_A_THREAD: usize = 1 << 15;

/// From this many arcs, the scores are summed in two halves. This depends on size alone, and never on the
/// number of threads, since it changes the rounding.
const ARCS_FOR_TWO_SUMS: usize = 1 << 19;

/// The walks that end with each arc, in a sweep in one direction.
pub(super) struct WalkCounts<N> {
    pub values: Vec<N>,
    /// `Some` if `values` holds `held` under this step, and `None` if it holds F or B themselves.
    step: Option<Step>,
    pub iterations: Option<u32>,
}

impl<N: Number> WalkCounts<N> {
    /// The weight of the walks, by arc.
    pub fn weights(&self) -> impl Fn(usize) -> N {
        let (base, scale) = self.step.map_or((N::ZERO, N::ONE), |step| (N::ONE, N::of(step.alpha)));
        let values = self.values.as_slice();
        move |arc| base.plus(scale.times(values[arc]))
    }

    pub fn into_weights(mut self, progress: &Progress) -> CountResult<Vec<N>> {
        if let Some(alpha) = self.step.map(|step| N::of(step.alpha)) {
            map_in_place(&mut self.values, progress, |held| N::ONE.plus(alpha.times(held)))?;
        }
        Ok(self.values)
    }
}

pub(super) struct WalkCounter<'a> {
    pub order: EventOrder<'a>,
    algorithm: Algorithm,
    /// `None` where one sweep counts the walks of every length.
    pub stop_rule: Option<StopRule>,
    pub two_threads: bool,
}

impl<'a> WalkCounter<'a> {
    /// Fails if the walks cannot be counted as asked, with `alpha` the largest in use.
    pub fn new(edges: &'a EdgeView<'a>, counting: Counting, alpha: f64, progress: &Progress) -> Result<Self> {
        let strict = edges.is_strict();
        let algorithm = match counting.algorithm {
            Algorithm::Auto if strict => Algorithm::Stream,
            Algorithm::Auto => Algorithm::Exact,
            chosen @ (Algorithm::Stream | Algorithm::Approx | Algorithm::Exact) => chosen,
        };
        if !strict && !algorithm.allows_non_strict() {
            let detail = format!(
                "algorithm {algorithm} needs every transition time above 0. \
                 Use algorithm exact or approx, or a delta above 0."
            );
            return Err(Error::invalid_parameter("algorithm", detail));
        }
        let stop_rule = match counting.max_length {
            // A strict walk leaves at most once at each time.
            Some(length) if strict && length as usize >= edges.times.len() => None,
            Some(length) => Some(StopRule::Length(length)),
            None => algorithm.is_iterative().then_some(StopRule::Tolerance(counting.epsilon)),
        };
        match counting.max_length {
            _ if strict => {}
            None => divergence::check(edges, alpha, progress)?,
            Some(..=MAX_LENGTH_ITERATIONS) => {}
            Some(length) => divergence::check(edges, alpha, progress).map_err(|error| {
                if error.code() == Code::Diverges { iteration::too_long(length) } else { error }
            })?,
        }
        let two_threads = Endpoints::tails(edges, TimeDirection::Forward).arcs() >= ARCS_FOR_A_THREAD;
        Ok(Self { order: EventOrder::new(edges, progress)?, algorithm, stop_rule, two_threads })
    }

    pub fn tails(&self, direction: TimeDirection) -> Endpoints<'a> {
        Endpoints::tails(self.order.edges, direction)
    }

    pub fn count<N: Number>(
        &self,
        direction: TimeDirection,
        step: Step,
        progress: &Progress,
    ) -> CountResult<WalkCounts<N>> {
        if let Some(stop_rule) = self.stop_rule {
            let (values, iterations) = iteration::count(&self.order, direction, step, stop_rule, progress)?;
            return Ok(WalkCounts { values, step: None, iterations: Some(iterations) });
        }
        let mut values = buffer_pool::take(self.tails(direction).arcs());
        let recurrence = AllLengths { held: &mut values, alpha: N::of(step.alpha) };
        Sweeper::new(&self.order, direction, step.weighting, progress)?.sweep(recurrence, progress)?;
        Ok(WalkCounts { values, step: Some(step), iterations: None })
    }

    /// `held_middle` for each arc: the walks of `counts` that have reached its tail, with waits weighted by
    /// `middle`.
    pub fn held<N: Number>(
        &self,
        direction: TimeDirection,
        counts: WalkCounts<N>,
        middle: Weighting,
        progress: &Progress,
    ) -> CountResult<Vec<N>> {
        if counts.step.is_some_and(|step| step.weighting == middle) {
            return Ok(counts.values);
        }
        let given = counts.into_weights(progress)?;
        let mut held = zeroed(given.len());
        let recurrence = OneStep { given: &given, held: &mut held };
        Sweeper::new(&self.order, direction, middle, progress)?.sweep(recurrence, progress)?;
        Ok(held)
    }

    /// Runs two halves of the work: at once, unless the view is small or wide numbers need the memory.
    /// Progress is that of the forward half while both run.
    pub fn run_both<N: Number, A, B: Send>(
        &self,
        progress: &Progress,
        forward: impl FnOnce(&Progress) -> CountResult<A>,
        backward: impl Fn(&Progress) -> CountResult<B> + Sync,
    ) -> CountResult<(A, B)> {
        let silent = progress.part(0.0, 0.0);
        let worth_a_thread = self.two_threads && !N::WIDE;
        std::thread::scope(|scope| {
            let spawn = || std::thread::Builder::new().spawn_scoped(scope, || backward(&silent)).ok();
            let Some(thread) = worth_a_thread.then(spawn).flatten() else {
                return Ok((forward(&progress.part(0.0, 0.5))?, backward(&progress.part(0.5, 1.0))?));
            };
            let first = forward(progress);
            let second = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            Ok((first?, second?))
        })
    }

    /// For each node, the sum of `held · weight` over the arcs that leave it in this direction.
    pub fn totals<N: Number>(
        &self,
        direction: TimeDirection,
        held: &[N],
        weight: impl Fn(usize) -> N + Sync,
        progress: &Progress,
    ) -> CountResult<Vec<N>> {
        let edges = self.order.edges.len();
        let sum = |edges, progress: &Progress| self.sum_terms(direction, edges, held, &weight, progress);
        let (totals, max_weight) = if N::WIDE || held.len() < ARCS_FOR_TWO_SUMS {
            sum(0..edges, progress)?
        } else {
            let ((mut totals, max_weight), (later, other)) = self.run_both::<N, _, _>(
                progress,
                |progress| sum(0..edges / 2, progress),
                |progress| sum(edges / 2..edges, progress),
            )?;
            totals.iter_mut().zip(later).for_each(|(total, later)| *total = total.plus(later));
            (totals, max_weight.larger(other))
        };
        check_range(&totals, max_weight.split().0)?;
        Ok(totals)
    }

    /// [`WalkCounter::totals`] over some of the edges, and the largest weight among them.
    fn sum_terms<N: Number>(
        &self,
        direction: TimeDirection,
        edges: Range<usize>,
        held: &[N],
        weight: impl Fn(usize) -> N,
        progress: &Progress,
    ) -> CountResult<(Vec<N>, N)> {
        let mut totals: Vec<N> = zeroed(self.order.edges.nodes);
        let mut max_weight = N::ONE;
        for stride in strides(edges.clone()) {
            progress.report((stride.start - edges.start) as f64 / edges.len() as f64)?;
            for (first, nodes) in self.tails(direction).columns() {
                for edge in stride.clone() {
                    prefetch_node(&totals, nodes, edge + LOOKAHEAD);
                    let (total, weight) = (&mut totals[nodes[edge].index()], weight(first + edge));
                    *total = total.plus(held[first + edge].times(weight));
                    max_weight = max_weight.larger(weight);
                }
            }
        }
        Ok((totals, max_weight))
    }

    pub fn outcome(&self, scores: Scores, iterations: Option<u32>) -> Outcome {
        Outcome { scores, algorithm: Some(self.algorithm), iterations, estimate: false }
    }
}

/// Fails if a double among `sums` has overflowed, or is so small that terms which stopped at
/// [`UNDERFLOW_FLOOR`], and were then multiplied by up to `max_multiplier`, could show in it.
pub(super) fn check_range<N: Number>(sums: &[N], max_multiplier: f64) -> CountResult<()> {
    /// Room for a billion terms at the floor, and for the 16 digits of a double above their sum.
    const MARGIN: f64 = 1e25;
    let safe = UNDERFLOW_FLOOR * MARGIN * max_multiplier..=f64::MAX;
    let is_safe = |sum: f64| (sum == 0.0) | safe.contains(&sum);
    if N::WIDE || sums.iter().fold(true, |all, sum| all & is_safe(sum.split().0)) {
        Ok(())
    } else {
        Err(CountError::OutOfRange)
    }
}

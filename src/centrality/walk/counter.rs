//! Picks the method that counts the walks on each side of a node, and runs it.

use std::sync::OnceLock;

use super::arithmetic::buffer_pool;
use super::arithmetic::number::{CountResult, Number};
use super::block::divergence;
use super::factors::{ArcFactors, Factors, UnitFactors, WalkStarts};
use super::iteration::{MAX_LENGTH_ITERATIONS, StopRule};
use super::order::arcs::{Endpoints, TimeDirection, map_in_place};
use super::order::event_order::EventOrder;
use super::recurrence::{AllLengths, OneStep};
use super::rules::StepRules;
use super::sweep::Sweeper;
use super::{cost, iteration};
use crate::centrality::measure::{Algorithm, Counting, Step, Walk, Weighting};
use crate::centrality::outcome::Outcome;
use crate::error::{Code, Error, Result};
use crate::graph::arrays::zeroed;
use crate::graph::{EdgeView, Scores};
use crate::progress::Progress;

/// The share of the progress bar for the attempt in doubles. The rest is for one in wide numbers.
pub(super) const DOUBLES_PROGRESS: f64 = 0.8;

/// With fewer arcs, starting a thread takes longer than the sweep that it would save.
const ARCS_FOR_A_THREAD: usize = 1 << 15;

/// The walks that end with each arc, in a sweep in one direction.
pub(super) struct WalkCounts<N> {
    pub values: Vec<N>,
    /// `Some` if `values` holds `held` under this step, and `None` if it holds F or B themselves.
    step: Option<Step>,
    pub iterations: Option<u32>,
}

impl<N: Number> WalkCounts<N> {
    /// The weight of the walks, by arc. `factors` are those of their direction.
    #[inline(always)]
    pub fn weights(&self, factors: impl Factors) -> impl Fn(usize) -> N {
        let values = self.values.as_slice();
        let alpha = self.step.map(|step| N::of(step.alpha));
        #[inline(always)]
        move |arc| match alpha {
            Some(alpha) => factors.walks(arc, alpha, values[arc]),
            None => values[arc],
        }
    }

    pub fn into_weights(mut self, factors: ArcFactors<'_>, progress: &Progress) -> CountResult<Vec<N>> {
        if let Some(alpha) = self.step.map(|step| N::of(step.alpha)) {
            map_in_place(&mut self.values, progress, |arc, held| factors.walks(arc, alpha, held))?;
        }
        Ok(self.values)
    }
}

pub(super) struct WalkCounter<'a> {
    pub order: EventOrder<'a>,
    rules: StepRules,
    /// Forward and backward. Each is found on the thread of its sweep.
    starts: [OnceLock<Option<WalkStarts>>; 2],
    algorithm: Algorithm,
    /// `None` where one sweep counts the walks of every length.
    pub stop_rule: Option<StopRule>,
    pub two_threads: bool,
}

impl<'a> WalkCounter<'a> {
    /// Fails if the walks cannot be counted as asked, with `alpha` the largest in use and `weightings` those of the sweeps.
    pub fn new(
        edges: &'a EdgeView<'a>,
        counting: Counting,
        alpha: f64,
        weightings: &[Weighting],
        progress: &Progress,
    ) -> Result<Self> {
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
        if !strict && !counting.backtracking {
            let detail = "backtracking=false needs every transition time above 0. Use a delta above 0.";
            return Err(Error::invalid_parameter("backtracking", detail));
        }
        cost::check_cost(edges, counting, weightings, progress)?;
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
        let order = EventOrder::new(edges, progress)?;
        let rules = StepRules::new(&order, counting, weightings, progress)?;
        Ok(Self { order, rules, starts: Default::default(), algorithm, stop_rule, two_threads })
    }

    pub fn factors(&self, direction: TimeDirection) -> ArcFactors<'_> {
        let edges = self.order.edges;
        let starts = &self.starts[usize::from(direction == TimeDirection::Backward)];
        ArcFactors::new(edges.weights(), starts.get_or_init(|| WalkStarts::of(edges, direction)).as_ref())
    }

    pub fn sweeper<N: Number>(
        &self,
        direction: TimeDirection,
        weighting: Weighting,
        progress: &Progress,
    ) -> CountResult<Sweeper<'_, N>> {
        Sweeper::new(&self.order, &self.rules, direction, weighting, progress)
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
        match self.factors(direction) {
            factors if !N::WIDE && factors.are_unit() => {
                self.count_with(UnitFactors, direction, step, progress)
            }
            factors => self.count_with(factors, direction, step, progress),
        }
    }

    fn count_with<N: Number>(
        &self,
        factors: impl Factors,
        direction: TimeDirection,
        step: Step,
        progress: &Progress,
    ) -> CountResult<WalkCounts<N>> {
        if let Some(stop_rule) = self.stop_rule {
            let (values, iterations) =
                iteration::count(&self.order, &self.rules, factors, direction, step, stop_rule, progress)?;
            return Ok(WalkCounts { values, step: None, iterations: Some(iterations) });
        }
        let mut values = buffer_pool::take(self.tails(direction).arcs());
        let recurrence = AllLengths::new(&mut values, step.alpha, factors);
        self.sweeper(direction, step.weighting, progress)?.sweep(recurrence, progress)?;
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
        let given = counts.into_weights(self.factors(direction), progress)?;
        let mut held = zeroed(given.len());
        let recurrence = OneStep { given: &given, held: &mut held };
        self.sweeper(direction, middle, progress)?.sweep(recurrence, progress)?;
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

    pub fn outcome(&self, scores: Scores, iterations: Option<u32>) -> Outcome {
        Outcome { scores, algorithm: Some(self.algorithm), iterations, estimate: false }
    }
}

/// The counter of a temporal walk centrality.
pub(super) fn counter_for<'a>(
    edges: &'a EdgeView<'a>,
    params: &Walk,
    progress: &Progress,
) -> Result<WalkCounter<'a>> {
    WalkCounter::new(
        edges,
        params.counting,
        params.incoming.alpha.max(params.outgoing.alpha),
        &params.weightings(),
        progress,
    )
}

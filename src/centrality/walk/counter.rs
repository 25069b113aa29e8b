//! Picks the method that counts the walks on each side of a node, and runs it.

use std::ops::Range;

use super::arcs::{Ends, LOOKAHEAD, Way, change_all, fetch, strides};
use super::block::divergence;
use super::flow::{OneStep, Onward};
use super::number::{Attempt, FLOOR, Halt, Number};
use super::rounds::{self, MAX_LENGTH_ROUNDS, Until};
use super::route::Route;
use super::spare;
use super::sweep::Sweeper;
use crate::centrality::{Algorithm, Counting, Outcome, Step, Weighting};
use crate::error::{Code, Error, Result};
use crate::graph::memory::zeroed;
use crate::graph::{EdgeView, Scores};
use crate::progress::Progress;

/// With fewer arcs, starting a thread takes longer than the sweep that it would save.
const ARCS_FOR_A_THREAD: usize = 1 << 15;

/// From this many arcs, the scores are summed in two halves. That goes by size alone, and never by
/// the threads at hand, since it decides how they round.
const ARCS_FOR_TWO_SUMS: usize = 1 << 19;

/// What is known of the walks that end with each arc, taken one way.
pub(super) struct Counts<N> {
    pub values: Vec<N>,
    /// With a step, the values are what each arc read under it. Without, they are the weights.
    step: Option<Step>,
    pub rounds: Option<u32>,
}

impl<N: Number> Counts<N> {
    /// The weight of the walks, by arc.
    pub fn weights(&self) -> impl Fn(usize) -> N {
        let (base, scale) = self.step.map_or((N::ZERO, N::ONE), |step| (N::ONE, N::of(step.alpha)));
        let values = self.values.as_slice();
        move |arc| base.plus(scale.times(values[arc]))
    }

    pub fn into_weights(mut self, progress: &Progress) -> Attempt<Vec<N>> {
        if let Some(alpha) = self.step.map(|step| N::of(step.alpha)) {
            change_all(&mut self.values, progress, |held| N::ONE.plus(alpha.times(held)))?;
        }
        Ok(self.values)
    }
}

pub(super) struct Counter<'a> {
    pub route: Route<'a>,
    algorithm: Algorithm,
    /// `None` where one sweep counts the walks of every length.
    pub until: Option<Until>,
    pub two_threads: bool,
}

impl<'a> Counter<'a> {
    /// Fails if the walks cannot be counted as asked, with `alpha` the largest in use.
    pub fn new(edges: &'a EdgeView<'a>, counting: Counting, alpha: f64, progress: &Progress) -> Result<Self> {
        let strict = edges.is_strict();
        let algorithm = match counting.algorithm {
            Algorithm::Auto if strict => Algorithm::Stream,
            Algorithm::Auto => Algorithm::Exact,
            Algorithm::Stream if !strict => {
                let detail = "algorithm stream needs every transition time above 0. \
                              Use algorithm exact or approx, or a delta above 0.";
                return Err(Error::parameter("algorithm", detail));
            }
            chosen => chosen,
        };
        let until = match counting.max_length {
            // A strict walk leaves at most once at each time.
            Some(length) if strict && length as usize >= edges.times.len() => None,
            Some(length) => Some(Until::Length(length)),
            None => (algorithm == Algorithm::Approx).then_some(Until::Tolerance(counting.epsilon)),
        };
        match counting.max_length {
            _ if strict => {}
            None => divergence::check(edges, alpha, progress)?,
            Some(..=MAX_LENGTH_ROUNDS) => {}
            Some(length) => divergence::check(edges, alpha, progress).map_err(|error| {
                if error.code() == Code::Diverges { rounds::too_long(length) } else { error }
            })?,
        }
        let two_threads = Ends::leaving(edges, Way::Forward).arcs() >= ARCS_FOR_A_THREAD;
        Ok(Self { route: Route::new(edges, progress)?, algorithm, until, two_threads })
    }

    pub fn ends(&self, way: Way) -> Ends<'a> {
        Ends::leaving(self.route.edges, way)
    }

    pub fn count<N: Number>(&self, way: Way, step: Step, progress: &Progress) -> Attempt<Counts<N>> {
        if let Some(until) = self.until {
            let (values, rounds) = rounds::count(&self.route, way, step, until, progress)?;
            return Ok(Counts { values, step: None, rounds: Some(rounds) });
        }
        let mut values = spare::take(self.ends(way).arcs());
        let flow = Onward { held: &mut values, alpha: N::of(step.alpha) };
        Sweeper::new(&self.route, way, step.weighting, progress)?.sweep(flow, progress)?;
        Ok(Counts { values, step: Some(step), rounds: None })
    }

    /// For each arc, what its node holds of `counts` when it leaves, with waits weighted by `middle`.
    pub fn held<N: Number>(
        &self,
        way: Way,
        counts: Counts<N>,
        middle: Weighting,
        progress: &Progress,
    ) -> Attempt<Vec<N>> {
        if counts.step.is_some_and(|step| step.weighting == middle) {
            return Ok(counts.values);
        }
        let given = counts.into_weights(progress)?;
        let mut held = zeroed(given.len());
        let flow = OneStep { given: &given, held: &mut held };
        Sweeper::new(&self.route, way, middle, progress)?.sweep(flow, progress)?;
        Ok(held)
    }

    /// Runs two halves of the work: at once, unless the view is small or wide numbers need the memory.
    /// Progress is that of the forward half while both run.
    pub fn both_ways<N: Number, A, B: Send>(
        &self,
        progress: &Progress,
        forward: impl FnOnce(&Progress) -> Attempt<A>,
        backward: impl Fn(&Progress) -> Attempt<B> + Sync,
    ) -> Attempt<(A, B)> {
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

    /// For each node, the sum of `held · weight` over the arcs that leave it this way.
    pub fn totals<N: Number>(
        &self,
        way: Way,
        held: &[N],
        weight: impl Fn(usize) -> N + Sync,
        progress: &Progress,
    ) -> Attempt<Vec<N>> {
        let edges = self.route.edges.len();
        let sum = |edges, progress: &Progress| self.sum_terms(way, edges, held, &weight, progress);
        let (totals, heaviest) = if N::WIDE || held.len() < ARCS_FOR_TWO_SUMS {
            sum(0..edges, progress)?
        } else {
            let ((mut totals, heaviest), (later, other)) = self.both_ways::<N, _, _>(
                progress,
                |progress| sum(0..edges / 2, progress),
                |progress| sum(edges / 2..edges, progress),
            )?;
            totals.iter_mut().zip(later).for_each(|(total, later)| *total = total.plus(later));
            (totals, heaviest.larger(other))
        };
        trust(&totals, heaviest.split().0)?;
        Ok(totals)
    }

    /// [`Counter::totals`] over some of the edges, and the largest weight among them.
    fn sum_terms<N: Number>(
        &self,
        way: Way,
        edges: Range<usize>,
        held: &[N],
        weight: impl Fn(usize) -> N,
        progress: &Progress,
    ) -> Attempt<(Vec<N>, N)> {
        let mut totals: Vec<N> = zeroed(self.route.edges.nodes);
        let mut heaviest = N::ONE;
        for stride in strides(edges.clone()) {
            progress.report((stride.start - edges.start) as f64 / edges.len() as f64)?;
            for (first, nodes) in self.ends(way).columns() {
                for edge in stride.clone() {
                    fetch(&totals, nodes, edge + LOOKAHEAD);
                    let (total, weight) = (&mut totals[nodes[edge].index()], weight(first + edge));
                    *total = total.plus(held[first + edge].times(weight));
                    heaviest = heaviest.larger(weight);
                }
            }
        }
        Ok((totals, heaviest))
    }

    pub fn outcome(&self, scores: Scores, rounds: Option<u32>) -> Outcome {
        Outcome { scores, algorithm: Some(self.algorithm), iterations: rounds, estimate: false }
    }
}

/// Fails if a double among `sums` has overflowed, or is so small that terms which stopped at
/// [`FLOOR`], and were then multiplied by up to `gain`, could show in it.
pub(super) fn trust<N: Number>(sums: &[N], gain: f64) -> Attempt<()> {
    let safe = FLOOR * 1e25 * gain..=f64::MAX;
    let is_safe = |sum: f64| (sum == 0.0) | safe.contains(&sum);
    if N::WIDE || sums.iter().fold(true, |all, sum| all & is_safe(sum.split().0)) {
        Ok(())
    } else {
        Err(Halt::OutOfRange)
    }
}

//! What a sweep computes: what the arcs deposit, and what becomes of what they read.

use super::arcs::{Endpoints, LOOKAHEAD};
use super::number::Number;
use crate::graph::arrays::prefetch;

pub(super) trait Recurrence<N> {
    /// If arcs pass on what they read, the share that they pass on.
    fn alpha(&self) -> Option<f64>;
    fn record(&mut self, arc: usize, prior_sums: N);
    fn walk_weight(&self, arc: usize) -> N;
}

/// Counts walks of any length: an arc brings itself, and `alpha` of what it read.
pub(super) struct AllLengths<'a, N> {
    pub prior_sums: &'a mut [N],
    pub alpha: N,
}

impl<N: Number> Recurrence<N> for AllLengths<'_, N> {
    fn alpha(&self) -> Option<f64> {
        Some(self.alpha.over(N::ONE))
    }

    #[inline(always)]
    fn record(&mut self, arc: usize, prior_sums: N) {
        self.prior_sums[arc] = prior_sums;
    }

    #[inline(always)]
    fn walk_weight(&self, arc: usize) -> N {
        N::ONE.plus(self.alpha.times(self.prior_sums[arc]))
    }
}

/// A backward [`AllLengths`] over the results of a forward one, which it turns into scores as it
/// overwrites them. It needs one array where two sweeps at once need two.
pub(super) struct Scoring<'a, N> {
    pub onward: AllLengths<'a, N>,
    pub tails: Endpoints<'a>,
    pub scores: &'a mut [N],
    /// The largest weight that a forward result has been multiplied by. Kept for doubles only.
    pub max_weight: &'a mut N,
}

impl<N: Number> Recurrence<N> for Scoring<'_, N> {
    fn alpha(&self) -> Option<f64> {
        self.onward.alpha()
    }

    #[inline(always)]
    fn record(&mut self, arc: usize, ahead: N) {
        let prior_sums = std::mem::replace(&mut self.onward.prior_sums[arc], ahead);
        if let Some(coming) = arc.checked_sub(LOOKAHEAD) {
            prefetch(self.scores, self.tails.of(coming));
        }
        let (score, weight) = (&mut self.scores[self.tails.of(arc)], self.onward.walk_weight(arc));
        *score = score.plus(prior_sums.times(weight));
        if !N::WIDE {
            *self.max_weight = self.max_weight.larger(weight);
        }
    }

    #[inline(always)]
    fn walk_weight(&self, arc: usize) -> N {
        self.onward.walk_weight(arc)
    }
}

/// Takes given weights one step: the product with the line graph's matrix, less its alpha.
pub(super) struct OneStep<'a, N> {
    pub given: &'a [N],
    pub prior_sums: &'a mut [N],
}

impl<N: Number> Recurrence<N> for OneStep<'_, N> {
    fn alpha(&self) -> Option<f64> {
        None
    }

    #[inline(always)]
    fn record(&mut self, arc: usize, prior_sums: N) {
        self.prior_sums[arc] = prior_sums;
    }

    #[inline(always)]
    fn walk_weight(&self, arc: usize) -> N {
        self.given[arc]
    }
}

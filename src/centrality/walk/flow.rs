//! What a sweep computes: what the arcs deposit, and what becomes of what they read.

use super::arcs::{Ends, LOOKAHEAD};
use super::number::Number;
use crate::graph::memory::prefetch;

pub(super) trait Flow<N> {
    /// If arcs pass on what they read, the share that they pass on.
    fn alpha(&self) -> Option<f64>;
    fn leave(&mut self, arc: usize, held: N);
    fn brings(&self, arc: usize) -> N;
}

/// Counts walks of any length: an arc brings itself, and `alpha` of what it read.
pub(super) struct Onward<'a, N> {
    pub held: &'a mut [N],
    pub alpha: N,
}

impl<N: Number> Flow<N> for Onward<'_, N> {
    fn alpha(&self) -> Option<f64> {
        Some(self.alpha.over(N::ONE))
    }

    #[inline(always)]
    fn leave(&mut self, arc: usize, held: N) {
        self.held[arc] = held;
    }

    #[inline(always)]
    fn brings(&self, arc: usize) -> N {
        N::ONE.plus(self.alpha.times(self.held[arc]))
    }
}

/// A backward [`Onward`] over the results of a forward one, which it turns into scores as it
/// overwrites them. It needs one array where two sweeps at once need two.
pub(super) struct Scoring<'a, N> {
    pub onward: Onward<'a, N>,
    pub tails: Ends<'a>,
    pub scores: &'a mut [N],
    /// The largest weight that a forward result has been multiplied by. Kept for doubles only.
    pub heaviest: &'a mut N,
}

impl<N: Number> Flow<N> for Scoring<'_, N> {
    fn alpha(&self) -> Option<f64> {
        self.onward.alpha()
    }

    #[inline(always)]
    fn leave(&mut self, arc: usize, ahead: N) {
        let held = std::mem::replace(&mut self.onward.held[arc], ahead);
        if let Some(coming) = arc.checked_sub(LOOKAHEAD) {
            prefetch(self.scores, self.tails.of(coming));
        }
        let (score, weight) = (&mut self.scores[self.tails.of(arc)], self.onward.brings(arc));
        *score = score.plus(held.times(weight));
        if !N::WIDE {
            *self.heaviest = self.heaviest.larger(weight);
        }
    }

    #[inline(always)]
    fn brings(&self, arc: usize) -> N {
        self.onward.brings(arc)
    }
}

/// Takes given weights one step: the product with the line graph's matrix, less its alpha.
pub(super) struct OneStep<'a, N> {
    pub given: &'a [N],
    pub held: &'a mut [N],
}

impl<N: Number> Flow<N> for OneStep<'_, N> {
    fn alpha(&self) -> Option<f64> {
        None
    }

    #[inline(always)]
    fn leave(&mut self, arc: usize, held: N) {
        self.held[arc] = held;
    }

    #[inline(always)]
    fn brings(&self, arc: usize) -> N {
        self.given[arc]
    }
}

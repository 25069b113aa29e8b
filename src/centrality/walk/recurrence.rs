//! The recurrence that a sweep computes: how the weight of the walks that end with an arc follows from its
//! `held`.

use super::arithmetic::number::Number;
use super::factors::{ArcFactors, Factors, UnitFactors};
use super::order::arcs::{Endpoints, LOOKAHEAD};
use crate::graph::arrays::prefetch;

pub(super) trait Recurrence<N> {
    type Factors: Factors;

    fn factors(&self) -> Self::Factors;
    /// The α of the recurrence, or `None` if the weights of the walks are given.
    fn alpha(&self) -> Option<f64>;
    /// Stores the arc's `held`, when it leaves.
    fn record(&mut self, arc: usize, held: N);
    /// The weight of the walks that end with the arc, when it arrives.
    fn walk_weight(&self, arc: usize) -> N;
}

/// Counts walks of any length: F(e) = 1 + `alpha`·held(e), but for the `factors`.
pub(super) struct AllLengths<'a, N, F> {
    factors: F,
    held: &'a mut [N],
    /// As given, and in the number type.
    alpha: (f64, N),
}

impl<'a, N: Number, F> AllLengths<'a, N, F> {
    pub fn new(held: &'a mut [N], alpha: f64, factors: F) -> Self {
        Self { factors, held, alpha: (alpha, N::of(alpha)) }
    }
}

impl<N: Number, F: Factors> Recurrence<N> for AllLengths<'_, N, F> {
    type Factors = F;

    fn factors(&self) -> F {
        self.factors
    }

    fn alpha(&self) -> Option<f64> {
        Some(self.alpha.0)
    }

    #[inline(always)]
    fn record(&mut self, arc: usize, held: N) {
        self.held[arc] = held;
    }

    #[inline(always)]
    fn walk_weight(&self, arc: usize) -> N {
        self.factors.walks(arc, self.alpha.1, self.held[arc])
    }
}

/// A backward [`AllLengths`] over the results of a forward one, which it turns into scores as it
/// overwrites them. It needs one array where two sweeps at once need two.
pub(super) struct Scoring<'a, N> {
    pub all_lengths: AllLengths<'a, N, ArcFactors<'a>>,
    pub tails: Endpoints<'a>,
    pub scores: &'a mut [N],
    /// The largest weight that a forward result has been multiplied by. Kept for doubles only.
    pub max_weight: &'a mut N,
}

impl<'a, N: Number> Recurrence<N> for Scoring<'a, N> {
    type Factors = ArcFactors<'a>;

    fn factors(&self) -> ArcFactors<'a> {
        self.all_lengths.factors
    }

    fn alpha(&self) -> Option<f64> {
        self.all_lengths.alpha()
    }

    #[inline(always)]
    fn record(&mut self, arc: usize, ahead: N) {
        let held = std::mem::replace(&mut self.all_lengths.held[arc], ahead);
        if let Some(coming) = arc.checked_sub(LOOKAHEAD) {
            prefetch(self.scores, self.tails.of(coming));
        }
        let score = &mut self.scores[self.tails.of(arc)];
        let weight = self.all_lengths.walk_weight(arc);
        *score = score.plus(self.all_lengths.factors.term(held, weight));
        if !N::WIDE {
            *self.max_weight = self.max_weight.larger(weight);
        }
    }

    #[inline(always)]
    fn walk_weight(&self, arc: usize) -> N {
        self.all_lengths.walk_weight(arc)
    }
}

/// Extends walks of given weights by one step: the product with the line graph's matrix, without its alpha.
pub(super) struct OneStep<'a, N> {
    pub given: &'a [N],
    pub held: &'a mut [N],
}

impl<N: Number> Recurrence<N> for OneStep<'_, N> {
    type Factors = UnitFactors;

    fn factors(&self) -> UnitFactors {
        UnitFactors
    }

    fn alpha(&self) -> Option<f64> {
        None
    }

    #[inline(always)]
    fn record(&mut self, arc: usize, held: N) {
        self.held[arc] = held;
    }

    #[inline(always)]
    fn walk_weight(&self, arc: usize) -> N {
        self.given[arc]
    }
}

//! 1 / (offset + w) as a sum of exponentials in w, each of which needs only one running sum.
//!
//! 1/x is the integral of exp(s − x·eˢ) over all s. For x from 1 to T, the substitution
//! s = u − e⁻ᵘ − ln T makes both tails vanish so fast that the trapezoid rule reaches a relative
//! error near 1e-14 with 50 to 100 terms. Every term is positive, so nothing cancels.

use std::f64::consts::{LOG2_E, PI};

use crate::centrality::walk::number::halve;
use crate::centrality::walk::simd::LANES;

/// ln(1 / 1e-14)
const PRECISION: f64 = 32.24;
const STEP: f64 = 0.88 * PI * PI / PRECISION;
const FIRST: f64 = -3.6;

/// A term that has halved this often counts for nothing beside the slower ones.
const SPENT: f64 = 56.0;

#[derive(Default)]
pub(in crate::centrality::walk) struct Exponentials {
    /// Halvings per tick, ascending.
    rates: Vec<f64>,
    weights: Vec<f64>,
}

impl Exponentials {
    /// How many terms serve for waits up to `longest`: a multiple of [`LANES`].
    pub fn terms(offset: f64, longest: f64) -> usize {
        let last = (longest / offset).ln_1p() + PRECISION.ln();
        (((last - FIRST) / STEP) as usize + 2).next_multiple_of(LANES)
    }

    pub fn new(offset: f64, longest: f64) -> Self {
        let term = |index: usize| {
            let u = FIRST + index as f64 * STEP;
            let rate = (u - (-u).exp()).exp() / (offset + longest);
            (rate * LOG2_E, STEP * (1.0 + (-u).exp()) * rate * (-rate * offset).exp())
        };
        let (rates, weights) = (0..Self::terms(offset, longest)).map(term).unzip();
        Self { rates, weights }
    }

    pub fn len(&self) -> usize {
        self.rates.len()
    }

    /// Adds `weight` to `sums`, and then lets them wait for `wait` ticks.
    #[inline(always)]
    pub fn advance(&self, sums: &mut [f64], weight: f64, wait: f64) {
        for (sums, rates) in sums.as_chunks_mut::<LANES>().0.iter_mut().zip(self.rates.as_chunks::<LANES>().0)
        {
            *sums = if rates[0] * wait < SPENT {
                decayed(sums.map(|sum| sum + weight), *rates, wait)
            } else {
                [0.0; LANES]
            };
        }
    }

    /// Σ weight / (offset + its wait), `wait` ticks after the last [`Exponentials::advance`].
    #[inline(always)]
    pub fn read(&self, sums: &[f64], wait: f64) -> f64 {
        let terms = self.rates.as_chunks::<LANES>().0.iter().zip(self.weights.as_chunks::<LANES>().0);
        let mut total = [0.0; LANES];
        for (sums, (rates, weights)) in sums.as_chunks::<LANES>().0.iter().zip(terms) {
            if rates[0] * wait >= SPENT {
                break;
            }
            let sums = decayed(*sums, *rates, wait);
            for lane in 0..LANES {
                total[lane] += sums[lane] * weights[lane];
            }
        }
        total.iter().sum()
    }
}

#[inline(always)]
fn decayed(mut sums: [f64; LANES], rates: [f64; LANES], wait: f64) -> [f64; LANES] {
    for lane in 0..LANES {
        let halvings = rates[lane] * wait;
        sums[lane] = halve(sums[lane], if halvings < 2.0 * SPENT { halvings } else { 2.0 * SPENT });
    }
    sums
}

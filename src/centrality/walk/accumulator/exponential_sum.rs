//! 1 / (offset + w) as a sum of exponentials in w, each of which needs only one running sum.
//!
//! 1/x is the integral of exp(s − x·eˢ) over all s. For x from 1 to T, the substitution
//! s = u − e⁻ᵘ − ln T makes both tails vanish so fast that the trapezoid rule reaches a relative
//! error near 1e-14 with 50 to 100 terms. Every term is positive, so nothing cancels.
//!
//! A wait is a whole number of ticks, so the decay of each sum is looked up in a table, one digit of the
//! wait at a time.

use std::array::from_fn;
use std::f64::consts::PI;

use bytemuck::Zeroable;

use crate::centrality::walk::arithmetic::simd::LANES;

/// ln(1 / 1e-14)
const PRECISION: f64 = 32.24;
/// The step in u of the trapezoid rule, whose error is about exp(−π² / step), with a margin.
const QUADRATURE_STEP: f64 = 0.88 * PI * PI / PRECISION;
/// The first u: below it, exp(−e⁻ᵘ) is less than the precision.
const FIRST_ABSCISSA: f64 = -3.6;

/// The bits of a digit, and the digits of a wait that one pass over the sums applies.
const BITS: usize = 7;
const DIGITS: usize = 3;
const BASE: usize = 1 << BITS;

/// One number for each of [`LANES`] terms, in one cache line.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(super) struct CacheLine([f64; LANES]);

#[derive(Default)]
pub(super) struct ExponentialSum {
    /// The terms are in order of their rate of decay, the slowest first.
    weights: Vec<CacheLine>,
    /// By place and digit of a wait: the fraction of each sum that decays during it. The remaining fraction
    /// is near 1 at a hub, and storing that would repeat its rounding error a million times.
    losses: Vec<CacheLine>,
    /// By the highest bit of a wait: how many lines of sums do not decay to 0 during it.
    surviving: Vec<usize>,
}

impl ExponentialSum {
    /// How many lines of terms serve for waits from 1 to `longest`.
    pub fn lines_for(offset: f64, longest: u64) -> usize {
        let last = (longest as f64 / (offset + 1.0)).ln_1p() + PRECISION.ln();
        (((last - FIRST_ABSCISSA) / QUADRATURE_STEP) as usize + 2).div_ceil(LANES)
    }

    fn rows_for(longest: u64) -> usize {
        bits(longest).div_ceil(BITS).next_multiple_of(DIGITS) * BASE
    }

    /// The most bytes that the tables take.
    pub fn memory() -> usize {
        // Beside the losses: one row of rates, and one of weights.
        const OTHER_ROWS: usize = 2;
        (Self::rows_for(u64::MAX) + OTHER_ROWS) * Self::lines_for(0.0, u64::MAX) * size_of::<CacheLine>()
    }

    pub fn new(offset: f64, longest: u64) -> Self {
        let lines = Self::lines_for(offset, longest);
        let by_term = |value: &dyn Fn(f64, f64) -> f64| -> Vec<CacheLine> {
            let term = |index: usize| {
                let u = FIRST_ABSCISSA + index as f64 * QUADRATURE_STEP;
                value(u, (u - (-u).exp()).exp() / (offset + 1.0 + longest as f64))
            };
            (0..lines).map(|line| CacheLine(from_fn(|lane| term(line * LANES + lane)))).collect()
        };
        let rates = by_term(&|_, rate| rate);
        let weights =
            by_term(&|u, rate| QUADRATURE_STEP * (1.0 + (-u).exp()) * rate * (-rate * offset).exp());

        let mut losses = bytemuck::zeroed_vec::<CacheLine>(Self::rows_for(longest) * lines);
        let mut surviving = Vec::new();
        for bit in 0..bits(longest) {
            let loss =
                |rates: &CacheLine| CacheLine(rates.0.map(|rate| -(-rate * (1u64 << bit) as f64).exp_m1()));
            let of_bit: Vec<CacheLine> = rates.iter().map(loss).collect();
            surviving.push(of_bit.partition_point(|line| line.0[0] < 1.0));
            // Fill in the digits whose highest bit this is, from the smaller digits.
            let place = &mut losses[bit / BITS * BASE * lines..];
            let (lower, higher) = place.split_at_mut(lines << (bit % BITS));
            for ((both, rest), first) in higher.iter_mut().zip(lower).zip(of_bit.iter().cycle()) {
                both.0 = from_fn(|lane| first.0[lane] + (1.0 - first.0[lane]) * rest.0[lane]);
            }
        }
        Self { weights, losses, surviving }
    }

    pub fn lines(&self) -> usize {
        self.weights.len()
    }

    /// How many lines of sums are not 0 after a wait of 1 tick or more.
    #[inline(always)]
    pub fn surviving(&self, wait: u64) -> usize {
        self.surviving[wait.ilog2() as usize]
    }

    /// Adds `weight` to `sums` and decays them by `wait`. Returns, by lane, the sum over all deposits of
    /// weight / (offset + time since the deposit).
    #[inline(always)]
    pub fn advance(&self, sums: &mut [CacheLine], mut weight: f64, mut wait: u64) -> [f64; LANES] {
        let mut place = 0;
        loop {
            let row = |digit: usize| {
                let row = (place + digit) * BASE + (wait >> (digit * BITS)) as usize % BASE;
                &self.losses[row * self.lines()..][..sums.len()]
            };
            let rows: [&[CacheLine]; DIGITS] = [row(0), row(1), row(2)];
            let weights = &self.weights[..sums.len()];
            let mut total = [0.0; LANES];
            for (line, sums) in sums.iter_mut().enumerate() {
                let mut left = sums.0;
                for (lane, sum) in left.iter_mut().enumerate() {
                    *sum += weight;
                    for losses in rows {
                        *sum -= *sum * losses[line].0[lane];
                    }
                    total[lane] += *sum * weights[line].0[lane];
                }
                sums.0 = left;
            }
            weight = 0.0;
            wait >>= DIGITS * BITS;
            place += DIGITS;
            if wait == 0 {
                return total;
            }
        }
    }
}

impl CacheLine {
    pub fn scale(&mut self, factor: f64) {
        self.0 = self.0.map(|sum| sum * factor);
    }
}

fn bits(number: u64) -> usize {
    (u64::BITS - number.leading_zeros()) as usize
}

//! The two number types that walks are counted in: doubles first, and [`Score`]s where those fail.
//!
//! Walk counts grow exponentially, and a short half-life shrinks them as fast. Every algorithm is
//! written once over [`Number`], and gives up with [`CountError::OutOfRange`] when a double will not do.

use bytemuck::Pod;

use crate::error::{Error, Result};
use crate::graph::{Score, Scores};

/// Why an attempt in one number type ended early.
#[derive(Debug)]
pub(in crate::centrality::walk) enum CountError {
    OutOfRange,
    Failed(Error),
}

impl From<Error> for CountError {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(in crate::centrality::walk) type CountResult<T> = Result<T, CountError>;

/// The result of the attempt in doubles, or else that of the attempt in wide numbers.
pub(in crate::centrality::walk) fn or_in_wide_numbers<T>(
    plain: CountResult<T>,
    wide: impl FnOnce() -> CountResult<T>,
) -> Result<T> {
    let result = if matches!(plain, Err(CountError::OutOfRange)) { wide() } else { plain };
    result.map_err(|error| match error {
        CountError::OutOfRange => Error::internal("A walk count left the range of wide numbers."),
        CountError::Failed(error) => error,
    })
}

/// A double that decays stops here, so that 0 always means that no walk passes.
pub(in crate::centrality::walk) const UNDERFLOW_FLOOR: f64 = 1e-290;

/// Fails if a double among `sums` has overflowed, or is so small that terms which stopped at
/// [`UNDERFLOW_FLOOR`], and were then multiplied by up to `max_multiplier`, could show in it.
pub(in crate::centrality::walk) fn check_range<N: Number>(
    sums: &[N],
    max_multiplier: f64,
) -> CountResult<()> {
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

/// A weight of walks: never negative.
pub(in crate::centrality::walk) trait Number:
    Pod + PartialEq + Send + Sync
{
    const ZERO: Self;
    const ONE: Self;
    const WIDE: bool;

    /// `value · 2^exponent`. The exponent is 0 unless the type is wide.
    fn join(value: f64, exponent: f64) -> Self;
    /// The inverse of [`Number::join`].
    fn split(self) -> (f64, f64);
    fn plus(self, other: Self) -> Self;
    /// `self − other`, or 0 if that is less.
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// `self · 2^−halvings`, for `halvings` of 0 or more.
    fn halved(self, halvings: f64) -> Self;
    /// `self / other`, which may round to 0 or infinity.
    fn over(self, other: Self) -> f64;
    fn exceeds(self, other: Self) -> bool;
    fn into_scores(scores: Vec<Self>) -> Scores;

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::join(value, 0.0)
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        if other.exceeds(self) { other } else { self }
    }

    /// The number, which has `a · b` as a term. But `instead`, if it is a double below `least` and neither
    /// factor is 0.
    #[inline(always)]
    fn unless_below(self, least: f64, [a, b]: [Self; 2], instead: f64) -> Self {
        const TOP_BIT: u64 = 1 << 63;
        // Factors of 0 are common and unpredictable, so they must not get a branch of their own. Doubles that are
        // not negative order as their bits do, and only the bits of 0 borrow from the top bit.
        let [value, a, b] = [self, a, b].map(|number| number.split().0.to_bits());
        let has_zero_factor = (a.wrapping_sub(1) | b.wrapping_sub(1)) & TOP_BIT;
        if !Self::WIDE && (value | has_zero_factor) < least.to_bits() {
            std::hint::cold_path();
            return Self::of(instead);
        }
        self
    }

    /// Fails if the number has overflowed.
    #[inline(always)]
    fn in_range(self) -> CountResult<Self> {
        if self.split().0.is_finite() { Ok(self) } else { Err(CountError::OutOfRange) }
    }
}

impl Number for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const WIDE: bool = false;

    #[inline(always)]
    fn join(value: f64, _: f64) -> Self {
        value
    }

    #[inline(always)]
    fn split(self) -> (f64, f64) {
        (self, 0.0)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        if self < other { 0.0 } else { self - other }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }

    #[inline(always)]
    fn halved(self, halvings: f64) -> Self {
        let value = if halvings <= 1000.0 {
            halve(self, halvings)
        } else {
            halve(halve(self, 1000.0), (halvings - 1000.0).min(1000.0))
        };
        if value < UNDERFLOW_FLOOR && self > 0.0 { UNDERFLOW_FLOOR } else { value }
    }

    #[inline(always)]
    fn over(self, other: Self) -> f64 {
        self / other
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> bool {
        self > other
    }

    fn into_scores(scores: Vec<Self>) -> Scores {
        Scores::Plain(scores)
    }
}

impl Number for Score {
    const ZERO: Self = Self { mantissa: 0.0, exponent: 0.0 };
    const ONE: Self = Self { mantissa: 1.0, exponent: 0.0 };
    const WIDE: bool = true;

    #[inline(always)]
    fn join(value: f64, exponent: f64) -> Self {
        if !value.is_normal() {
            return Self::new(value, exponent);
        }
        let own = (value.to_bits() >> 52) as i64 - 1023;
        let mantissa = f64::from_bits(value.to_bits().wrapping_sub((own as u64) << 52));
        Self { mantissa, exponent: exponent + own as f64 }
    }

    #[inline(always)]
    fn split(self) -> (f64, f64) {
        (self.mantissa, self.exponent)
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        if self.mantissa == 0.0 || other.mantissa == 0.0 {
            return Self {
                mantissa: self.mantissa + other.mantissa,
                exponent: self.exponent + other.exponent,
            };
        }
        let top = if self.exponent > other.exponent { self.exponent } else { other.exponent };
        let aligned = |part: Self| part.mantissa * power_of_two(part.exponent - top);
        Self::join(aligned(self) + aligned(other), top)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        if !self.exceeds(other) {
            return Self::ZERO;
        }
        let unit = Self { mantissa: 1.0, ..self };
        Self::join(self.mantissa - other.over(unit), self.exponent)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self::join(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }

    #[inline(always)]
    fn halved(self, halvings: f64) -> Self {
        let whole = if halvings < 1e18 { halvings as i64 as f64 } else { halvings };
        Self::join(halve(self.mantissa, halvings - whole), self.exponent - whole)
    }

    #[inline(always)]
    fn over(self, other: Self) -> f64 {
        if self.mantissa == 0.0 {
            return 0.0;
        }
        self.mantissa / other.mantissa * power_of_two(self.exponent - other.exponent)
    }

    #[inline(always)]
    fn exceeds(self, other: Self) -> bool {
        if self.mantissa == 0.0 || other.mantissa == 0.0 || self.exponent == other.exponent {
            return self.mantissa > other.mantissa;
        }
        self.exponent > other.exponent
    }

    fn into_scores(scores: Vec<Self>) -> Scores {
        Scores::Wide(scores)
    }
}

/// Adding this to a small double rounds it to a whole number, which the lowest bits then hold.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// 2 to a whole `exponent`; 0 or infinity outside the range of a double.
#[inline(always)]
pub(in crate::centrality::walk) fn power_of_two(exponent: f64) -> f64 {
    f64::from_bits((exponent.clamp(-1023.0, 1024.0) + (ROUNDER + 1023.0)).to_bits() << 52)
}

/// `value · 2^−halvings`, for `halvings` from 0 to 1000.
///
/// A factor just below 1 would repeat its rounding error a million times at a hub, so the factor is never
/// formed: the small change is computed, and added.
#[inline(always)]
pub(in crate::centrality::walk) fn halve(value: f64, halvings: f64) -> f64 {
    let rounded = halvings + ROUNDER;
    let shifted = value * f64::from_bits(1023u64.wrapping_sub(rounded.to_bits()) << 52);
    let y = (rounded - ROUNDER - halvings) * std::f64::consts::LN_2;
    // Taylor's series of e^y − 1, to y^12 for |y| ≤ 0.35, in three independent parts.
    let y2 = y * y;
    let y4 = (y * y) * (y * y);
    let part = |a: f64, b: f64, c: f64, d: f64| (1.0 / a + y * (1.0 / b)) + y2 * (1.0 / c + y * (1.0 / d));
    let high = part(120.0, 720.0, 5040.0, 40320.0) + y4 * part(362880.0, 3628800.0, 39916800.0, 479001600.0);
    shifted + shifted * (y * (part(1.0, 2.0, 6.0, 24.0) + y4 * high))
}

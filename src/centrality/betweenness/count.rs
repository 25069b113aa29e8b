//! Numbers of paths, which can double with every edge.

use crate::graph::Score;

/// A number that is not negative. Its default is 0.
pub(super) trait PathCount: Copy + Default {
    const ONE: Self;

    fn plus(self, other: Self) -> Self;

    fn inverse(self) -> Self;

    /// A product that is known not to overflow a double. It is 0 only if a factor is.
    fn times(self, other: Self) -> f64;

    /// Whether billions of such numbers can be added, and the sum inverted, within range.
    fn is_safe(self) -> bool;
}

impl PathCount for f64 {
    const ONE: Self = 1.0;

    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }

    #[inline]
    fn inverse(self) -> Self {
        1.0 / self
    }

    #[inline]
    fn times(self, other: Self) -> f64 {
        self * other
    }

    #[inline]
    fn is_safe(self) -> bool {
        self < 1e280
    }
}

impl PathCount for Score {
    const ONE: Self = Self { mantissa: 1.0, exponent: 0.0 };

    fn plus(self, other: Self) -> Self {
        if self.mantissa == 0.0 || other.mantissa == 0.0 {
            return if self.mantissa == 0.0 { other } else { self };
        }
        let (large, small) = if self.exponent < other.exponent { (other, self) } else { (self, other) };
        let aligned = Self { exponent: small.exponent - large.exponent, ..small };
        Self::new(large.mantissa + aligned.value().unwrap_or(0.0), large.exponent)
    }

    fn inverse(self) -> Self {
        Self::new(1.0 / self.mantissa, -self.exponent)
    }

    fn times(self, other: Self) -> f64 {
        let product = Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent);
        product.value().unwrap_or(f64::MIN_POSITIVE)
    }

    fn is_safe(self) -> bool {
        true
    }
}

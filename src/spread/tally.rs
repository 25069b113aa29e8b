//! The mean and error of counts. The sums are integers, so the order of adding cannot change a digit.

use std::iter::Sum;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Tally {
    count: u64,
    sum: u128,
    squares: u128,
}

impl Tally {
    #[inline]
    pub fn add(&mut self, value: u32) {
        self.count += 1;
        self.sum += u128::from(value);
        self.squares += u128::from(value).pow(2);
    }

    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.count.max(1) as f64
    }

    /// The sample's standard deviation. The tally must hold fewer than 2^32 values.
    pub fn deviation(&self) -> f64 {
        let count = u128::from(self.count);
        let pairs = count * count.saturating_sub(1);
        ((count * self.squares - self.sum * self.sum) as f64 / pairs.max(1) as f64).sqrt()
    }

    /// The standard error of the mean.
    pub fn error(&self) -> f64 {
        self.deviation() / (self.count.max(1) as f64).sqrt()
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |all, part| Self {
            count: all.count + part.count,
            sum: all.sum + part.sum,
            squares: all.squares + part.squares,
        })
    }
}

//! A stretch of time cut into equal spans of whole ticks.

use super::EdgeView;
use crate::time::Time;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Buckets {
    first: Time,
    width: Time,
    pub count: usize,
}

impl Buckets {
    /// At most `most` spans that together hold every departure.
    pub fn over(edges: &EdgeView<'_>, most: u32) -> Self {
        let first = edges.times.first().copied().unwrap_or(0);
        let last = edges.times.last().copied().unwrap_or(-1);
        let ticks = (i128::from(last) - i128::from(first) + 1) as u128;
        let width = ticks.div_ceil(most.max(1).into()).max(1);
        Self {
            first: edges.clock.time(first),
            width: edges.clock.time(width as i128),
            count: ticks.div_ceil(width) as usize,
        }
    }

    /// The span of a departure.
    pub fn index(&self, time: Time) -> usize {
        ((time - self.first).0 / self.width.0) as usize
    }

    /// A span holds the times from the first of these up to, and without, the second.
    pub fn bounds(&self, index: usize) -> (Time, Time) {
        let from = self.first + Time(self.width.0 * index as i128);
        (from, from + self.width)
    }
}

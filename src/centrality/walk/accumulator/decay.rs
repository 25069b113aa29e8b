//! The weightings under which all of a node's walks decay alike, so that any sum of them can be kept as one number.

use bytemuck::Zeroable;

use crate::centrality::walk::arithmetic::number::Number;

pub(in crate::centrality::walk) trait Decay: Copy {
    /// The time that a sum was last decayed to, if that matters.
    type Since: Copy + Zeroable;

    fn since(time: u64) -> Self::Since;

    /// What `sum` at `since` has become by the later time `until`.
    fn between<N: Number>(self, sum: N, since: Self::Since, until: Self::Since) -> N;

    /// What `sum` at `since` weighs for an arc that leaves at `time`.
    fn read<N: Number>(self, sum: N, since: Self::Since, time: u64) -> N;
}

/// k(w) = 1
#[derive(Clone, Copy)]
pub(in crate::centrality::walk) struct NoDecay;

impl Decay for NoDecay {
    type Since = ();

    #[inline(always)]
    fn since(_: u64) {}

    #[inline(always)]
    fn between<N: Number>(self, sum: N, (): (), (): ()) -> N {
        sum
    }

    #[inline(always)]
    fn read<N: Number>(self, sum: N, (): (), _: u64) -> N {
        sum
    }
}

/// k(w) = 2^(−w / half-life)
#[derive(Clone, Copy)]
pub(in crate::centrality::walk) struct ExponentialDecay {
    halvings_per_tick: f64,
    slack: f64,
}

impl ExponentialDecay {
    /// `half_life` and `slack` are in ticks.
    pub fn new(half_life: f64, slack: f64) -> Self {
        Self { halvings_per_tick: half_life.recip(), slack }
    }
}

impl Decay for ExponentialDecay {
    type Since = u64;

    #[inline(always)]
    fn since(time: u64) -> u64 {
        time
    }

    #[inline(always)]
    fn between<N: Number>(self, sum: N, since: u64, until: u64) -> N {
        sum.halved((until - since) as f64 * self.halvings_per_tick)
    }

    #[inline(always)]
    fn read<N: Number>(self, sum: N, since: u64, time: u64) -> N {
        sum.halved(((time - since) as f64 + self.slack) * self.halvings_per_tick)
    }
}

/// A sum, and the time that it was last decayed to.
#[derive(Clone, Copy, Zeroable)]
#[zeroable(bound = "N: Zeroable, D: Decay")]
pub(super) struct DecayingSum<N, D: Decay> {
    pub sum: N,
    pub since: D::Since,
}

impl<N: Number, D: Decay> DecayingSum<N, D> {
    /// The sum at `time`, which is not earlier than any deposit.
    #[inline(always)]
    pub fn at(self, decay: D, time: u64) -> N {
        decay.between(self.sum, self.since, D::since(time))
    }

    #[inline(always)]
    pub fn deposit(&mut self, decay: D, time: u64, weight: N) {
        *self = Self { sum: self.at(decay, time).plus(weight), since: D::since(time) };
    }

    #[inline(always)]
    pub fn read(self, decay: D, time: u64) -> N {
        decay.read(self.sum, self.since, time)
    }
}

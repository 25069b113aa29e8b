//! Random numbers that depend only on the seed, the run and the node.
//!
//! So a run is the same on any thread, and the same edges pass the spread on whichever nodes are picked.
//! Such common random numbers let a few runs tell two sets of picks apart.

use std::convert::Infallible;

use rand_distr::{Distribution, Exp1};

/// 2^64 divided by the golden ratio. Its multiples fill the range as evenly as any can.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// SplitMix64 (Steele, Lea and Flood, 2014).
fn hash(key: u64, index: u64) -> u64 {
    let z = key.wrapping_add(index.wrapping_mul(GOLDEN));
    let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ z >> 31
}

/// Runs for different purposes are independent. In particular no reported run has helped to choose a plan.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Report,
    Calibrate,
    RandomPicks,
    Validate,
    Gains { round: u32 },
    Race { round: u32 },
}

/// The runs for one purpose.
#[derive(Clone, Copy)]
pub(super) struct Series {
    key: u64,
    /// Whether its runs start at all nodes about equally often, which lowers the variance. Reported runs are
    /// independent of each other instead, so that their standard error is right.
    is_stratified: bool,
}

impl Series {
    pub fn new(seed: u64, purpose: Purpose) -> Self {
        let number = match purpose {
            Purpose::Report => 1,
            Purpose::Calibrate => 2,
            Purpose::RandomPicks => 3,
            Purpose::Validate => 4,
            Purpose::Gains { round } => 5 + 2 * u64::from(round),
            Purpose::Race { round } => 6 + 2 * u64::from(round),
        };
        Self { key: hash(hash(seed, 1), number), is_stratified: purpose != Purpose::Report }
    }

    pub fn run(self, number: u64) -> Run {
        let key = hash(self.key, number + 1);
        let evenly = self.key.wrapping_add(number.wrapping_mul(GOLDEN));
        Run { key, origin: if self.is_stratified { evenly } else { hash(!key, 1) } }
    }
}

/// The randomness of one run.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    key: u64,
    origin: u64,
}

impl Run {
    /// Which of `count` nodes it starts at.
    pub fn origin(self, count: usize) -> usize {
        ((u128::from(self.origin) * count as u128) >> 64) as usize
    }

    /// A tick from `first` to `last`.
    pub fn tick(self, first: i64, last: i64) -> i64 {
        fastrand::Rng::with_seed(hash(!self.key, 2)).i64(first..=last)
    }

    /// Independent for each `index`.
    #[inline]
    pub fn stream(self, index: u32) -> Stream {
        Stream(hash(self.key, index.into()))
    }
}

/// The state of a generator, as a plain number that an array of nodes can hold.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(super) struct Stream(u64);

impl Stream {
    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        let mut generator = fastrand::Rng::with_seed(self.0);
        let bits = generator.u64(..);
        self.0 = generator.get_seed();
        bits
    }

    /// With mean 1.
    #[inline(always)]
    pub fn exponential(&mut self) -> f64 {
        Exp1.sample(self)
    }

    pub fn shuffle<T>(self, items: &mut [T]) {
        fastrand::Rng::with_seed(self.0).shuffle(items);
    }
}

impl rand_core::TryRng for Stream {
    type Error = Infallible;

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.word())
    }

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.try_next_u64().map(|bits| bits as u32)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}

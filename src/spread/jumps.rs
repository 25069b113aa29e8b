//! Draws the number of misses before a hit, where all contacts have one chance, with one random word and no logarithm.
//!
//! It is Walker's alias method over the first [`OUTCOMES`] numbers. The last of them stands for itself or any more,
//! and since misses have no memory, the rest is then drawn afresh.

use super::random::Stream;

const BITS: u32 = 10;
const OUTCOMES: usize = 1 << BITS;
const LAST: u32 = OUTCOMES as u32 - 1;

/// A slot has two outcomes: its own number, and an alias. Its high bits are the chance of the first, and its low
/// [`BITS`] the alias.
pub(super) struct JumpTable(Box<[u64; OUTCOMES]>);

impl JumpTable {
    /// `None` if so many jumps would go beyond the table that a logarithm is quicker.
    pub fn new(hazard: f64) -> Option<Self> {
        const MOST_BEYOND: f64 = 0.2;
        let at_least = |misses: usize| (-hazard * misses as f64).exp();
        if at_least(OUTCOMES - 1) > MOST_BEYOND {
            return None;
        }
        let chance =
            |misses| at_least(misses) * if misses == OUTCOMES - 1 { 1.0 } else { -(-hazard).exp_m1() };
        let mut loads: Vec<f64> = (0..OUTCOMES).map(|misses| chance(misses) * OUTCOMES as f64).collect();
        let (mut light, mut heavy): (Vec<_>, Vec<_>) = (0..OUTCOMES).partition(|&slot| loads[slot] < 1.0);
        let mut slots = Box::new(std::array::from_fn(|slot| slot as u64));
        while let (Some(slot), Some(&alias)) = (light.pop(), heavy.last()) {
            slots[slot] = (loads[slot] * 2f64.powi(64)) as u64 >> BITS << BITS | alias as u64;
            loads[alias] -= 1.0 - loads[slot];
            if loads[alias] < 1.0 {
                light.extend(heavy.pop());
            }
        }
        Some(Self(slots))
    }

    #[inline(always)]
    pub fn draw(&self, stream: &mut Stream) -> u32 {
        let mut misses = 0u32;
        loop {
            let word = stream.word();
            let own = word as u32 & LAST;
            let slot = self.0[word as usize % OUTCOMES];
            let drawn =
                std::hint::select_unpredictable(word | u64::from(LAST) < slot, own, slot as u32 & LAST);
            misses = misses.wrapping_add(drawn);
            if drawn != LAST {
                return misses;
            }
        }
    }
}

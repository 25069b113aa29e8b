//! How much memory each upload may grow to. [`upload`](super::upload) gives the rule.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The claim of every upload.
#[derive(Default)]
pub(super) struct ClaimTable(Mutex<Claims>);

#[derive(Default)]
pub(super) struct Claims {
    pub entries: HashMap<u64, Claim>,
    last_id: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Claim {
    pub bytes: u64,
    /// The bytes that the upload holds while it waits for more, and 0 while it does not wait.
    pub stalled: u64,
}

impl ClaimTable {
    pub fn locked(&self) -> MutexGuard<'_, Claims> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Claims {
    pub fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub fn entry(&mut self, id: u64) -> &mut Claim {
        self.entries.entry(id).or_default()
    }

    fn others(&self, id: u64) -> impl Iterator<Item = &Claim> {
        self.entries.iter().filter(move |(other, _)| **other != id).map(|(_, claim)| claim)
    }

    fn largest_other(&self, id: u64) -> u64 {
        self.others(id).map(|other| other.bytes).max().unwrap_or(0)
    }

    /// Raises a claim to `bytes`, and returns false if it must wait.
    pub fn raise(&mut self, id: u64, bytes: u64, limit: u64) -> bool {
        let own = self.entry(id).bytes;
        let largest = self.largest_other(id);
        let all = self.others(id).fold(bytes, |sum, other| sum.saturating_add(other.bytes));
        let is_largest_or_enough = own >= bytes.min(largest);
        let leaves_half_for_largest = all <= limit && all - largest.max(bytes) <= limit / 2;
        let is_granted = is_largest_or_enough || leaves_half_for_largest;
        if is_granted {
            self.entry(id).bytes = own.max(bytes);
        }
        is_granted
    }

    /// Whether this is the largest claim, and the uploads that wait for it hold the memory that it needs.
    pub fn is_deadlocked(&mut self, id: u64, bytes: u64, limit: u64) -> bool {
        self.entry(id).bytes >= self.largest_other(id)
            && self.others(id).map(|other| other.stalled).sum::<u64>() > limit - bytes
    }
}

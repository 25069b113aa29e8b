//! A share of the memory budget.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

/// Bytes of the budget, released when this is dropped.
pub(crate) struct Reservation {
    /// The sum of all reservations.
    used: Arc<AtomicU64>,
    bytes: u64,
}

impl Reservation {
    /// For `bytes` that have just been added to `used`.
    pub(super) fn counted_in(used: &Arc<AtomicU64>, bytes: u64) -> Self {
        Self { used: Arc::clone(used), bytes }
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Moves up to `bytes` into a reservation of their own.
    pub fn split(&mut self, bytes: u64) -> Self {
        let bytes = bytes.min(self.bytes);
        self.bytes -= bytes;
        Self::counted_in(&self.used, bytes)
    }

    pub fn join(&mut self, mut other: Self) {
        self.bytes += std::mem::take(&mut other.bytes);
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.used.fetch_sub(self.bytes, SeqCst);
    }
}

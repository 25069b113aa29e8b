//! Reservations for uploads, which learn how much memory they need while they already hold some.
//!
//! If uploads simply took what is free, several would fill the budget halfway through their files, and none
//! could finish. So, as in the banker's algorithm, each states a *claim* before it reserves, and the claims
//! of all but the largest stay within half of the budget. The largest can therefore always grow to the other
//! half, finish, and let the next go on. Claims order uploads only: jobs may use whatever is not reserved
//! yet.

#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

use super::memory::{MemoryBudget, REQUEST_TIMEOUT, RETRY_INTERVAL, Waiter, busy};
use super::reservation::Reservation;
use crate::error::Result;
use crate::ingest;
use crate::progress::Progress;

/// An upload's first claim is a guess, so it leaves this part of the budget for small uploads.
const HEADROOM_DIVISOR: u64 = 8;

/// A reservation that may grow, and its claim, which is never smaller.
pub(crate) struct UploadReservation {
    id: u64,
    budget: Arc<MemoryBudget>,
    reservation: Reservation,
}

impl UploadReservation {
    /// Waits until an upload of `length` bytes, or 0 if that is unknown, may start. It holds no memory
    /// meanwhile.
    pub async fn for_upload(budget: &Arc<MemoryBudget>, length: u64) -> Result<Self> {
        let id = budget.claims.locked().next_id();
        let mut upload = Self { id, budget: Arc::clone(budget), reservation: budget.nothing() };
        let headroom = budget.limit / HEADROOM_DIVISOR;
        let buffers = ingest::BUFFER_BYTES.min(headroom);
        upload
            .claim(ingest::likely_memory(length).saturating_add(buffers).min(budget.limit - headroom))
            .await?;
        upload.reservation = budget.reserve(buffers, Waiter::Request).await?;
        Ok(upload)
    }

    /// Waits until the claim may be raised to `total` bytes.
    pub async fn claim(&mut self, total: u64) -> Result<()> {
        self.budget.check_fits(total)?;
        let start = Instant::now();
        while !self.try_claim(total) {
            if start.elapsed() > REQUEST_TIMEOUT {
                return Err(busy());
            }
            self.set_stalled(true);
            tokio::time::sleep(RETRY_INTERVAL).await;
        }
        self.set_stalled(false);
        Ok(())
    }

    /// Blocks until `total` bytes are reserved. It fails at once on a deadlock, which needs a `total` above
    /// half of the budget.
    pub fn grow_to(&mut self, total: u64, progress: &Progress) -> Result<()> {
        let Some(more) = total.checked_sub(self.reservation.bytes()).filter(|&more| more > 0) else {
            return Ok(());
        };
        self.budget.check_fits(total)?;
        let start = Instant::now();
        let extra = loop {
            let extra = if self.try_claim(total) { self.budget.reserve_evicting(more) } else { None };
            if extra.is_some()
                || progress.is_stopped()
                || start.elapsed() > REQUEST_TIMEOUT
                || self.budget.claims.locked().is_deadlocked(self.id, total, self.budget.limit)
            {
                break extra;
            }
            self.set_stalled(true);
            std::thread::sleep(RETRY_INTERVAL);
        };
        self.set_stalled(false);
        self.reservation.join(extra.ok_or_else(busy)?);
        Ok(())
    }

    /// Shrinks the reservation and the claim to `total` bytes.
    pub fn shrink_to(&mut self, total: u64) {
        self.reservation = self.reservation.split(total);
        self.budget.claims.locked().entry(self.id).bytes = self.reservation.bytes();
    }

    /// Drops the claim, once the reservation will grow no more.
    pub fn into_fixed(mut self) -> Reservation {
        self.reservation.split(u64::MAX)
    }

    fn try_claim(&self, total: u64) -> bool {
        self.budget.claims.locked().raise(self.id, total, self.budget.limit)
    }

    fn set_stalled(&self, is_stalled: bool) {
        self.budget.claims.locked().entry(self.id).stalled =
            if is_stalled { self.reservation.bytes() } else { 0 };
    }
}

impl Drop for UploadReservation {
    fn drop(&mut self) {
        self.budget.claims.locked().entries.remove(&self.id);
    }
}

//! Shares of the memory budget for requests that learn what they need while they hold some of it.
//!
//! If uploads simply took what is free, several would fill the budget halfway through their files,
//! and none could finish. So each books room before it takes any, and the bookings of all but the
//! largest stay within half of the budget. The largest can therefore always grow to the other half,
//! finish, and let the next go on. Bookings order uploads only: jobs use the room that is not yet taken.

#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::{MemoryBudget, POLL_INTERVAL, REQUEST_TIMEOUT, Reservation, Waiter, busy};
use crate::error::Result;
use crate::ingest;
use crate::progress::Progress;

/// An upload's first claim is a guess, so it leaves this part of the budget for small uploads.
const HEADROOM_DIVISOR: u64 = 8;

/// The booking of every [`UploadReservation`] share.
#[derive(Default)]
pub(super) struct ClaimTable(Mutex<Claims>);

#[derive(Default)]
struct Claims {
    entries: HashMap<u64, Claim>,
    last_id: u64,
}

#[derive(Clone, Copy, Default)]
struct Claim {
    bytes: u64,
    /// What its owner holds while it waits for more, and so will not give back. Else 0.
    stalled: u64,
}

impl ClaimTable {
    fn open(&self) -> MutexGuard<'_, Claims> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Claims {
    fn entry(&mut self, id: u64) -> &mut Claim {
        self.entries.entry(id).or_default()
    }

    fn others(&self, id: u64) -> impl Iterator<Item = &Claim> {
        self.entries.iter().filter(move |(other, _)| **other != id).map(|(_, claim)| claim)
    }

    fn largest_other(&self, id: u64) -> u64 {
        self.others(id).map(|other| other.bytes).max().unwrap_or(0)
    }

    /// Raises a booking to `bytes`, unless it must wait for its turn.
    fn raise(&mut self, id: u64, bytes: u64, limit: u64) -> bool {
        let (own, largest) = (self.entry(id).bytes, self.largest_other(id));
        let all = self.others(id).fold(bytes, |sum, other| sum.saturating_add(other.bytes));
        let may = own >= bytes.min(largest) || (all <= limit && all - largest.max(bytes) <= limit / 2);
        if may {
            self.entry(id).bytes = own.max(bytes);
        }
        may
    }

    /// Whether this is the largest booking, and those who wait for it hold the room that it needs.
    fn is_deadlocked(&mut self, id: u64, bytes: u64, limit: u64) -> bool {
        self.entry(id).bytes >= self.largest_other(id)
            && self.others(id).map(|other| other.stalled).sum::<u64>() > limit - bytes
    }
}

/// A reservation that may grow, and its booking, which is never smaller.
pub(crate) struct UploadReservation {
    id: u64,
    budget: Arc<MemoryBudget>,
    reservation: Reservation,
}

impl UploadReservation {
    /// Waits, with nothing in hand, for the turn of an upload of `length` bytes, or 0 if that is unknown.
    pub async fn for_upload(budget: &Arc<MemoryBudget>, length: u64) -> Result<Self> {
        let id = {
            let mut claim = budget.claims.open();
            claim.last_id += 1;
            claim.last_id
        };
        let mut reservation =
            Self { id, budget: Arc::clone(budget), reservation: Reservation::empty(budget) };
        let headroom = budget.limit / HEADROOM_DIVISOR;
        let buffers = ingest::BUFFER_BYTES.min(headroom);
        reservation
            .claim(ingest::likely_memory(length).saturating_add(buffers).min(budget.limit - headroom))
            .await?;
        reservation.reservation = budget.reserve(buffers, Waiter::Request).await?;
        Ok(reservation)
    }

    /// Waits for the turn to grow to `total` bytes.
    pub async fn claim(&mut self, total: u64) -> Result<()> {
        self.budget.check_fits(total)?;
        let start = Instant::now();
        while !self.try_claim(total) {
            if start.elapsed() > REQUEST_TIMEOUT {
                return Err(busy());
            }
            self.set_stalled(true);
            tokio::time::sleep(POLL_INTERVAL).await;
        }
        self.set_stalled(false);
        Ok(())
    }

    /// Blocks until the share has `total` bytes. It gives up at once where waiting cannot help,
    /// which needs a `total` above half of the budget.
    pub fn grow_to(&mut self, total: u64, progress: &Progress) -> Result<()> {
        let Some(more) = total.checked_sub(self.reservation.bytes()).filter(|&more| more > 0) else {
            return Ok(());
        };
        self.budget.check_fits(total)?;
        let start = Instant::now();
        let extra = loop {
            let extra = if self.try_claim(total) { self.budget.try_reserve(more) } else { None };
            if extra.is_some()
                || progress.is_stopped()
                || start.elapsed() > REQUEST_TIMEOUT
                || self.budget.claims.open().is_deadlocked(self.id, total, self.budget.limit)
            {
                break extra;
            }
            self.set_stalled(true);
            std::thread::sleep(POLL_INTERVAL);
        };
        self.set_stalled(false);
        self.reservation.join(extra.ok_or_else(busy)?);
        Ok(())
    }

    /// Gives back all but `total` bytes, held or booked.
    pub fn shrink_to(&mut self, total: u64) {
        self.reservation = self.reservation.split(total);
        self.budget.claims.open().entry(self.id).bytes = self.reservation.bytes();
    }

    /// The share, once it will grow no more.
    pub fn into_fixed(mut self) -> Reservation {
        self.reservation.split(u64::MAX)
    }

    fn try_claim(&self, total: u64) -> bool {
        self.budget.claims.open().raise(self.id, total, self.budget.limit)
    }

    fn set_stalled(&self, is_stalled: bool) {
        self.budget.claims.open().entry(self.id).stalled =
            if is_stalled { self.reservation.bytes() } else { 0 };
    }
}

impl Drop for UploadReservation {
    fn drop(&mut self) {
        self.budget.claims.open().entries.remove(&self.id);
    }
}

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

use super::memory::{Memory, REQUEST_PATIENCE, RETRY, Reservation, Waiter, busy};
use crate::error::Result;
use crate::progress::Progress;

/// About what a reader takes before it has any edges.
const BUFFERS: u64 = 8 << 20;

/// The booking of every [`Growing`] share.
#[derive(Default)]
pub(super) struct Bookings(Mutex<Book>);

#[derive(Default)]
struct Book {
    entries: HashMap<u64, Booking>,
    last_id: u64,
}

#[derive(Clone, Copy, Default)]
struct Booking {
    bytes: u64,
    /// What its owner holds while it waits for more, and so will not give back. Else 0.
    stalled: u64,
}

impl Bookings {
    fn open(&self) -> MutexGuard<'_, Book> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Book {
    fn entry(&mut self, id: u64) -> &mut Booking {
        self.entries.entry(id).or_default()
    }

    fn others(&self, id: u64) -> impl Iterator<Item = &Booking> {
        self.entries.iter().filter(move |(other, _)| **other != id).map(|(_, booking)| booking)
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
pub(crate) struct Growing {
    id: u64,
    memory: Arc<Memory>,
    share: Reservation,
}

impl Growing {
    /// Waits, with nothing in hand, for the turn of an upload of `length` bytes, or 0 if that is unknown.
    pub async fn for_upload(memory: &Arc<Memory>, length: u64) -> Result<Self> {
        let id = {
            let mut book = memory.bookings.open();
            book.last_id += 1;
            book.last_id
        };
        let mut growing = Self { id, memory: Arc::clone(memory), share: Reservation::empty(memory) };
        let spare = memory.limit / 8;
        let buffers = BUFFERS.min(spare);
        // This is a guess, so it never shuts out a small upload.
        growing.book(length.saturating_mul(2).saturating_add(buffers).min(memory.limit - spare)).await?;
        growing.share = memory.reserve(buffers, Waiter::Request).await?;
        Ok(growing)
    }

    /// Waits for the turn to grow to `total` bytes.
    pub async fn book(&mut self, total: u64) -> Result<()> {
        self.memory.check_fits(total)?;
        let start = Instant::now();
        while !self.try_book(total) {
            if start.elapsed() > REQUEST_PATIENCE {
                return Err(busy());
            }
            self.set_stalled(true);
            tokio::time::sleep(RETRY).await;
        }
        self.set_stalled(false);
        Ok(())
    }

    /// Blocks until the share has `total` bytes. It gives up at once where waiting cannot help,
    /// which needs a `total` above half of the budget.
    pub fn grow_to(&mut self, total: u64, progress: &Progress) -> Result<()> {
        let Some(more) = total.checked_sub(self.share.bytes()).filter(|&more| more > 0) else {
            return Ok(());
        };
        self.memory.check_fits(total)?;
        let start = Instant::now();
        let extra = loop {
            let extra = if self.try_book(total) { self.memory.try_reserve(more) } else { None };
            if extra.is_some()
                || progress.is_stopped()
                || start.elapsed() > REQUEST_PATIENCE
                || self.memory.bookings.open().is_deadlocked(self.id, total, self.memory.limit)
            {
                break extra;
            }
            self.set_stalled(true);
            std::thread::sleep(RETRY);
        };
        self.set_stalled(false);
        self.share.join(extra.ok_or_else(busy)?);
        Ok(())
    }

    /// Gives back all but `total` bytes, held or booked.
    pub fn shrink_to(&mut self, total: u64) {
        self.share = self.share.split(total);
        self.memory.bookings.open().entry(self.id).bytes = self.share.bytes();
    }

    /// The share, once it will grow no more.
    pub fn settle(mut self) -> Reservation {
        self.share.split(u64::MAX)
    }

    fn try_book(&self, total: u64) -> bool {
        self.memory.bookings.open().raise(self.id, total, self.memory.limit)
    }

    fn set_stalled(&self, is_stalled: bool) {
        self.memory.bookings.open().entry(self.id).stalled = if is_stalled { self.share.bytes() } else { 0 };
    }
}

impl Drop for Growing {
    fn drop(&mut self) {
        self.memory.bookings.open().entries.remove(&self.id);
    }
}

//! The memory budget: `memory_limit`, shared by loaded data and running work.
//!
//! Whatever is large holds a [`Reservation`]. The sizes come from functions named `memory`, each beside
//! the code whose allocations it estimates. Room is made by evicting the [`cache`] entries that nobody
//! uses, least recently used first. Work that waits for room holds none meanwhile, so waiters cannot
//! deadlock. An [`upload`] must grow while it holds memory, and has its own rule for that.

mod cache;
mod priority;
mod upload;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use bytesize::ByteSize;
use dashmap::DashMap;

use super::threads::blocking;
use crate::error::{Code, Error, Result};
use cache::CacheEntry;
pub(crate) use cache::{CacheItem, CacheKey, Reserved};
use priority::JobPriority;
use upload::ClaimTable;
pub(crate) use upload::UploadReservation;

pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long a request waits for room before it is told to come back.
pub(super) const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);

/// Who waits for memory: a job waits as long as it takes, a request until a time-out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Waiter {
    /// It waits in line with the other large jobs.
    LargeJob,
    /// It passes that line, since it will soon give its memory back.
    QuickJob,
    Request,
}

pub(crate) struct MemoryBudget {
    pub limit: u64,
    used: AtomicU64,
    claims: ClaimTable,
    cache: DashMap<CacheKey, CacheEntry>,
    clock: AtomicU64,
    /// Large jobs reserve in order of arrival, so that the smaller do not starve the largest.
    job_queue: tokio::sync::Mutex<()>,
    priority: JobPriority,
}

/// Bytes of the budget, released when this is dropped.
pub(crate) struct Reservation {
    budget: Arc<MemoryBudget>,
    bytes: u64,
}

impl MemoryBudget {
    pub fn new(limit: u64) -> Arc<Self> {
        let zero = AtomicU64::default;
        Arc::new(Self {
            limit,
            used: zero(),
            claims: ClaimTable::default(),
            cache: DashMap::new(),
            clock: zero(),
            job_queue: Default::default(),
            priority: JobPriority::default(),
        })
    }

    pub fn used(&self) -> u64 {
        self.used.load(SeqCst)
    }

    /// Refuses work that can never fit.
    pub fn check_fits(&self, bytes: u64) -> Result<()> {
        if bytes <= self.limit {
            return Ok(());
        }
        let (needed, limit) = (ByteSize(bytes), ByteSize(self.limit));
        let detail = format!(
            "This needs at least {needed} of memory ({bytes} bytes), and memory_limit is {limit}. \
             Raise memory_limit, or use a smaller graph."
        );
        Err(Error::new(Code::InsufficientMemory, detail))
    }

    /// Waits for `bytes` of room.
    pub async fn reserve(self: &Arc<Self>, bytes: u64, waiter: Waiter) -> Result<Reservation> {
        self.check_fits(bytes)?;
        Ok(self.admit(waiter, || Ok(((), bytes))).await?.1)
    }

    /// Waits for the bytes that `need` returns. `need` is called again at each try, and may pin a cached
    /// value in order to need less. That pin is released between tries.
    pub async fn admit<P>(
        self: &Arc<Self>,
        waiter: Waiter,
        need: impl Fn() -> Result<(P, u64)>,
    ) -> Result<(P, Reservation)> {
        let _guard = if waiter == Waiter::LargeJob { Some(self.job_queue.lock().await) } else { None };
        let start = Instant::now();
        loop {
            let (pinned, bytes) = need()?;
            let gives_way =
                waiter != Waiter::LargeJob && self.priority.must_give_way(bytes, self.limit, start.elapsed());
            let mut reservation = if gives_way { None } else { self.try_reserve(bytes) };
            if reservation.is_none() && !gives_way {
                let budget = Arc::clone(self);
                reservation = blocking(move || Ok(budget.reserve_evicting(bytes))).await?;
            }
            match reservation {
                Some(reservation) => return Ok((pinned, reservation)),
                None if waiter == Waiter::Request && start.elapsed() > REQUEST_TIMEOUT => return Err(busy()),
                None => drop(pinned),
            }
            if waiter == Waiter::LargeJob {
                self.priority.note_wait(start.elapsed());
            }
            tokio::time::sleep(POLL_INTERVAL).await;
        }
    }

    /// What [`MemoryBudget::admit`] would give without any wait.
    pub fn try_admit(self: &Arc<Self>, bytes: u64, waiter: Waiter) -> Option<Reservation> {
        let jumps_line = waiter == Waiter::LargeJob && self.job_queue.try_lock().is_err();
        if jumps_line || self.priority.must_give_way(bytes, self.limit, Duration::ZERO) {
            None
        } else {
            self.try_reserve(bytes)
        }
    }

    /// A large job holds this while it holds its memory.
    pub fn count_large_job(&self) -> Arc<()> {
        self.priority.count_running()
    }

    /// Takes `bytes` if they are free or can be freed now. Freeing is slow: call it off tokio's threads.
    pub fn reserve_evicting(self: &Arc<Self>, bytes: u64) -> Option<Reservation> {
        if let Some(reservation) = self.try_reserve(bytes) {
            return Some(reservation);
        }
        let idle = self.idle();
        let idle_bytes: u64 = idle.iter().map(|(_, _, bytes)| bytes).sum();
        if self.used().saturating_sub(idle_bytes).saturating_add(bytes) > self.limit {
            return None;
        }
        idle.into_iter().find_map(|(_, key, _)| {
            self.cache.remove(&key);
            self.try_reserve(bytes)
        })
    }

    /// Takes `bytes` if they are free.
    pub fn try_reserve(self: &Arc<Self>, bytes: u64) -> Option<Reservation> {
        let within_limit = |used: u64| used.checked_add(bytes).filter(|&total| total <= self.limit);
        self.used.fetch_update(SeqCst, SeqCst, within_limit).ok()?;
        Some(Reservation { budget: Arc::clone(self), bytes })
    }
}

impl Reservation {
    pub fn empty(budget: &Arc<MemoryBudget>) -> Self {
        Self { budget: Arc::clone(budget), bytes: 0 }
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Moves up to `bytes` into a reservation of their own.
    pub fn split(&mut self, bytes: u64) -> Self {
        let bytes = bytes.min(self.bytes);
        self.bytes -= bytes;
        Self { budget: Arc::clone(&self.budget), bytes }
    }

    pub fn join(&mut self, mut other: Self) {
        self.bytes += std::mem::take(&mut other.bytes);
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.used.fetch_sub(self.bytes, SeqCst);
    }
}

pub(super) fn busy() -> Error {
    Error::new(
        Code::Unavailable,
        "Other work is using the memory that this needs. Try again soon, or raise memory_limit.",
    )
}

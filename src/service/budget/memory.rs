//! `memory_limit`: waiting for room, and loading values into it.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use super::cache::{Cache, CacheKey, Reserved};
use super::claims::ClaimTable;
use super::priority::JobPriority;
use super::reservation::Reservation;
use crate::error::{Code, Error, Result};
use crate::service::locks::KeyedLocks;
use crate::service::threads::blocking;

pub(super) const RETRY_INTERVAL: Duration = Duration::from_millis(10);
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

/// The bytes that a value takes once it is loaded, and at its peak while it is being loaded.
#[derive(Clone, Copy)]
pub(crate) struct Footprint {
    pub kept: u64,
    pub loading: u64,
}

pub(crate) struct MemoryBudget {
    pub limit: u64,
    pub cache: Arc<Cache>,
    used: Arc<AtomicU64>,
    pub(super) claims: ClaimTable,
    /// Large jobs reserve in order of arrival, so that the smaller do not starve the largest.
    job_queue: tokio::sync::Mutex<()>,
    priority: JobPriority,
    /// Held while a value is read, so that it is read only once.
    loading: KeyedLocks<CacheKey>,
}

impl MemoryBudget {
    pub fn new(limit: u64) -> Arc<Self> {
        Arc::new(Self {
            limit,
            cache: Arc::default(),
            used: Arc::default(),
            claims: ClaimTable::default(),
            job_queue: Default::default(),
            priority: JobPriority::default(),
            loading: KeyedLocks::default(),
        })
    }

    /// A reservation of no bytes, to join others to.
    pub fn nothing(&self) -> Reservation {
        Reservation::counted_in(&self.used, 0)
    }

    pub fn used(&self) -> u64 {
        self.used.load(SeqCst)
    }

    /// Refuses work that can never fit.
    pub fn check_fits(&self, bytes: u64) -> Result<()> {
        if bytes <= self.limit {
            return Ok(());
        }
        let needed = ByteSize(bytes);
        let limit = ByteSize(self.limit);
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
    async fn admit<P>(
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
            tokio::time::sleep(RETRY_INTERVAL).await;
        }
    }

    /// What [`MemoryBudget::admit`] would give without any wait.
    pub fn try_admit(&self, bytes: u64, waiter: Waiter) -> Option<Reservation> {
        let jumps_line = waiter == Waiter::LargeJob && self.job_queue.try_lock().is_err();
        if jumps_line || self.priority.must_give_way(bytes, self.limit, Duration::ZERO) {
            None
        } else {
            self.try_reserve(bytes)
        }
    }

    /// The cached value and `work` bytes of room beside it, if both are there without any wait.
    pub fn try_load<T: Send + Sync + 'static>(
        &self,
        key: &CacheKey,
        work: u64,
        waiter: Waiter,
    ) -> Option<(Arc<Reserved<T>>, Reservation)> {
        Some((self.cache.get(key)?, self.try_admit(work, waiter)?))
    }

    /// What `key` names, from the cache or else through `read`, and `work` bytes of room beside it.
    pub async fn load<T: Send + Sync + 'static>(
        self: &Arc<Self>,
        key: CacheKey,
        footprint: Footprint,
        work: u64,
        waiter: Waiter,
        read: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<(Arc<Reserved<T>>, Reservation)> {
        let need = || {
            self.check_fits(footprint.kept.saturating_add(work))?;
            Ok(match self.cache.get::<T>(&key) {
                Some(loaded) => (Some(loaded), work),
                None => {
                    self.check_fits(footprint.loading)?;
                    (None, footprint.loading.max(footprint.kept + work))
                }
            })
        };
        let (loaded, mut reservation) = self.admit(waiter, need).await?;
        if let Some(loaded) = loaded {
            return Ok((loaded, reservation));
        }
        let _guard = self.loading.lock(&key).await;
        if let Some(loaded) = self.cache.get(&key) {
            return Ok((loaded, reservation.split(work)));
        }
        let cache = Arc::clone(&self.cache);
        blocking(move || {
            let loaded = cache.insert(key, read()?, reservation.split(footprint.kept));
            Ok((loaded, reservation.split(work)))
        })
        .await
    }

    /// A large job holds this while it holds its memory.
    pub fn count_large_job(&self) -> Arc<()> {
        self.priority.count_running()
    }

    /// Takes `bytes` if they are free or can be freed now. Freeing is slow: call it off tokio's threads.
    pub fn reserve_evicting(&self, bytes: u64) -> Option<Reservation> {
        if let Some(reservation) = self.try_reserve(bytes) {
            return Some(reservation);
        }
        let idle = self.cache.idle();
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
    pub fn try_reserve(&self, bytes: u64) -> Option<Reservation> {
        let within_limit = |used: u64| used.checked_add(bytes).filter(|&total| total <= self.limit);
        self.used.fetch_update(SeqCst, SeqCst, within_limit).ok()?;
        Some(Reservation::counted_in(&self.used, bytes))
    }
}

pub(super) fn busy() -> Error {
    let detail = "Other work is using the memory that this needs. Try again soon, or raise memory_limit.";
    Error::new(Code::Unavailable, detail)
}

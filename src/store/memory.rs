//! The memory budget, and the loaded graphs and results that fill what work does not need.
//!
//! Whatever is large holds a [`Reservation`]. Room is made by dropping the loaded things that
//! nobody uses, least recently used first. Work that waits for room holds nothing meanwhile,
//! so waiters cannot block each other; uploads, which must, take turns in [`super::growing`].

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use bytesize::ByteSize;
use dashmap::DashMap;

use super::WriteId;
use super::growing::Bookings;
use crate::error::{Code, Error, Result};
use crate::task::blocking;

pub(super) const RETRY: Duration = Duration::from_millis(10);
/// How long a request waits for room before it is told to come back.
pub(super) const REQUEST_PATIENCE: Duration = Duration::from_secs(30);
/// Keeps the search for idle entries short.
const MOST_ENTRIES: usize = 4096;

/// Names something loaded. What it names never changes, so no entry can be stale.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub lineage: WriteId,
    pub item: Item,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Graph { version: u64 },
    Ranking(WriteId),
    Timeline(WriteId),
    Explainer(WriteId),
}

/// Who waits for room: a job waits as long as it takes, a request for a while.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Waiter {
    Job,
    Request,
}

pub(crate) struct Memory {
    pub limit: u64,
    used: AtomicU64,
    pub(super) bookings: Bookings,
    loaded: DashMap<Key, Entry>,
    clock: AtomicU64,
    /// Jobs get room in turn, so that small ones do not starve a large one.
    turn: tokio::sync::Mutex<()>,
}

struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    bytes: u64,
    last_used: AtomicU64,
}

/// A share of the budget, given back when it is dropped.
pub(crate) struct Reservation {
    memory: Arc<Memory>,
    bytes: u64,
}

/// A value with the share of the budget that it takes.
pub(crate) struct Held<T> {
    value: T,
    _share: Reservation,
}

impl<T> Deref for Held<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}

impl Memory {
    pub fn new(limit: u64) -> Arc<Self> {
        let zero = AtomicU64::default;
        Arc::new(Self {
            limit,
            used: zero(),
            bookings: Bookings::default(),
            loaded: DashMap::new(),
            clock: zero(),
            turn: Default::default(),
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

    /// Waits for the room that `need` asks for. It is asked anew at each try, and what it pins to
    /// need less is let go between tries.
    pub async fn admit<P>(
        self: &Arc<Self>,
        waiter: Waiter,
        need: impl Fn() -> Result<(P, u64)>,
    ) -> Result<(P, Reservation)> {
        let _turn = if waiter == Waiter::Job { Some(self.turn.lock().await) } else { None };
        let start = Instant::now();
        loop {
            let (pinned, bytes) = need()?;
            let mut share = self.take(bytes);
            if share.is_none() {
                let memory = Arc::clone(self);
                share = blocking(move || Ok(memory.try_reserve(bytes))).await?;
            }
            match share {
                Some(share) => return Ok((pinned, share)),
                None if waiter == Waiter::Request && start.elapsed() > REQUEST_PATIENCE => return Err(busy()),
                None => drop(pinned),
            }
            tokio::time::sleep(RETRY).await;
        }
    }

    /// Takes `bytes` if they are free or can be freed now. Freeing is slow: call it off tokio's threads.
    pub fn try_reserve(self: &Arc<Self>, bytes: u64) -> Option<Reservation> {
        if let Some(share) = self.take(bytes) {
            return Some(share);
        }
        let idle = self.idle();
        let idle_bytes: u64 = idle.iter().map(|(_, _, bytes)| bytes).sum();
        if self.used().saturating_sub(idle_bytes).saturating_add(bytes) > self.limit {
            return None;
        }
        idle.into_iter().find_map(|(_, key, _)| {
            self.loaded.remove(&key);
            self.take(bytes)
        })
    }

    /// Takes `bytes` if they are free.
    pub(super) fn take(self: &Arc<Self>, bytes: u64) -> Option<Reservation> {
        let within_limit = |used: u64| used.checked_add(bytes).filter(|&total| total <= self.limit);
        self.used.fetch_update(SeqCst, SeqCst, within_limit).ok()?;
        Some(Reservation { memory: Arc::clone(self), bytes })
    }

    /// The entries that nobody uses, least recently used first.
    fn idle(&self) -> Vec<(u64, Key, u64)> {
        let unused = self.loaded.iter().filter(|entry| Arc::strong_count(&entry.value) == 1);
        let mut idle: Vec<_> =
            unused.map(|entry| (entry.last_used.load(SeqCst), entry.key().clone(), entry.bytes)).collect();
        idle.sort_unstable_by_key(|&(last_used, ..)| last_used);
        idle
    }

    pub fn get<T: Send + Sync + 'static>(&self, key: &Key) -> Option<Arc<Held<T>>> {
        let entry = self.loaded.get(key)?;
        entry.last_used.store(self.clock.fetch_add(1, SeqCst), SeqCst);
        Arc::clone(&entry.value).downcast().ok()
    }

    /// Keeps `value` loaded until its room is needed.
    pub fn keep<T: Send + Sync + 'static>(&self, key: Key, value: T, share: Reservation) -> Arc<Held<T>> {
        if self.loaded.len() >= MOST_ENTRIES {
            for (_, key, _) in self.idle().into_iter().take(MOST_ENTRIES / 8) {
                self.loaded.remove(&key);
            }
        }
        let (bytes, last_used) = (share.bytes, self.clock.fetch_add(1, SeqCst).into());
        let held = Arc::new(Held { value, _share: share });
        self.loaded.insert(key, Entry { value: held.clone(), bytes, last_used });
        held
    }

    /// Drops the chosen items of a lineage, without waiting for their memory to be freed.
    pub fn forget(&self, lineage: &WriteId, chosen: impl Fn(&Item) -> bool) {
        let keys = self.loaded.iter().map(|entry| entry.key().clone());
        let keys: Vec<Key> = keys.filter(|key| key.lineage == *lineage && chosen(&key.item)).collect();
        let entries: Vec<_> = keys.iter().filter_map(|key| self.loaded.remove(key)).collect();
        tokio::task::spawn_blocking(move || drop(entries));
    }
}

impl Reservation {
    pub(super) fn empty(memory: &Arc<Memory>) -> Self {
        Self { memory: Arc::clone(memory), bytes: 0 }
    }

    pub(super) fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Moves up to `bytes` into a reservation of their own.
    pub fn split(&mut self, bytes: u64) -> Self {
        let bytes = bytes.min(self.bytes);
        self.bytes -= bytes;
        Self { memory: Arc::clone(&self.memory), bytes }
    }

    pub(super) fn join(&mut self, mut other: Self) {
        self.bytes += std::mem::take(&mut other.bytes);
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.memory.used.fetch_sub(self.bytes, SeqCst);
    }
}

pub(super) fn busy() -> Error {
    Error::new(
        Code::Unavailable,
        "Other work is using the memory that this needs. Try again soon, or raise memory_limit.",
    )
}

//! Memory and threads, shared by loaded data and running work.
//!
//! Whatever is large holds a [`Reservation`]. The sizes come from functions named `memory`, each beside the code whose
//! allocations it estimates. Room is made by evicting the cache entries that nobody uses, least recently used first.
//! Work that waits for room holds no reservation meanwhile. An [`upload`] must grow while it holds
//! memory, and has its own rule for that. [`ThreadPool::run`] takes memory first and a thread second.

mod cache;
mod claims;
mod memory;
mod pool;
mod priority;
mod reservation;
mod upload;

pub(crate) use cache::{Cache, CacheItem, CacheKey, Reserved};
pub(crate) use memory::{Footprint, MemoryBudget, Waiter};
pub(crate) use pool::{Task, ThreadPool};
pub(crate) use reservation::Reservation;
pub(crate) use upload::UploadReservation;

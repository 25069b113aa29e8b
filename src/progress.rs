//! How a computation reports progress and learns that it should stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::error::{Code, Error, Result};

/// Edges between two checks for a cancel.
pub(crate) const STRIDE: usize = 1 << 16;

/// A handle shared between a computation and whoever watches it. Progress never goes back.
#[derive(Clone, Debug)]
pub(crate) struct Progress {
    shared: Arc<Shared>,
    /// The stretch of the whole that this handle reports on.
    start: f64,
    width: f64,
}

#[derive(Debug, Default)]
struct Shared {
    /// The bits of a fraction, which order as the fractions do.
    done: AtomicU64,
    stopped: AtomicBool,
}

impl Default for Progress {
    fn default() -> Self {
        Self { shared: Arc::default(), start: 0.0, width: 1.0 }
    }
}

impl Progress {
    /// A handle whose 0 and 1 are `from` and `to` of this one.
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self {
            shared: Arc::clone(&self.shared),
            start: self.start + from * self.width,
            width: (to - from) * self.width,
        }
    }

    /// Records that `fraction` of the work is done, and fails if the work should stop.
    pub fn report(&self, fraction: f64) -> Result<()> {
        let done = self.start + fraction.min(1.0) * self.width;
        if done > 0.0 {
            self.shared.done.fetch_max(done.min(1.0).to_bits(), Relaxed);
        }
        self.check()
    }

    /// Fails if the work should stop. Computations call this many times a second.
    pub fn check(&self) -> Result<()> {
        if self.is_stopped() { Err(Self::stopped()) } else { Ok(()) }
    }

    /// What work fails with when it has been stopped.
    pub fn stopped() -> Error {
        Error::new(Code::Unavailable, "The work was stopped before it ended. Try again.")
    }

    /// Whether the two are handles of one computation.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared)
    }

    pub fn fraction(&self) -> f64 {
        f64::from_bits(self.shared.done.load(Relaxed))
    }

    pub fn stop(&self) {
        self.shared.stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.shared.stopped.load(Relaxed)
    }
}

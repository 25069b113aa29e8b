//! Keeps a stream of short work from starving a large job of memory.
//!
//! Short work takes whatever is free, so under steady load the room that a large job needs may never be free at once.
//! When such a job has waited for a while, newcomers hold back for a moment, and the work under way drains.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How long a large job waits before others give way.
const PATIENCE: Duration = Duration::from_secs(2);
/// They do so for this long after its last try.
const VALID_FOR: Duration = Duration::from_millis(200);
/// The longest that work gives way: if it needs up to one part in `SMALL_DIVISOR` of the budget, and otherwise.
const SMALL_DELAY: Duration = Duration::from_millis(200);
const LARGE_DELAY: Duration = Duration::from_secs(5);
const SMALL_DIVISOR: u64 = 8;

#[derive(Default)]
pub(super) struct JobPriority {
    until: Mutex<Option<Instant>>,
    /// Every large job that runs holds a clone.
    running: Arc<()>,
}

impl JobPriority {
    pub fn count_running(&self) -> Arc<()> {
        Arc::clone(&self.running)
    }

    /// The first large job in line has found no room. While another one runs, giving way may gain nothing for hours.
    pub fn note_wait(&self, waited: Duration) {
        if waited > PATIENCE && Arc::strong_count(&self.running) == 1 {
            *self.until.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now() + VALID_FOR);
        }
    }

    pub fn must_give_way(&self, bytes: u64, limit: u64, waited: Duration) -> bool {
        let delay = if bytes <= limit / SMALL_DIVISOR { SMALL_DELAY } else { LARGE_DELAY };
        let until = *self.until.lock().unwrap_or_else(PoisonError::into_inner);
        bytes > 0 && waited < delay && until.is_some_and(|until| Instant::now() < until)
    }
}

//! Claiming queued jobs.
//!
//! A worker takes the oldest job, whatever its size, so a large one never starves. While all workers are busy, a few
//! more slots take only jobs that are expected to be quick.

use std::sync::Arc;

use tokio::sync::{Notify, Semaphore};
use tokio_util::task::TaskTracker;

use super::worker::Worker;
use crate::service::catalog::POLL_INTERVAL;
use crate::service::ids::WriteId;
use crate::service::records::WorkSize;

const MEDIUM_SLOTS: usize = 1;
const SMALL_SLOTS: usize = 2;

impl Worker {
    /// Claims a job whenever a slot is free and the queue has one that fits it.
    pub async fn dispatch(self: Arc<Self>, workers: usize, tasks: TaskTracker) {
        let slots =
            [(WorkSize::Large, workers), (WorkSize::Medium, MEDIUM_SLOTS), (WorkSize::Small, SMALL_SLOTS)]
                .map(|(largest, count)| (largest, Arc::new(Semaphore::new(count))));
        let mut changes = self.queue.changes();
        let slot_freed = Arc::new(Notify::new());
        while !self.stopping.is_cancelled() {
            let lease = WriteId::generate();
            let free = slots
                .iter()
                .find_map(|(largest, slots)| Some((*largest, Arc::clone(slots).try_acquire_owned().ok()?)));
            if let Some((largest, slot)) = free
                && let Ok(Some(job)) = self.queue.claim(&lease, largest).await
            {
                let worker = Arc::clone(&self);
                let slot_freed = Arc::clone(&slot_freed);
                tasks.spawn(async move {
                    worker.attempt(job, lease).await;
                    drop(slot);
                    slot_freed.notify_one();
                });
                continue;
            }
            tokio::select! {
                () = changes.wait(None, POLL_INTERVAL) => {}
                () = slot_freed.notified() => {}
                () = self.stopping.cancelled() => {}
            }
        }
    }
}

//! Claiming queued jobs.
//!
//! A worker takes the oldest job, whatever its size, so a large one never starves. While all workers are busy, a few
//! more slots take only jobs that are expected to be quick.

use std::sync::Arc;

use tokio::sync::{Notify, Semaphore};

use super::POLL_INTERVAL;
use crate::service::Service;
use crate::service::ids::WriteId;
use crate::service::store::WorkSize;

const MEDIUM_SLOTS: usize = 1;
const SMALL_SLOTS: usize = 2;

impl Service {
    /// Claims a job whenever a slot is free and the queue has one that fits it.
    pub async fn dispatch(self: Arc<Self>) {
        if self.config.workers == 0 {
            return;
        }
        let slots = [
            (WorkSize::Large, self.config.workers),
            (WorkSize::Medium, MEDIUM_SLOTS),
            (WorkSize::Small, SMALL_SLOTS),
        ]
        .map(|(largest, count)| (largest, Arc::new(Semaphore::new(count))));
        let (mut changes, slot_freed) = (self.store.catalog.changes(), Arc::new(Notify::new()));
        while !self.stopping.is_cancelled() {
            let lease = WriteId::generate();
            let free = slots
                .iter()
                .find_map(|(largest, slots)| Some((*largest, Arc::clone(slots).try_acquire_owned().ok()?)));
            if let Some((largest, slot)) = free
                && let Ok(Some(job)) = self.store.catalog.claim(&lease, largest).await
            {
                let (service, slot_freed) = (Arc::clone(&self), Arc::clone(&slot_freed));
                self.tasks.spawn(async move {
                    service.attempt(job, lease).await;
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

//! Keeps leaderboards current.
//!
//! A leaderboard that is behind its graph waits for a slot, and then ranks the version that is newest at that moment.
//! So it is never more than one refresh behind. Jobs have other slots, so neither kind of work waits for the other.

use std::collections::HashMap;
use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio::task::{AbortHandle, JoinSet};

use super::boards::Leaderboards;
use crate::error::Result;
use crate::params::JobSpec;
use crate::service::catalog::POLL_INTERVAL;
use crate::service::ids::{GraphId, WriteId};
use crate::service::jobs::Demand;
use crate::service::records::{LeaderboardRecord, WorkSize};

/// By [`WorkSize`], so that a slow leaderboard holds up no quick one. Each is fair: first come, first served.
type Slots = [Semaphore; 3];

impl Leaderboards {
    pub async fn keep_current(self: Arc<Self>, workers: usize) {
        let slots: Arc<Slots> = Arc::new([(); 3].map(|()| Semaphore::new(workers.div_ceil(2))));
        let mut changes = self.graphs.changes();
        let mut tasks = JoinSet::new();
        let mut under_way = HashMap::new();
        while !self.stopping.is_cancelled() {
            under_way.retain(|_, task: &mut AbortHandle| !task.is_finished());
            for board in self.table.due().await.unwrap_or_default() {
                let this = Arc::clone(&self);
                let slots = Arc::clone(&slots);
                under_way.entry(board.id.clone()).or_insert_with(|| {
                    tasks.spawn(async move {
                        if this.refresh(&board, &slots).await.is_err() {
                            this.stopping.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await;
                        }
                    })
                });
            }
            tokio::select! {
                () = changes.wait_for_graph(None, POLL_INTERVAL) => {}
                Some(_) = tasks.join_next() => {}
                () = self.stopping.cancelled() => {}
            }
        }
        while tasks.join_next().await.is_some() {}
    }

    /// Ranks the newest version once, unless another replica does.
    async fn refresh(&self, board: &LeaderboardRecord, slots: &Slots) -> Result<()> {
        let summary = self.graphs.get(&board.graph).await?.version.summary;
        let demand = JobSpec::resolve(&board.params, &summary)
            .and_then(|spec| Demand::of(&spec, &summary, &self.worker.budget));
        let slot = slots[demand.map_or(WorkSize::Small, |demand| demand.size()) as usize].acquire();
        let Some(slot) = self.stopping.run_until_cancelled(slot).await else { return Ok(()) };

        let version = self.graphs.get(&board.graph).await?.version;
        let lease = WriteId::generate();
        // Parameters that no longer suit the graph fail the refresh, with the error that a request would get.
        let params = board.params_for(&version.summary)?;
        let Some((refresh, interrupted)) = self.table.start_refresh(board, &version, &params, &lease).await?
        else {
            return Ok(());
        };
        self.collector.remove_results(&interrupted).await;
        self.worker.attempt(refresh, lease).await;
        drop(slot);
        self.graphs.announce(&board.graph).await;
        self.remove_outdated(Some(&board.graph)).await
    }

    /// Deletes the results that newer ones have replaced: of one graph's leaderboards, or with `None` of all.
    pub async fn remove_outdated(&self, graph: Option<&GraphId>) -> Result<()> {
        let outdated = self.table.delete_outdated_refreshes(graph).await?;
        if self.collector.remove_results(&outdated).await {
            self.collector.note_removed(outdated.iter().filter_map(|refresh| refresh.lease.as_ref()));
        }
        Ok(())
    }
}

//! Keeping leaderboards current.
//!
//! One that is behind its graph waits for a slot, and then ranks the version that is newest at that moment, so it is
//! never more than a run behind. The slots are not those of jobs, so neither kind of work waits for the other's threads.

use std::collections::HashMap;
use std::sync::Arc;

use tokio::sync::Semaphore;
use tokio::task::{AbortHandle, JoinSet};

use super::POLL_INTERVAL;
use crate::error::Result;
use crate::params::{JobParams, JobSpec};
use crate::service::Service;
use crate::service::ids::{GraphId, WriteId};
use crate::service::store::{LeaderboardRecord, WorkSize};

/// By [`WorkSize`], so that a slow leaderboard holds up no quick one. Each is fair: first come, first served.
type Slots = [Semaphore; 3];

impl Service {
    /// Checks the parameters against the graph as it is now, and says whether the name is new.
    pub async fn put_leaderboard(&self, graph: &GraphId, name: &str, params: JobParams) -> Result<bool> {
        self.admitted(graph, |summary| JobSpec::resolve_leaderboard(&params, summary)).await?;
        Arc::clone(&self.store).put_leaderboard(graph.clone(), name.into(), params).await
    }

    pub async fn keep_leaderboards_current(self: Arc<Self>) {
        if self.config.workers == 0 {
            return;
        }
        let slots: Arc<Slots> = Arc::new([(); 3].map(|()| Semaphore::new(self.config.workers.div_ceil(2))));
        let (mut changes, mut tasks, mut under_way) =
            (self.store.catalog.changes(), JoinSet::new(), HashMap::new());
        while !self.stopping.is_cancelled() {
            under_way.retain(|_, task: &mut AbortHandle| !task.is_finished());
            for board in self.store.catalog.due_leaderboards().await.unwrap_or_default() {
                let (service, slots) = (Arc::clone(&self), Arc::clone(&slots));
                under_way.entry(board.id.clone()).or_insert_with(|| {
                    tasks.spawn(async move {
                        if service.run_leaderboard(&board, &slots).await.is_err() {
                            service.stopping.run_until_cancelled(tokio::time::sleep(POLL_INTERVAL)).await;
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
    async fn run_leaderboard(&self, board: &LeaderboardRecord, slots: &Slots) -> Result<()> {
        let summary = self.store.graph(&board.graph).await?.version.summary;
        let size = JobSpec::resolve(&board.params, &summary).and_then(|spec| self.size_of(&spec, &summary));
        let slot = slots[size.unwrap_or(WorkSize::Small) as usize].acquire();
        let Some(slot) = self.stopping.run_until_cancelled(slot).await else { return Ok(()) };

        let (version, lease) = (self.store.graph(&board.graph).await?.version, WriteId::generate());
        // Parameters that no longer suit the graph fail the run, with the error that a request would get.
        let Some(run) =
            self.store.start_run(board, &version, &board.params_for(&version.summary)?, &lease).await?
        else {
            return Ok(());
        };
        self.attempt(run, lease).await;
        drop(slot);
        self.store.catalog.notify_graph(&board.graph).await;
        self.store.remove_outdated_runs(Some(&board.graph)).await
    }
}

//! Writing and reading what jobs produce.

use std::sync::Arc;

use bytes::Bytes;

use super::files::FileKind;
use super::loading::Footprint;
use super::records::{JobRecord, JobResult};
use super::{Store, codec};
use crate::error::Result;
use crate::job::{PlanOutput, StoredTimeline};
use crate::ranking::NodeRanking;
use crate::service::budget::{CacheItem, Reservation, Reserved, Waiter};
use crate::service::ids::{JobId, WriteId, not_found};
use crate::service::threads::{blocking, detached};

pub(crate) type LoadedRanking = Arc<Reserved<Arc<NodeRanking>>>;

/// What a computation leaves to be stored.
pub(crate) struct JobOutput {
    pub result: JobResult,
    pub ranking: Arc<NodeRanking>,
    pub timeline: Option<Arc<StoredTimeline>>,
    /// As JSON.
    pub plan: Option<Bytes>,
}

impl JobRecord {
    /// What its ranking takes once it is loaded. The nodes count although the loaded graph shares them, because it may
    /// leave memory first.
    pub fn ranking_bytes(&self, result: &JobResult) -> u64 {
        self.version.summary.node_bytes() + NodeRanking::memory(self.version.summary.nodes, result.wide)
    }
}

impl Store {
    pub async fn job(&self, id: &JobId) -> Result<Arc<JobRecord>> {
        self.catalog.job(id).await?.ok_or_else(|| not_found("job", id.as_str()))
    }

    /// Writes the files of one attempt. They count once the catalog says that the attempt succeeded.
    pub async fn write_result(&self, lease: &WriteId, output: &JobOutput) -> Result<()> {
        self.begin_write(lease).await?;
        self.files.write(FileKind::Scores, lease, codec::write_scores(&output.ranking)).await?;
        if let Some(timeline) = &output.timeline {
            self.files.write(FileKind::Timeline, lease, codec::write_timeline(timeline)).await?;
        }
        if let Some(plan) = &output.plan {
            self.files.write(FileKind::Plan, lease, vec![plan.clone()]).await?;
        }
        Ok(())
    }

    /// Caches a new ranking, if there is room. `work` is its computation's reservation.
    pub async fn cache_ranking(
        &self,
        job: &JobRecord,
        lease: &WriteId,
        output: JobOutput,
        work: Reservation,
    ) -> Result<()> {
        let (budget, key) = (
            Arc::clone(&self.budget),
            job.version.key_of(CacheItem::Ranking(lease.clone(), job.leaderboard.clone())),
        );
        let bytes = job.ranking_bytes(&output.result);
        blocking(move || {
            drop((output.timeline, output.plan, work));
            if let Some(reservation) = budget.reserve_evicting(bytes) {
                budget.cache(key, output.ranking, reservation);
            }
            Ok(())
        })
        .await
    }

    /// A succeeded job's ranking, and `work` bytes of room beside it.
    pub async fn load_ranking(
        self: &Arc<Self>,
        job: &JobRecord,
        work: u64,
    ) -> Result<(LoadedRanking, Reservation)> {
        let (result, lease) = job.succeeded()?;
        let key = job.version.key_of(CacheItem::Ranking(lease.clone(), job.leaderboard.clone()));
        if let Some(found) = self.loaded(&key, work, Waiter::Request) {
            return Ok(found);
        }
        if job.leaderboard.is_some() {
            // The replica that made the older rankings has not told this one that they are gone.
            self.budget.evict(&key.lineage, |item| matches!(item, CacheItem::Ranking(of, board) if of != lease && *board == job.leaderboard));
        }
        let load = async {
            let (nodes, node_peak) = self.node_reader(&job.version).await?;
            let (files, lease, kept) = (self.files.clone(), lease.clone(), job.ranking_bytes(result));
            let read = move || {
                // The scores come first, since a leaderboard's go as soon as it has newer ones.
                let scores = codec::read_scores(files.read(FileKind::Scores, &lease)?)?;
                Ok(Arc::new(NodeRanking::of(nodes()?, scores)))
            };
            let scores = kept - job.version.summary.node_bytes();
            let loading = node_peak.max((node_peak + scores).min(self.budget.limit)).max(kept);
            self.load(key, Footprint { kept, loading }, work, Waiter::Request, read).await
        };
        self.unless_deleted(job, load.await).await
    }

    /// A succeeded job's windows, if it has any, with the ranking that names their nodes and `work` bytes of room.
    pub async fn load_timeline(
        self: &Arc<Self>,
        job: &JobRecord,
        work: u64,
    ) -> Result<Option<(Arc<Reserved<StoredTimeline>>, LoadedRanking, Reservation)>> {
        let ((result, lease), summary, spec) = (job.succeeded()?, &job.version.summary, job.spec()?);
        let (Some(file_bytes), Some(windows)) = (result.timeline_bytes, spec.windows) else {
            return Ok(None);
        };
        let (kept, is_compact) =
            (StoredTimeline::memory(&windows, &spec.scope, summary)?, result.compact_timeline);
        let loading = kept + if is_compact { 0 } else { StoredTimeline::json_memory(file_bytes, summary) };
        self.budget.check_fits(job.ranking_bytes(result) + loading.max(kept + work))?;
        let (ranking, _) = self.load_ranking(job, 0).await?;
        let key = job.version.key_of(CacheItem::Timeline(lease.clone()));
        let (files, lease, labels) = (self.files.clone(), lease.clone(), Arc::clone(ranking.labels()));
        let read = move || {
            let file = files.read(FileKind::Timeline, &lease)?;
            if is_compact { codec::read_timeline(file) } else { codec::read_json_timeline(file, &labels) }
        };
        let loaded = self.load(key, Footprint { kept, loading }, work, Waiter::Request, read).await;
        self.unless_deleted(job, loaded)
            .await
            .map(|(timeline, reservation)| Some((timeline, ranking, reservation)))
    }

    /// A succeeded job's plan, if it has one, with room for it and its text.
    pub async fn load_plan(&self, job: &JobRecord) -> Result<Option<(PlanOutput, Reservation)>> {
        let (result, lease) = job.succeeded()?;
        let Some(bytes) = result.plan_bytes else { return Ok(None) };
        let picks = job.spec()?.plan.map_or(0, |plan| plan.most_nodes());
        let reservation =
            self.budget.reserve(PlanOutput::parsed_memory(bytes, picks), Waiter::Request).await?;
        let (files, lease) = (self.files.clone(), lease.clone());
        let read =
            blocking(move || Ok(Some((codec::read_json(files.read(FileKind::Plan, &lease)?)?, reservation))));
        self.unless_deleted(job, read.await).await
    }

    /// A file that went with its job while it was being read is not damaged.
    async fn unless_deleted<T>(&self, job: &JobRecord, outcome: Result<T>) -> Result<T> {
        if outcome.is_err() {
            self.job(&job.id).await?;
        }
        outcome
    }

    /// Deletes a job with its result. It stops if it is running.
    pub async fn delete_job(self: Arc<Self>, id: JobId) -> Result<()> {
        detached(async move {
            let job = self.catalog.delete_job(&id).await?.ok_or_else(|| not_found("job", id.as_str()))?;
            self.remove_results(&[job]).await;
            Ok(())
        })
        .await
    }
}

//! Writing and reading what jobs produce.

use std::sync::Arc;

use super::files::FileKind;
use super::loading::Footprint;
use super::records::{JobRecord, JobResult};
use super::{Store, codec};
use crate::error::Result;
use crate::graph::{Summary, join_nodes_memory};
use crate::ranking::{NodeRanking, PlanOutput, Window};
use crate::service::budget::{CacheItem, Reservation, Reserved, Waiter};
use crate::service::ids::{JobId, WriteId, not_found};
use crate::service::threads::{blocking, detached};

pub(crate) type LoadedRanking = Arc<Reserved<Arc<NodeRanking>>>;

/// What a computation leaves to be stored.
pub(crate) struct JobOutput {
    pub result: JobResult,
    pub ranking: Arc<NodeRanking>,
    /// The windows as JSON.
    pub timeline: Option<bytes::Bytes>,
    /// As JSON.
    pub plan: Option<bytes::Bytes>,
}

/// The nodes count although the loaded graph shares them, because it may leave memory first.
fn ranking_bytes(graph: &Summary, result: &JobResult) -> u64 {
    graph.node_bytes() + NodeRanking::memory(graph.nodes, result.wide)
}

impl Store {
    pub async fn job(&self, id: &JobId) -> Result<Arc<JobRecord>> {
        self.catalog.job(id).await?.ok_or_else(|| not_found("job", id.as_str()))
    }

    /// Writes the files of one attempt. They count once the catalog says that the attempt succeeded.
    pub async fn write_result(&self, lease: &WriteId, output: &JobOutput) -> Result<()> {
        self.files.write(FileKind::Scores, lease, codec::write_scores(&output.ranking)).await?;
        for (kind, json) in [(FileKind::Timeline, &output.timeline), (FileKind::Plan, &output.plan)] {
            if let Some(json) = json {
                self.files.write(kind, lease, vec![json.clone()]).await?;
            }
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
        let (budget, key) = (Arc::clone(&self.budget), job.version.key_of(CacheItem::Ranking(lease.clone())));
        let bytes = ranking_bytes(&job.version.summary, &output.result);
        blocking(move || {
            drop(work);
            if let Some(reservation) = budget.reserve_evicting(bytes) {
                budget.cache(key, output.ranking, reservation);
            }
            Ok(())
        })
        .await
    }

    /// A succeeded job's ranking, and `work` bytes of room beside it.
    pub async fn load_ranking(&self, job: &JobRecord, work: u64) -> Result<(LoadedRanking, Reservation)> {
        let ((result, lease), summary) = (job.succeeded()?, &job.version.summary);
        let key = job.version.key_of(CacheItem::Ranking(lease.clone()));
        if let Some(found) = self.loaded(&key, work) {
            return Ok(found);
        }
        let kept = ranking_bytes(summary, result);
        let footprint = Footprint { kept, loading: kept + join_nodes_memory(summary) };
        let (files, lease, nodes) =
            (self.files.clone(), lease.clone(), self.node_reader(&job.version).await?);
        let read = move || {
            Ok(Arc::new(NodeRanking::of(
                nodes()?,
                codec::read_scores(files.read(FileKind::Scores, &lease)?)?,
            )))
        };
        self.load(key, footprint, work, Waiter::Request, read).await
    }

    /// A succeeded job's windows, if it has any, and room to write them out.
    pub async fn load_timeline(
        &self,
        job: &JobRecord,
    ) -> Result<Option<(Arc<Reserved<Vec<Window>>>, Reservation)>> {
        let (result, lease) = job.succeeded()?;
        let Some(bytes) = result.timeline_bytes else { return Ok(None) };
        let key = job.version.key_of(CacheItem::Timeline(lease.clone()));
        let (files, lease) = (self.files.clone(), lease.clone());
        let read = move || codec::read_json(files.read(FileKind::Timeline, &lease)?);
        let footprint = Footprint { kept: Window::memory(bytes), loading: bytes + Window::memory(bytes) };
        self.load(key, footprint, bytes, Waiter::Request, read).await.map(Some)
    }

    /// A succeeded job's plan, if it has one, with room for it and its text.
    pub async fn load_plan(&self, job: &JobRecord) -> Result<Option<(PlanOutput, Reservation)>> {
        let (result, lease) = job.succeeded()?;
        let Some(bytes) = result.plan_bytes else { return Ok(None) };
        let picks = job.spec()?.plan.map_or(0, |plan| plan.most_nodes());
        let reservation =
            self.budget.reserve(PlanOutput::parsed_memory(bytes, picks), Waiter::Request).await?;
        let (files, lease) = (self.files.clone(), lease.clone());
        blocking(move || Ok(Some((codec::read_json(files.read(FileKind::Plan, &lease)?)?, reservation))))
            .await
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

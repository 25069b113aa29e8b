//! Writing and reading what jobs produce.

use std::sync::Arc;

use super::files::Kind;
use super::loading::Footprint;
use super::{Held, Item, JobId, JobRecord, JobResult, Reservation, Store, Waiter, WriteId, codec, not_found};
use crate::error::Result;
use crate::graph::Summary;
use crate::ranking::Ranking;
use crate::task::{blocking, detached};
use crate::timeline::Window;

pub(crate) type LoadedRanking = Arc<Held<Arc<Ranking>>>;

/// What a computation leaves to be stored.
pub(crate) struct Product {
    pub result: JobResult,
    pub ranking: Arc<Ranking>,
    /// The windows as JSON.
    pub timeline: Option<bytes::Bytes>,
}

/// The labels count although the loaded graph shares them, because it may leave memory first.
fn ranking_bytes(graph: &Summary, result: &JobResult) -> u64 {
    graph.label_bytes + Ranking::memory(graph.nodes, result.wide)
}

impl Store {
    pub async fn job(&self, id: &JobId) -> Result<Arc<JobRecord>> {
        self.catalog.job(id).await?.ok_or_else(|| not_found("job", id.as_str()))
    }

    /// Writes the files of one attempt. They count once the catalog says that the attempt succeeded.
    pub async fn write_result(&self, lease: &WriteId, product: &Product) -> Result<()> {
        self.files.write(Kind::Scores, lease, codec::write_scores(&product.ranking)).await?;
        if let Some(timeline) = &product.timeline {
            self.files.write(Kind::Timeline, lease, vec![timeline.clone()]).await?;
        }
        Ok(())
    }

    /// Keeps a fresh ranking loaded, if there is room. `work` is what its computation held.
    pub async fn keep_ranking(
        &self,
        job: &JobRecord,
        lease: &WriteId,
        product: Product,
        work: Reservation,
    ) -> Result<()> {
        let (memory, key) = (Arc::clone(&self.memory), job.version.key_of(Item::Ranking(lease.clone())));
        let bytes = ranking_bytes(&job.version.summary, &product.result);
        blocking(move || {
            drop(work);
            if let Some(share) = memory.try_reserve(bytes) {
                memory.keep(key, product.ranking, share);
            }
            Ok(())
        })
        .await
    }

    /// A succeeded job's ranking, and `work` bytes of room beside it.
    pub async fn load_ranking(&self, job: &JobRecord, work: u64) -> Result<(LoadedRanking, Reservation)> {
        let ((result, lease), summary) = (job.succeeded()?, &job.version.summary);
        let key = job.version.key_of(Item::Ranking(lease.clone()));
        if let Some(found) = self.loaded(&key, work) {
            return Ok(found);
        }
        let kept = ranking_bytes(summary, result);
        let footprint = Footprint { kept, loading: kept + summary.label_bytes * 5 / 4 };
        let (files, lease, labels) =
            (self.files.clone(), lease.clone(), self.label_reader(&job.version).await?);
        let read = move || {
            Ok(Arc::new(Ranking::new(labels()?, codec::read_scores(files.read(Kind::Scores, &lease)?)?)))
        };
        self.load(key, footprint, work, Waiter::Request, read).await
    }

    /// A succeeded job's windows, if it has any, and room to write them out.
    pub async fn load_timeline(
        &self,
        job: &JobRecord,
    ) -> Result<Option<(Arc<Held<Vec<Window>>>, Reservation)>> {
        let (result, lease) = job.succeeded()?;
        let Some(bytes) = result.timeline_bytes else { return Ok(None) };
        let key = job.version.key_of(Item::Timeline(lease.clone()));
        let (files, lease) = (self.files.clone(), lease.clone());
        let read = move || codec::read_timeline(files.read(Kind::Timeline, &lease)?);
        let footprint = Footprint { kept: 2 * bytes, loading: 3 * bytes };
        self.load(key, footprint, bytes, Waiter::Request, read).await.map(Some)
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

//! Statistics, edges, groups, the network of top nodes, and timelines.

use std::sync::Arc;

use crate::error::{Code, Error, Result};
use crate::insights::edges::{EdgeCursor, EdgeScan};
use crate::insights::network::{self, TopRows};
use crate::insights::stats::{self, Stats};
use crate::insights::{Held, TimeNotation, groups, timeline};
use crate::params::{JobParams, JobSpec};
use crate::ranking::{IntoJson, LazyJson, NodeRanking, STREAM_BYTES};
use crate::service::Service;
use crate::service::budget::{Reservation, Waiter};
use crate::service::ids::{GraphId, JobId};
use crate::service::store::{JobRecord, LoadedGraph};
use crate::service::threads::blocking;

impl Service {
    /// `params` holds `delta`, if it was given.
    pub async fn stats(&self, id: &GraphId, params: &JobParams, buckets: u32) -> Result<Stats> {
        let version = self.store.graph(id).await?.version;
        let scope = JobSpec::resolve(params, &version.summary)?.scope;
        let permit = self.thread_permit("stats", stats::seconds(&version.summary)).await?;
        let work = stats::memory(&version.summary, &scope);
        let (graph, reservation) = self.store.load_graph(&version, work, Waiter::Request).await?;
        permit
            .run(move |progress| {
                let _reservation = reservation;
                stats::stats(&graph, &scope, buckets, progress)
            })
            .await
    }

    /// The scan, and what must be held while it is read. `stretch` holds `from` and `to`, if they were given.
    pub async fn edges(
        &self,
        id: &GraphId,
        labels: Vec<String>,
        stretch: &JobParams,
        after: Option<EdgeCursor>,
        times: &TimeNotation,
    ) -> Result<(EdgeScan, (LoadedGraph, Reservation))> {
        let version = self.store.graph(id).await?.version;
        let scope = JobSpec::resolve(stretch, &version.summary)?.scope;
        let times = times.writer(&version.summary)?;
        let work = EdgeScan::memory(&version.summary) + STREAM_BYTES;
        let (graph, reservation) = self.store.load_graph(&version, work, Waiter::Request).await?;
        blocking(move || {
            Ok((EdgeScan::new(Arc::clone(&**graph), &scope, &labels, after, times)?, (graph, reservation)))
        })
        .await
    }

    /// The first `most` groups of a job.
    pub async fn groups(&self, id: &JobId, by: String, most: usize) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        job.succeeded()?;
        let permit = self.thread_permit("groups", groups::seconds(job.version.summary.nodes)).await?;
        let work = groups::memory(&self.store.load_ranking(&job, 0).await?.0, &by)?;
        let (ranking, reservation) = self.store.load_ranking(&job, work + STREAM_BYTES).await?;
        permit
            .run(move |_| {
                Ok(groups::groups(Arc::clone(&**ranking), &by, most)?
                    .into_json()
                    .holding((ranking, reservation)))
            })
            .await
    }

    /// The network of a job's first `k` nodes.
    pub async fn network(&self, id: &JobId, k: usize) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        let spec = job.spec()?;
        let summary = job.version.summary;
        let k = summary.nodes.min(k as u64);
        let permit = self.thread_permit("network", network::seconds(&summary, k)).await?;

        let columns = job.succeeded()?.0.top.first().map_or(0, |row| row.columns.len());
        let rows = TopRows::memory(k, columns as u64);
        let (ranking, mut reservation) =
            self.store.load_ranking(&job, NodeRanking::page_memory(summary.nodes, k) + rows).await?;
        let top = blocking(move || Ok(TopRows::of(&ranking, k as usize))).await?;
        let for_rows = reservation.split(rows);
        drop(reservation);

        let work = network::memory(&spec, &summary, k) + STREAM_BYTES;
        self.store.budget.check_fits(summary.bytes() + rows + work)?;
        let (graph, mut reservation) = self.edges_of(&job, work).await?;
        permit
            .run(move |progress| {
                let Held { answer, bytes } = network::network(&graph, &spec, top, progress)?;
                Ok(answer.into_json().holding((graph, for_rows, reservation.split(bytes + STREAM_BYTES))))
            })
            .await
    }

    /// The first `k` rows of each of a job's windows: of all nodes, or of `labels` if there are any.
    pub async fn timeline(
        &self,
        id: &JobId,
        labels: Vec<String>,
        k: usize,
        times: &TimeNotation,
    ) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        let times = times.writer(&job.version.summary)?;
        let (stored, ranking, reservation) =
            self.store.load_timeline(&job, STREAM_BYTES).await?.ok_or_else(|| {
                let detail = "This job has no timeline. Queue one with window, such as {\"window\":\"1d\"}.";
                Error::invalid_parameter("window", detail)
            })?;
        blocking(move || {
            let answer = timeline::timeline(stored, ranking.nodes(), &labels, k, times);
            Ok(answer.into_json().holding((ranking, reservation)))
        })
        .await
    }

    /// The graph that a finished job ranked, unless it has been replaced, and `work` bytes beside it.
    pub(super) async fn edges_of(&self, job: &JobRecord, work: u64) -> Result<(LoadedGraph, Reservation)> {
        if !self.store.catalog.is_current(&job.version.lineage).await? {
            let detail = format!(
                "The graph {} was replaced or trimmed after this job, and this needs the edges that it had then. Queue the job again.",
                job.graph
            );
            return Err(Error::new(Code::Conflict, detail));
        }
        self.store.load_graph(&job.version, work, Waiter::Request).await
    }
}

//! The jobs table as a queue.
//!
//! A worker claims a row under a lease: a new id, and a time by the database's clock. Every later
//! write of that worker names the lease, so one that has lost it changes nothing.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use sqlx::{AssertSqlSafe, query};

use super::database::SqlQuery;
use super::graphs::select_graph;
use super::rows::{RowExt, RowsExt, to_json};
use super::{Catalog, rows};
use crate::error::{Code, Error, Result};
use crate::params::JobSpec;
use crate::service::ids::{JobId, WriteId};
use crate::service::store::records::{GraphRecord, JobRecord, JobResult, Status, WorkSize};

/// How long after its worker's last heartbeat a job is given to another.
pub(super) const LEASE: Duration = Duration::from_secs(15);
/// A job that was running this many times when its process died is taken to be the cause.
const MAX_ATTEMPTS: i64 = 3;

/// How long a job waits after a storage error, and whether that counts among its `failures`.
#[derive(Clone, Copy)]
pub(crate) struct Backoff {
    pub wait: Duration,
    pub is_failure: bool,
}

fn count(status: Status) -> SqlQuery<'static> {
    query("SELECT count(*) AS jobs FROM jobs WHERE status = $1 AND leaderboard IS NULL").bind(status.name())
}

pub(crate) fn queue_full(limit: u64) -> Error {
    Error::new(
        Code::QueueFull,
        format!("{limit} jobs are waiting, which is max_queued_jobs. Try again when some have run."),
    )
}

impl Catalog {
    /// Queues a job on this version of the graph. `None` if the graph has been replaced or deleted.
    pub async fn enqueue(
        &self,
        graph: &GraphRecord,
        spec: &JobSpec,
        size: WorkSize,
        max_queued: u64,
    ) -> Result<Option<JobRecord>> {
        self.check_room().await?;
        let (id, version) = (JobId::generate(), &graph.version);
        let mut transaction = self.database.begin().await?;
        let current = transaction.run(select_graph(&graph.id)).await?.first_as(rows::graph)?;
        if current.is_none_or(|current| current.version.lineage != version.lineage) {
            return Ok(None);
        }
        if transaction.run(count(Status::Queued)).await?.only()?.value::<i64>("jobs")? as u64 >= max_queued {
            return Err(queue_full(max_queued));
        }
        let insert = query(
            "INSERT INTO jobs (id, graph, lineage, version, summary, params, measure, tag, has_timeline, has_plan,
                               work_size, created_at, status, progress, attempts)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, 'queued', 0, 0) RETURNING *",
        )
        .bind(id.as_str())
        .bind(graph.id.as_str())
        .bind(version.lineage.as_str())
        .bind(version.number as i64)
        .bind(to_json(&version.summary)?)
        .bind(to_json(&spec.params.to_json()?)?)
        .bind(spec.params.get("measure"))
        .bind(spec.params.get("tag"))
        .bind(i64::from(spec.windows.is_some())).bind(i64::from(spec.plan.is_some())).bind(size as i64)
        .bind(Timestamp::now().as_microsecond());
        let job = transaction.run(insert).await?.first_as(rows::job)?;
        transaction.commit().await?;
        self.notify(Some(&id)).await;
        Ok(job)
    }

    pub async fn count_jobs(&self, status: Status) -> Result<u64> {
        Ok(self.database.read(count(status)).await?.only()?.value::<i64>("jobs")? as u64)
    }

    /// Takes the oldest queued job that is no larger than `size`, under `lease`. One whose row is damaged fails.
    pub async fn claim(&self, lease: &WriteId, size: WorkSize) -> Result<Option<JobRecord>> {
        let (dialect, now) = (self.database.dialect, Timestamp::now().as_microsecond());
        let claim = format!(
            "UPDATE jobs SET status = 'running', lease = $1, lease_until = {}, attempts = attempts + 1, started_at = $2
             WHERE id = (SELECT id FROM jobs WHERE status = 'queued' AND leaderboard IS NULL AND work_size <= $3
                         AND (lease_until IS NULL OR lease_until <= {}) ORDER BY id LIMIT 1 {}) RETURNING id",
            self.time_after(LEASE),
            dialect.now,
            dialect.skip_locked,
        );
        let claim = || query(AssertSqlSafe(claim.clone())).bind(lease.as_str()).bind(now).bind(size as i64);
        let claimed = self.with_reserve(|| self.database.write(claim())).await?;
        let Some(id) = claimed.first_as(|row| row.text("id"))?.map(JobId) else { return Ok(None) };
        match self.job(&id).await {
            Ok(job) => Ok(job.filter(|job| job.lease.as_ref() == Some(lease)).map(Arc::unwrap_or_clone)),
            Err(error) if error.code() == Code::Internal => {
                self.finish(&id, lease, Err(&error)).await.map(|_| None)
            }
            Err(error) => self.release(&id, lease, None).await.and(Err(error)),
        }
    }

    /// Says whether the lease still holds. Other replicas also need to see it renewed, and the progress.
    pub async fn renew(&self, id: &JobId, lease: &WriteId, progress: f64) -> Result<bool> {
        if !self.is_shared() {
            return Ok(self.job(id).await?.is_some_and(|job| job.lease.as_ref() == Some(lease)));
        }
        let renew =
            while_leased(&format!("lease_until = {}, progress = $3", self.time_after(LEASE)), id, lease);
        Ok(!self.database.write(renew.bind(progress)).await?.is_empty())
    }

    /// Ends a job, if the lease still holds, and says whether it did.
    pub async fn finish(
        &self,
        id: &JobId,
        lease: &WriteId,
        outcome: Result<&JobResult, &Error>,
    ) -> Result<bool> {
        let (change, json) = match outcome {
            Ok(result) => {
                ("status = 'succeeded', progress = 1, result = $3, finished_at = $4", to_json(result)?)
            }
            Err(error) => ("status = 'failed', error = $3, finished_at = $4", to_json(error.fault())?),
        };
        let finish = || while_leased(change, id, lease).bind(&json).bind(Timestamp::now().as_microsecond());
        let finished = self.with_reserve(|| self.database.write(finish())).await?;
        self.notify(Some(id)).await;
        Ok(!finished.is_empty())
    }

    /// Puts a job back in the queue, and does not count the attempt as a crash. With `backoff` it is not claimed
    /// again before that has passed.
    pub async fn release(&self, id: &JobId, lease: &WriteId, backoff: Option<Backoff>) -> Result<()> {
        let due = backoff.map_or("NULL".into(), |backoff| self.time_after(backoff.wait));
        let failures = u8::from(backoff.is_some_and(|backoff| backoff.is_failure));
        let change = format!(
            "{REQUEUE}, attempts = attempts - 1, failures = failures + {failures}, lease_until = {due}"
        );
        self.with_reserve(|| self.database.write(while_leased(&change, id, lease))).await?;
        self.notify(Some(id)).await;
        Ok(())
    }

    /// Queues the jobs of dead workers again, or fails them. Where the catalog is not shared this
    /// is for start-up, when every running job is one of those.
    pub async fn recover_jobs(&self) -> Result<()> {
        let mut abandoned = "status = 'running'".to_owned();
        if self.is_shared() {
            abandoned += &format!(" AND lease_until < {}", self.database.dialect.now);
        }
        let error = Error::internal(format!(
            "The service went down {MAX_ATTEMPTS} times while this job was running, so it is not tried again. \
             If the process ran out of memory, lower memory_limit; then queue the job again."
        ));
        let fail = || {
            query(AssertSqlSafe(format!(
                "UPDATE jobs SET status = 'failed', lease = NULL, error = $1, finished_at = $2
             WHERE {abandoned} AND attempts >= {MAX_ATTEMPTS} RETURNING id"
            )))
        };
        let requeue = format!(
            "UPDATE jobs SET {REQUEUE}, lease_until = NULL WHERE {abandoned} AND attempts < {MAX_ATTEMPTS} RETURNING id"
        );
        let (error, now) = (to_json(error.fault())?, Timestamp::now().as_microsecond());
        let failed = self.with_reserve(|| self.database.write(fail().bind(&error).bind(now))).await?;
        let requeued =
            self.with_reserve(|| self.database.write(query(AssertSqlSafe(requeue.clone())))).await?;
        if failed.len() + requeued.len() > 0 {
            tracing::warn!(requeued = requeued.len(), failed = failed.len(), "found interrupted jobs");
            self.notify(None).await;
        }
        Ok(())
    }

    /// A time by the database's clock, as SQL.
    pub(super) fn time_after(&self, wait: Duration) -> String {
        format!("{} + {}", self.database.dialect.now, wait.as_micros())
    }
}

const REQUEUE: &str = "status = 'queued', lease = NULL, progress = 0, started_at = NULL";

/// An update that takes effect only while the lease holds. Its own values start at `$3`.
fn while_leased<'a>(change: &str, id: &'a JobId, lease: &'a WriteId) -> SqlQuery<'a> {
    let update =
        format!("UPDATE jobs SET {change} WHERE id = $1 AND lease = $2 AND status = 'running' RETURNING id");
    query(AssertSqlSafe(update)).bind(id.as_str()).bind(lease.as_str())
}

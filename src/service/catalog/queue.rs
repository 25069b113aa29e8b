//! The jobs table as a queue.
//!
//! A worker claims a row under a lease: a new id, and a time by the database's clock. Every later
//! write of that worker names the lease, so one that has lost it changes nothing.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use sqlx::{AssertSqlSafe, query};

use super::jobs::{JobTable, select_same};
use super::rows;
use super::sql::{Change, Changes, Database, RowExt, RowsExt, SqlQuery};
use crate::error::{Code, Error, Result};
use crate::params::JobSpec;
use crate::service::ids::{GraphId, JobId, WriteId};
use crate::service::records::{JobRecord, JobResult, Version, WorkSize};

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

fn count_queued() -> SqlQuery<'static> {
    query("SELECT count(*) AS jobs FROM jobs WHERE status = 'queued' AND leaderboard IS NULL")
}

pub(crate) fn queue_full(limit: u64) -> Error {
    let detail = format!("{limit} jobs are waiting, which is max_queued_jobs. Try again when some have run.");
    Error::new(Code::QueueFull, detail)
}

/// A job that has passed its checks.
pub(crate) struct NewJob<'a> {
    pub graph: &'a GraphId,
    pub version: &'a Version,
    pub spec: &'a JobSpec,

    pub size: WorkSize,
    pub lifetime: Option<Duration>,
    /// Whether it is not to be queued beside a job with the same version and parameters.
    pub is_unique: bool,
}

#[derive(Clone)]
pub(crate) struct Queue {
    pub(super) database: Arc<Database>,
    pub(super) jobs: JobTable,
}

impl Queue {
    /// `None` if the graph has just been replaced, or if a unique job has just been queued by another request.
    pub async fn enqueue(&self, job: NewJob<'_>, max_queued: u64) -> Result<Option<JobRecord>> {
        let NewJob { graph, version, spec, size, lifetime, is_unique } = job;
        self.database.check_room().await?;
        let id = JobId::generate();
        let params = spec.params.to_json()?;
        let mut transaction = self.database.begin().await?;
        let current = query("SELECT id FROM graphs WHERE lineage = $1").bind(version.lineage.as_str());
        let is_replaced = transaction.run(current).await?.is_empty();
        if is_replaced || is_unique && !transaction.run(select_same(version, &params)).await?.is_empty() {
            return Ok(None);
        }
        if transaction.run(count_queued()).await?.only()?.value::<i64>("jobs")? as u64 >= max_queued {
            return Err(queue_full(max_queued));
        }
        let insert = query(
            "INSERT INTO jobs (id, graph, lineage, version, summary, params, given, measure, tag, work_size, lifetime,
                               created_at, read_at, status, progress, attempts)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $12, 'queued', 0, 0) RETURNING *",
        )
        .bind(id.as_str())
        .bind(graph.as_str())
        .bind(version.lineage.as_str())
        .bind(version.number as i64)
        .bind(rows::to_json(&version.summary)?)
        .bind(params.get())
        .bind(spec.given.to_given_json()?.get())
        .bind(spec.params.get("measure"))
        .bind(spec.params.get("tag"))
        .bind(size as i64)
        .bind(lifetime.map(rows::microseconds))
        .bind(Timestamp::now().as_microsecond());
        let job = transaction.run(insert).await?.first_as(rows::job)?;
        transaction.commit().await?;
        self.database.announce(Change::Job(id.clone())).await;
        Ok(job)
    }

    pub fn changes(&self) -> Changes {
        self.database.changes()
    }

    /// The jobs that wait, on all replicas.
    pub async fn depth(&self) -> Result<u64> {
        Ok(self.database.read(count_queued()).await?.only()?.value::<i64>("jobs")? as u64)
    }

    /// Takes the oldest queued job that is no larger than `size`, under `lease`. One whose row is damaged fails.
    pub async fn claim(&self, lease: &WriteId, size: WorkSize) -> Result<Option<JobRecord>> {
        let dialect = self.database.dialect;
        let now = Timestamp::now().as_microsecond();
        let claim = format!(
            "UPDATE jobs SET status = 'running', lease = $1, lease_until = {}, attempts = attempts + 1, started_at = $2
             WHERE id = (SELECT id FROM jobs WHERE status = 'queued' AND leaderboard IS NULL AND work_size <= $3
                         AND (lease_until IS NULL OR lease_until <= {}) ORDER BY id LIMIT 1 {}) RETURNING id",
            self.database.time_after(LEASE),
            dialect.now,
            dialect.skip_locked,
        );
        let claim = || query(AssertSqlSafe(claim.clone())).bind(lease.as_str()).bind(now).bind(size as i64);
        let claimed = self.database.write_with_reserve(claim).await?;
        let Some(id) = claimed.first_as(|row| row.text("id"))?.map(JobId) else { return Ok(None) };
        match self.jobs.find(&id).await {
            Ok(job) => Ok(job.filter(|job| job.lease.as_ref() == Some(lease)).map(Arc::unwrap_or_clone)),
            Err(error) if error.code() == Code::Internal => {
                self.finish(&id, lease, Err(&error)).await.map(|_| None)
            }
            Err(error) => self.release(&id, lease, None).await.and(Err(error)),
        }
    }

    /// Says whether the lease still holds. Other replicas also need to see it renewed, and the progress.
    pub async fn renew(&self, id: &JobId, lease: &WriteId, progress: f64) -> Result<bool> {
        if !self.database.is_shared() {
            return Ok(self.jobs.find(id).await?.is_some_and(|job| job.lease.as_ref() == Some(lease)));
        }
        let change = format!("lease_until = {}, progress = $3", self.database.time_after(LEASE));
        Ok(!self.database.write(while_leased(&change, id, lease).bind(progress)).await?.is_empty())
    }

    /// Ends a job with its result and the names of its outputs, or with its error. Returns false if the lease was lost.
    pub async fn finish(
        &self,
        id: &JobId,
        lease: &WriteId,
        outcome: Result<(&JobResult, &[&str]), &Error>,
    ) -> Result<bool> {
        let (change, json) = match outcome {
            Ok((result, _)) => ("status = 'succeeded', progress = 1, result = $3", rows::to_json(result)?),
            Err(error) => ("status = 'failed', error = $3", rows::to_json(error.fault())?),
        };
        let change = format!("{change}, outputs = $4, finished_at = $5");
        let outputs = outcome.ok().map(|(_, outputs)| outputs.join(","));
        let now = Timestamp::now().as_microsecond();
        let finish = || while_leased(&change, id, lease).bind(&json).bind(&outputs).bind(now);
        let finished = self.database.write_with_reserve(finish).await?;
        self.database.announce(Change::Job(id.clone())).await;
        Ok(!finished.is_empty())
    }

    /// Puts a job back in the queue, and does not count the attempt as a crash. With `backoff` it is not claimed
    /// again before that has passed.
    pub async fn release(&self, id: &JobId, lease: &WriteId, backoff: Option<Backoff>) -> Result<()> {
        let due = backoff.map_or("NULL".into(), |backoff| self.database.time_after(backoff.wait));
        let failures = u8::from(backoff.is_some_and(|backoff| backoff.is_failure));
        let change = format!(
            "{REQUEUE}, attempts = attempts - 1, failures = failures + {failures}, lease_until = {due}"
        );
        self.database.write_with_reserve(|| while_leased(&change, id, lease)).await?;
        self.database.announce(Change::Job(id.clone())).await;
        Ok(())
    }

    /// Queues the jobs of dead workers again, or fails them. Where the catalog is not shared this
    /// is for start-up, when every running job is one of those.
    pub async fn recover(&self) -> Result<()> {
        let mut abandoned = "status = 'running'".to_owned();
        if self.database.is_shared() {
            abandoned += &format!(" AND lease_until < {}", self.database.dialect.now);
        }
        let error = Error::internal(format!(
            "The service went down {MAX_ATTEMPTS} times while this job was running, so it is not tried again. \
             If the process ran out of memory, lower memory_limit; then queue the job again."
        ));
        let fail = format!(
            "UPDATE jobs SET status = 'failed', lease = NULL, error = $1, finished_at = $2
             WHERE {abandoned} AND attempts >= {MAX_ATTEMPTS} RETURNING id"
        );
        let requeue = format!(
            "UPDATE jobs SET {REQUEUE}, lease_until = NULL WHERE {abandoned} AND attempts < {MAX_ATTEMPTS} RETURNING id"
        );
        let error = rows::to_json(error.fault())?;
        let now = Timestamp::now().as_microsecond();
        let fail = || query(AssertSqlSafe(fail.clone())).bind(&error).bind(now);
        let failed = self.database.write_with_reserve(fail).await?;
        let requeued = self.database.write_with_reserve(|| query(AssertSqlSafe(requeue.clone()))).await?;
        if failed.len() + requeued.len() > 0 {
            tracing::warn!(requeued = requeued.len(), failed = failed.len(), "found interrupted jobs");
            self.database.announce(Change::Several).await;
        }
        Ok(())
    }
}

const REQUEUE: &str = "status = 'queued', lease = NULL, progress = 0, started_at = NULL";

/// An update that takes effect only while the lease holds. Its own values start at `$3`.
fn while_leased<'a>(change: &str, id: &'a JobId, lease: &'a WriteId) -> SqlQuery<'a> {
    let update =
        format!("UPDATE jobs SET {change} WHERE id = $1 AND lease = $2 AND status = 'running' RETURNING id");
    query(AssertSqlSafe(update)).bind(id.as_str()).bind(lease.as_str())
}

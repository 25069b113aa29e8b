//! The rows of jobs, as clients add, find, cancel and delete them.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use jiff::Timestamp;
use sqlx::{AssertSqlSafe, query};

use super::database::{SqlQuery, Transaction};
use super::inventory::FEEDS_SCHEMA;
use super::pages::Listing;
use super::rows::RowsExt;
use super::{Catalog, Page, rows};
use crate::error::Result;
use crate::service::ids::{GraphId, JobId};
use crate::service::store::records::{DeletedJob, JobRecord, Status};

/// The cache is outside the memory budget, so it takes no job with long labels.
const MAX_CACHED_BYTES: usize = 8 << 10;

/// The tag of the jobs that the dashboard queues as its controls move.
const DASHBOARD_TAG: &str = "dashboard";
/// As in the index `jobs_by_measure`.
const NOT_OF_DASHBOARD: &str = " AND (tag IS NULL OR tag <> 'dashboard')";

/// Picks the jobs that match all that is given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct JobFilter {
    pub graph: Option<GraphId>,
    pub status: Option<&'static str>,
    pub measure: Option<&'static str>,
    pub tag: Option<String>,
    pub skips_dashboard: bool,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Lookup {
    Id(JobId),
    Newest(JobFilter),
}

impl JobFilter {
    /// The newest `limit` matches before the job `after`. Only the given conditions are in the SQL,
    /// so that it can use an index.
    fn select<'a>(
        &'a self,
        schema: usize,
        columns: &str,
        after: Option<&'a str>,
        limit: usize,
    ) -> SqlQuery<'a> {
        let conditions = [
            ("graph =", self.graph.as_ref().map(GraphId::as_str)),
            ("status =", self.status),
            ("measure =", self.measure),
            ("tag =", self.tag.as_deref()),
            ("id <", after),
        ];
        let given: Vec<_> = conditions.into_iter().filter_map(|(test, value)| Some((test, value?))).collect();
        let tests: String =
            given.iter().zip(1..).map(|((test, _), place)| format!(" AND {test} ${place}")).collect();
        let listed = if schema >= FEEDS_SCHEMA { "leaderboard IS NULL" } else { "1 = 1" };
        let skipped = if self.skips_dashboard { NOT_OF_DASHBOARD } else { "" };
        let select = query(AssertSqlSafe(format!(
            "SELECT {columns} FROM jobs WHERE {listed}{skipped}{tests} ORDER BY id DESC LIMIT {limit}"
        )));
        given.into_iter().fold(select, |select, (_, value)| select.bind(value))
    }
}

impl Catalog {
    pub async fn job(&self, id: &JobId) -> Result<Option<Arc<JobRecord>>> {
        self.look_up(Lookup::Id(id.clone())).await
    }

    /// A job of the dashboard counts only if the filter has its tag, or if no other job matches.
    pub async fn newest_succeeded_job(&self, filter: JobFilter) -> Result<Option<Arc<JobRecord>>> {
        self.look_up(Lookup::Newest(JobFilter { status: Some(Status::Succeeded.name()), ..filter })).await
    }

    /// A shared catalog is asked every time, since other replicas write to it too.
    async fn look_up(&self, lookup: Lookup) -> Result<Option<Arc<JobRecord>>> {
        let generation = self.database.generation.load(SeqCst);
        if let Some(job) = self.job_cache.get(&lookup, generation) {
            return Ok(Some(job));
        }
        let job = match &lookup {
            Lookup::Id(id) => {
                self.first_job(query("SELECT * FROM jobs WHERE id = $1").bind(id.as_str())).await?
            }
            Lookup::Newest(filter) => self.newest_job(filter).await?,
        };
        if let Some(job) =
            job.as_ref().filter(|job| !self.is_shared() && job.text_bytes() <= MAX_CACHED_BYTES)
        {
            self.job_cache.put(lookup, generation, Arc::clone(job));
        }
        Ok(job)
    }

    async fn newest_job(&self, filter: &JobFilter) -> Result<Option<Arc<JobRecord>>> {
        let mut filter = filter.clone();
        if filter.tag.is_none() {
            let others = JobFilter { skips_dashboard: true, ..filter.clone() };
            if let Some(job) = self.first_job(others.select(self.schema, "*", None, 1)).await? {
                return Ok(Some(job));
            }
            filter.tag = Some(DASHBOARD_TAG.into());
        }
        self.first_job(filter.select(self.schema, "*", None, 1)).await
    }

    async fn first_job(&self, select: SqlQuery<'_>) -> Result<Option<Arc<JobRecord>>> {
        Ok(self.database.read(select).await?.first_as(rows::job)?.map(Arc::new))
    }

    pub async fn jobs(
        &self,
        filter: &JobFilter,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<JobRecord>> {
        let listing = Listing { table: "jobs", cursor: "id", decode: rows::job, limit };
        self.page(listing, |columns| filter.select(self.schema, columns, after, limit + 1)).await
    }

    /// Ends a job that has not ended, and says whether it did.
    pub async fn cancel_job(&self, id: &JobId) -> Result<bool> {
        let cancel = || {
            query(
                "UPDATE jobs SET status = 'canceled', lease = NULL, finished_at = $2
             WHERE id = $1 AND status IN ('queued', 'running') RETURNING id",
            )
        };
        let canceled = self
            .with_reserve(|| {
                self.database.write(cancel().bind(id.as_str()).bind(Timestamp::now().as_microsecond()))
            })
            .await?;
        self.notify(Some(id)).await;
        Ok(!canceled.is_empty())
    }

    pub(in crate::service::store) async fn delete_job(&self, id: &JobId) -> Result<Option<DeletedJob>> {
        let deleted = self.delete_where("id = $1", |sql| sql.bind(id.as_str())).await?.pop();
        self.notify(Some(id)).await;
        Ok(deleted)
    }

    /// Deletes a batch of the jobs that ended before a time. A leaderboard keeps its result.
    pub(in crate::service::store) async fn delete_ended_jobs(
        &self,
        before: Timestamp,
    ) -> Result<Vec<DeletedJob>> {
        let any = query("SELECT id FROM jobs WHERE finished_at < $1 AND leaderboard IS NULL LIMIT 1")
            .bind(before.as_microsecond());
        if self.database.read(any).await?.is_empty() {
            return Ok(Vec::new());
        }
        let batch = "id IN (SELECT id FROM jobs WHERE finished_at < $1 AND leaderboard IS NULL ORDER BY finished_at, id LIMIT 50)";
        self.delete_where(batch, |sql| sql.bind(before.as_microsecond())).await
    }

    pub(super) async fn delete_where<'a>(
        &self,
        test: &str,
        bind: impl Fn(SqlQuery<'a>) -> SqlQuery<'a>,
    ) -> Result<Vec<DeletedJob>> {
        self.with_reserve(|| async {
            let mut transaction = self.database.begin().await?;
            let jobs = delete_jobs(&mut transaction, test, &bind).await?;
            transaction.commit().await.map(|()| jobs)
        })
        .await
    }
}

/// Deletes the jobs that pass `test`, and leaves a tombstone for the files of each.
pub(super) async fn delete_jobs<'a>(
    transaction: &mut Transaction<'_>,
    test: &str,
    bind: impl Fn(SqlQuery<'a>) -> SqlQuery<'a>,
) -> Result<Vec<DeletedJob>> {
    // A running job has a lease too, and may succeed between the two statements.
    let bury = format!(
        "INSERT INTO tombstones SELECT lease FROM jobs WHERE {test} AND lease IS NOT NULL ON CONFLICT DO NOTHING"
    );
    transaction.run(bind(query(AssertSqlSafe(bury)))).await?;
    let delete = format!("DELETE FROM jobs WHERE {test} RETURNING {}", rows::DELETED_JOB);
    transaction.run(bind(query(AssertSqlSafe(delete)))).await?.all_as(rows::deleted_job)
}

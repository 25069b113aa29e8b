//! The rows of jobs, as clients find, cancel and delete them.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use dashmap::DashMap;
use jiff::Timestamp;
use serde_json::value::RawValue;
use sqlx::{Any, AssertSqlSafe, Encode, Type, query};

use super::inventory::FEEDS_SCHEMA;
use super::rows;
use super::sql::{Change, Database, Listing, RowsExt, SqlQuery, Transaction};
use crate::error::Result;
use crate::service::ids::{GraphId, JobId, not_found};
use crate::service::records::{DeletedJob, Expiry, JobFilter, JobRecord, Page, Status, Version};

/// The cache is outside the memory budget, so it takes no job with long labels.
const MAX_CACHED_BYTES: usize = 8 << 10;
const MAX_CACHED_JOBS: usize = 1024;

/// The tag of the jobs that the dashboard queues as its controls move.
const DASHBOARD_TAG: &str = "dashboard";
/// As in the index `jobs_by_measure`.
const NOT_OF_DASHBOARD: &str = " AND (tag IS NULL OR tag <> 'dashboard')";

#[derive(PartialEq, Eq, Hash)]
enum Lookup {
    Id(JobId),
    Newest(JobFilter),
}

/// A job that holds until the next write: its `generation` is the database's from before it was read.
struct Cached {
    job: Arc<JobRecord>,
    generation: u64,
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
            ("status =", self.status.map(Status::name)),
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

#[derive(Clone)]
pub(crate) struct JobTable {
    database: Arc<Database>,
    /// So that reading a ranking again costs no query.
    cache: Arc<DashMap<Lookup, Cached>>,
}

impl JobTable {
    pub(super) fn new(database: Arc<Database>) -> Self {
        Self { database, cache: Arc::default() }
    }

    pub async fn get(&self, id: &JobId) -> Result<Arc<JobRecord>> {
        self.find(id).await?.ok_or_else(|| not_found("job", id.as_str()))
    }

    pub async fn find(&self, id: &JobId) -> Result<Option<Arc<JobRecord>>> {
        self.look_up(Lookup::Id(id.clone())).await
    }

    /// A job of the dashboard counts only if the filter has its tag, or if no other job matches.
    pub async fn newest_succeeded(&self, filter: JobFilter) -> Result<Option<Arc<JobRecord>>> {
        self.look_up(Lookup::Newest(JobFilter { status: Some(Status::Succeeded), ..filter })).await
    }

    /// A shared catalog is asked every time, since other replicas write to it too.
    async fn look_up(&self, lookup: Lookup) -> Result<Option<Arc<JobRecord>>> {
        let generation = self.database.generation.load(SeqCst);
        if let Some(cached) = self.cache.get(&lookup).filter(|cached| cached.generation == generation) {
            return Ok(Some(Arc::clone(&cached.job)));
        }
        let job = match &lookup {
            Lookup::Id(id) => {
                self.first_job(query("SELECT * FROM jobs WHERE id = $1").bind(id.as_str())).await?
            }
            Lookup::Newest(filter) => self.newest_job(filter).await?,
        };
        if let Some(job) =
            job.as_ref().filter(|job| !self.database.is_shared() && job.text_bytes() <= MAX_CACHED_BYTES)
        {
            if self.cache.len() >= MAX_CACHED_JOBS {
                self.cache.clear();
            }
            self.cache.insert(lookup, Cached { job: Arc::clone(job), generation });
        }
        Ok(job)
    }

    async fn newest_job(&self, filter: &JobFilter) -> Result<Option<Arc<JobRecord>>> {
        let mut filter = filter.clone();
        if filter.tag.is_none() {
            let others = JobFilter { skips_dashboard: true, ..filter.clone() };
            if let Some(job) = self.first_job(others.select(self.database.schema, "*", None, 1)).await? {
                return Ok(Some(job));
            }
            filter.tag = Some(DASHBOARD_TAG.into());
        }
        self.first_job(filter.select(self.database.schema, "*", None, 1)).await
    }

    async fn first_job(&self, select: SqlQuery<'_>) -> Result<Option<Arc<JobRecord>>> {
        Ok(self.database.read(select).await?.first_as(rows::job)?.map(Arc::new))
    }

    pub async fn list(
        &self,
        filter: &JobFilter,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<JobRecord>> {
        let listing = Listing { table: "jobs", cursor: "id", decode: rows::job, limit };
        self.database
            .page(listing, |columns| filter.select(self.database.schema, columns, after, limit + 1))
            .await
    }

    /// A job with these resolved parameters on this version, unless all have failed or been canceled.
    pub async fn find_same(&self, version: &Version, params: &RawValue) -> Result<Option<Arc<JobRecord>>> {
        self.first_job(select_same(version, params)).await
    }

    /// Records a read, and raises the job's lifetime to `lifetime`, where `None` is for ever. Returns the job as it is
    /// then, or `None` if it has been deleted.
    pub async fn prolong(&self, id: &JobId, lifetime: Option<Duration>) -> Result<Option<Arc<JobRecord>>> {
        let update = query(
            "UPDATE jobs SET read_at = $2, lifetime = CASE WHEN $3 > lifetime OR $3 IS NULL THEN $3 ELSE lifetime END
             WHERE id = $1 RETURNING *",
        );
        let update = update.bind(id.as_str()).bind(Timestamp::now().as_microsecond());
        // It must not come between the two statements that delete an expired job.
        let rows = self.database.write_alone(update.bind(lifetime.map(rows::microseconds))).await?;
        Ok(rows.first_as(rows::job)?.map(Arc::new))
    }

    /// Ends a job that has not ended, and says whether it did.
    pub async fn cancel(&self, id: &JobId) -> Result<bool> {
        let cancel = "UPDATE jobs SET status = 'canceled', lease = NULL, finished_at = $2
                      WHERE id = $1 AND status IN ('queued', 'running') RETURNING id";
        let cancel = || query(cancel).bind(id.as_str()).bind(Timestamp::now().as_microsecond());
        let canceled = self.database.write_with_reserve(cancel).await?;
        self.database.announce(Change::Job(id.clone())).await;
        Ok(!canceled.is_empty())
    }

    pub async fn delete(&self, id: &JobId) -> Result<Option<DeletedJob>> {
        let deleted = delete_where(&self.database, "id = $1", id.as_str()).await?.pop();
        self.database.announce(Change::Job(id.clone())).await;
        Ok(deleted)
    }

    /// Deletes a batch of the jobs that ended before a time. A leaderboard keeps its result.
    pub async fn delete_ended(&self, before: Timestamp) -> Result<Vec<DeletedJob>> {
        self.delete_batch("finished_at < $1 AND leaderboard IS NULL", before).await
    }

    /// Deletes a batch of the jobs that have gone unread for their lifetime. Those that are running stop.
    pub async fn delete_expired(&self) -> Result<Vec<DeletedJob>> {
        let test = format!(
            "lifetime IS NOT NULL AND read_at + lifetime + lifetime / {} < $1",
            Expiry::RECORDED_READS
        );
        let jobs = self.delete_batch(&test, Timestamp::now()).await?;
        if !jobs.is_empty() {
            self.database.announce(Change::Several).await;
        }
        Ok(jobs)
    }

    /// `time` is the `$1` of `test`. If no job passes the test, nothing is written.
    async fn delete_batch(&self, test: &str, time: Timestamp) -> Result<Vec<DeletedJob>> {
        let any = query(AssertSqlSafe(format!("SELECT 1 FROM jobs WHERE {test} LIMIT 1")));
        if self.database.read(any.bind(time.as_microsecond())).await?.is_empty() {
            return Ok(Vec::new());
        }
        let batch = format!("id IN (SELECT id FROM jobs WHERE {test} ORDER BY finished_at, id LIMIT 50)");
        delete_where(&self.database, &batch, time.as_microsecond()).await
    }
}

pub(super) fn select_same<'a>(version: &'a Version, params: &'a RawValue) -> SqlQuery<'a> {
    let select =
        "SELECT * FROM jobs WHERE lineage = $1 AND version = $2 AND params = $3 AND leaderboard IS NULL
                  AND status IN ('queued', 'running', 'succeeded') ORDER BY status DESC, id DESC LIMIT 1";
    query(select).bind(version.lineage.as_str()).bind(version.number as i64).bind(params.get())
}

/// [`delete_jobs`] in a transaction of its own, which works on a full disk too.
pub(super) async fn delete_where<'a>(
    database: &Database,
    test: &str,
    value: impl Encode<'a, Any> + Type<Any> + Copy,
) -> Result<Vec<DeletedJob>> {
    let delete = || async {
        let mut transaction = database.begin().await?;
        let jobs = delete_jobs(&mut transaction, test, value).await?;
        transaction.commit().await.map(|()| jobs)
    };
    database.with_reserve(delete).await
}

/// Deletes the jobs that pass `test`, whose `$1` is `value`, and leaves a tombstone for the files of each.
pub(super) async fn delete_jobs<'a>(
    transaction: &mut Transaction<'_>,
    test: &str,
    value: impl Encode<'a, Any> + Type<Any> + Copy,
) -> Result<Vec<DeletedJob>> {
    // A running job has a lease too, and may succeed between the two statements.
    let bury = format!(
        "INSERT INTO tombstones SELECT lease FROM jobs WHERE {test} AND lease IS NOT NULL ON CONFLICT DO NOTHING"
    );
    transaction.run(query(AssertSqlSafe(bury)).bind(value)).await?;
    let delete = format!("DELETE FROM jobs WHERE {test} RETURNING {}", rows::DELETED_JOB);
    transaction.run(query(AssertSqlSafe(delete)).bind(value)).await?.all_as(rows::deleted_job)
}

//! The rows of jobs, as clients add, find, cancel and delete them.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use jiff::Timestamp;
use sqlx::{AssertSqlSafe, query};

use super::database::SqlQuery;
use super::rows::RowsExt;
use super::{Catalog, Page, rows};
use crate::error::Result;
use crate::service::ids::{GraphId, JobId};
use crate::service::store::records::{JobRecord, Status};

/// Picks the jobs that match all that is given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct JobFilter {
    pub graph: Option<GraphId>,
    pub status: Option<&'static str>,
    pub measure: Option<&'static str>,
    pub tag: Option<String>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Lookup {
    Id(JobId),
    Newest(JobFilter),
}

impl JobFilter {
    /// The newest `limit` matches before the job `after`. Only the given conditions are in the SQL,
    /// so that it can use an index.
    fn select<'a>(&'a self, after: Option<&'a str>, limit: usize) -> SqlQuery<'a> {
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
        let select = query(AssertSqlSafe(format!(
            "SELECT * FROM jobs WHERE 1 = 1{tests} ORDER BY id DESC LIMIT {limit}"
        )));
        given.into_iter().fold(select, |select, (_, value)| select.bind(value))
    }
}

impl Catalog {
    pub async fn job(&self, id: &JobId) -> Result<Option<Arc<JobRecord>>> {
        self.look_up(Lookup::Id(id.clone())).await
    }

    pub async fn newest_succeeded_job(&self, filter: JobFilter) -> Result<Option<Arc<JobRecord>>> {
        self.look_up(Lookup::Newest(JobFilter { status: Some(Status::Succeeded.name()), ..filter })).await
    }

    /// A shared catalog is asked every time, since other replicas write to it too.
    async fn look_up(&self, lookup: Lookup) -> Result<Option<Arc<JobRecord>>> {
        let generation = self.database.generation.load(SeqCst);
        if let Some(job) = self.job_cache.get(&lookup, generation) {
            return Ok(Some(job));
        }
        let select = match &lookup {
            Lookup::Id(id) => query("SELECT * FROM jobs WHERE id = $1").bind(id.as_str()),
            Lookup::Newest(filter) => filter.select(None, 1),
        };
        let job = self.database.read(select).await?.first_as(rows::job)?.map(Arc::new);
        if let Some(job) = job.as_ref().filter(|_| !self.is_shared()) {
            self.job_cache.put(lookup, generation, Arc::clone(job));
        }
        Ok(job)
    }

    pub async fn jobs(
        &self,
        filter: &JobFilter,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<JobRecord>> {
        let found = self.database.read(filter.select(after, limit + 1)).await?;
        Ok(Page::of(found.all_as(rows::job)?, limit, |job| job.id.to_string()))
    }

    /// Ends a job that has not ended, and says whether it did.
    pub async fn cancel_job(&self, id: &JobId) -> Result<bool> {
        let cancel = query(
            "UPDATE jobs SET status = 'canceled', lease = NULL, finished_at = $2
             WHERE id = $1 AND status IN ('queued', 'running') RETURNING id",
        );
        let canceled =
            self.database.write(cancel.bind(id.as_str()).bind(Timestamp::now().as_microsecond())).await?;
        self.notify(Some(id)).await;
        Ok(!canceled.is_empty())
    }

    pub(in crate::service::store) async fn delete_job(&self, id: &JobId) -> Result<Option<JobRecord>> {
        let deleted = self
            .database
            .write(query("DELETE FROM jobs WHERE id = $1 RETURNING *").bind(id.as_str()))
            .await?;
        self.notify(Some(id)).await;
        deleted.first_as(rows::job)
    }

    /// Deletes a batch of the jobs that ended before a time.
    pub(in crate::service::store) async fn delete_ended_jobs(
        &self,
        before: Timestamp,
    ) -> Result<Vec<JobRecord>> {
        let delete = query(
            "DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE finished_at < $1 LIMIT 200) RETURNING *",
        );
        self.database.write(delete.bind(before.as_microsecond())).await?.all_as(rows::job)
    }
}

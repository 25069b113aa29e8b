//! The rows of leaderboards, and of their runs.
//!
//! A run is a job that names its leaderboard, so it has a job's lease, recovery and files, and keeps its version's
//! segments as a job does. A leaderboard has at most one run that has not ended, and no two that ended on one version.

use std::sync::Arc;

use jiff::Timestamp;
use serde_json::value::RawValue;
use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, query};

use super::database::{SqlQuery, Transaction};
use super::errors::unreadable_row;
use super::jobs::delete_jobs;
use super::pages::Listing;
use super::queue::LEASE;
use super::rows::{RowExt, RowsExt, to_json};
use super::{Catalog, Page, rows};
use crate::error::Result;
use crate::params::JobParams;
use crate::service::ids::{GraphId, JobId, WriteId, not_found};
use crate::service::store::records::{DeletedJob, JobRecord, LeaderboardRecord, Status, Version};

/// A leaderboard without its runs.
fn leaderboard(row: &AnyRow) -> Result<LeaderboardRecord> {
    Ok(LeaderboardRecord {
        id: rows::write_id(row)?,
        graph: GraphId(row.text("graph")?),
        name: row.text("name")?,
        params: JobParams::from_json(row.text("params")?.as_bytes()).map_err(unreadable_row)?,
        ranked: None,
        failed: None,
    })
}

fn select_named<'a>(graph: &'a GraphId, name: &'a str) -> SqlQuery<'a> {
    query("SELECT * FROM leaderboards WHERE graph = $1 AND name = $2").bind(graph.as_str()).bind(name)
}

async fn delete(transaction: &mut Transaction<'_>, id: &WriteId) -> Result<Vec<DeletedJob>> {
    transaction.run(query("DELETE FROM leaderboards WHERE id = $1").bind(id.as_str())).await?;
    delete_jobs(transaction, "leaderboard = $1", |sql| sql.bind(id.as_str())).await
}

impl Catalog {
    pub async fn leaderboard(&self, graph: &GraphId, name: &str) -> Result<Option<LeaderboardRecord>> {
        let mut found = self.database.read(select_named(graph, name)).await?.first_as(leaderboard)?;
        if let Some(board) = &mut found {
            self.read_runs(board).await?;
        }
        Ok(found)
    }

    pub async fn leaderboards(
        &self,
        graph: &GraphId,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<LeaderboardRecord>> {
        let select = |columns: &str| {
            let select = format!(
                "SELECT {columns} FROM leaderboards WHERE graph = $1 AND ($2 IS NULL OR id < $2) ORDER BY id DESC LIMIT $3"
            );
            query(AssertSqlSafe(select)).bind(graph.as_str()).bind(after).bind(limit as i64 + 1)
        };
        let mut page = self
            .page(Listing { table: "leaderboards", cursor: "id", decode: leaderboard, limit }, select)
            .await?;
        for board in &mut page.items {
            self.read_runs(board).await?;
        }
        Ok(page)
    }

    async fn read_runs(&self, board: &mut LeaderboardRecord) -> Result<()> {
        let select = "SELECT * FROM jobs WHERE leaderboard = $1 AND finished_at IS NOT NULL ORDER BY version";
        for run in self.database.read(query(select).bind(board.id.as_str())).await?.all_as(rows::job)? {
            board.failed = run.error.clone().map(|fault| (run.version.number, fault));
            if run.status == Status::Succeeded {
                board.ranked = Some(Arc::new(run));
            }
        }
        Ok(())
    }

    /// Says whether the name is new, and returns the runs that went. With the same parameters as before, those are
    /// only the failed ones, so that it is tried again.
    pub(in crate::service::store) async fn put_leaderboard(
        &self,
        graph: &GraphId,
        name: &str,
        params: &JobParams,
    ) -> Result<(bool, Vec<DeletedJob>)> {
        self.check_room().await?;
        let (params, mut transaction) = (params.to_given_json()?, self.database.begin().await?);
        if transaction
            .run(query("SELECT id FROM graphs WHERE id = $1").bind(graph.as_str()))
            .await?
            .is_empty()
        {
            return Err(not_found("graph", graph.as_str()));
        }
        let old = transaction.run(select_named(graph, name)).await?;
        let is_same = old.first().is_some_and(|row| row.text("params").is_ok_and(|old| old == params.get()));
        let runs = match old.first_as(rows::write_id)? {
            Some(id) if is_same => {
                delete_jobs(&mut transaction, "leaderboard = $1 AND status = 'failed'", |sql| {
                    sql.bind(id.as_str())
                })
                .await?
            }
            Some(id) => delete(&mut transaction, &id).await?,
            None => Vec::new(),
        };
        if !is_same {
            let insert = query("INSERT INTO leaderboards (id, graph, name, params) VALUES ($1, $2, $3, $4)");
            let insert =
                insert.bind(WriteId::generate().0).bind(graph.as_str()).bind(name).bind(params.get());
            transaction.run(insert).await?;
        }
        transaction.commit().await?;
        self.notify(None).await;
        Ok((old.is_empty(), runs))
    }

    /// Returns its runs, or `None` if there is no such leaderboard.
    pub(in crate::service::store) async fn delete_leaderboard(
        &self,
        graph: &GraphId,
        name: &str,
    ) -> Result<Option<Vec<DeletedJob>>> {
        let runs = self.with_reserve(|| async {
            let mut transaction = self.database.begin().await?;
            let Some(id) = transaction.run(select_named(graph, name)).await?.first_as(rows::write_id)? else {
                return Ok(None);
            };
            let runs = delete(&mut transaction, &id).await?;
            transaction.commit().await.map(|()| Some(runs))
        });
        let runs = runs.await?;
        self.notify(None).await;
        Ok(runs)
    }

    /// The leaderboards that are behind their graph and have no run under way, without their runs.
    pub async fn due_leaderboards(&self) -> Result<Vec<LeaderboardRecord>> {
        let rows = self.database.read(query(AssertSqlSafe(self.select_due("graphs.version")))).await?;
        // A damaged row is named where it is listed, and holds up no other.
        Ok(rows.iter().flat_map(leaderboard).collect())
    }

    /// Selects the leaderboards that may start a run on `version`, which is SQL.
    fn select_due(&self, version: &str) -> String {
        format!(
            "SELECT leaderboards.* FROM leaderboards JOIN graphs ON graphs.id = leaderboards.graph
             WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE leaderboard = leaderboards.id AND (status = 'running'
                 OR status = 'queued' AND lease_until > {} OR status <> 'queued' AND jobs.version >= {version}))",
            self.database.dialect.now
        )
    }

    /// Starts a run under `lease`, unless none is due on this version. It takes the place of one that was interrupted,
    /// and its counts, and returns that too.
    pub(in crate::service::store) async fn start_run(
        &self,
        board: &LeaderboardRecord,
        version: &Version,
        params: &RawValue,
        lease: &WriteId,
    ) -> Result<Option<(JobRecord, Vec<DeletedJob>)>> {
        self.check_room().await?;
        let (id, number, mut transaction) =
            (board.id.as_str(), version.number as i64, self.database.begin().await?);
        let due = self.select_due("$1") + " AND leaderboards.id = $2 AND graphs.lineage = $3";
        if transaction
            .run(query(AssertSqlSafe(due)).bind(number).bind(id).bind(version.lineage.as_str()))
            .await?
            .is_empty()
        {
            return Ok(None);
        }
        const INTERRUPTED: &str = "leaderboard = $1 AND status = 'queued'";
        let counts =
            query(AssertSqlSafe(format!("SELECT attempts, failures FROM jobs WHERE {INTERRUPTED}"))).bind(id);
        let counts = transaction
            .run(counts)
            .await?
            .first_as(|row| Ok((row.value("attempts")?, row.value("failures")?)))?;
        let ((attempts, failures), interrupted): ((i64, i64), _) = match counts {
            Some(counts) => (counts, delete_jobs(&mut transaction, INTERRUPTED, |sql| sql.bind(id)).await?),
            None => ((0, 0), Vec::new()),
        };
        let insert = format!(
            "INSERT INTO jobs (id, graph, lineage, version, summary, params, leaderboard, lease, attempts, failures,
                               created_at, started_at, lease_until, status, measure, has_timeline, progress)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $11, {}, 'running', '', 0, 0) RETURNING *",
            self.time_after(LEASE)
        );
        let insert = query(AssertSqlSafe(insert))
            .bind(JobId::generate().0)
            .bind(board.graph.as_str())
            .bind(version.lineage.as_str())
            .bind(number)
            .bind(to_json(&version.summary)?)
            .bind(params.get())
            .bind(id)
            .bind(lease.as_str())
            .bind(attempts + 1)
            .bind(failures)
            .bind(Timestamp::now().as_microsecond());
        let run = rows::job(transaction.run(insert).await?.only()?)?;
        if let Err(error) = transaction.commit().await {
            // It may have taken effect, and then nothing would end the run.
            self.release(&run.id, lease, None).await.ok();
            return Err(error);
        }
        Ok(Some((run, interrupted)))
    }

    /// Deletes the ended runs that a later one has made needless. A result is only made so by another.
    pub(in crate::service::store) async fn delete_outdated_runs(
        &self,
        graph: Option<&GraphId>,
    ) -> Result<Vec<DeletedJob>> {
        const OUTDATED: &str = "leaderboard IN (SELECT id FROM leaderboards WHERE $1 IS NULL OR graph = $1)
            AND finished_at IS NOT NULL AND EXISTS (
                SELECT 1 FROM jobs AS later WHERE later.leaderboard = jobs.leaderboard AND later.version > jobs.version
                AND (later.status = 'succeeded' OR later.status = 'failed' AND jobs.status <> 'succeeded'))";
        self.delete_where(OUTDATED, |sql| sql.bind(graph.map(GraphId::as_str))).await
    }
}

//! The rows of leaderboards, and of their refreshes.
//!
//! A refresh is a job that names its leaderboard, so it has a job's lease, recovery and files, and keeps its version's
//! segments as a job does. A leaderboard has at most one refresh that has not ended, and no two that ended on one version.

use std::sync::Arc;

use jiff::Timestamp;
use serde_json::value::RawValue;
use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, query};

use super::jobs::{delete_jobs, delete_where};
use super::queue::{LEASE, Queue};
use super::rows;
use super::sql::{Change, Database, Listing, RowExt, RowsExt, SqlQuery, Transaction, unreadable_row};
use crate::error::Result;
use crate::params::JobParams;
use crate::service::ids::{GraphId, JobId, WriteId, not_found};
use crate::service::records::{DeletedJob, JobRecord, LeaderboardRecord, Page, Status, Version};

/// A leaderboard without its refreshes.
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
    delete_jobs(transaction, "leaderboard = $1", id.as_str()).await
}

#[derive(Clone)]
pub(crate) struct LeaderboardTable {
    pub(super) database: Arc<Database>,
    pub(super) queue: Queue,
}

impl LeaderboardTable {
    pub async fn find(&self, graph: &GraphId, name: &str) -> Result<Option<LeaderboardRecord>> {
        let mut found = self.database.read(select_named(graph, name)).await?.first_as(leaderboard)?;
        if let Some(board) = &mut found {
            self.read_refreshes(board).await?;
        }
        Ok(found)
    }

    pub async fn list(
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
            .database
            .page(Listing { table: "leaderboards", cursor: "id", decode: leaderboard, limit }, select)
            .await?;
        for board in &mut page.items {
            self.read_refreshes(board).await?;
        }
        Ok(page)
    }

    async fn read_refreshes(&self, board: &mut LeaderboardRecord) -> Result<()> {
        let select = "SELECT * FROM jobs WHERE leaderboard = $1 AND finished_at IS NOT NULL ORDER BY version";
        for refresh in self.database.read(query(select).bind(board.id.as_str())).await?.all_as(rows::job)? {
            board.failed = refresh.error.clone().map(|fault| (refresh.version.number, fault));
            if refresh.status == Status::Succeeded {
                board.ranked = Some(Arc::new(refresh));
            }
        }
        Ok(())
    }

    /// Says whether the name is new, and returns the refreshes that were deleted. If the parameters are the same as
    /// before, only failed refreshes are deleted, so that they are tried again.
    pub async fn put(
        &self,
        graph: &GraphId,
        name: &str,
        params: &JobParams,
    ) -> Result<(bool, Vec<DeletedJob>)> {
        self.database.check_room().await?;
        let params = params.to_given_json()?;
        let mut transaction = self.database.begin().await?;
        let select = query("SELECT id FROM graphs WHERE id = $1").bind(graph.as_str());
        if transaction.run(select).await?.is_empty() {
            return Err(not_found("graph", graph.as_str()));
        }
        let old = transaction.run(select_named(graph, name)).await?;
        let is_same = old.first().is_some_and(|row| row.text("params").is_ok_and(|old| old == params.get()));
        let refreshes = match old.first_as(rows::write_id)? {
            Some(id) if is_same => {
                delete_jobs(&mut transaction, "leaderboard = $1 AND status = 'failed'", id.as_str()).await?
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
        self.database.announce(Change::Several).await;
        Ok((old.is_empty(), refreshes))
    }

    /// Returns its refreshes, or `None` if there is no such leaderboard.
    pub async fn delete(&self, graph: &GraphId, name: &str) -> Result<Option<Vec<DeletedJob>>> {
        let refreshes = self.database.with_reserve(|| async {
            let mut transaction = self.database.begin().await?;
            let Some(id) = transaction.run(select_named(graph, name)).await?.first_as(rows::write_id)? else {
                return Ok(None);
            };
            let refreshes = delete(&mut transaction, &id).await?;
            transaction.commit().await.map(|()| Some(refreshes))
        });
        let refreshes = refreshes.await?;
        self.database.announce(Change::Several).await;
        Ok(refreshes)
    }

    /// The leaderboards that are behind their graph and have no refresh under way, without their refreshes.
    pub async fn due(&self) -> Result<Vec<LeaderboardRecord>> {
        let rows = self.database.read(query(AssertSqlSafe(self.select_due("graphs.version")))).await?;
        // A damaged row is named where it is listed, and holds up no other.
        Ok(rows.iter().flat_map(leaderboard).collect())
    }

    /// Selects the leaderboards that may start a refresh on `version`, which is SQL.
    fn select_due(&self, version: &str) -> String {
        format!(
            "SELECT leaderboards.* FROM leaderboards JOIN graphs ON graphs.id = leaderboards.graph
             WHERE NOT EXISTS (SELECT 1 FROM jobs WHERE leaderboard = leaderboards.id AND (status = 'running'
                 OR status = 'queued' AND lease_until > {} OR status <> 'queued' AND jobs.version >= {version}))",
            self.database.dialect.now
        )
    }

    /// Starts a refresh under `lease`, unless none is due on this version. An interrupted refresh is deleted and
    /// returned, and the new one inherits its counts of attempts and failures.
    pub async fn start_refresh(
        &self,
        board: &LeaderboardRecord,
        version: &Version,
        params: &RawValue,
        lease: &WriteId,
    ) -> Result<Option<(JobRecord, Vec<DeletedJob>)>> {
        self.database.check_room().await?;
        let id = board.id.as_str();
        let number = version.number as i64;
        let mut transaction = self.database.begin().await?;
        let due = self.select_due("$1") + " AND leaderboards.id = $2 AND graphs.lineage = $3";
        let due = query(AssertSqlSafe(due)).bind(number).bind(id).bind(version.lineage.as_str());
        if transaction.run(due).await?.is_empty() {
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
            Some(counts) => (counts, delete_jobs(&mut transaction, INTERRUPTED, id).await?),
            None => ((0, 0), Vec::new()),
        };
        let insert = format!(
            "INSERT INTO jobs (id, graph, lineage, version, summary, params, leaderboard, lease, attempts, failures,
                               created_at, started_at, given, lease_until, status, measure, progress)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $11, $12, {}, 'running', '', 0) RETURNING *",
            self.database.time_after(LEASE)
        );
        let insert = query(AssertSqlSafe(insert))
            .bind(JobId::generate().0)
            .bind(board.graph.as_str())
            .bind(version.lineage.as_str())
            .bind(number)
            .bind(rows::to_json(&version.summary)?)
            .bind(params.get())
            .bind(id)
            .bind(lease.as_str())
            .bind(attempts + 1)
            .bind(failures)
            .bind(Timestamp::now().as_microsecond())
            .bind(board.params.to_given_json()?.get());
        let refresh = rows::job(transaction.run(insert).await?.only()?)?;
        if let Err(error) = transaction.commit().await {
            // It may have taken effect, and then nothing would end the refresh.
            self.queue.release(&refresh.id, lease, None).await.ok();
            return Err(error);
        }
        Ok(Some((refresh, interrupted)))
    }

    /// Deletes the ended refreshes that a later one has outdated. A later failure does not outdate a ranking.
    pub async fn delete_outdated_refreshes(&self, graph: Option<&GraphId>) -> Result<Vec<DeletedJob>> {
        const OUTDATED: &str = "leaderboard IN (SELECT id FROM leaderboards WHERE $1 IS NULL OR graph = $1)
            AND finished_at IS NOT NULL AND EXISTS (
                SELECT 1 FROM jobs AS later WHERE later.leaderboard = jobs.leaderboard AND later.version > jobs.version
                AND (later.status = 'succeeded' OR later.status = 'failed' AND jobs.status <> 'succeeded'))";
        delete_where(&self.database, OUTDATED, graph.map(GraphId::as_str)).await
    }
}

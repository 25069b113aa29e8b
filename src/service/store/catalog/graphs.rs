//! The rows of graphs.

use std::time::Duration;

use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, query};

use super::database::SqlQuery;
use super::jobs::delete_jobs;
use super::pages::Listing;
use super::rows::{RowExt, RowsExt};
use super::{Catalog, Page, rows};
use crate::error::Result;
use crate::service::ids::{GraphId, WriteId, not_found};
use crate::service::store::records::{DeletedJob, GraphRecord, Precondition, SegmentRecord};

pub(in crate::service::store) enum AppendOutcome {
    Committed,
    /// The graph has changed since it was read.
    Overtaken,
    /// Another replica is trimming it.
    HeldBack,
}

pub(super) fn select_graph(id: &GraphId) -> SqlQuery<'_> {
    query("SELECT * FROM graphs WHERE id = $1").bind(id.as_str())
}

/// What replacing or deleting a graph needs of its row, so that both work if the rest is damaged.
struct GraphKeys {
    lineage: WriteId,
    version: u64,
    etag: WriteId,
}

fn select_keys(id: &GraphId) -> SqlQuery<'_> {
    query("SELECT lineage, version, etag FROM graphs WHERE id = $1").bind(id.as_str())
}

fn keys(row: &AnyRow) -> Result<GraphKeys> {
    Ok(GraphKeys {
        lineage: WriteId(row.text("lineage")?),
        version: row.value::<i64>("version")? as u64,
        etag: WriteId(row.text("etag")?),
    })
}

fn retire(lineage: &WriteId) -> SqlQuery<'_> {
    query("INSERT INTO retired (id) VALUES ($1) ON CONFLICT DO NOTHING").bind(lineage.as_str())
}

impl Catalog {
    pub async fn graph(&self, id: &GraphId) -> Result<Option<GraphRecord>> {
        self.database.read(select_graph(id)).await?.first_as(rows::graph)
    }

    /// The entity tag of a graph, which a damaged row may still tell.
    pub async fn etag(&self, id: &GraphId) -> Result<Option<WriteId>> {
        Ok(self.database.read(select_keys(id)).await?.first_as(keys)?.map(|keys| keys.etag))
    }

    pub async fn graphs(&self, after: Option<&str>, limit: usize) -> Result<Page<GraphRecord>> {
        let select = |columns: &str| {
            let select = format!(
                "SELECT {columns} FROM graphs WHERE $1 IS NULL OR lineage < $1 ORDER BY lineage DESC LIMIT $2"
            );
            query(AssertSqlSafe(select)).bind(after).bind(limit as i64 + 1)
        };
        self.page(Listing { table: "graphs", cursor: "lineage", decode: rows::graph, limit }, select).await
    }

    /// Returns the graph with its version number, and the lineage that it replaced.
    pub(in crate::service::store) async fn put_graph(
        &self,
        mut graph: GraphRecord,
        segment: &SegmentRecord,
        condition: &Precondition,
    ) -> Result<(GraphRecord, Option<WriteId>)> {
        let mut transaction = self.database.begin().await?;
        let old = transaction.run(select_keys(&graph.id)).await?.first_as(keys)?;
        condition.check(old.as_ref().map(|old| &old.etag))?;
        let segment = segment.after(old.as_ref().map_or(0, |old| old.version));
        graph.version.number = *segment.versions.end();
        transaction.run(upsert_graph(&graph)?).await?;
        transaction.run(insert_segment(&graph.version.lineage, &segment)).await?;
        if let Some(old) = &old {
            transaction.run(retire(&old.lineage)).await?;
        }
        transaction.commit().await?;
        Ok((graph, old.map(|old| old.lineage)))
    }

    /// Makes `next` the graph, with one more segment, if it still has the entity tag `expected`.
    pub(in crate::service::store) async fn append_segment(
        &self,
        expected: &WriteId,
        next: &GraphRecord,
        segment: &SegmentRecord,
    ) -> Result<AppendOutcome> {
        let mut transaction = self.database.begin().await?;
        let select = format!(
            "SELECT CAST(coalesce(trimming_until, 0) - {} AS BIGINT) AS trim_left FROM graphs WHERE id = $1 AND etag = $2",
            self.database.dialect.now
        );
        let select = query(AssertSqlSafe(select)).bind(next.id.as_str()).bind(expected.as_str());
        match transaction.run(select).await?.first_as(|row| row.value::<i64>("trim_left"))? {
            None => return Ok(AppendOutcome::Overtaken),
            Some(1..) if self.is_shared() => return Ok(AppendOutcome::HeldBack),
            Some(_) => {}
        }
        transaction.run(upsert_graph(next)?).await?;
        transaction.run(insert_segment(&next.version.lineage, segment)).await?;
        transaction.commit().await?;
        self.notify_graph(&next.id).await;
        Ok(AppendOutcome::Committed)
    }

    /// Holds the appends of other replicas to a lineage back for this long, so that they cannot overtake its trim.
    pub(in crate::service::store) async fn hold_appends(
        &self,
        lineage: &WriteId,
        time: Duration,
    ) -> Result<()> {
        if self.is_shared() {
            let update =
                format!("UPDATE graphs SET trimming_until = {} WHERE lineage = $1", self.time_after(time));
            let mut transaction = self.database.begin().await?;
            transaction.run(query(AssertSqlSafe(update)).bind(lineage.as_str())).await?;
            transaction.commit().await?;
        }
        Ok(())
    }

    /// Returns the graph's lineage, and the jobs that went with it.
    pub(in crate::service::store) async fn delete_graph(
        &self,
        id: &GraphId,
        condition: &Precondition,
    ) -> Result<(WriteId, Vec<DeletedJob>)> {
        let delete = || async {
            let mut transaction = self.database.begin().await?;
            let graph = transaction
                .run(select_keys(id))
                .await?
                .first_as(keys)?
                .ok_or_else(|| not_found("graph", id.as_str()))?;
            condition.check(Some(&graph.etag))?;
            transaction.run(query("DELETE FROM graphs WHERE id = $1").bind(id.as_str())).await?;
            transaction.run(query("DELETE FROM leaderboards WHERE graph = $1").bind(id.as_str())).await?;
            transaction.run(retire(&graph.lineage)).await?;
            let jobs = delete_jobs(&mut transaction, "graph = $1", |sql| sql.bind(id.as_str())).await?;
            transaction.commit().await.map(|()| (graph.lineage, jobs))
        };
        let deleted = self.with_reserve(delete).await?;
        self.notify(None).await;
        Ok(deleted)
    }
}

pub(super) fn upsert_graph(graph: &GraphRecord) -> Result<SqlQuery<'_>> {
    let upsert = query(
        "INSERT INTO graphs (id, lineage, version, etag, created_at, description) VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT (id) DO UPDATE
         SET lineage = $2, version = $3, etag = $4, created_at = $5, description = $6, trimming_until = NULL",
    );
    let upsert =
        upsert.bind(graph.id.as_str()).bind(graph.version.lineage.as_str()).bind(graph.version.number as i64);
    Ok(upsert.bind(graph.etag.as_str()).bind(graph.created_at.as_microsecond()).bind(rows::describe(graph)?))
}

pub(super) fn insert_segment<'a>(lineage: &'a WriteId, segment: &'a SegmentRecord) -> SqlQuery<'a> {
    let insert = query(
        "INSERT INTO segments (lineage, version, id, versions, first_write, bytes, has_edges)
         VALUES ($1, $2, $3, $4, $5, $6, 1)",
    );
    let first_write = (segment.first_write != segment.id).then_some(segment.first_write.as_str());
    let insert = insert.bind(lineage.as_str()).bind(*segment.versions.end() as i64).bind(segment.id.as_str());
    insert.bind(segment.version_count() as i64).bind(first_write).bind(segment.bytes as i64)
}

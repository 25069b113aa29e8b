//! The rows of graphs, and of their earlier versions.

use std::sync::Arc;
use std::time::Duration;

use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, query};

use super::jobs::delete_jobs;
use super::rows;
use super::sql::{Change, Changes, Database, Listing, RowExt, RowsExt, SqlQuery, Transaction};
use crate::error::Result;
use crate::graph::Summary;
use crate::service::ids::{EntityTag, GraphId, WriteId, not_found};
use crate::service::records::{DeletedJob, GraphRecord, Page, Precondition, SegmentRecord, Version};

pub(crate) enum AppendOutcome {
    Committed,
    /// The graph has changed since it was read.
    Overtaken,
    /// Another replica is trimming it.
    HeldBack,
}

fn select_graph(id: &GraphId) -> SqlQuery<'_> {
    query("SELECT * FROM graphs WHERE id = $1").bind(id.as_str())
}

/// What replacing or deleting a graph needs of its row, so that both work if the rest is damaged.
struct GraphKeys {
    lineage: WriteId,
    version: u64,
    etag: EntityTag,
}

fn select_keys(id: &GraphId) -> SqlQuery<'_> {
    query("SELECT lineage, version, etag FROM graphs WHERE id = $1").bind(id.as_str())
}

fn keys(row: &AnyRow) -> Result<GraphKeys> {
    Ok(GraphKeys {
        lineage: WriteId(row.text("lineage")?),
        version: row.value::<i64>("version")? as u64,
        etag: EntityTag(row.text("etag")?),
    })
}

/// The id of a row of `versions`.
fn version_id(lineage: &WriteId, number: u64) -> String {
    format!("{lineage}-{number}")
}

/// Records the summary of a version that an append replaces. Only the newest summaries are kept.
async fn keep_summary(transaction: &mut Transaction<'_>, version: &Version) -> Result<()> {
    const KEPT_VERSIONS: u64 = 10_000;
    let Version { lineage, number, summary } = version;
    let keep =
        query("INSERT INTO versions (id, lineage, summary) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING");
    let keep = keep.bind(version_id(lineage, *number)).bind(lineage.as_str());
    transaction.run(keep.bind(rows::to_json(summary)?)).await?;
    if let Some(old) = number.checked_sub(KEPT_VERSIONS) {
        transaction.run(query("DELETE FROM versions WHERE id = $1").bind(version_id(lineage, old))).await?;
    }
    Ok(())
}

/// Gives up a lineage that was replaced, trimmed or deleted.
async fn retire(transaction: &mut Transaction<'_>, lineage: &WriteId) -> Result<()> {
    let of_lineage = |statement: &'static str| query(statement).bind(lineage.as_str());
    transaction.run(of_lineage("INSERT INTO retired (id) VALUES ($1) ON CONFLICT DO NOTHING")).await?;
    transaction.run(of_lineage("DELETE FROM versions WHERE lineage = $1")).await.map(drop)
}

#[derive(Clone)]
pub(crate) struct GraphTable {
    pub(super) database: Arc<Database>,
}

impl GraphTable {
    pub async fn get(&self, id: &GraphId) -> Result<GraphRecord> {
        self.find(id).await?.ok_or_else(|| not_found("graph", id.as_str()))
    }

    pub async fn find(&self, id: &GraphId) -> Result<Option<GraphRecord>> {
        self.database.read(select_graph(id)).await?.first_as(rows::graph)
    }

    /// The entity tag of a graph, which a damaged row may still tell.
    pub async fn etag(&self, id: &GraphId) -> Result<Option<EntityTag>> {
        Ok(self.database.read(select_keys(id)).await?.first_as(keys)?.map(|keys| keys.etag))
    }

    pub async fn list(&self, after: Option<&str>, limit: usize) -> Result<Page<GraphRecord>> {
        let select = |columns: &str| {
            let select = format!(
                "SELECT {columns} FROM graphs WHERE $1 IS NULL OR lineage < $1 ORDER BY lineage DESC LIMIT $2"
            );
            query(AssertSqlSafe(select)).bind(after).bind(limit as i64 + 1)
        };
        self.database
            .page(Listing { table: "graphs", cursor: "lineage", decode: rows::graph, limit }, select)
            .await
    }

    /// Returns the graph with its version number, and the lineage that it replaced.
    pub async fn put(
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
            retire(&mut transaction, &old.lineage).await?;
        }
        transaction.commit().await?;
        Ok((graph, old.map(|old| old.lineage)))
    }

    /// The summary of an earlier version. `None` if it is no longer kept, or was written before schema 7.
    pub async fn earlier_summary(&self, lineage: &WriteId, version: u64) -> Result<Option<Summary>> {
        let select = query("SELECT summary FROM versions WHERE id = $1").bind(version_id(lineage, version));
        self.database.read(select).await?.first_as(|row| rows::from_json(&row.text("summary")?))
    }

    pub async fn rename(&self, id: &GraphId, name: String, condition: &Precondition) -> Result<GraphRecord> {
        self.database.check_room().await?;
        let mut transaction = self.database.begin().await?;
        let graph = transaction.run(select_graph(id)).await?.first_as(rows::graph)?;
        let mut graph = graph.ok_or_else(|| not_found("graph", id.as_str()))?;
        condition.check(Some(&graph.etag))?;
        graph.origin.name = name;
        // An append or a trim that has read the old name finds the tag changed, and starts over.
        graph.etag = graph.etag.renewed();
        let update = query("UPDATE graphs SET etag = $2, description = $3 WHERE id = $1").bind(id.as_str());
        transaction.run(update.bind(graph.etag.as_str()).bind(rows::describe(&graph)?)).await?;
        transaction.commit().await?;
        self.announce(id).await;
        Ok(graph)
    }

    /// Tells the followers and the leaderboards of a graph that it has changed.
    pub async fn announce(&self, id: &GraphId) {
        self.database.announce(Change::Graph(id.clone())).await;
    }

    pub fn changes(&self) -> Changes {
        self.database.changes()
    }

    /// Makes `next` the graph, with one more segment, if it is still `current`.
    pub async fn append_segment(
        &self,
        current: &GraphRecord,
        next: &GraphRecord,
        segment: &SegmentRecord,
    ) -> Result<AppendOutcome> {
        let mut transaction = self.database.begin().await?;
        let select = format!(
            "SELECT CAST(coalesce(trimming_until, 0) - {} AS BIGINT) AS trim_left FROM graphs WHERE id = $1 AND etag = $2",
            self.database.dialect.now
        );
        let select = query(AssertSqlSafe(select)).bind(next.id.as_str()).bind(current.etag.as_str());
        match transaction.run(select).await?.first_as(|row| row.value::<i64>("trim_left"))? {
            None => return Ok(AppendOutcome::Overtaken),
            Some(1..) if self.database.is_shared() => return Ok(AppendOutcome::HeldBack),
            Some(_) => {}
        }
        keep_summary(&mut transaction, &current.version).await?;
        transaction.run(upsert_graph(next)?).await?;
        transaction.run(insert_segment(&next.version.lineage, segment)).await?;
        transaction.commit().await?;
        self.announce(&next.id).await;
        Ok(AppendOutcome::Committed)
    }

    /// Holds the appends of other replicas to a lineage back for this long, so that they cannot overtake its trim.
    pub async fn hold_appends(&self, lineage: &WriteId, time: Duration) -> Result<()> {
        if self.database.is_shared() {
            let until = self.database.time_after(time);
            let update = format!("UPDATE graphs SET trimming_until = {until} WHERE lineage = $1");
            self.database.write_alone(query(AssertSqlSafe(update)).bind(lineage.as_str())).await?;
        }
        Ok(())
    }

    /// Returns the graph's lineage, and the jobs that went with it.
    pub async fn delete(&self, id: &GraphId, condition: &Precondition) -> Result<(WriteId, Vec<DeletedJob>)> {
        let delete = || async {
            let mut transaction = self.database.begin().await?;
            let graph = transaction.run(select_keys(id)).await?.first_as(keys)?;
            let graph = graph.ok_or_else(|| not_found("graph", id.as_str()))?;
            condition.check(Some(&graph.etag))?;
            transaction.run(query("DELETE FROM graphs WHERE id = $1").bind(id.as_str())).await?;
            transaction.run(query("DELETE FROM leaderboards WHERE graph = $1").bind(id.as_str())).await?;
            retire(&mut transaction, &graph.lineage).await?;
            let jobs = delete_jobs(&mut transaction, "graph = $1", id.as_str()).await?;
            transaction.commit().await.map(|()| (graph.lineage, jobs))
        };
        let deleted = self.database.with_reserve(delete).await?;
        self.database.announce(Change::Several).await;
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

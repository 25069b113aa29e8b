//! The rows of graphs.

use sqlx::any::AnyRow;
use sqlx::{AssertSqlSafe, query};

use super::database::{SqlQuery, Transaction};
use super::jobs::delete_jobs;
use super::pages::Listing;
use super::rows::{RowExt, RowsExt};
use super::{Catalog, Page, rows};
use crate::error::Result;
use crate::service::ids::{GraphId, WriteId, not_found};
use crate::service::store::records::{DeletedJob, GraphRecord, Precondition};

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
        condition: &Precondition,
    ) -> Result<(GraphRecord, Option<WriteId>)> {
        let mut transaction = self.database.begin().await?;
        let old = transaction.run(select_keys(&graph.id)).await?.first_as(keys)?;
        condition.check(old.as_ref().map(|old| &old.etag))?;
        graph.version.number = old.as_ref().map_or(1, |old| old.version + 1);
        save(&mut transaction, &graph).await?;
        if let Some(old) = &old {
            transaction.run(retire(&old.lineage)).await?;
        }
        transaction.commit().await?;
        Ok((graph, old.map(|old| old.lineage)))
    }

    /// Makes `next` the graph, if it still has the entity tag `expected`.
    pub(in crate::service::store) async fn append_segment(
        &self,
        expected: &WriteId,
        next: &GraphRecord,
    ) -> Result<bool> {
        let mut transaction = self.database.begin().await?;
        let current = transaction.run(select_graph(&next.id)).await?.first_as(rows::graph)?;
        if current.is_none_or(|current| current.etag != *expected) {
            return Ok(false);
        }
        save(&mut transaction, next).await?;
        transaction.commit().await?;
        Ok(true)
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
            transaction.run(retire(&graph.lineage)).await?;
            let jobs = delete_jobs(&mut transaction, "graph = $1", |sql| sql.bind(id.as_str())).await?;
            transaction.commit().await.map(|()| (graph.lineage, jobs))
        };
        let deleted = self.with_reserve(delete).await?;
        self.notify(None).await;
        Ok(deleted)
    }
}

/// Writes a graph's row, and the row of its newest segment.
async fn save(transaction: &mut Transaction<'_>, graph: &GraphRecord) -> Result<()> {
    let (lineage, version, etag) =
        (graph.version.lineage.as_str(), graph.version.number as i64, graph.etag.as_str());
    let upsert = query(
        "INSERT INTO graphs (id, lineage, version, etag, created_at, description) VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT (id) DO UPDATE SET lineage = $2, version = $3, etag = $4, created_at = $5, description = $6",
    );
    let upsert = upsert.bind(graph.id.as_str()).bind(lineage).bind(version).bind(etag);
    transaction.run(upsert.bind(graph.created_at.as_microsecond()).bind(rows::describe(graph)?)).await?;
    let insert = query("INSERT INTO segments (lineage, version, id, has_edges) VALUES ($1, $2, $3, 1)");
    transaction.run(insert.bind(lineage).bind(version).bind(etag)).await.map(drop)
}

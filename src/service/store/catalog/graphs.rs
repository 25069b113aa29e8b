//! The rows of graphs.

use sqlx::query;

use super::database::{SqlQuery, Transaction};
use super::rows::RowsExt;
use super::{Catalog, Page, rows};
use crate::error::Result;
use crate::service::ids::{GraphId, WriteId, not_found};
use crate::service::store::records::{GraphRecord, JobRecord, Precondition};

pub(super) fn select_graph(id: &GraphId) -> SqlQuery<'_> {
    query("SELECT * FROM graphs WHERE id = $1").bind(id.as_str())
}

impl Catalog {
    pub async fn graph(&self, id: &GraphId) -> Result<Option<GraphRecord>> {
        self.database.read(select_graph(id)).await?.first_as(rows::graph)
    }

    pub async fn graphs(&self, after: Option<&str>, limit: usize) -> Result<Page<GraphRecord>> {
        let select =
            query("SELECT * FROM graphs WHERE $1 IS NULL OR lineage < $1 ORDER BY lineage DESC LIMIT $2");
        let found = self.database.read(select.bind(after).bind(limit as i64 + 1)).await?;
        Ok(Page::of(found.all_as(rows::graph)?, limit, |graph| graph.version.lineage.to_string()))
    }

    /// Returns the graph with its version number, and the lineage that it replaced.
    pub(in crate::service::store) async fn put_graph(
        &self,
        mut graph: GraphRecord,
        condition: &Precondition,
    ) -> Result<(GraphRecord, Option<WriteId>)> {
        let mut transaction = self.database.begin().await?;
        let old = transaction.run(select_graph(&graph.id)).await?.first_as(rows::graph)?;
        condition.check(old.as_ref())?;
        graph.version.number = old.as_ref().map_or(1, |old| old.version.number + 1);
        save(&mut transaction, &graph).await?;
        transaction.commit().await?;
        Ok((graph, old.map(|old| old.version.lineage)))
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
    ) -> Result<(WriteId, Vec<JobRecord>)> {
        let mut transaction = self.database.begin().await?;
        let delete = query("DELETE FROM graphs WHERE id = $1 RETURNING *").bind(id.as_str());
        let graph = transaction
            .run(delete)
            .await?
            .first_as(rows::graph)?
            .ok_or_else(|| not_found("graph", id.as_str()))?;
        condition.check(Some(&graph))?;
        let jobs =
            transaction.run(query("DELETE FROM jobs WHERE graph = $1 RETURNING *").bind(id.as_str())).await?;
        transaction.commit().await?;
        self.notify(None).await;
        Ok((graph.version.lineage, jobs.all_as(rows::job)?))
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

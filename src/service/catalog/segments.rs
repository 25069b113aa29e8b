//! The rows of segments, and when their files may be deleted.

use std::ops::RangeInclusive;
use std::sync::Arc;

use sqlx::query;

use super::graphs::{insert_segment, upsert_graph};
use super::rows;
use super::sql::{Database, RowExt, RowsExt};
use crate::error::Result;
use crate::service::files::{EDGES, LABELS};
use crate::service::ids::{GraphId, WriteId};
use crate::service::records::{GraphRecord, SegmentRecord};

/// Whether a lineage has jobs.
pub(crate) struct JobsOfLineage {
    pub any: bool,
    pub unfinished: bool,
}

#[derive(Clone)]
pub(crate) struct SegmentTable {
    pub(super) database: Arc<Database>,
}

impl SegmentTable {
    /// The segments of a lineage that hold any of these versions, oldest first.
    pub async fn of_versions(
        &self,
        lineage: &WriteId,
        versions: RangeInclusive<u64>,
    ) -> Result<Vec<SegmentRecord>> {
        let select = query("SELECT * FROM segments WHERE lineage = $1 AND version >= $2 ORDER BY version");
        let select = select.bind(lineage.as_str()).bind(*versions.start() as i64);
        let mut segments = self.database.read(select).await?.all_as(rows::segment)?;
        segments.retain(|segment| segment.versions.start() <= versions.end());
        Ok(segments)
    }

    /// The graphs that have at least this many segments.
    pub async fn graphs_with_segments(&self, least: usize) -> Result<Vec<GraphId>> {
        let select = "SELECT id FROM graphs WHERE (SELECT count(*) FROM segments WHERE lineage = graphs.lineage) >= $1";
        self.database.read(query(select).bind(least as i64)).await?.all_as(|row| row.text("id").map(GraphId))
    }

    /// Puts `merged` in the place of the segments `replaced`, and says whether it did. It does nothing if other segments
    /// hold those versions by now. If `graph` is given, the graph's row is written in the same transaction.
    pub async fn replace(
        &self,
        lineage: &WriteId,
        replaced: &[SegmentRecord],
        merged: &SegmentRecord,
        graph: Option<&GraphRecord>,
    ) -> Result<bool> {
        let mut transaction = self.database.begin().await?;
        let in_range = |statement: &'static str| {
            let first = *merged.versions.start() as i64;
            let last = *merged.versions.end() as i64;
            query(statement).bind(lineage.as_str()).bind(first).bind(last)
        };
        let found = "SELECT id FROM segments WHERE lineage = $1 AND version BETWEEN $2 AND $3
                     AND EXISTS (SELECT 1 FROM graphs WHERE lineage = $1) ORDER BY version";
        let found = transaction.run(in_range(found)).await?.all_as(rows::write_id)?;
        if found.is_empty() || !found.iter().eq(replaced.iter().map(|segment| &segment.id)) {
            return Ok(false);
        }
        let bury =
            "INSERT INTO tombstones SELECT id FROM segments WHERE lineage = $1 AND version BETWEEN $2 AND $3
                    ON CONFLICT DO NOTHING";
        transaction.run(in_range(bury)).await?;
        transaction
            .run(in_range("DELETE FROM segments WHERE lineage = $1 AND version BETWEEN $2 AND $3"))
            .await?;
        transaction.run(insert_segment(lineage, merged)).await?;
        if let Some(graph) = graph {
            transaction.run(upsert_graph(graph)?).await?;
        }
        transaction.commit().await.map(|()| true)
    }

    /// Whether the lineage's graph has been neither replaced, trimmed nor deleted.
    pub async fn is_current(&self, lineage: &WriteId) -> Result<bool> {
        self.database.has_row("SELECT id FROM graphs WHERE lineage = $1", lineage.as_str()).await
    }

    pub async fn current_lineages(&self) -> Result<Vec<WriteId>> {
        self.database.read(query("SELECT lineage AS id FROM graphs")).await?.all_as(rows::write_id)
    }

    pub async fn jobs_of(&self, lineage: &WriteId) -> Result<JobsOfLineage> {
        let has = |select| self.database.has_row(select, lineage.as_str());
        let unfinished =
            has("SELECT id FROM jobs WHERE lineage = $1 AND status IN ('queued', 'running') LIMIT 1").await?;
        let any = unfinished || has("SELECT id FROM jobs WHERE lineage = $1 LIMIT 1").await?;
        Ok(JobsOfLineage { any, unfinished })
    }

    /// The replaced and deleted lineages that may have something to release.
    pub async fn retired_lineages(&self) -> Result<Vec<WriteId>> {
        let select = "SELECT id FROM retired WHERE EXISTS (SELECT 1 FROM segments WHERE lineage = retired.id AND has_edges = 1)
                      OR NOT EXISTS (SELECT 1 FROM jobs WHERE lineage = retired.id)";
        self.database.read(query(select)).await?.all_as(rows::write_id)
    }

    /// Removes what a damaged catalog may still hold of a segment whose files it no longer claims.
    pub async fn forget(&self, id: &WriteId) -> Result<()> {
        let delete = query("DELETE FROM segments WHERE id = $1 RETURNING id").bind(id.as_str());
        self.database.write(delete).await.map(drop)
    }

    /// Gives up the files that a lineage no longer needs, and returns their names.
    ///
    /// A replaced or deleted lineage needs its edges only for unfinished jobs, and its labels only while it
    /// has any job. It never becomes current or gets a job again, so what is read here stays true.
    pub async fn release(&self, lineage: &WriteId) -> Result<Vec<String>> {
        let is_retired =
            self.database.has_row("SELECT id FROM retired WHERE id = $1", lineage.as_str()).await?;
        if !is_retired || self.is_current(lineage).await? {
            return Ok(Vec::new());
        }
        let JobsOfLineage { any: has_jobs, unfinished: false } = self.jobs_of(lineage).await? else {
            return Ok(Vec::new());
        };
        let release = || async {
            let mut transaction = self.database.begin().await?;
            let of_lineage = |statement: &'static str| query(statement).bind(lineage.as_str());
            let edges = of_lineage(
                "UPDATE segments SET has_edges = 0 WHERE lineage = $1 AND has_edges = 1 RETURNING id",
            );
            let mut released =
                transaction.run(edges).await?.all_as(|row| Ok(rows::write_id(row)?.file(EDGES)))?;
            if !has_jobs {
                let bury = "INSERT INTO tombstones SELECT id FROM segments WHERE lineage = $1 ON CONFLICT DO NOTHING";
                transaction.run(of_lineage(bury)).await?;
                let labels = of_lineage("DELETE FROM segments WHERE lineage = $1 RETURNING id");
                let labels = transaction.run(labels).await?;
                released.extend(labels.all_as(|row| Ok(rows::write_id(row)?.file(LABELS)))?);
                transaction.run(of_lineage("DELETE FROM retired WHERE id = $1")).await?;
            }
            transaction.commit().await.map(|()| released)
        };
        self.database.with_reserve(release).await
    }
}

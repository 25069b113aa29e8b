//! The rows of segments, and when their files may be deleted.

use sqlx::query;

use super::rows::{RowExt, RowsExt};
use super::{Catalog, rows};
use crate::error::Result;
use crate::service::ids::WriteId;

use crate::service::store::records::Version;

/// Segments whose files can be removed.
#[derive(Default)]
pub(in crate::service::store) struct Released {
    pub edges: Vec<WriteId>,
    pub labels: Vec<WriteId>,
}

impl Catalog {
    /// The segments that make up a version, oldest first.
    pub(in crate::service::store) async fn segments(&self, version: &Version) -> Result<Vec<WriteId>> {
        let select = query("SELECT id FROM segments WHERE lineage = $1 AND version <= $2 ORDER BY version");
        let select = select.bind(version.lineage.as_str()).bind(version.number as i64);
        self.database.read(select).await?.all_as(rows::write_id)
    }

    /// The version that began a lineage, or 0 if it has no segment.
    pub(in crate::service::store) async fn first_version(&self, lineage: &WriteId) -> Result<u64> {
        let select = query("SELECT coalesce(min(version), 0) AS first FROM segments WHERE lineage = $1")
            .bind(lineage.as_str());
        Ok(self.database.read(select).await?.only()?.value::<i64>("first")? as u64)
    }

    /// Whether the version's graph has been neither replaced nor deleted.
    pub async fn is_current(&self, lineage: &WriteId) -> Result<bool> {
        let select = query("SELECT id FROM graphs WHERE lineage = $1").bind(lineage.as_str());
        Ok(!self.database.read(select).await?.is_empty())
    }

    /// The replaced and deleted lineages that may have something to release.
    pub(in crate::service::store) async fn retired_lineages(&self) -> Result<Vec<WriteId>> {
        let select = "SELECT id FROM retired WHERE EXISTS (SELECT 1 FROM segments WHERE lineage = retired.id AND has_edges = 1)
                      OR NOT EXISTS (SELECT 1 FROM jobs WHERE lineage = retired.id)";
        self.database.read(query(select)).await?.all_as(rows::write_id)
    }

    /// Removes what a damaged catalog may still hold of a segment whose files it no longer claims.
    pub(in crate::service::store) async fn forget_segment(&self, id: &WriteId) -> Result<()> {
        self.database
            .write(query("DELETE FROM segments WHERE id = $1 RETURNING id").bind(id.as_str()))
            .await
            .map(drop)
    }

    /// A replaced or deleted lineage needs its edges only for unfinished jobs, and its labels only while it
    /// has any job. It never becomes current or gets a job again, so what is read here stays true.
    pub(in crate::service::store) async fn release_segments(&self, lineage: &WriteId) -> Result<Released> {
        let exists = async |select: &'static str| {
            self.database.read(query(select).bind(lineage.as_str())).await.map(|rows| !rows.is_empty())
        };
        if !exists("SELECT id FROM retired WHERE id = $1").await?
            || self.is_current(lineage).await?
            || exists("SELECT id FROM jobs WHERE lineage = $1 AND status IN ('queued', 'running') LIMIT 1")
                .await?
        {
            return Ok(Released::default());
        }
        let has_jobs = exists("SELECT id FROM jobs WHERE lineage = $1 LIMIT 1").await?;
        let release = || async {
            let mut transaction = self.database.begin().await?;
            let of_lineage = |statement: &'static str| query(statement).bind(lineage.as_str());
            let edges = of_lineage(
                "UPDATE segments SET has_edges = 0 WHERE lineage = $1 AND has_edges = 1 RETURNING id",
            );
            let mut released =
                Released { edges: transaction.run(edges).await?.all_as(rows::write_id)?, labels: Vec::new() };
            if !has_jobs {
                let bury = "INSERT INTO tombstones SELECT id FROM segments WHERE lineage = $1 ON CONFLICT DO NOTHING";
                transaction.run(of_lineage(bury)).await?;
                let labels = of_lineage("DELETE FROM segments WHERE lineage = $1 RETURNING id");
                released.labels = transaction.run(labels).await?.all_as(rows::write_id)?;
                transaction.run(of_lineage("DELETE FROM retired WHERE id = $1")).await?;
            }
            transaction.commit().await.map(|()| released)
        };
        self.with_reserve(release).await
    }
}

//! Which files the catalog refers to, and when they may be deleted.

use std::collections::HashSet;

use sqlx::query;

use super::rows::{RowExt, RowsExt};
use super::{Catalog, rows};
use crate::error::Result;
use crate::service::ids::WriteId;
use crate::service::store::files::FileKind;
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

    /// Whether the version's graph has been neither replaced nor deleted.
    pub async fn is_current(&self, lineage: &WriteId) -> Result<bool> {
        let select = query("SELECT id FROM graphs WHERE lineage = $1").bind(lineage.as_str());
        Ok(!self.database.read(select).await?.is_empty())
    }

    pub(in crate::service::store) async fn retired_lineages(&self) -> Result<Vec<WriteId>> {
        let select =
            "SELECT DISTINCT lineage AS id FROM segments WHERE lineage NOT IN (SELECT lineage FROM graphs)";
        self.database.read(query(select)).await?.all_as(rows::write_id)
    }

    /// A replaced or deleted lineage needs its edges only for unfinished jobs, and its labels only while it
    /// has any job. It never becomes current or gets a job again, so no lock is needed.
    pub(in crate::service::store) async fn release_segments(&self, lineage: &WriteId) -> Result<Released> {
        if self.is_current(lineage).await? {
            return Ok(Released::default());
        }
        let edges = query(
            "UPDATE segments SET has_edges = 0 WHERE lineage = $1 AND has_edges = 1
             AND NOT EXISTS (SELECT 1 FROM jobs WHERE lineage = $1 AND status IN ('queued', 'running')) RETURNING id",
        );
        let labels = query(
            "DELETE FROM segments WHERE lineage = $1 AND has_edges = 0
             AND NOT EXISTS (SELECT 1 FROM jobs WHERE lineage = $1) RETURNING id",
        );
        Ok(Released {
            edges: self.database.write(edges.bind(lineage.as_str())).await?.all_as(rows::write_id)?,
            labels: self.database.write(labels.bind(lineage.as_str())).await?.all_as(rows::write_id)?,
        })
    }

    /// The names of the files that rows refer to: those of one lineage, or all.
    pub(in crate::service::store) async fn needed_files(
        &self,
        lineage: Option<&WriteId>,
    ) -> Result<HashSet<String>> {
        let lineage = lineage.map(WriteId::as_str);
        let segments = query("SELECT id, has_edges FROM segments WHERE $1 IS NULL OR lineage = $1");
        let results = query(
            "SELECT lease AS id, has_timeline, has_plan FROM jobs WHERE status = 'succeeded' AND ($1 IS NULL OR lineage = $1)",
        );
        // The write lock makes this wait for a commit in flight, whose writer may have timed out without
        // learning its outcome.
        let mut transaction = self.database.begin().await?;
        let mut names = HashSet::new();
        for (select, always, optional) in [
            (segments, FileKind::Labels, &[("has_edges", FileKind::Edges)][..]),
            (
                results,
                FileKind::Scores,
                &[("has_timeline", FileKind::Timeline), ("has_plan", FileKind::Plan)],
            ),
        ] {
            for row in transaction.run(select.bind(lineage)).await? {
                let write = rows::write_id(&row)?;
                names.insert(always.name(&write));
                for &(flag, kind) in optional {
                    if row.value::<i64>(flag)? == 1 {
                        names.insert(kind.name(&write));
                    }
                }
            }
        }
        Ok(names)
    }
}

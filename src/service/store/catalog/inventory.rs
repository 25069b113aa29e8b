//! What the catalog knows of the stored files.

use std::collections::HashSet;

use sqlx::{AssertSqlSafe, query};

use super::rows::{RowExt, RowsExt};
use super::{Catalog, rows};
use crate::error::Result;
use crate::service::ids::{JobId, WriteId};
use crate::service::store::files::FileKind;

/// The first schema with plans, with tombstones and retired lineages, and with leaderboards.
const PLANS_SCHEMA: usize = 3;
pub(super) const TOMBSTONES_SCHEMA: usize = 4;
pub(super) const FEEDS_SCHEMA: usize = 5;

/// Rows are read this many at a time, so that no statement is slow.
const BATCH: usize = 5000;

#[derive(Default)]
pub(in crate::service::store) struct Inventory {
    /// The names of the files that rows need.
    pub needed: HashSet<String>,
    /// The writes whose other files the catalog has given up on purpose.
    pub released: HashSet<String>,
}

impl Catalog {
    /// It takes no lock. A file whose row is deleted meanwhile is in one of the two sets, since tombstones are read last.
    pub(in crate::service::store) async fn inventory(&self) -> Result<Inventory> {
        let mut inventory = Inventory::default();
        let retired = if self.schema >= TOMBSTONES_SCHEMA {
            "EXISTS (SELECT 1 FROM retired WHERE id = segments.lineage)"
        } else {
            "true"
        };
        let segments = format!(
            "id, has_edges, CASE WHEN EXISTS (SELECT 1 FROM graphs WHERE lineage = segments.lineage) THEN 'current'
                                 WHEN {retired} THEN 'retired' ELSE 'neither' END AS state FROM segments WHERE"
        );
        self.each_row(&segments, |row| {
            let (write, state) = (rows::write_id(row)?, row.text("state")?);
            // Some row is damaged. The files then count as unknown, so that they are kept and can be recovered.
            if state == "neither" {
                return Ok(());
            }
            inventory.needed.insert(FileKind::Labels.name(&write));
            match row.value::<i64>("has_edges") {
                Ok(0) if state == "retired" => inventory.released.insert(write.to_string()),
                _ => inventory.needed.insert(FileKind::Edges.name(&write)),
            };
            Ok(())
        })
        .await?;
        let plan = if self.schema >= PLANS_SCHEMA { ", has_plan" } else { "" };
        self.each_row(
            &format!("id, lease, has_timeline{plan} FROM jobs WHERE status = 'succeeded' AND"),
            |row| {
                let lease = row.text("lease").map(WriteId).into_iter();
                inventory.needed.extend(lease.flat_map(|lease| {
                    rows::result_files(row).into_iter().map(move |kind| kind.name(&lease))
                }));
                Ok(())
            },
        )
        .await?;
        inventory.released.extend(self.tombstones().await?);
        Ok(inventory)
    }

    pub(in crate::service::store) async fn tombstones(&self) -> Result<Vec<String>> {
        let mut ids = Vec::new();
        if self.schema >= TOMBSTONES_SCHEMA {
            self.each_row("id FROM tombstones WHERE", |row| row.text("id").map(|id| ids.push(id))).await?;
        }
        Ok(ids)
    }

    /// For tombstones whose files are gone.
    pub(in crate::service::store) async fn forget_tombstones(&self, ids: &[String]) -> Result<()> {
        for ids in ids.chunks(200) {
            let places: Vec<String> = (1..=ids.len()).map(|place| format!("${place}")).collect();
            let delete = || {
                let delete =
                    format!("DELETE FROM tombstones WHERE id IN ({}) RETURNING id", places.join(", "));
                ids.iter().fold(query(AssertSqlSafe(delete)).persistent(false), |delete, id| delete.bind(id))
            };
            self.with_reserve(|| self.database.write(delete())).await?;
        }
        Ok(())
    }

    pub(in crate::service::store) async fn has_segments(&self) -> Result<bool> {
        Ok(!self.database.read(query("SELECT id FROM segments LIMIT 1")).await?.is_empty())
    }

    /// Whether a write took effect: as the result of `job`, or else as a segment. Each is one lookup by key.
    pub(in crate::service::store) async fn is_committed(
        &self,
        write: &WriteId,
        job: Option<&JobId>,
    ) -> Result<bool> {
        let rows = match job {
            // The worker asks only once the job has ended or is no longer its own, so no commit is in flight.
            Some(job) => {
                let select =
                    query("SELECT id FROM jobs WHERE id = $1 AND lease = $2 AND status = 'succeeded'");
                self.database.read(select.bind(job.as_str()).bind(write.as_str())).await?
            }
            // The write lock makes this wait for a commit in flight, whose writer may have timed out without
            // learning its outcome.
            None => {
                self.database
                    .begin()
                    .await?
                    .run(query("SELECT id FROM segments WHERE id = $1").bind(write.as_str()))
                    .await?
            }
        };
        Ok(!rows.is_empty())
    }

    /// The graph or job that a write belongs to, in words. It may scan all jobs.
    pub(in crate::service::store) async fn owner_of(&self, write: &str) -> Result<Option<String>> {
        let select = query(
            "SELECT 'graph ' || graphs.id AS owner FROM segments JOIN graphs ON graphs.lineage = segments.lineage WHERE segments.id = $1
             UNION ALL SELECT 'job ' || id FROM jobs WHERE lease = $1 OR lineage IN (SELECT lineage FROM segments WHERE id = $1) LIMIT 1",
        );
        self.database.read(select.bind(write)).await?.first_as(|row| row.text("owner"))
    }

    /// `selection` is columns, a table and the start of a condition. The rows come in order of `id`.
    async fn each_row(
        &self,
        selection: &str,
        mut visit: impl FnMut(&sqlx::any::AnyRow) -> Result<()>,
    ) -> Result<()> {
        let mut after = String::new();
        loop {
            let select =
                query(AssertSqlSafe(format!("SELECT {selection} id > $1 ORDER BY id LIMIT {BATCH}")));
            let rows = self.database.read(select.bind(&after)).await?;
            rows.iter().try_for_each(&mut visit)?;
            match rows.last() {
                Some(last) if rows.len() == BATCH => after = last.text("id")?,
                _ => return Ok(()),
            }
        }
    }
}

//! What the catalog knows of the stored files.

use std::collections::HashSet;
use std::sync::Arc;

use sqlx::{AssertSqlSafe, query};

use super::rows;
use super::sql::{Database, RowExt, RowsExt};
use crate::error::Result;
use crate::service::files::{EDGES, LABELS};
use crate::service::ids::{JobId, WriteId};

/// The first schema that has each of these. Retired lineages came with tombstones, and leaderboards with feeds.
const PLANS_SCHEMA: usize = 3;
pub(super) const TOMBSTONES_SCHEMA: usize = 4;
pub(super) const FEEDS_SCHEMA: usize = 5;
pub(super) const OUTPUTS_SCHEMA: usize = 7;

/// Rows are read this many at a time, so that no statement is slow.
const BATCH: usize = 5000;

#[derive(Default)]
pub(crate) struct KnownFiles {
    /// The names of the files that rows need.
    pub needed: HashSet<String>,
    /// The writes whose other files the catalog has given up on purpose.
    pub released: HashSet<String>,
}

#[derive(Clone)]
pub(crate) struct Inventory {
    pub(super) database: Arc<Database>,
}

impl Inventory {
    /// It takes no lock. A file whose row is deleted meanwhile is in one of the two sets, since tombstones are read last.
    pub async fn known_files(&self) -> Result<KnownFiles> {
        let mut known = KnownFiles::default();
        let retired = if self.database.schema >= TOMBSTONES_SCHEMA {
            "EXISTS (SELECT 1 FROM retired WHERE id = segments.lineage)"
        } else {
            "true"
        };
        let segments = format!(
            "id, has_edges, CASE WHEN EXISTS (SELECT 1 FROM graphs WHERE lineage = segments.lineage) THEN 'current'
                                 WHEN {retired} THEN 'retired' ELSE 'neither' END AS state FROM segments WHERE"
        );
        self.each_row(&segments, |row| {
            let write = rows::write_id(row)?;
            let state = row.text("state")?;
            // Some row is damaged. The files then count as unknown, so that they are kept and can be recovered.
            if state == "neither" {
                return Ok(());
            }
            known.needed.insert(write.file(LABELS));
            match row.value::<i64>("has_edges") {
                Ok(0) if state == "retired" => known.released.insert(write.to_string()),
                _ => known.needed.insert(write.file(EDGES)),
            };
            Ok(())
        })
        .await?;
        // `check` and `backup` read a catalog without migrating it.
        let outputs = match self.database.schema {
            OUTPUTS_SCHEMA.. => "outputs".into(),
            schema => format!(
                "'scores' || CASE WHEN has_timeline = 1 THEN ',timeline' ELSE '' END || CASE WHEN {} THEN ',plan' ELSE '' END AS outputs",
                if schema >= PLANS_SCHEMA { "has_plan = 1" } else { "false" }
            ),
        };
        self.each_row(&format!("id, lease, {outputs} FROM jobs WHERE status = 'succeeded' AND"), |row| {
            if let Ok(lease) = row.text("lease").map(WriteId) {
                known.needed.extend(rows::outputs(row).iter().map(|output| lease.file(output)));
            }
            Ok(())
        })
        .await?;
        known.released.extend(self.tombstones().await?);
        Ok(known)
    }

    pub async fn tombstones(&self) -> Result<Vec<String>> {
        let mut ids = Vec::new();
        if self.database.schema >= TOMBSTONES_SCHEMA {
            self.each_row("id FROM tombstones WHERE", |row| row.text("id").map(|id| ids.push(id))).await?;
        }
        Ok(ids)
    }

    /// For tombstones whose files are gone.
    pub async fn forget_tombstones(&self, ids: &[String]) -> Result<()> {
        for ids in ids.chunks(200) {
            let places: Vec<String> = (1..=ids.len()).map(|place| format!("${place}")).collect();
            let delete = || {
                let delete =
                    format!("DELETE FROM tombstones WHERE id IN ({}) RETURNING id", places.join(", "));
                ids.iter().fold(query(AssertSqlSafe(delete)).persistent(false), |delete, id| delete.bind(id))
            };
            self.database.write_with_reserve(delete).await?;
        }
        Ok(())
    }

    pub async fn has_segments(&self) -> Result<bool> {
        Ok(!self.database.read(query("SELECT id FROM segments LIMIT 1")).await?.is_empty())
    }

    /// Whether a write took effect: as the result of `job`, or else as a segment. Each is one lookup by key.
    pub async fn is_committed(&self, write: &WriteId, job: Option<&JobId>) -> Result<bool> {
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
                let select = query("SELECT id FROM segments WHERE id = $1").bind(write.as_str());
                self.database.begin().await?.run(select).await?
            }
        };
        Ok(!rows.is_empty())
    }

    /// The graph or job that a write belongs to, in words. It may scan all jobs.
    pub async fn owner_of(&self, write: &str) -> Result<Option<String>> {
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

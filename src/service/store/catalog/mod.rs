//! The catalog of graphs, leaderboards and jobs, which is also the queue.
//!
//! The queries are written once, for SQLite and PostgreSQL alike; `database` holds what differs.

mod changes;
mod checkout;
mod copy;
mod database;
mod errors;
mod graphs;
mod inventory;
mod jobs;
mod leaderboards;
mod pages;
#[cfg(feature = "cluster")]
mod postgres;
mod query_cache;
mod queue;
mod reserve;
mod rows;
mod segments;
mod sqlite;

use std::sync::Arc;

use sqlx::query;

use super::records::JobRecord;
use crate::error::Result;
use crate::service::ids::WriteId;
use database::{Database, MIGRATIONS};
pub(super) use graphs::AppendOutcome;
pub(super) use inventory::Inventory;
pub(crate) use jobs::JobFilter;
pub(crate) use pages::Page;
use query_cache::QueryCache;
pub(crate) use queue::{Backoff, queue_full};
use rows::{RowExt, RowsExt};
pub(super) use segments::JobsOfLineage;

/// Whether a catalog is opened to be changed, and so migrated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OpenMode {
    ReadWrite,
    /// It may be of an older schema, and a service may be using it.
    ReadOnly,
}

pub(crate) struct Catalog {
    database: Database,
    /// The number of migrations that it has had.
    schema: usize,
    changes: changes::Notifier,
    /// Jobs by the query that found them.
    job_cache: QueryCache<jobs::Lookup, Arc<JobRecord>>,
    reserve: Option<reserve::DiskReserve>,
}

impl Catalog {
    async fn new(database: Database, mode: OpenMode) -> Result<Self> {
        let schema = match mode {
            OpenMode::ReadWrite => database.migrate().await.map(|()| MIGRATIONS.len())?,
            OpenMode::ReadOnly => schema_of(&database).await?,
        };
        Ok(Self {
            database,
            schema,
            changes: Default::default(),
            job_cache: QueryCache::default(),
            reserve: None,
        })
    }

    #[cfg(not(feature = "cluster"))]
    pub(super) fn postgres(
        _: &str,
        _: OpenMode,
        _: super::faults::FaultInjector,
    ) -> impl Future<Output = Result<Self>> {
        std::future::ready(Err(super::open::needs_cluster("database_url", "PostgreSQL")))
    }

    /// Whether other replicas may use the catalog too.
    pub fn is_shared(&self) -> bool {
        self.database.dialect.shared
    }

    /// The id that names the folder of this catalog's files, unless it is new.
    pub(super) async fn installation(&self) -> Result<Option<String>> {
        if self.schema == 0 {
            return Ok(None);
        }
        self.database.read(query("SELECT id FROM installation")).await?.first_as(|row| row.text("id"))
    }

    /// Gives it that id, or a new one, unless it has one. Returns the id that it has then.
    pub(super) async fn install(&self, id: Option<String>) -> Result<String> {
        let id = id.unwrap_or_else(|| WriteId::generate().to_string());
        let insert = "INSERT INTO installation (only_row, id) VALUES (1, $1) ON CONFLICT DO NOTHING";
        self.database.write(query(insert).bind(id)).await?;
        self.database.read(query("SELECT id FROM installation")).await?.only()?.text("id")
    }

    /// Fails unless the database answers and takes writes.
    pub(super) async fn ping(&self) -> Result<()> {
        self.database.read(query(self.database.dialect.ping)).await.map(drop)
    }

    /// The writer goes last: SQLite removes its log only if the connection that closes finds no other open.
    pub async fn close(&self) {
        self.database.readers.close().await;
        self.database.writers.close().await;
    }
}

/// 0 for a database that has no tables yet.
async fn schema_of(database: &Database) -> Result<usize> {
    let tables = match database.dialect.shared {
        true => "SELECT 1 WHERE to_regclass('_sqlx_migrations') IS NOT NULL",
        false => "SELECT 1 FROM sqlite_schema WHERE name = '_sqlx_migrations'",
    };
    if database.read(query(tables)).await?.is_empty() {
        return Ok(0);
    }
    let newest =
        database.read(query("SELECT coalesce(max(version), 0) AS version FROM _sqlx_migrations")).await?;
    let version: i64 = newest.only()?.value("version")?;
    let known = usize::try_from(version).ok().filter(|&version| version <= MIGRATIONS.len());
    known.ok_or_else(|| errors::newer_release(version, MIGRATIONS.len()))
}

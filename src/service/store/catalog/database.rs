//! Running SQL on either database, and what their failures mean to a client.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use sqlx::any::{AnyArguments, AnyRow};
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::{Any, AnyPool, SqlStr};

use crate::error::{Code, Error, Result};
use crate::service::store::faults::FaultInjector;
use crate::service::store::files::storage_full;

/// In order of version, from 1. A released one is never edited.
pub(super) const MIGRATIONS: &[(&str, &str)] = &[
    ("catalog", include_str!("../../../../migrations/0001_catalog.sql")),
    ("file format 2", include_str!("../../../../migrations/0002_file_format_2.sql")),
    ("plans", include_str!("../../../../migrations/0003_plans.sql")),
];

pub(super) type SqlQuery<'a> = sqlx::query::Query<'a, Any, AnyArguments>;

/// All that differs between the databases.
pub(super) struct SqlDialect {
    pub shared: bool,
    /// Begins a transaction that excludes all others that begin this way.
    pub begin: &'static str,
    /// The database's clock, in Unix microseconds.
    pub now: &'static str,
    /// Makes a `SELECT` pass over the rows that another replica is claiming.
    pub skip_locked: &'static str,
    /// After this long with no answer, the database counts as down.
    pub timeout: Duration,
}

pub(super) struct Database {
    pub readers: AnyPool,
    pub writers: AnyPool,
    pub dialect: &'static SqlDialect,
    pub faults: FaultInjector,
    /// Rises after every write of this process that may have changed something.
    pub generation: AtomicU64,
}

pub(super) struct Transaction<'a> {
    database: &'a Database,
    inner: sqlx::Transaction<'static, Any>,
}

impl Database {
    /// On PostgreSQL the migrator takes a lock, so replicas may start together.
    pub async fn migrate(&self) -> Result<()> {
        let migrations = MIGRATIONS.iter().zip(1..).map(|(&(name, sql), version)| {
            Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(sql), false)
        });
        Migrator::with_migrations(migrations.collect()).run(&self.writers).await.map_err(
            |error| match error {
                MigrateError::VersionMissing(version) => newer_release(version),
                other => Error::internal(format!("Cannot prepare the catalog: {other}.")),
            },
        )
    }

    pub async fn read(&self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        self.run(query.fetch_all(&self.readers)).await
    }

    /// Runs one statement, which must return the rows that it changed.
    pub async fn write(&self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        let rows = self.run(query.fetch_all(&self.writers)).await;
        if !rows.as_ref().is_ok_and(Vec::is_empty) {
            self.generation.fetch_add(1, SeqCst);
        }
        rows
    }

    pub async fn begin(&self) -> Result<Transaction<'_>> {
        Ok(Transaction {
            database: self,
            inner: self.run(self.writers.begin_with(self.dialect.begin)).await?,
        })
    }

    async fn run<T>(&self, step: impl Future<Output = sqlx::Result<T>>) -> Result<T> {
        let timed = async {
            let answer = tokio::time::timeout(self.dialect.timeout, step).await;
            answer.unwrap_or(Err(sqlx::Error::PoolTimedOut)).map_err(database_error)
        };
        self.faults.around(Box::pin(timed)).await
    }
}

impl Transaction<'_> {
    pub async fn run(&mut self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        self.database.run(query.fetch_all(&mut *self.inner)).await
    }

    pub async fn commit(self) -> Result<()> {
        let committed = self.database.run(self.inner.commit()).await;
        self.database.generation.fetch_add(1, SeqCst);
        committed
    }
}

pub(super) fn newer_release(version: i64) -> Error {
    Error::internal(format!(
        "The catalog is from a newer release of walkrank: it has schema version {version}, and this release knows \
         up to {}. Nothing was changed. Upgrade walkrank, or restore a backup.",
        MIGRATIONS.len()
    ))
}

fn database_error(error: sqlx::Error) -> Error {
    tracing::warn!(%error, "the database failed");
    // SQLITE_FULL, SQLITE_IOERR_SHMSIZE, and PostgreSQL's disk_full.
    if let Some("13" | "4874" | "53100") = error.as_database_error().and_then(|error| error.code()).as_deref()
    {
        return storage_full();
    }
    Error::new(
        Code::Unavailable,
        "The database is not available. Try again soon; the service's log has the cause.",
    )
}

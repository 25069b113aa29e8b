//! Running SQL on either database.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Duration;

use futures_util::TryStreamExt;
use sqlx::any::{AnyArguments, AnyRow};
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::{Any, AnyConnection, AnyPool, Executor, SqlStr};

use super::checkout::Checkout;
use super::errors::{database_error, newer_release};
use crate::error::{Code, Error, Result};
use crate::service::store::faults::FaultInjector;

/// In order of version, from 1. A released one is never edited.
pub(super) const MIGRATIONS: &[(&str, &str)] = &[
    ("catalog", include_str!("../../../../migrations/0001_catalog.sql")),
    ("file format 2", include_str!("../../../../migrations/0002_file_format_2.sql")),
    ("plans", include_str!("../../../../migrations/0003_plans.sql")),
    ("unattended", include_str!("../../../../migrations/0004_unattended.sql")),
    ("feeds", include_str!("../../../../migrations/0005_feeds.sql")),
    ("newest ranking", include_str!("../../../../migrations/0006_newest_ranking.sql")),
];

pub(super) type SqlQuery<'a> = sqlx::query::Query<'a, Any, AnyArguments>;

/// All that differs between the databases.
pub(super) struct SqlDialect {
    pub shared: bool,
    /// Begins a transaction that excludes all others that begin this way.
    pub begin: &'static str,
    /// Begins a transaction that only reads, and sees one moment throughout.
    pub snapshot: &'static str,
    /// Fails unless the database answers and takes writes.
    pub ping: &'static str,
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

/// It is rolled back unless it is committed.
pub(super) struct Transaction<'a> {
    database: &'a Database,
    checkout: Checkout,
}

impl Database {
    /// On PostgreSQL the migrator takes a lock, so replicas may start together.
    pub async fn migrate(&self) -> Result<()> {
        let migrations = MIGRATIONS.iter().zip(1..).map(|(&(name, sql), version)| {
            Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(sql), false)
        });
        Migrator::with_migrations(migrations.collect()).run(&self.writers).await.map_err(
            |error| match error {
                MigrateError::VersionMissing(version) => newer_release(version, MIGRATIONS.len()),
                other => Error::internal(format!("Cannot prepare the catalog: {other}.")),
            },
        )
    }

    pub async fn read(&self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        let mut checkout = self.check_out(&self.readers).await?;
        self.run(&mut checkout, async |connection| query.fetch_all(connection).await).await
    }

    /// Hands the rows to `take` as they come, until it returns false.
    pub async fn read_while(&self, query: SqlQuery<'_>, mut take: impl FnMut(AnyRow) -> bool) -> Result<()> {
        let mut checkout = self.check_out(&self.readers).await?;
        let read = async |connection: &mut AnyConnection| {
            let mut rows = query.fetch(connection);
            while rows.try_next().await?.is_some_and(&mut take) {}
            Ok(())
        };
        self.run(&mut checkout, read).await
    }

    /// Runs one statement, which must return the rows that it changed.
    pub async fn write(&self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        let mut checkout = self.check_out(&self.writers).await?;
        let rows = self.run(&mut checkout, async |connection| query.fetch_all(connection).await).await;
        if !rows.as_ref().is_ok_and(Vec::is_empty) {
            self.generation.fetch_add(1, SeqCst);
        }
        rows
    }

    /// Runs statements that change no row, outside a transaction and in turn with the writes.
    pub async fn maintain(&self, statements: &'static str) -> Result<()> {
        self.execute(&mut self.check_out(&self.writers).await?, statements).await
    }

    pub async fn begin(&self) -> Result<Transaction<'_>> {
        self.begin_with(&self.writers, self.dialect.begin).await
    }

    pub async fn snapshot(&self) -> Result<Transaction<'_>> {
        self.begin_with(&self.readers, self.dialect.snapshot).await
    }

    async fn begin_with(&self, pool: &AnyPool, statements: &'static str) -> Result<Transaction<'_>> {
        let mut checkout = self.check_out(pool).await?;
        checkout.is_in_transaction = true;
        self.execute(&mut checkout, statements).await?;
        Ok(Transaction { database: self, checkout })
    }

    async fn check_out(&self, pool: &AnyPool) -> Result<Checkout> {
        Ok(Checkout::new(pool.acquire().await.map_err(database_error)?, self.dialect.timeout))
    }

    async fn execute(&self, checkout: &mut Checkout, statements: &'static str) -> Result<()> {
        self.run(checkout, async |connection| connection.execute(statements).await.map(drop)).await
    }

    async fn run<T>(
        &self,
        checkout: &mut Checkout,
        step: impl AsyncFnOnce(&mut AnyConnection) -> sqlx::Result<T>,
    ) -> Result<T> {
        let timed = async {
            let answer =
                in_time(self.dialect.timeout, step(checkout.connection()?)).await.map_err(database_error);
            // The server may be gone, or have become a standby. A new connection may find the right one.
            checkout.is_broken |=
                self.dialect.shared && answer.as_ref().is_err_and(|error| error.code() == Code::Unavailable);
            answer
        };
        self.faults.around(Box::pin(timed)).await
    }
}

impl Transaction<'_> {
    pub async fn run(&mut self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        self.database.run(&mut self.checkout, async |connection| query.fetch_all(connection).await).await
    }

    pub async fn commit(mut self) -> Result<()> {
        let committed = self.database.execute(&mut self.checkout, "COMMIT").await;
        self.checkout.is_in_transaction = committed.is_err();
        self.database.generation.fetch_add(1, SeqCst);
        committed
    }
}

/// A step that takes longer than `limit` fails as if the database were down.
pub(super) async fn in_time<T>(
    limit: Duration,
    step: impl Future<Output = sqlx::Result<T>>,
) -> sqlx::Result<T> {
    tokio::time::timeout(limit, step).await.unwrap_or(Err(sqlx::Error::PoolTimedOut))
}

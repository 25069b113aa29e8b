//! Running SQL on either database.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use futures_util::TryStreamExt;
use sqlx::any::{AnyArguments, AnyRow};
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};
use sqlx::{Any, AnyConnection, AnyPool, Executor, SqlStr, query};

use super::changes::{CHANNEL, Change, Changes, Notifier};
use super::checkout::Checkout;
use super::errors::{database_error, newer_release};
use super::reserve::DiskReserve;
use super::row::{RowExt, RowsExt};
use crate::error::{Code, Error, Result};
use crate::service::faults::FaultInjector;
use crate::service::ids::WriteId;

/// In order of version, from 1. A released one is never edited.
const MIGRATIONS: &[(&str, &str)] = &[
    ("catalog", include_str!("../../../../migrations/0001_catalog.sql")),
    ("file format 2", include_str!("../../../../migrations/0002_file_format_2.sql")),
    ("plans", include_str!("../../../../migrations/0003_plans.sql")),
    ("unattended", include_str!("../../../../migrations/0004_unattended.sql")),
    ("feeds", include_str!("../../../../migrations/0005_feeds.sql")),
    ("newest ranking", include_str!("../../../../migrations/0006_newest_ranking.sql")),
    ("outputs", include_str!("../../../../migrations/0007_outputs.sql")),
];

pub(crate) type SqlQuery<'a> = sqlx::query::Query<'a, Any, AnyArguments>;

/// Whether a catalog is opened to be changed, and so migrated.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OpenMode {
    ReadWrite,
    /// It may be of an older schema, and a service may be using it.
    ReadOnly,
    /// It gets only this many migrations, to become the copy of an older catalog.
    UpToSchema(usize),
}

/// The phrases that differ between the databases.
pub(crate) struct SqlDialect {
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

pub(crate) struct Database {
    readers: AnyPool,
    writers: AnyPool,
    pub dialect: &'static SqlDialect,
    /// The number of migrations that it has had.
    pub schema: usize,
    /// Rises after every write of this process that may have changed something.
    pub generation: AtomicU64,
    pub(super) changes: Notifier,
    pub(super) reserve: Option<DiskReserve>,
    faults: FaultInjector,
}

/// It is rolled back unless it is committed.
pub(crate) struct Transaction<'a> {
    database: &'a Database,
    checkout: Checkout,
}

impl Database {
    pub(super) async fn open(
        readers: AnyPool,
        writers: AnyPool,
        dialect: &'static SqlDialect,
        faults: FaultInjector,
        mode: OpenMode,
    ) -> Result<Self> {
        let changes = Notifier::default();
        let mut database = Self {
            readers,
            writers,
            dialect,
            schema: 0,
            generation: 0.into(),
            changes,
            reserve: None,
            faults,
        };
        match mode {
            OpenMode::ReadWrite => database.migrate(MIGRATIONS.len()).await?,
            OpenMode::UpToSchema(schema) => database.migrate(schema).await?,
            OpenMode::ReadOnly => {}
        }
        database.schema = schema_of(&database).await?;
        Ok(database)
    }

    /// On PostgreSQL the migrator takes a lock, so replicas may start together.
    async fn migrate(&self, schema: usize) -> Result<()> {
        let migrations = MIGRATIONS.iter().take(schema).zip(1..).map(|(&(name, sql), version)| {
            Migration::new(version, name.into(), MigrationType::Simple, SqlStr::from_static(sql), false)
        });
        Migrator::with_migrations(migrations.collect()).run(&self.writers).await.map_err(
            |error| match error {
                MigrateError::VersionMissing(version) => newer_release(version, MIGRATIONS.len()),
                other => Error::internal(format!("Cannot prepare the catalog: {other}.")),
            },
        )
    }

    /// Whether other replicas may use the catalog too.
    pub fn is_shared(&self) -> bool {
        self.dialect.shared
    }

    /// A time by the database's clock, as SQL.
    pub fn time_after(&self, wait: Duration) -> String {
        format!("{} + {}", self.dialect.now, wait.as_micros())
    }

    /// The id that names the folder of this catalog's files, unless it is new.
    pub async fn installation(&self) -> Result<Option<String>> {
        if self.schema == 0 {
            return Ok(None);
        }
        self.read(query("SELECT id FROM installation")).await?.first_as(|row| row.text("id"))
    }

    /// Gives it that id, or a new one, unless it has one. Returns the id that it has then.
    pub async fn install(&self, id: Option<String>) -> Result<String> {
        let id = id.unwrap_or_else(|| WriteId::generate().to_string());
        let insert = "INSERT INTO installation (only_row, id) VALUES (1, $1) ON CONFLICT DO NOTHING";
        self.write(query(insert).bind(id)).await?;
        self.read(query("SELECT id FROM installation")).await?.only()?.text("id")
    }

    /// Fails unless the database answers and takes writes.
    pub async fn ping(&self) -> Result<()> {
        self.read(query(self.dialect.ping)).await.map(drop)
    }

    /// The writer goes last: SQLite removes its log only if the connection that closes finds no other open.
    pub async fn close(&self) {
        self.readers.close().await;
        self.writers.close().await;
    }

    /// Receives the changes from now on: call it first, and then read the catalog.
    pub fn changes(&self) -> Changes {
        self.changes.subscribe()
    }

    /// Wakes those who wait for this change, on every replica.
    pub async fn announce(&self, change: Change) {
        let payload = self.is_shared().then(|| change.payload());
        self.changes.send(change);
        if let Some(payload) = payload {
            self.read(query("SELECT 1 FROM pg_notify($1, $2)").bind(CHANNEL).bind(payload)).await.ok();
        }
    }

    pub async fn read(&self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        let mut checkout = self.check_out(&self.readers).await?;
        self.run(&mut checkout, async |connection| query.fetch_all(connection).await).await
    }

    /// Whether `select` finds a row when its `$1` is `id`.
    pub async fn has_row(&self, select: &'static str, id: &str) -> Result<bool> {
        Ok(!self.read(query(select).bind(id)).await?.is_empty())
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

    /// The same in a transaction, which excludes all other transactions.
    pub async fn write_alone(&self, query: SqlQuery<'_>) -> Result<Vec<AnyRow>> {
        let mut transaction = self.begin().await?;
        let rows = transaction.run(query).await?;
        transaction.commit().await.map(|()| rows)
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
    known.ok_or_else(|| newer_release(version, MIGRATIONS.len()))
}

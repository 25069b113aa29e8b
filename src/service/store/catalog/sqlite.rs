//! The catalog as a SQLite file that one process has to itself.

use std::path::Path;
use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection, Executor};

use super::Catalog;
use super::database::{Database, MIGRATIONS, SqlDialect, newer_release};
use crate::error::{Error, Result};
use crate::service::store::faults::FaultInjector;

const DIALECT: SqlDialect = SqlDialect {
    shared: false,
    begin: "BEGIN IMMEDIATE",
    now: "CAST(unixepoch('subsec') * 1000000 AS INTEGER)",
    skip_locked: "",
    // A commit can wait long behind the sync of a large file.
    timeout: Duration::from_secs(600),
};

/// In WAL mode readers do not wait for the writer, and FULL syncs every commit.
const PRAGMAS: &str =
    "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608";

impl Catalog {
    pub(in crate::service::store) async fn sqlite(path: &Path, faults: FaultInjector) -> Result<Self> {
        let unusable = |why: &dyn std::fmt::Display| {
            Error::invalid_parameter(
                "data_dir",
                format!("Cannot open the catalog {}: {why}.", path.display()),
            )
        };
        let path = std::path::absolute(path).map_err(|error| unusable(&error))?;
        refuse_newer(&path).await?;
        let file = url::Url::from_file_path(&path).map_err(|()| unusable(&"its path is no file name"))?;
        let url = format!("sqlite://{}?mode=rwc", file.path());
        sqlx::any::install_default_drivers();
        let pool = |connections: u32| {
            AnyPoolOptions::new()
                .max_connections(connections)
                .acquire_timeout(DIALECT.timeout)
                .test_before_acquire(false)
                .idle_timeout(None)
                .max_lifetime(None)
                .after_connect(|connection, _| {
                    Box::pin(async { connection.execute(PRAGMAS).await.map(drop) })
                })
        };
        // A pool would retry a file that is no database until its time-out, so one connection tries first.
        let mut first = sqlx::AnyConnection::connect(&url).await.map_err(|error| unusable(&error))?;
        first.execute(PRAGMAS).await.map_err(|error| unusable(&error))?;
        // Writes queue for one connection, rather than sleep and retry inside SQLite.
        let writers = pool(1).connect(&url).await.map_err(|error| unusable(&error))?;
        let readers = pool(4).connect(&url).await.map_err(|error| unusable(&error))?;
        first.close().await.ok();
        Self::new(Database { readers, writers, dialect: &DIALECT, faults, generation: 0.into() }).await
    }
}

/// Looks at the schema's version without writing, as an ordinary connection would when it closes.
async fn refuse_newer(path: &Path) -> Result<()> {
    let has_log = path.with_extension("sqlite-wal").exists();
    let options = SqliteConnectOptions::new().filename(path).read_only(true).immutable(!has_log);
    // A catalog that is new or unreadable is left to the real connection.
    let Ok(mut connection) = options.connect().await else { return Ok(()) };
    let version =
        sqlx::query_scalar("SELECT max(version) FROM _sqlx_migrations").fetch_one(&mut connection).await;
    connection.close().await.ok();
    match version {
        Ok(Some::<i64>(version)) if version > MIGRATIONS.len() as i64 => Err(newer_release(version)),
        _ => Ok(()),
    }
}

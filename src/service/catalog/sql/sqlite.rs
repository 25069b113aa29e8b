//! The catalog as a SQLite file that one process has to itself.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::{AnyConnection, Connection, Executor};

use super::database::{Database, OpenMode, SqlDialect};
use super::reserve::DiskReserve;
use crate::error::{Error, Result};
use crate::service::faults::FaultInjector;
use crate::service::threads::blocking;

const DIALECT: SqlDialect = SqlDialect {
    shared: false,
    begin: "BEGIN IMMEDIATE",
    snapshot: "BEGIN",
    ping: "SELECT id FROM installation",
    now: "CAST(unixepoch('subsec') * 1000000 AS INTEGER)",
    skip_locked: "",
    // A commit can wait long behind the sync of a large file.
    timeout: Duration::from_secs(600),
};

/// In WAL mode readers do not wait for the writer, and FULL syncs every commit. On macOS only `fullfsync` makes a sync
/// reach the disk.
const PRAGMAS: &str = "PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON; PRAGMA journal_mode = WAL; \
                       PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8388608";

/// To read only, the file must exist.
pub(crate) async fn open_sqlite(path: &Path, mode: OpenMode, faults: FaultInjector) -> Result<Database> {
    let unusable = |why: &dyn std::fmt::Display| {
        let advice = "If it is damaged, restore a backup, or move it away and run walkrank check --recover.";
        let detail = format!("Cannot open the catalog {}: {why}. {advice}", path.display());
        Error::invalid_parameter("data_dir", detail)
    };
    let path = std::path::absolute(path).map_err(|error| unusable(&error))?;
    let file = url::Url::from_file_path(&path).map_err(|()| unusable(&"its path is no file name"))?;
    let (options, setup) = match mode {
        OpenMode::ReadWrite | OpenMode::UpToSchema(_) => ("mode=rwc", PRAGMAS),
        // Without a log nobody is writing, and `immutable` keeps SQLite from making one.
        OpenMode::ReadOnly if !path.with_extension("sqlite-wal").exists() => {
            ("mode=ro&immutable=true", "PRAGMA schema_version")
        }
        OpenMode::ReadOnly => ("mode=ro", "PRAGMA schema_version"),
    };
    let url = format!("sqlite://{}?{options}", file.path());
    sqlx::any::install_default_drivers();
    let pool = |connections: u32| {
        AnyPoolOptions::new()
            .max_connections(connections)
            .acquire_timeout(DIALECT.timeout)
            .test_before_acquire(false)
            .idle_timeout(None)
            .max_lifetime(None)
            .after_connect(move |connection, _| {
                Box::pin(async move { connection.execute(setup).await.map(drop) })
            })
    };
    // A pool would retry a file that is no database until its time-out, so one connection tries first.
    let mut first = AnyConnection::connect(&url).await.map_err(|error| unusable(&error))?;
    first.execute(setup).await.map_err(|error| unusable(&error))?;
    // Writes queue for one connection, rather than sleep and retry inside SQLite.
    let writers = pool(1).connect(&url).await.map_err(|error| unusable(&error))?;
    let readers = pool(4).connect(&url).await.map_err(|error| unusable(&error))?;
    first.close().await.ok();
    Database::open(readers, writers, &DIALECT, faults, mode).await
}

/// Opens the catalog of a data folder for writing, with room held in reserve. `inspect` sees it first as it is, if
/// it exists, and may refuse it: opening it for writing changes its files.
pub(crate) async fn open_sqlite_with_reserve(
    path: &Path,
    faults: FaultInjector,
    inspect: impl AsyncFnOnce(Option<&Arc<Database>>) -> Result<()>,
) -> Result<Database> {
    let folder = path.parent().unwrap_or(path).to_owned();
    let reserve = blocking(move || Ok(DiskReserve::open(&folder))).await?;
    let existing = match path.exists() {
        true => Some(Arc::new(open_sqlite(path, OpenMode::ReadOnly, FaultInjector::default()).await?)),
        false => None,
    };
    let verdict = inspect(existing.as_ref()).await;
    let existed = existing.is_some();
    if let Some(existing) = existing {
        existing.close().await;
    }
    verdict?;
    let mut database = open_sqlite(path, OpenMode::ReadWrite, faults).await?;
    database.reserve = Some(reserve);
    // SQLite ignores the commits behind a damaged one, but leaves them in its log. A recovery that writes the
    // damaged commit again, byte for byte, would make them count again. A full disk must not prevent a start.
    if existed {
        database.checkpoint().await.ok();
    }
    Ok(database)
}

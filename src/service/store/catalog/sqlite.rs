//! The catalog as a SQLite file that one process has to itself.

use std::path::Path;
use std::time::Duration;

use sqlx::any::AnyPoolOptions;
use sqlx::{AnyConnection, Connection, Executor, query};

use super::database::{Database, SqlDialect};
use super::reserve::DiskReserve;
use super::rows::{RowExt, RowsExt};
use super::{Catalog, OpenMode};
use crate::error::{Error, Result};
use crate::service::store::faults::FaultInjector;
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

impl Catalog {
    /// To read only, the file must exist.
    pub(in crate::service::store) async fn sqlite(
        path: &Path,
        mode: OpenMode,
        faults: FaultInjector,
    ) -> Result<Self> {
        let unusable = |why: &dyn std::fmt::Display| {
            let advice =
                "If it is damaged, restore a backup, or move it away and run walkrank check --recover.";
            Error::invalid_parameter(
                "data_dir",
                format!("Cannot open the catalog {}: {why}. {advice}", path.display()),
            )
        };
        let path = std::path::absolute(path).map_err(|error| unusable(&error))?;
        let file = url::Url::from_file_path(&path).map_err(|()| unusable(&"its path is no file name"))?;
        let (options, setup) = match mode {
            OpenMode::ReadWrite => ("mode=rwc", PRAGMAS),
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
        Self::new(Database { readers, writers, dialect: &DIALECT, faults, generation: 0.into() }, mode).await
    }

    /// Opens the catalog of a data folder for writing, with room held in reserve. `inspect` sees it first as it is, if
    /// it exists, and may refuse it: opening it for writing changes its files.
    pub(in crate::service::store) async fn sqlite_with_reserve(
        path: &Path,
        faults: FaultInjector,
        inspect: impl AsyncFnOnce(Option<&Self>) -> Result<()>,
    ) -> Result<Self> {
        let folder = path.parent().unwrap_or(path).to_owned();
        let reserve = blocking(move || Ok(DiskReserve::open(&folder))).await?;
        let existing = match path.exists() {
            true => Some(Self::sqlite(path, OpenMode::ReadOnly, FaultInjector::default()).await?),
            false => None,
        };
        let (verdict, existed) = (inspect(existing.as_ref()).await, existing.is_some());
        if let Some(existing) = existing {
            existing.close().await;
        }
        verdict?;
        let catalog =
            Self { reserve: Some(reserve), ..Self::sqlite(path, OpenMode::ReadWrite, faults).await? };
        // SQLite ignores the commits behind a damaged one, but leaves them in its log. A recovery that writes the
        // damaged commit again, byte for byte, would make them count again. A full disk must not prevent a start.
        if existed {
            catalog.checkpoint().await.ok();
        }
        Ok(catalog)
    }

    /// Moves the log into the main file, so that little is lost if the log is damaged or left out of a copy.
    /// While the disk is full the log keeps its room.
    pub async fn checkpoint(&self) -> Result<()> {
        if self.reserve.as_ref().is_some_and(DiskReserve::is_whole) { self.empty_log().await } else { Ok(()) }
    }

    /// It hardly waits for readers, since that holds up every write. The next try will do.
    pub(super) async fn empty_log(&self) -> Result<()> {
        self.database
            .maintain(
                "PRAGMA busy_timeout = 100; PRAGMA wal_checkpoint(TRUNCATE); PRAGMA busy_timeout = 5000",
            )
            .await
    }

    /// Lets the next writes go over the start of the log, where they need no more room.
    pub(super) async fn reuse_log(&self) -> Result<()> {
        self.database.maintain("PRAGMA wal_checkpoint(RESTART)").await
    }

    /// What SQLite finds wrong with its own file. PostgreSQL has its own tools for that.
    pub(in crate::service::store) async fn structural_damage(&self) -> Result<Vec<String>> {
        if self.is_shared() {
            return Ok(Vec::new());
        }
        let findings = self
            .database
            .read(query("PRAGMA integrity_check"))
            .await?
            .all_as(|row| row.text("integrity_check"))?;
        Ok(findings.into_iter().filter(|finding| finding != "ok").collect())
    }

    /// Writes one moment of a SQLite catalog to a new file, in the schema that it has.
    pub(super) async fn vacuum_into(&self, path: &Path) -> Result<()> {
        let path = path
            .to_str()
            .ok_or_else(|| Error::invalid_parameter("folder", "The folder's path must be UTF-8."))?;
        self.database.read(query("VACUUM INTO $1").bind(path)).await.map(drop)
    }
}

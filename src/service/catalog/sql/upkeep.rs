//! Looks after a SQLite catalog's disk: its log, its integrity, and the room that is held in reserve.

use std::path::Path;

use sqlx::any::AnyRow;
use sqlx::query;

use super::database::{Database, SqlQuery};
use super::reserve::DiskReserve;
use super::row::{RowExt, RowsExt};
use crate::error::{Code, Error, Result};

impl Database {
    /// Fails unless the reserve is whole or can be made so. Whatever stores something new calls this first.
    pub async fn check_room(&self) -> Result<()> {
        let Some(reserve) = self.reserve.as_ref().filter(|reserve| !reserve.is_whole()) else {
            return Ok(());
        };
        if reserve.fill().await.is_ok() {
            return Ok(());
        }
        // The log may hold the room that was given up.
        self.empty_log().await.ok();
        reserve.fill().await
    }

    /// [`Database::write`] for a statement that frees room or ends a job.
    pub async fn write_with_reserve<'a>(&self, statement: impl Fn() -> SqlQuery<'a>) -> Result<Vec<AnyRow>> {
        self.with_reserve(|| self.write(statement())).await
    }

    /// Runs a write that frees room or ends a job, and draws on the reserve if the disk is full.
    pub async fn with_reserve<T, F: Future<Output = Result<T>>>(&self, write: impl Fn() -> F) -> Result<T> {
        let is_full =
            |outcome: &Result<T>| outcome.as_ref().is_err_and(|error| error.code() == Code::StorageFull);
        let mut outcome = write().await;
        let Some(reserve) = self.reserve.as_ref().filter(|_| is_full(&outcome)) else { return outcome };
        let _changing = reserve.changing.lock().await;
        loop {
            self.reuse_log().await.ok();
            outcome = write().await;
            if !is_full(&outcome) || !reserve.give_up_piece().await {
                return outcome;
            }
        }
    }

    /// Moves the log into the main file, so that little is lost if the log is damaged or left out of a copy.
    /// While the disk is full the log keeps its room.
    pub async fn checkpoint(&self) -> Result<()> {
        if self.reserve.as_ref().is_some_and(DiskReserve::is_whole) { self.empty_log().await } else { Ok(()) }
    }

    /// It hardly waits for readers, since that holds up every write. The next try will do.
    pub async fn empty_log(&self) -> Result<()> {
        self.maintain(
            "PRAGMA busy_timeout = 100; PRAGMA wal_checkpoint(TRUNCATE); PRAGMA busy_timeout = 5000",
        )
        .await
    }

    /// Lets the next writes go over the start of the log, where they need no more room.
    async fn reuse_log(&self) -> Result<()> {
        self.maintain("PRAGMA wal_checkpoint(RESTART)").await
    }

    /// What SQLite finds wrong with its own file. PostgreSQL has its own tools for that.
    pub async fn structural_damage(&self) -> Result<Vec<String>> {
        if self.is_shared() {
            return Ok(Vec::new());
        }
        let findings =
            self.read(query("PRAGMA integrity_check")).await?.all_as(|row| row.text("integrity_check"))?;
        Ok(findings.into_iter().filter(|finding| finding != "ok").collect())
    }

    /// Writes one moment of a SQLite catalog to a new file, in the schema that it has.
    pub async fn vacuum_into(&self, path: &Path) -> Result<()> {
        let path = path
            .to_str()
            .ok_or_else(|| Error::invalid_parameter("folder", "The folder's path must be UTF-8."))?;
        self.read(query("VACUUM INTO $1").bind(path)).await.map(drop)
    }
}

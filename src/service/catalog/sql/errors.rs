//! What a database's failures mean to a client: a full disk, something that will not pass, or an outage.

use crate::error::{Code, Error};
use crate::service::files::storage_full;

/// SQLite's FULL, IOERR_WRITE (a quota, or a limit on file size) and IOERR_SHMSIZE, and PostgreSQL's disk_full.
const FULL: [&str; 4] = ["13", "778", "4874", "53100"];
/// PostgreSQL's classes for bad data, constraints, access rules, limits and triggers.
const REJECTED_CLASSES: [&str; 5] = ["22", "23", "42", "54", "P0"];
const SQLSTATE_LENGTH: usize = 5;

pub(super) fn database_error(error: sqlx::Error) -> Error {
    tracing::warn!(%error, "the database failed");
    let code = error.as_database_error().and_then(|error| error.code()).unwrap_or_default();
    let (is_damaged, is_rejected) = match code.len() {
        SQLSTATE_LENGTH => (
            matches!(&*code, "XX001" | "XX002"),
            REJECTED_CLASSES.iter().any(|class| code.starts_with(class)),
        ),
        _ => {
            // SQLite's CORRUPT and NOTADB; and ERROR, TOOBIG and CONSTRAINT.
            let primary = code.parse::<u32>().map_or(0, |extended| extended & 0xff);
            (matches!(primary, 11 | 26), matches!(primary, 1 | 18 | 19))
        }
    };
    let cause = error.as_database_error().map_or_else(|| error.to_string(), |error| error.message().into());
    if FULL.contains(&&*code) {
        storage_full()
    } else if is_damaged || matches!(error, sqlx::Error::ColumnDecode { .. } | sqlx::Error::Decode(_)) {
        unreadable_row(cause)
    } else if is_rejected {
        Error::internal(format!("The database rejected this: {cause}."))
    } else {
        let detail = "The database is not available. Try again soon; the service's log has the cause.";
        Error::new(Code::Unavailable, detail)
    }
}

pub(crate) fn unreadable_row(why: impl std::fmt::Display) -> Error {
    Error::internal(format!(
        "A row of the catalog is damaged: {why}. Delete the graph or job, or restore a backup. \
         walkrank check lists what is damaged."
    ))
}

pub(super) fn newer_release(version: i64, known: usize) -> Error {
    Error::internal(format!(
        "The catalog is from a newer release of walkrank: it has schema version {version}, and this release knows \
         up to {known}. Nothing was changed. Upgrade walkrank, or restore a backup."
    ))
}

//! The commands on what a service has stored: backup, check, import and recovery.

mod backup;
mod check;
mod import;
mod recover;
mod restore;

pub(crate) use backup::{BackupReport, back_up};
pub(crate) use check::{CheckReport, check_storage};
pub(crate) use import::import_folder;
pub(crate) use recover::recover_graphs;

//! All that deletes a file or sets it aside.
//!
//! A write leaves a marker, puts its files, which are synced, commits the catalog row that names them, removes the
//! marker, and only then answers. [`survey`] says what becomes of the files if it is cut off, or if the row is lost.

mod collector;
mod survey;
mod sweep;
mod writes;

pub(crate) use collector::{Collector, HOLD_LIFETIME};
pub(crate) use survey::{SetAsideFile, Survey, name_of, write_of};
pub(crate) use sweep::{SET_ASIDE_DAYS, Sweeper};
pub(crate) use writes::Writes;

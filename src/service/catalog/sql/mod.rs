//! Running SQL on SQLite or PostgreSQL: connections, transactions, pages, notifications and the disk.

mod changes;
mod checkout;
mod database;
mod errors;
mod pages;
#[cfg(feature = "cluster")]
mod postgres;
mod reserve;
mod row;
mod sqlite;
mod upkeep;

pub(crate) use changes::{Change, Changes, POLL_INTERVAL};
pub(crate) use database::{Database, OpenMode, SqlQuery, Transaction};
pub(crate) use errors::unreadable_row;
pub(crate) use pages::Listing;
#[cfg(feature = "cluster")]
pub(crate) use postgres::open_postgres;
pub(crate) use row::{RowExt, RowsExt};
pub(crate) use sqlite::{open_sqlite, open_sqlite_with_reserve};

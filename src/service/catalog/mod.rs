//! The catalog of graphs, leaderboards and jobs, which is also the queue.
//!
//! Each table has a type, and a part of the service keeps only those that it uses. Their statements are written once
//! for both databases, with the few phrases of [`sql::SqlDialect`] filled in.

mod copy;
mod graphs;
mod inventory;
mod jobs;
mod leaderboards;
mod queue;
mod rows;
mod segments;
mod sql;
mod tables;

pub(crate) use graphs::{AppendOutcome, GraphTable};
pub(crate) use inventory::{Inventory, KnownFiles};
pub(crate) use jobs::JobTable;
pub(crate) use leaderboards::LeaderboardTable;
pub(crate) use queue::{Backoff, NewJob, Queue, queue_full};
pub(crate) use segments::{JobsOfLineage, SegmentTable};
#[cfg(feature = "cluster")]
pub(crate) use sql::open_postgres;
pub(crate) use sql::{Database, OpenMode, POLL_INTERVAL, open_sqlite, open_sqlite_with_reserve};
pub(crate) use tables::Catalog;

//! The catalog of graphs and jobs, which is also the queue.
//!
//! The queries are written once, for SQLite and PostgreSQL alike; `database` holds what differs.

mod changes;
mod copy;
mod database;
mod graphs;
mod jobs;
#[cfg(feature = "cluster")]
mod postgres;
mod query_cache;
mod queue;
mod rows;
mod segments;
mod sqlite;

use std::sync::Arc;

use sqlx::query;

use super::records::JobRecord;
use crate::error::Result;
use crate::service::ids::WriteId;
use database::Database;
pub(crate) use jobs::JobFilter;
use query_cache::QueryCache;
pub(crate) use queue::queue_full;
use rows::{RowExt, RowsExt};

pub(crate) struct Catalog {
    database: Database,
    changes: changes::Notifier,
    /// Jobs by the query that found them.
    job_cache: QueryCache<jobs::Lookup, Arc<JobRecord>>,
}

/// Part of a list that runs from the newest to the oldest.
pub(crate) struct Page<T> {
    pub items: Vec<T>,
    /// The cursor of the next page.
    pub next: Option<String>,
}

impl<T> Page<T> {
    /// `items` holds one more than `limit` if there is a next page.
    fn of(mut items: Vec<T>, limit: usize, cursor: impl Fn(&T) -> String) -> Self {
        let has_more = items.len() > limit;
        items.truncate(limit);
        Self { next: items.last().filter(|_| has_more).map(cursor), items }
    }
}

impl Catalog {
    async fn new(database: Database) -> Result<Self> {
        database.migrate().await?;
        Ok(Self { database, changes: Default::default(), job_cache: QueryCache::default() })
    }

    #[cfg(not(feature = "cluster"))]
    pub(super) fn postgres(_: &str, _: super::faults::FaultInjector) -> impl Future<Output = Result<Self>> {
        std::future::ready(Err(super::open::needs_cluster("database_url", "PostgreSQL")))
    }

    /// Whether other replicas may use the catalog too.
    pub fn is_shared(&self) -> bool {
        self.database.dialect.shared
    }

    /// The id of this catalog, which is drawn when it is first opened.
    pub(super) async fn installation(&self) -> Result<String> {
        let drawn = WriteId::generate();
        let insert = "INSERT INTO installation (only_row, id) VALUES (1, $1) ON CONFLICT DO NOTHING";
        self.database.write(query(insert).bind(drawn.as_str())).await?;
        self.database.read(query("SELECT id FROM installation")).await?.only()?.text("id")
    }

    pub(super) async fn ping(&self) -> Result<()> {
        self.database.read(query("SELECT id FROM installation")).await.map(drop)
    }

    pub async fn close(&self) {
        tokio::join!(self.database.readers.close(), self.database.writers.close());
    }
}

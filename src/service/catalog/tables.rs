//! All tables of one database.

use std::sync::Arc;

use super::graphs::GraphTable;
use super::inventory::Inventory;
use super::jobs::JobTable;
use super::leaderboards::LeaderboardTable;
use super::queue::Queue;
use super::segments::SegmentTable;
use super::sql::Database;

#[derive(Clone)]
pub(crate) struct Catalog {
    pub database: Arc<Database>,
    pub graphs: GraphTable,
    pub segments: SegmentTable,
    pub jobs: JobTable,
    pub queue: Queue,
    pub leaderboards: LeaderboardTable,
    pub inventory: Inventory,
}

impl Catalog {
    pub fn of(database: Arc<Database>) -> Self {
        let jobs = JobTable::new(database.clone());
        let queue = Queue { database: database.clone(), jobs: jobs.clone() };
        Self {
            graphs: GraphTable { database: database.clone() },
            segments: SegmentTable { database: database.clone() },

            leaderboards: LeaderboardTable { database: database.clone(), queue: queue.clone() },
            inventory: Inventory { database: database.clone() },
            jobs,
            queue,
            database,
        }
    }
}

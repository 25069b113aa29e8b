//! The rolling windows of a job, cut down to the rows that a request wants.
//!
//! It computes nothing and copies no rows, so it has no estimates.

use std::collections::HashSet;
use std::ops::Deref;
use std::sync::Arc;

use utoipa::ToSchema;

use super::times::{TimeWriter, WrittenTime};
use crate::graph::{NodeId, Nodes};
use crate::job::StoredTimeline;
use crate::ranking::json::json_from_fields;
use crate::ranking::{LazyList, RankingRow};

/// The ranking of each rolling window.
#[derive(ToSchema)]
pub(crate) struct Timeline {
    #[schema(value_type = Vec<WindowRanking>)]
    pub windows: LazyList<WindowRanking>,
}

json_from_fields!(Timeline { windows });

/// The ranking of one stretch of time.
#[derive(ToSchema)]
#[schema(as = Window)]
pub(crate) struct WindowRanking {
    pub from: WrittenTime,
    pub to: WrittenTime,
    /// The edges that leave and arrive within the window, and that the job keeps.
    pub edges: u64,
    /// Its first nodes, as a job with this `from` and `to` ranks them.
    #[schema(value_type = Vec<RankingRow>)]
    pub ranking: LazyList<RankingRow>,
}

json_from_fields!(WindowRanking { from, to, edges, ranking });

/// The first `k` rows of each window: of all nodes, or of `labels` if there are any.
pub(crate) fn timeline(
    stored: Arc<impl Deref<Target = StoredTimeline> + Send + Sync + 'static>,
    nodes: Nodes,
    labels: &[String],
    k: usize,
    times: TimeWriter,
) -> Timeline {
    let found = || nodes.labels.find_all(labels.iter().map(String::as_str)).into_iter().flatten().collect();
    let wanted: Option<Arc<HashSet<NodeId>>> = (!labels.is_empty()).then(found).map(Arc::new);
    let windows = stored.windows().into_iter().map(move |(window, positions)| {
        let stored = Arc::clone(&stored);
        let wanted = wanted.clone();
        let nodes = nodes.clone();
        let rows = positions
            .map(move |position| stored.row(position))
            .filter(move |row| wanted.as_ref().is_none_or(|wanted| wanted.contains(&row.node)))
            .take(k)
            .map(move |row| row.expand(&nodes.labels, &nodes.attributes));
        WindowRanking {
            from: times.write(window.from),
            to: times.write(window.to),
            edges: window.edges,
            ranking: LazyList::new(rows),
        }
    });
    Timeline { windows: LazyList::new(windows) }
}

//! What a request can ask about a graph or a finished job, beside its ranking.
//!
//! Each reserves its memory. Those that compute do so on the pool for direct work, beside the jobs.

mod correlations;
mod edges;
mod explanation;
mod groups;
mod network;
mod stats;
mod timeline;
mod walk_weights;
mod walks;

use crate::graph::Summary;
pub(crate) use correlations::Correlations;
pub(crate) use edges::{EdgeCursor, EdgeRow};
pub(crate) use explanation::Explanation;
pub(crate) use groups::Groups;
pub(crate) use network::Network;
pub(crate) use stats::Stats;
pub(crate) use timeline::Timeline;
pub(crate) use walks::DrawnWalks;

/// About what a row, a link or one attribute of a row takes as a value and as JSON, beside the attribute's text.
const ITEM_BYTES: u64 = 256;

/// About the bytes of this many ranking rows, as values and as JSON.
fn rows_memory(rows: u64, graph: &Summary) -> u64 {
    let text = graph.attributes.row_bytes;
    rows.saturating_mul(ITEM_BYTES * (1 + graph.attributes.columns) + text + text)
}

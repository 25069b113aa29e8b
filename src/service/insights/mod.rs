//! What a request can ask about a graph or a finished job, beside its ranking.
//!
//! Each reserves its memory until its answer has been read. Those that compute do so on the pool for direct work, beside the jobs.

mod correlations;
mod edges;
mod explanation;
mod groups;
mod json;
mod network;
mod stats;
mod timeline;
mod waits;
mod walk_weights;
mod walks;

pub(crate) use correlations::Correlations;
pub(crate) use edges::{EdgeCursor, EdgeRow};
pub(crate) use explanation::Explanation;
pub(crate) use groups::Groups;
pub(crate) use json::LazyJson;
pub(crate) use network::Network;
pub(crate) use stats::Stats;
pub(crate) use timeline::Timeline;
pub(crate) use walks::DrawnWalks;

/// About how long a pass over a graph's edges takes, and sorting its nodes, for each one.
const EDGE_SECONDS: f64 = 50e-9;
const NODE_SECONDS: f64 = 200e-9;

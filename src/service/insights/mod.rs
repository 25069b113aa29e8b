//! What a request can ask about a graph or a finished job: statistics, explanations, networks and correlations.
//!
//! Each reserves its memory and computes on the pool for direct work, beside the jobs.

mod correlations;
mod explanation;
mod network;
mod stats;

pub(crate) use correlations::Correlations;
pub(crate) use explanation::Explanation;
pub(crate) use network::Network;
pub(crate) use stats::Stats;

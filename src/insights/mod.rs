//! What can be asked about a graph or a finished job, beside its ranking.
//!
//! Each answer has a module with a function that computes it, and with estimates of its `memory` and `seconds`.
//! An answer's long lists are held by node number, and get their labels as they are read.

mod cost;
pub(crate) mod edges;
pub(crate) mod explanation;
pub(crate) mod groups;
pub(crate) mod network;
pub(crate) mod node_of_job;
mod ranked;
pub(crate) mod stats;
#[cfg(test)]
mod tests;
pub(crate) mod timeline;
mod times;
mod waits;
pub(crate) mod walks;

pub(crate) use cost::{Held, NODE_SECONDS};
pub(crate) use ranked::{MOST_ITEMS, RankedGraph};
pub(crate) use times::{TimeNotation, TimeWriter, WrittenTime};

//! Stored graphs: uploads, appends, trims and merges, and loading a version into memory.
//!
//! Two locks are taken here, in this order. [`Feeds`] has one for each graph, which an append or a trim holds while it
//! commits. [`growing::Growth`] has one for each lineage, which is held while its graph in memory changes.

mod appends;
mod growing;
mod lineages;
mod loading;
mod merge;
mod segments;
mod trim;
mod versions;

pub(crate) use appends::{Append, Feeds};
pub(crate) use growing::LoadedGraph;
pub(crate) use lineages::{Graphs, Upload};
pub(crate) use loading::GraphLoader;
#[cfg(test)]
pub(crate) use merge::MIN_SEGMENTS;
pub(crate) use merge::Merger;
pub(crate) use segments::{SegmentParts, Segments};

//! The temporal graph in memory: labels, attributes, a clock, and edge columns sorted by time.

pub(crate) mod arrays;
mod column;
mod edges;
mod growth;
mod join;
mod node_id;
mod nodes;
mod scope;
mod scores;
mod shape;
mod summary;
mod temporal;
#[cfg(test)]
mod tests;
mod trim;
mod view;

pub(crate) use crate::time::{Clock, Time, TimeUnit};
pub(crate) use column::SectionReader;
pub(crate) use edges::optional::{ColumnSet, OptionalColumn, OptionalColumns, OptionalValues};
pub(crate) use edges::sort;
pub(crate) use edges::{Edges, refine_moment, too_fine};
pub(crate) use growth::{BatchSize, GrowingGraph};
#[cfg(any(test, fuzzing))]
pub(crate) use join::join;
pub(crate) use join::{
    AttributePart, AttributeTable, Segment, StampedEdges, Stamps, add_attributes, join_attributes,
    join_attributes_memory, join_memory, join_nodes_memory,
};
pub(crate) use node_id::NodeId;
pub(crate) use nodes::Nodes;
pub(crate) use nodes::attributes::{AttributeColumn, AttributeOutline, Attributes, ValueCode};
pub(crate) use nodes::label_index::{HashedLabels, LabelIndex, hash_table_memory};
pub(crate) use nodes::labels::Labels;
pub(crate) use nodes::node_set::{AttributeFilter, NodeQuery, NodeSet};
pub(crate) use scope::{Delta, Scope};
pub(crate) use scores::{Score, Scores};
pub(crate) use shape::Shape;
pub(crate) use summary::Summary;
pub(crate) use temporal::TemporalGraph;
pub(crate) use trim::{fewest_decimals, trim, trim_memory};
pub(crate) use view::buckets::Buckets;
pub(crate) use view::pairs::PairNumbers;
pub(crate) use view::restrictions::{RestrictedGraph, Restrictions};
pub(crate) use view::{EdgeView, TransitionTicks};

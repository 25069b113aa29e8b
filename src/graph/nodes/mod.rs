//! What is known of a graph's nodes: their labels, their attributes, and sets of them.

pub(super) mod attributes;
pub(super) mod label_index;
pub(super) mod labels;
pub(super) mod node_set;

use std::sync::Arc;

use attributes::Attributes;
use labels::Labels;

/// What is known of a graph's nodes without its edges. Rankings share it with their graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes {
    pub labels: Arc<Labels>,
    pub attributes: Arc<Attributes>,
}

impl Nodes {
    pub fn bytes(&self) -> u64 {
        self.labels.bytes() + self.attributes.bytes()
    }
}

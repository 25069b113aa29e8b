//! Node labels, end to end in one string.

use super::NodeId;
use super::arrays::bytes_of;

/// The distinct labels of a graph's nodes, by node number.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Labels {
    pub text: String,
    /// Where each label ends in `text`.
    pub ends: Vec<u64>,
}

impl Labels {
    /// Adds a label that is not there yet.
    pub fn push(&mut self, label: &str) -> NodeId {
        self.text.push_str(label);
        self.ends.push(self.text.len() as u64);
        NodeId(self.ends.len() as u32 - 1)
    }

    #[inline]
    pub fn get(&self, node: NodeId) -> &str {
        let start = node.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[node.index()] as usize]
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (NodeId, &str)> {
        (0..self.len() as u32).map(|node| (NodeId(node), self.get(NodeId(node))))
    }

    pub fn bytes(&self) -> u64 {
        self.text.len() as u64 + bytes_of::<u64>(self.ends.len() as u64)
    }
}

//! A hash index from labels to node numbers.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::NodeId;
use super::arrays::{bytes_of, prefetch};
use super::labels::Labels;

/// Finds nodes by label, without a second copy of the text.
#[derive(Default)]
pub(crate) struct LabelIndex {
    /// Each node with its label's hash, so that growing the table reads no label.
    table: HashTable<(NodeId, u32)>,
    hasher: RandomState,
}

impl LabelIndex {
    /// An index of every label.
    pub fn of(labels: &Labels) -> Self {
        let mut index = Self::default();
        labels.iter().for_each(|(node, label)| index.insert(node, label));
        index
    }

    /// The most bytes that the index takes while `more` labels are added.
    pub fn memory_after(&self, more: usize) -> u64 {
        hash_table_memory::<(NodeId, u32)>(self.table.len() + more, self.table.capacity())
    }

    fn hash(&self, label: &str) -> u32 {
        self.hasher.hash_one(label) as u32
    }

    /// The table takes its slot from the low bits and its tag from the high ones.
    fn widen(hash: u32) -> u64 {
        u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }

    /// Prefetches what finding `coming` will load. One by one, each label would miss the cache three times.
    pub fn prefetch<'t>(&self, labels: &Labels, coming: impl Iterator<Item = &'t str>) {
        let hashes: Vec<u32> = coming.map(|label| self.hash(label)).collect();
        let guess = |hash| self.table.find(Self::widen(hash), |&(_, other)| other == hash);
        let nodes: Vec<usize> = hashes.into_iter().filter_map(guess).map(|(node, _)| node.index()).collect();
        let bounds = || nodes.iter().flat_map(|&node| [node.saturating_sub(1), node]);
        bounds().for_each(|node| prefetch(&labels.ends, node));
        bounds().for_each(|node| prefetch(labels.text.as_bytes(), labels.ends[node] as usize));
    }

    pub fn find(&self, labels: &Labels, label: &str) -> Option<NodeId> {
        let hash = self.hash(label);
        let found =
            self.table.find(Self::widen(hash), |&(node, other)| other == hash && labels.get(node) == label);
        found.map(|&(node, _)| node)
    }

    pub fn find_or_add(&mut self, labels: &mut Labels, label: &str) -> NodeId {
        self.find(labels, label).unwrap_or_else(|| {
            let node = labels.push(label);
            self.insert(node, label);
            node
        })
    }

    fn insert(&mut self, node: NodeId, label: &str) {
        let hash = self.hash(label);
        self.table.insert_unique(Self::widen(hash), (node, hash), |&(_, hash)| Self::widen(hash));
    }
}

/// The most bytes that a hash table of this `capacity` takes while it grows to `len` entries.
pub(crate) fn hash_table_memory<Entry>(len: usize, capacity: usize) -> u64 {
    /// A table that grows holds its old buckets, and up to this many for each entry with the new ones.
    const BUCKETS_WHILE_GROWING: usize = 4;
    /// A table is at most seven eighths full.
    const EIGHTHS_FULL: usize = 7;
    let buckets =
        if len > capacity { BUCKETS_WHILE_GROWING * len } else { capacity * 8 / EIGHTHS_FULL } as u64;
    // Each bucket has a control byte.
    bytes_of::<Entry>(buckets) + bytes_of::<u8>(buckets)
}

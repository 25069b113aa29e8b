//! Numbers nodes in the order of their first appearance.
//!
//! A label that is a small whole number indexes an array. The array never grows beyond a fixed
//! multiple of the number of nodes, so one huge id costs nothing: it goes to a hash table.

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::rows::batch::{Batch, LabelKey};
use crate::graph::arrays::{bytes_of, zeroed};
use crate::graph::{LabelIndex, Labels, NodeId, hash_table_memory};

/// The dense array may have this many entries for each node, and at least `DENSE_FLOOR`.
const DENSE_PER_NODE: usize = 16;
const DENSE_FLOOR: usize = 1 << 18;
/// Up to this length it may have more for each node, because the first rows of a large graph have ids from
/// all of its range.
const DENSE_EARLY: usize = 1 << 22;
const DENSE_EARLY_PER_NODE: usize = 512;
/// Endpoints that are looked up together. What they load is still in the cache when the new ones are added.
const STRIDE: usize = 512;

#[derive(Default)]
pub(super) struct NodeNumbering {
    labels: Labels,
    /// By id: the node's number plus 1, or 0 for none.
    dense: Vec<u32>,
    /// The ids beyond `dense`.
    sparse: HashMap<u64, NodeId, RandomState>,
    texts: LabelIndex,
    /// The node of each text of the current batch, as far as they have been looked up.
    found: Vec<Option<NodeId>>,
}

impl NodeNumbering {
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn has_text(&self, label: &str) -> bool {
        self.texts.find(&self.labels, label).is_some()
    }

    pub fn into_labels(mut self) -> Labels {
        self.labels.shrink_to_fit();
        self.labels
    }

    /// The most bytes that the nodes can take while `batch` is numbered with an array of `length`.
    pub fn memory_after(&self, batch: &Batch, length: usize) -> u64 {
        let more = batch.ends.len();
        let text = most_text(batch);
        let new_labels = bytes_of::<u64>(more as u64) + text as u64 + self.labels.growth_memory(more, text);
        let sparse = hash_table_memory::<(u64, NodeId)>(self.sparse.len() + more, self.sparse.capacity());
        // An array that grows is copied.
        let dense = if length > self.dense.len() { length + self.dense.len() } else { length };
        self.labels.bytes()
            + new_labels
            + bytes_of::<u32>(dense as u64)
            + sparse
            + self.texts.memory_after(more)
    }

    /// How long the array should be for `batch`.
    pub fn dense_length_for(&self, batch: &Batch) -> usize {
        let wanted =
            (DENSE_PER_NODE * self.len()).max((DENSE_EARLY_PER_NODE * self.len()).min(2 * DENSE_EARLY));
        let allowed = DENSE_FLOOR.max(wanted.next_power_of_two() / 2) as u64;
        let bits = match batch.ends.iter().fold(0, |bits, key| bits | key.0) {
            bits if bits < allowed => bits,
            _ => batch.ends.iter().filter(|key| key.0 < allowed).fold(0, |bits, key| bits | key.0),
        };
        (bits as usize + 1).next_power_of_two().max(self.dense.len())
    }

    /// Replaces `numbers` with the node of each end in `batch`, with an array of `length`.
    pub fn number(&mut self, batch: &Batch, length: usize, numbers: &mut Vec<NodeId>) {
        self.grow_dense(length);
        numbers.resize(batch.ends.len(), NodeId(0));
        self.found.clear();
        self.labels.reserve(batch.ends.len(), most_text(batch));
        let mut unknown = [0; STRIDE];
        for (numbers, keys) in numbers.chunks_mut(STRIDE).zip(batch.ends.chunks(STRIDE)) {
            // These passes have no branch on what they load, so their cache misses overlap.
            for (number, key) in numbers.iter_mut().zip(keys) {
                let known = usize::try_from(key.0).ok().and_then(|id| self.dense.get(id));
                *number = NodeId(known.map_or(0, |&known| known).wrapping_sub(1));
            }
            let mut count = 0;
            for (end, number) in numbers.iter().enumerate() {
                unknown[count % STRIDE] = end;
                count += usize::from(number.0 == u32::MAX);
            }
            if batch.texts.text_bytes() > 0
                && let Some(last) = LabelKey(keys.iter().fold(0, |last, key| key.0.max(last))).text_index()
            {
                self.texts.find_many(&self.labels, &batch.texts, &mut self.found, last + 1);
            }
            for &end in &unknown[..count] {
                numbers[end] = self.find_or_add(keys[end], batch);
            }
        }
    }

    fn grow_dense(&mut self, length: usize) {
        if length > self.dense.len() {
            let mut longer = zeroed(length);
            longer[..self.dense.len()].copy_from_slice(&self.dense);
            self.dense = longer;
            for (id, node) in self.sparse.extract_if(|&id, _| id < length as u64) {
                self.dense[id as usize] = node.0 + 1;
            }
            self.sparse.shrink_to_fit();
        }
    }

    #[inline]
    fn find_or_add(&mut self, key: LabelKey, batch: &Batch) -> NodeId {
        if let Some(index) = key.text_index() {
            let add = || self.texts.find_or_add_hashed(&mut self.labels, &batch.texts, index);
            return *self.found[index].get_or_insert_with(add);
        }
        let mut add = || self.labels.push(itoa::Buffer::new().format(key.0));
        match usize::try_from(key.0).ok().and_then(|id| self.dense.get_mut(id)) {
            Some(slot) => {
                if *slot == 0 {
                    *slot = add().0 + 1;
                }
                NodeId(*slot - 1)
            }
            None => *self.sparse.entry(key.0).or_insert_with(add),
        }
    }
}

/// The most bytes of new labels that a batch can bring.
fn most_text(batch: &Batch) -> usize {
    /// The digits of the largest id.
    const MAX_DIGITS: usize = 20;
    MAX_DIGITS * batch.ends.len() + batch.texts.text_bytes()
}

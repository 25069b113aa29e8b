//! A hash index from labels to node numbers, with linear probing.
//!
//! It is not a library's table, because a reader hashes labels on other threads and prefetches their slots.

use std::hash::{BuildHasher, Hasher};
use std::sync::LazyLock;

use foldhash::quality::RandomState;

use super::labels::Labels;
use crate::graph::arrays::{bytes_of, prefetch, zeroed};
use crate::graph::node_id::NodeId;

const MIN_SLOTS: usize = 8;

/// Finds nodes by label, without a second copy of the text.
#[derive(Default)]
pub(crate) struct LabelIndex {
    /// A power of two of them, at most three quarters full. Each is 0, or a label's hash in the high half
    /// and its node plus 1 in the low half, so that growing the table reads no label.
    slots: Vec<u64>,
    len: usize,
}

/// Labels that are about to be looked up, with their hashes. They need not be distinct.
#[derive(Default)]
pub(crate) struct HashedLabels {
    text: Vec<u8>,
    /// Where each ends in `text`, and its hash.
    entries: Vec<(u32, u32)>,
}

impl HashedLabels {
    /// Adds a label, in UTF-8, and returns its index. All of them together must stay below 4 GiB.
    #[inline(always)]
    pub fn push(&mut self, label: &[u8]) -> usize {
        self.text.extend_from_slice(label);
        self.entries.push((self.text.len() as u32, hash(label)));
        self.entries.len() - 1
    }

    #[inline]
    fn bounds(&self, index: usize) -> std::ops::Range<usize> {
        index.checked_sub(1).map_or(0, |before| self.entries[before].0) as usize
            ..self.entries[index].0 as usize
    }

    pub fn text_bytes(&self) -> usize {
        self.text.len()
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.entries.clear();
    }
}

#[inline(always)]
fn hash(label: &[u8]) -> u32 {
    static SEED: LazyLock<RandomState> = LazyLock::new(RandomState::default);
    let mut hasher = SEED.build_hasher();
    hasher.write(label);
    hasher.finish() as u32
}

/// The nodes of `labels` with their hashes, a few at a time, so that their cache misses can overlap.
fn hashed_strides(labels: &Labels) -> impl Iterator<Item = Vec<(NodeId, u32)>> {
    const STRIDE: u32 = 128;
    let count = labels.len() as u32;
    let text = labels.text.as_bytes();
    (0..count).step_by(STRIDE as usize).map(move |first| {
        let nodes = (first..count.min(first.saturating_add(STRIDE))).map(NodeId);
        nodes.map(|node| (node, hash(&text[labels.bounds(node)]))).collect()
    })
}

impl LabelIndex {
    /// An index of every label.
    pub fn of(labels: &Labels) -> Self {
        let mut index = Self { slots: zeroed(slots_for(labels.len())), len: 0 };
        for stride in hashed_strides(labels) {
            index.prefetch_slots(&stride);
            stride.into_iter().for_each(|(node, hash)| index.insert(node, hash));
        }
        index
    }

    /// [`LabelIndex::find_or_add`] for each of `more`.
    pub(in crate::graph) fn find_or_add_all(&mut self, labels: &mut Labels, more: &Labels) -> Vec<NodeId> {
        let mut nodes = Vec::with_capacity(more.len());
        for stride in hashed_strides(more) {
            self.prefetch_labels(labels, &stride);
            nodes.extend(
                stride.into_iter().map(|(node, hash)| self.find_or_add_by_hash(labels, more.get(node), hash)),
            );
        }
        nodes
    }

    /// For each of `labels`, the node that has the same label among `others`, of which there may be far more.
    pub(in crate::graph) fn find_among(&self, labels: &Labels, others: &Labels) -> Vec<Option<NodeId>> {
        /// Of a filter that most of the others fail, and that stays in the processor's cache where the slots do not.
        const BITS_PER_LABEL: usize = 16;
        let mut filter = vec![0u8; (self.len * BITS_PER_LABEL / 8).next_power_of_two()];
        let mask = filter.len() - 1;
        let mut found = vec![None; labels.len()];
        let bit_of = |hash: u32| ((hash as usize / 8) & mask, 1 << (hash % 8));
        for (byte, bit) in
            self.slots.iter().filter(|&&slot| slot != 0).map(|slot| bit_of((slot >> 32) as u32))
        {
            filter[byte] |= bit;
        }
        for mut stride in hashed_strides(others).take_while(|_| self.len > 0) {
            stride.retain(|&(_, hash)| filter[bit_of(hash).0] & bit_of(hash).1 != 0);
            self.prefetch_labels(labels, &stride);
            for (other, hash) in stride {
                if let Some(node) = self.probe(hash, |node| labels.get(node) == others.get(other)) {
                    found[node.index()] = Some(other);
                }
            }
        }
        found
    }

    fn prefetch_slots(&self, stride: &[(NodeId, u32)]) {
        let mask = self.slots.len().wrapping_sub(1);
        stride.iter().for_each(|&(_, hash)| prefetch(&self.slots, hash as usize & mask));
    }

    /// Prefetches all that looking these hashes up will read. Each pass does so for the next.
    fn prefetch_labels(&self, labels: &Labels, stride: &[(NodeId, u32)]) {
        self.prefetch_slots(stride);
        let likely = || stride.iter().filter_map(|&(_, hash)| self.probe(hash, |_| true));
        likely().for_each(|node| prefetch(&labels.ends, node.index().wrapping_sub(1)));
        likely().for_each(|node| prefetch(labels.text.as_bytes(), labels.bounds(node).start));
    }

    /// The bytes of an index of this many labels.
    pub(in crate::graph) fn memory(labels: u64) -> u64 {
        bytes_of::<u64>(slots_for(labels as usize) as u64)
    }

    /// The bytes beside an index of this many `labels` that adding `more` takes.
    pub(in crate::graph) fn growth_memory(labels: u64, more: u64) -> u64 {
        peak_memory(slots_for(labels as usize), (labels + more) as usize) - Self::memory(labels)
    }

    pub(in crate::graph) fn bytes(&self) -> u64 {
        bytes_of::<u64>(self.slots.len() as u64)
    }

    /// The most bytes that the index takes while `more` labels are added.
    pub fn memory_after(&self, more: usize) -> u64 {
        peak_memory(self.slots.len(), self.len + more)
    }

    pub fn find(&self, labels: &Labels, label: &str) -> Option<NodeId> {
        self.probe(hash(label.as_bytes()), |node| labels.get(node) == label)
    }

    /// The same for labels that are not in one list.
    pub(in crate::graph) fn find_with<'a>(
        &self,
        label_of: impl Fn(NodeId) -> &'a str,
        label: &str,
    ) -> Option<NodeId> {
        self.probe(hash(label.as_bytes()), |node| label_of(node) == label)
    }

    /// Adds a label that is not there yet.
    pub(in crate::graph) fn add(&mut self, node: NodeId, label: &str) {
        self.insert(node, hash(label.as_bytes()));
    }

    pub fn find_or_add(&mut self, labels: &mut Labels, label: &str) -> NodeId {
        self.find_or_add_by_hash(labels, label, hash(label.as_bytes()))
    }

    pub fn find_or_add_hashed(&mut self, labels: &mut Labels, coming: &HashedLabels, index: usize) -> NodeId {
        let label = str::from_utf8(&coming.text[coming.bounds(index)]).unwrap_or_default();
        self.find_or_add_by_hash(labels, label, coming.entries[index].1)
    }

    /// Extends `found`, which is indexed as `coming` is, to `len` entries. A label with `None` is new, or
    /// shares its hash with another.
    ///
    /// One by one, each label would miss the cache three times. Here each pass prefetches for the next.
    pub fn find_many(
        &self,
        labels: &Labels,
        coming: &HashedLabels,
        found: &mut Vec<Option<NodeId>>,
        len: usize,
    ) {
        let first = found.len();
        let Some(entries) = coming.entries.get(first..len) else { return };
        let mask = self.slots.len().wrapping_sub(1);
        entries.iter().for_each(|&(_, hash)| prefetch(&self.slots, hash as usize & mask));
        found.extend(entries.iter().map(|&(_, hash)| {
            self.probe(hash, |_| true).inspect(|node| prefetch(&labels.ends, node.index().wrapping_sub(1)))
        }));
        let text = labels.text.as_bytes();
        for bounds in found[first..].iter().flatten().map(|&node| labels.bounds(node)) {
            prefetch(text, bounds.start);
            prefetch(text, bounds.end);
        }
        for (index, node) in (first..).zip(&mut found[first..]) {
            node.take_if(|node| text[labels.bounds(*node)] != coming.text[coming.bounds(index)]);
        }
    }

    /// The first node with this hash that `matches`.
    #[inline]
    fn probe(&self, hash: u32, matches: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let mask = self.slots.len().checked_sub(1)?;
        let mut position = hash as usize;
        loop {
            let slot = self.slots[position & mask];
            let node = NodeId((slot as u32).checked_sub(1)?);
            if (slot >> 32) as u32 == hash && matches(node) {
                return Some(node);
            }
            position += 1;
        }
    }

    #[inline]
    fn find_or_add_by_hash(&mut self, labels: &mut Labels, label: &str, hash: u32) -> NodeId {
        self.probe(hash, |node| labels.get(node) == label).unwrap_or_else(|| {
            let node = labels.push(label);
            self.insert(node, hash);
            node
        })
    }

    #[inline]
    fn insert(&mut self, node: NodeId, hash: u32) {
        self.len += 1;
        if 4 * self.len > 3 * self.slots.len() {
            let old = std::mem::replace(&mut self.slots, zeroed(slots_for(self.len)));
            old.into_iter().filter(|&slot| slot != 0).for_each(|slot| self.place(slot));
        }
        self.place(u64::from(hash) << 32 | u64::from(node.0 + 1));
    }

    #[inline]
    fn place(&mut self, slot: u64) {
        let mask = self.slots.len() - 1;
        let mut position = (slot >> 32) as usize;
        while self.slots[position & mask] != 0 {
            position += 1;
        }
        self.slots[position & mask] = slot;
    }
}

fn slots_for(len: usize) -> usize {
    (4 * len).div_ceil(3).next_power_of_two().max(MIN_SLOTS)
}

/// The most bytes that an index with this many `slots` takes on its way to `len` labels.
fn peak_memory(slots: usize, len: usize) -> u64 {
    let needed = slots_for(len);
    // A table that grows holds its old slots too.
    bytes_of::<u64>(if needed > slots { needed + needed / 2 } else { slots } as u64)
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

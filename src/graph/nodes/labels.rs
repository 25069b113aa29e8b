//! Node labels, end to end in one string.

use std::ops::Range;

use foldhash::HashMap;

use crate::error::Result;
use crate::graph::arrays;
use crate::graph::arrays::{GrowthCost, bytes_of};
use crate::graph::column::SectionReader;
use crate::graph::node_id::NodeId;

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

    /// Adds some `nodes` of `other`, whose labels are not here yet.
    pub(in crate::graph) fn extend_from(&mut self, other: &Self, nodes: Range<usize>) {
        let text = other.text_before(nodes.start)..other.text_before(nodes.end);
        let offset = self.text.len();
        self.ends.extend(other.ends[nodes].iter().map(|end| end - text.start as u64 + offset as u64));
        self.text.push_str(&other.text[text]);
    }

    /// A copy of the labels of some `nodes`, numbered from 0.
    pub(in crate::graph) fn copy(&self, nodes: Range<usize>) -> Self {
        let mut copy = Self::default();
        copy.extend_from(self, nodes);
        copy
    }

    /// The bytes of text of the first `nodes`.
    #[inline]
    fn text_before(&self, nodes: usize) -> usize {
        nodes.checked_sub(1).map_or(0, |last| self.ends[last]) as usize
    }

    #[inline]
    pub fn get(&self, node: NodeId) -> &str {
        &self.text[self.bounds(node)]
    }

    /// Where a label lies in `text`.
    #[inline]
    pub(in crate::graph) fn bounds(&self, node: NodeId) -> Range<usize> {
        self.text_before(node.index())..self.ends[node.index()] as usize
    }

    /// Makes room for `count` labels of `bytes` in all. Many labels move to huge pages, where looking them up is faster.
    pub fn reserve(&mut self, count: usize, bytes: usize) {
        arrays::reserve(&mut self.ends, count);
        arrays::reserve_text(&mut self.text, bytes);
    }

    /// The bytes that [`Self::reserve`] takes beyond the labels.
    pub fn growth_memory(&self, count: usize, bytes: usize) -> u64 {
        let ends = GrowthCost::of(&self.ends, count);
        let text = GrowthCost::of_bytes([self.text.len(), self.text.capacity(), bytes]);
        (ends.copy.max(text.copy) + ends.padding + text.padding) as u64
    }

    pub fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (NodeId, &str)> {
        (0..self.len() as u32).map(|node| (NodeId(node), self.get(NodeId(node))))
    }

    /// The node of each of `wanted`, found in one pass and with no index of all labels.
    pub fn find_all<'w>(&self, wanted: impl Iterator<Item = &'w str> + Clone) -> Vec<Option<NodeId>> {
        let mut found: HashMap<&[u8], Option<NodeId>> =
            wanted.clone().map(|label| (label.as_bytes(), None)).collect();
        // Most labels fail this test, which takes a fraction of the time of hashing them.
        let mut may_be_wanted = vec![false; 1 << u16::BITS];
        found.keys().for_each(|label| may_be_wanted[sketch(label, 0, label.len())] = true);
        let mut missing = found.len();
        let mut start = 0;
        for (node, &end) in (0..).zip(&self.ends) {
            let text = self.text.as_bytes();
            let start = std::mem::replace(&mut start, end as usize);
            let end = end as usize;
            if may_be_wanted[sketch(text, start, end)]
                && let Some(slot) = found.get_mut(&text[start..end])
            {
                *slot = Some(NodeId(node));
                missing -= 1;
            }
            if missing == 0 {
                break;
            }
        }
        wanted.map(|label| found[label.as_bytes()]).collect()
    }

    /// The sections of a stored file, as raw bytes in their stored order.
    pub fn sections(&self) -> [&[u8]; 2] {
        [self.text.as_bytes(), bytemuck::cast_slice(&self.ends)]
    }

    /// The inverse of [`Labels::sections`].
    pub fn read(file: &mut impl SectionReader) -> Result<Self> {
        Ok(Self { text: file.next_text()?, ends: file.next()? })
    }

    pub fn bytes(&self) -> u64 {
        self.text.len() as u64 + bytes_of::<u64>(self.ends.len() as u64)
    }
}

/// A 16-bit hash of the last eight bytes of `text[start..end]`, with one load and no branch on its length.
#[inline(always)]
fn sketch(text: &[u8], start: usize, end: usize) -> usize {
    const WORD: usize = size_of::<u64>();
    let word = text[..end].last_chunk::<WORD>().copied().unwrap_or_else(|| {
        let mut padded = [0; WORD];
        padded[WORD - end..].copy_from_slice(&text[..end]);
        padded
    });
    let bytes_before = WORD.saturating_sub(end - start) as u32;
    let own = u64::from_le_bytes(word).unbounded_shr(bytes_before * u8::BITS);
    (own.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - u16::BITS)) as usize
}

//! Putting nodes in order: all of them by a sort, or the first few by selection in one pass.

use super::label_order::{self, PivotLabel};
use super::rounding::{RoundedScore, ScoreFilter};
use crate::graph::arrays::bytes_of;
use crate::graph::{Labels, NodeId, Scores};

/// A node and its rank.
pub(crate) type OrderEntry = (NodeId, u32);

#[derive(Clone, Copy)]
struct SortKey {
    rounded: RoundedScore,
    prefix: u64,
    node: NodeId,
}

impl SortKey {
    fn new(labels: &Labels, scores: &Scores, node: NodeId) -> Self {
        Self { rounded: RoundedScore::of(scores, node), prefix: label_order::prefix(labels.get(node)), node }
    }

    /// The better entry is the lesser.
    #[inline]
    fn compare(&self, other: &Self, labels: &Labels) -> std::cmp::Ordering {
        (other.rounded, self.prefix)
            .cmp(&(self.rounded, other.prefix))
            .then_with(|| label_order::compare(labels.get(self.node), labels.get(other.node)))
    }
}

/// The most bytes that putting this many nodes in order takes. It is more than the list that results.
pub(super) fn memory(nodes: u64) -> u64 {
    bytes_of::<SortKey>(nodes)
}

pub(super) fn all(labels: &Labels, scores: &Scores) -> Vec<OrderEntry> {
    let entries = (0..scores.len() as u32).map(|node| SortKey::new(labels, scores, NodeId(node)));
    places(entries.collect(), labels)
}

/// The best `k` nodes. Whenever the list of candidates is full it is cut to its best `k`, the last of which
/// every later node has to beat.
pub(super) fn best(labels: &Labels, scores: &Scores, k: usize) -> Vec<OrderEntry> {
    if k == 0 {
        return Vec::new();
    }
    let entry = |node| SortKey::new(labels, scores, node);
    let full = k.saturating_mul(2).max(64);
    let mut start = full.min(scores.len());
    let mut candidates: Vec<SortKey> = (0..start as u32).map(NodeId).map(entry).collect();
    while candidates.len() > k {
        let last = candidates.select_nth_unstable_by(k - 1, |a, b| a.compare(b, labels)).1.node;
        candidates.truncate(k);
        let filter = ScoreFilter::at(scores, last);
        let pivot = PivotLabel::new(labels, last);
        while candidates.len() < full && start < scores.len() {
            let found = filter.next(start, |node| !pivot.precedes(node));
            start = found.map_or(scores.len(), |node| node.index() + 1);
            candidates.extend(found.map(entry));
        }
    }
    places(candidates, labels)
}

/// Sorts and ranks entries that no other node beats.
fn places(mut entries: Vec<SortKey>, labels: &Labels) -> Vec<OrderEntry> {
    entries.sort_unstable_by(|a, b| a.compare(b, labels));
    let mut places = Vec::with_capacity(entries.len());
    for tied in entries.chunk_by(|a, b| a.rounded == b.rounded) {
        let rank = places.len() as u32 + 1;
        places.extend(tied.iter().map(|entry| (entry.node, rank)));
    }
    places
}

/// The ranks of `nodes`, by counting the scores above each in one pass.
pub(super) fn ranks(scores: &Scores, nodes: &[NodeId]) -> Vec<u64> {
    let rounded = |node: NodeId| RoundedScore::of(scores, node);
    let Some(&lowest) = nodes.iter().min_by_key(|&&node| rounded(node)) else {
        return Vec::new();
    };
    let mut rounded_scores: Vec<RoundedScore> = nodes.iter().map(|&node| rounded(node)).collect();
    rounded_scores.sort_unstable();
    let beaten_by = |node: NodeId| {
        let rounded = rounded(node);
        rounded_scores.partition_point(|&other| other < rounded)
    };
    // First how many nodes beat exactly `i` of the scores, then how many beat at least `i`.
    let mut beating = vec![0; rounded_scores.len() + 1];
    let filter = ScoreFilter::at(scores, lowest);
    let next = |start| filter.next(start, |_| false);
    for node in std::iter::successors(next(0), |node| next(node.index() + 1)) {
        beating[beaten_by(node)] += 1;
    }
    for i in (0..rounded_scores.len()).rev() {
        beating[i] += beating[i + 1];
    }
    nodes.iter().map(|&node| beating[beaten_by(node) + 1] + 1).collect()
}

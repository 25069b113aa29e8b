//! Putting nodes in order: all of them by a sort, or the first few by selection in one pass.

use super::label::{self, Pivot};
use super::level::{Level, Sieve};
use crate::graph::{Labels, NodeId, Scores};

/// A node and its rank.
pub(super) type Place = (NodeId, u32);

#[derive(Clone, Copy)]
struct Entry {
    level: Level,
    prefix: u64,
    node: NodeId,
}

impl Entry {
    fn new(labels: &Labels, scores: &Scores, node: NodeId) -> Self {
        Self { level: Level::of(scores, node), prefix: label::prefix(labels.get(node)), node }
    }

    /// The better entry is the lesser.
    #[inline]
    fn compare(&self, other: &Self, labels: &Labels) -> std::cmp::Ordering {
        (other.level, self.prefix)
            .cmp(&(self.level, other.prefix))
            .then_with(|| label::compare(labels.get(self.node), labels.get(other.node)))
    }
}

pub(super) fn all(labels: &Labels, scores: &Scores) -> Vec<Place> {
    let entries = (0..scores.len() as u32).map(|node| Entry::new(labels, scores, NodeId(node)));
    places(entries.collect(), labels)
}

/// The best `k` nodes. Candidates pile up, and whenever the pile is full it is cut to its best `k`,
/// the last of which every later node has to beat.
pub(super) fn best(labels: &Labels, scores: &Scores, k: usize) -> Vec<Place> {
    if k == 0 {
        return Vec::new();
    }
    let entry = |node| Entry::new(labels, scores, node);
    let full = k.saturating_mul(2).max(64);
    let mut start = full.min(scores.len());
    let mut pile: Vec<Entry> = (0..start as u32).map(NodeId).map(entry).collect();
    while pile.len() > k {
        let last = pile.select_nth_unstable_by(k - 1, |a, b| a.compare(b, labels)).1.node;
        pile.truncate(k);
        let (sieve, pivot) = (Sieve::at(scores, last), Pivot::new(labels, last));
        while pile.len() < full && start < scores.len() {
            let found = sieve.next(start, |node| !pivot.precedes(node));
            start = found.map_or(scores.len(), |node| node.index() + 1);
            pile.extend(found.map(entry));
        }
    }
    places(pile, labels)
}

/// Sorts and ranks entries that no other node beats.
fn places(mut entries: Vec<Entry>, labels: &Labels) -> Vec<Place> {
    entries.sort_unstable_by(|a, b| a.compare(b, labels));
    let mut places = Vec::with_capacity(entries.len());
    for tied in entries.chunk_by(|a, b| a.level == b.level) {
        let rank = places.len() as u32 + 1;
        places.extend(tied.iter().map(|entry| (entry.node, rank)));
    }
    places
}

/// The ranks of `nodes`, by counting the scores above each in one pass.
pub(super) fn ranks(scores: &Scores, nodes: &[NodeId]) -> Vec<u64> {
    let level = |node: NodeId| Level::of(scores, node);
    let Some(&lowest) = nodes.iter().min_by_key(|&&node| level(node)) else {
        return Vec::new();
    };
    let mut levels: Vec<Level> = nodes.iter().map(|&node| level(node)).collect();
    levels.sort_unstable();
    let beaten_by = |node: NodeId| {
        let level = level(node);
        levels.partition_point(|&other| other < level)
    };
    // First how many nodes beat exactly `i` of the levels, then how many beat at least `i`.
    let mut beating = vec![0; levels.len() + 1];
    let sieve = Sieve::at(scores, lowest);
    let next = |start| sieve.next(start, |_| false);
    for node in std::iter::successors(next(0), |node| next(node.index() + 1)) {
        beating[beaten_by(node)] += 1;
    }
    for i in (0..levels.len()).rev() {
        beating[i] += beating[i + 1];
    }
    nodes.iter().map(|&node| beating[beaten_by(node) + 1] + 1).collect()
}

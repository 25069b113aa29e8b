//! The gains of nodes, as ranges of items that each would cover.
//!
//! Under every goal a run has items, such as the nodes that could be saved, and a node's gain is the number that it
//! covers. For one pick the totals are enough. For several, the ranges are kept, so that no item counts twice.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::graph::NodeId;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};

/// So many runs always fit the log.
pub(super) const MIN_RUNS: u64 = 4;

/// The most ranges that the logs of all threads hold together.
pub(super) fn capacity(nodes: u64) -> u64 {
    (1 << 20).max(2 * MIN_RUNS * nodes).min(u32::MAX.into())
}

/// What one thread has recorded.
pub(super) struct Coverage<'a> {
    totals: Vec<u64>,
    log: Option<RangeLog<'a>>,
}

struct RangeLog<'a> {
    ranges: Vec<(NodeId, Range<u32>)>,
    /// The items and ranges of the runs that have ended.
    items: u32,
    ended: usize,
    /// The ranges that all threads have recorded, whether they fitted or not.
    recorded: &'a AtomicU64,
}

impl<'a> Coverage<'a> {
    /// It keeps the ranges if it is given a counter of them, which all threads share.
    pub fn new(nodes: usize, recorded: Option<&'a AtomicU64>) -> Self {
        let log = recorded.map(|recorded| RangeLog { ranges: Vec::new(), items: 0, ended: 0, recorded });
        Self { totals: vec![0; nodes], log }
    }

    /// The most bytes that the coverages of `threads` take, with the choice of nodes from them.
    pub fn memory(nodes: u64, threads: u64, keeps_ranges: bool) -> u64 {
        let ranges = capacity(nodes) + threads * capacity(nodes) / MIN_RUNS;
        let log =
            VEC_GROWTH * bytes_of::<(NodeId, Range<u32>)>(ranges) + bytes_of::<Range<u32>>(capacity(nodes));
        threads * bytes_of::<u64>(nodes)
            + VEC_GROWTH * bytes_of::<(u64, NodeId)>(nodes)
            + if keeps_ranges { log + bytes_of::<u32>(nodes) } else { 0 }
    }

    /// A run may go beyond this by one range for each node.
    pub fn max_ranges_per_run(&self) -> u64 {
        if self.log.is_some() { capacity(self.totals.len() as u64) / (2 * MIN_RUNS) } else { u64::MAX }
    }

    /// `items` are numbered from 0 in each run.
    #[inline]
    pub fn add(&mut self, node: NodeId, items: Range<u32>) {
        match &mut self.log {
            None => self.totals[node.index()] += items.len() as u64,
            Some(log) => log.ranges.push((node, log.items + items.start..log.items + items.end)),
        }
    }

    /// The run had this many items, and no fewer ranges. If they do not fit the log, they are dropped.
    pub fn end_run(&mut self, items: u32) {
        let Some(log) = &mut self.log else { return };
        let added = (log.ranges.len() - log.ended) as u64;
        if log.recorded.fetch_add(added, Relaxed) + added <= capacity(self.totals.len() as u64) {
            log.items += items;
            log.ended = log.ranges.len();
        }
        log.ranges.truncate(log.ended);
    }

    /// The number of ranges kept so far.
    pub fn len(&self) -> usize {
        self.log.as_ref().map_or(0, |log| log.ended)
    }

    pub fn truncate(&mut self, len: usize) {
        self.log.iter_mut().for_each(|log| log.ranges.truncate(len));
    }
}

/// Up to `count` nodes with the largest totals, largest first. None is taken or has a total of 0.
pub(super) fn best_totals(parts: &[Coverage<'_>], count: usize, is_taken: &[bool]) -> Vec<NodeId> {
    let mut gains = positive_gains(is_taken, |node| parts.iter().map(|part| part.totals[node.index()]).sum());
    std::iter::from_fn(|| gains.pop()).take(count).map(|(_, Reverse(node))| node).collect()
}

/// Up to `count` nodes that each cover the most items that those before leave. Gains only fall, so a node is counted
/// again only when its old gain is the largest.
pub(super) fn best_cover(parts: &[Coverage<'_>], count: usize, is_taken: &[bool]) -> Vec<NodeId> {
    let nodes = is_taken.len();
    let logs = || parts.iter().filter_map(|part| part.log.as_ref());
    // The ranges of node `v` are `starts[v]..starts[v + 1]`, once they have been filled in from the end.
    let mut starts = vec![0u32; nodes + 1];
    logs().flat_map(|log| &log.ranges).for_each(|(node, _)| starts[node.index()] += 1);
    (0..nodes).for_each(|node| starts[node + 1] += starts[node]);
    let mut ranges = vec![0..0; starts[nodes] as usize];
    let mut items = 0;
    for log in logs() {
        for (node, range) in &log.ranges {
            starts[node.index()] -= 1;
            ranges[starts[node.index()] as usize] = items + range.start..items + range.end;
        }
        items += log.items;
    }
    let ranges_of = |node: NodeId| &ranges[starts[node.index()] as usize..starts[node.index() + 1] as usize];
    let words_of = |node| ranges_of(node).iter().flat_map(words);

    let mut covered = vec![0u64; items.div_ceil(u64::BITS) as usize];
    let mut gains =
        positive_gains(is_taken, |node| ranges_of(node).iter().map(|range| range.len() as u64).sum());
    let mut best = Vec::new();
    while let Some((old_gain, Reverse(node))) = gains.pop().filter(|_| best.len() < count) {
        let gain = words_of(node).map(|(word, bits)| u64::from((bits & !covered[word]).count_ones())).sum();
        if gain == old_gain {
            words_of(node).for_each(|(word, bits)| covered[word] |= bits);
            best.push(node);
        } else if gain > 0 {
            gains.push((gain, Reverse(node)));
        }
    }
    best
}

fn positive_gains(is_taken: &[bool], gain: impl Fn(NodeId) -> u64) -> BinaryHeap<(u64, Reverse<NodeId>)> {
    (0..is_taken.len() as u32)
        .map(NodeId)
        .filter(|node| !is_taken[node.index()])
        .map(|node| (gain(node), Reverse(node)))
        .filter(|&(gain, _)| gain > 0)
        .collect()
}

/// The words of a bit set that a range touches, each with the range's bits in it.
fn words(&Range { start, end }: &Range<u32>) -> impl Iterator<Item = (usize, u64)> + use<> {
    (start / u64::BITS..end.div_ceil(u64::BITS)).map(move |word| {
        let from = |item: u32| u64::MAX.checked_shl(item.saturating_sub(word * u64::BITS)).unwrap_or(0);
        (word as usize, from(start) & !from(end))
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_lazy_cover_is_the_plain_greedy_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let recorded = AtomicU64::new(0);
            let mut parts = [(); 2].map(|()| Coverage::new(12, Some(&recorded)));
            let mut items = vec![BTreeSet::new(); 12];
            for run in 0..6 {
                for (node, items) in items.iter_mut().enumerate() {
                    let start = rng.u32(..150);
                    let range = start..start + rng.u32(..=150 - start);
                    items.extend(range.clone().map(|item| (run, item)));
                    parts[run % 2].add(NodeId(node as u32), range);
                }
                parts[run % 2].end_run(150);
            }
            let mut expected = Vec::new();
            let mut covered = BTreeSet::new();
            let gain = |node: usize, covered: &BTreeSet<_>| items[node].difference(covered).count();
            while let Some(node) = (0..12)
                .rev()
                .max_by_key(|&node| gain(node, &covered))
                .filter(|&node| gain(node, &covered) > 0)
            {
                covered.extend(items[node].iter().copied());
                expected.push(NodeId(node as u32));
            }
            assert_eq!(best_cover(&parts, 12, &[false; 12]), expected);
        }
    }
}

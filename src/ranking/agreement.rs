//! How far two rankings agree: Kendall's τ-b and the overlap of their top nodes.
//!
//! Nodes are matched by label. A node that one ranking lacks scores 0 there, as a node without
//! edges would. τ takes O(n log n): with the nodes in the order of one ranking, the discordant
//! pairs are the inversions of the other (Knight, 1966).

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::node_ranking::NodeRanking;
use super::rounding::RoundedScore;
use crate::error::Result;
use crate::graph::NodeId;
use crate::graph::arrays::bytes_of;
use crate::progress::Progress;

/// How many of each ranking's first nodes are compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TopSize {
    Count(u64),
    /// Of all the nodes, rounded up.
    Percent(f64),
}

impl TopSize {
    fn of(self, nodes: usize) -> usize {
        match self {
            Self::Count(count) => count.try_into().unwrap_or(usize::MAX),
            // A product that is whole but for rounding, as 1.1% of 3,000 is, stays whole.
            Self::Percent(percent) => (percent * nodes as f64 / 100.0 * (1.0 - 1e-14)).ceil() as usize,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Agreement {
    /// `None` where either side gives all the compared nodes one score.
    pub kendall_tau: Option<f64>,
    /// The Jaccard index of the two top sets.
    pub overlap: f64,
}

/// The most bytes that [`compare`] takes for rankings of these sizes. With `same_nodes` they are of one graph version.
pub(crate) fn compare_memory([first, second]: [u64; 2], same_nodes: bool) -> u64 {
    let nodes = if same_nodes { first } else { first + second };
    // A table that is made at its full size has at most about two buckets for each entry.
    let by_label = if same_nodes { 0 } else { bytes_of::<(&str, u32)>(5 * first / 2) };
    let matching = bytes_of::<Option<NodeId>>(nodes) + bytes_of::<u32>(nodes) + bytes_of::<usize>(nodes);
    let ranking = bytes_of::<(RoundedScore, u32)>(nodes) + bytes_of::<[u32; 2]>(nodes);
    matching + by_label.max(ranking).max(NodeRanking::page_memory(nodes, nodes))
}

/// Compares over all nodes and the top tens, or with `top` over the union of the two top sets.
pub(crate) fn compare(
    a: &NodeRanking,
    b: &NodeRanking,
    top: Option<TopSize>,
    progress: &Progress,
) -> Result<Agreement> {
    let (in_b, shared_of_b) = match_labels(a, b);
    progress.report(0.1)?;

    let k = top.unwrap_or(TopSize::Count(10)).of(in_b.len());
    let mut union: HashSet<usize> = a.top(k).iter().map(|(node, _)| node.index()).collect();
    union.extend(b.top(k).iter().map(|(node, _)| shared_of_b[node.index()] as usize));
    let common = k.min(a.len()) + k.min(b.len()) - union.len();
    let overlap = if union.is_empty() { 1.0 } else { common as f64 / union.len() as f64 };
    progress.report(0.2)?;

    let nodes: Vec<usize> =
        if top.is_some() { union.into_iter().collect() } else { (0..in_b.len()).collect() };
    let rounded = |ranking: &NodeRanking, node: Option<NodeId>| {
        node.map_or(RoundedScore::ZERO, |node| RoundedScore::of(ranking.scores(), node))
    };
    let xs =
        dense_ranks(nodes.iter().map(|&node| rounded(a, (node < a.len()).then_some(NodeId(node as u32)))));
    progress.report(0.45)?;
    let ys = dense_ranks(nodes.iter().map(|&node| rounded(b, in_b[node])));
    progress.report(0.7)?;
    Ok(Agreement { kendall_tau: kendall_tau(&xs, &ys), overlap })
}

/// Numbers the nodes of both rankings: those of `a` as they are, then those that only `b` has.
/// Returns the node of `b` for each shared number, and the shared number of each node of `b`.
fn match_labels(a: &NodeRanking, b: &NodeRanking) -> (Vec<Option<NodeId>>, Vec<u32>) {
    if Arc::ptr_eq(a.labels(), b.labels()) || a.labels() == b.labels() {
        return (0..a.len() as u32).map(|node| (Some(NodeId(node)), node)).unzip();
    }
    let mut in_a = HashMap::with_capacity(a.len());
    in_a.extend(a.labels().iter().map(|(node, label)| (label, node.0)));
    let mut in_b = vec![None; a.len()];
    let mut shared_of_b = Vec::with_capacity(b.len());
    for (node, label) in b.labels().iter() {
        let shared = in_a.get(label).copied().unwrap_or_else(|| {
            in_b.push(None);
            in_b.len() as u32 - 1
        });
        in_b[shared as usize] = Some(node);
        shared_of_b.push(shared);
    }
    (in_b, shared_of_b)
}

/// For each score, how many distinct scores are below it.
fn dense_ranks(rounded_scores: impl Iterator<Item = RoundedScore>) -> Vec<u32> {
    let mut sorted: Vec<(RoundedScore, u32)> = rounded_scores.zip(0..).collect();
    sorted.sort_unstable_by_key(|&(rounded, _)| rounded);
    let mut dense_ranks = vec![0; sorted.len()];
    for (tied, rank) in sorted.chunk_by(|a, b| a.0 == b.0).zip(0..) {
        for &(_, position) in tied {
            dense_ranks[position as usize] = rank;
        }
    }
    dense_ranks
}

fn kendall_tau(xs: &[u32], ys: &[u32]) -> Option<f64> {
    let pairs = |count: usize| count as u64 * count.saturating_sub(1) as u64 / 2;
    let mut points: Vec<(u32, u32)> = xs.iter().copied().zip(ys.iter().copied()).collect();
    points.sort_unstable();
    let mut with_y = vec![0; ys.iter().max().map_or(0, |&y| y as usize + 1)];
    for &y in ys {
        with_y[y as usize] += 1;
    }
    let all = pairs(points.len());
    let tied_x: u64 = points.chunk_by(|a, b| a.0 == b.0).map(|tied| pairs(tied.len())).sum();
    let tied_y: u64 = with_y.iter().map(|&count| pairs(count)).sum();
    let tied_both: u64 = points.chunk_by(|a, b| a == b).map(|tied| pairs(tied.len())).sum();
    if tied_x == all || tied_y == all {
        return None;
    }
    let untied = all - tied_x - (tied_y - tied_both);
    let discordant = inversions(points.iter().map(|&(_, y)| y), with_y.len());
    let surplus = i128::from(untied) - 2 * i128::from(discordant);
    Some((surplus as f64 / ((all - tied_x) as f64 * (all - tied_y) as f64).sqrt()).clamp(-1.0, 1.0))
}

/// Counts the pairs whose earlier value is greater, with a Fenwick tree of the values seen so far.
fn inversions(values: impl Iterator<Item = u32>, limit: usize) -> u64 {
    let mut tree = vec![0u32; limit + 1];
    let mut inversions = 0;
    for value in values {
        let position = value as usize + 1;
        let mut above = position + 1;
        while above <= limit {
            inversions += u64::from(tree[above]);
            above += 1 << above.trailing_zeros();
        }
        let mut covering = position;
        while covering > 0 {
            tree[covering] += 1;
            covering &= covering - 1;
        }
    }
    inversions
}

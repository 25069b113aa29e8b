//! The accumulator of `backtracking=false`: a node's sum over all of its neighbours but one.
//!
//! One neighbour may outweigh the others by any factor, so its sum cannot be taken off the total. Each link
//! has a sum, and each node keeps its heaviest link apart from the rest. Leaving out the heaviest gives
//! the rest, exactly. Leaving out another subtracts no more than the heaviest adds, which is safe.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;

use super::decay::{Decay, DecayingSum};
use super::interface::Accumulator;
use crate::centrality::walk::arithmetic::number::Number;
use crate::centrality::walk::order::arcs::TimeDirection;
use crate::centrality::walk::rules::LinkNumbers;
use crate::graph::arrays::{bytes_of, prefetch, zeroed};

/// Before any deposit both sums are 0, and it does not matter which link counts as the heaviest.
#[derive(Clone, Copy, Zeroable)]
#[zeroable(bound = "N: Zeroable, D: Decay")]
struct SplitSum<N, D: Decay> {
    heaviest: N,
    rest: N,
    since: D::Since,
    heaviest_link: u32,
}

pub(in crate::centrality::walk) struct LinkAccumulator<'a, N, D: Decay> {
    nodes: Vec<SplitSum<N, D>>,
    link_sums: Vec<DecayingSum<N, D>>,
    links: &'a LinkNumbers,
    direction: TimeDirection,
    decay: D,
}

impl<'a, N: Number, D: Decay> LinkAccumulator<'a, N, D> {
    pub fn new(nodes: usize, links: &'a LinkNumbers, direction: TimeDirection, decay: D) -> Self {
        Self { nodes: zeroed(nodes), link_sums: zeroed(links.count), links, direction, decay }
    }

    /// Each edge may have a pair of links of its own.
    pub fn memory(nodes: u64, edges: u64) -> u64 {
        bytes_of::<SplitSum<N, D>>(nodes) + bytes_of::<[DecayingSum<N, D>; 2]>(edges)
    }
}

impl<N: Number, D: Decay> Accumulator<N> for LinkAccumulator<'_, N, D> {
    #[inline(always)]
    fn deposit(&mut self, node: usize, arc: usize, time: u64, weight: N) {
        let link = self.links.along(arc, self.direction);
        let now = D::since(time);
        let SplitSum { heaviest, rest, since, heaviest_link } = self.nodes[node];
        let [heaviest, rest] = [heaviest, rest].map(|sum| self.decay.between(sum, since, now));
        let before = self.link_sums[link as usize].at(self.decay, time);
        let after = before.plus(weight);
        self.link_sums[link as usize] = DecayingSum { sum: after, since: now };

        let was_heaviest = link == heaviest_link;
        let is_heaviest = was_heaviest | after.exceeds(heaviest);
        let other_rest =
            select_unpredictable(is_heaviest, rest.minus(before).plus(heaviest), rest.plus(weight));
        self.nodes[node] = SplitSum {
            heaviest: select_unpredictable(is_heaviest, after, heaviest),
            rest: select_unpredictable(was_heaviest, rest, other_rest),
            since: now,
            heaviest_link: select_unpredictable(is_heaviest, link, heaviest_link),
        };
    }

    #[inline(always)]
    fn read(&mut self, node: usize, arc: usize, time: u64) -> N {
        let link = self.links.back(arc, self.direction);
        let SplitSum { heaviest, rest, since, heaviest_link } = self.nodes[node];
        // No link of the node has had a deposit after the node's last.
        let DecayingSum { sum, since: link_since } = self.link_sums[link as usize];
        let left_out = self.decay.between(sum, link_since, since);
        let others = select_unpredictable(link == heaviest_link, rest, rest.minus(left_out).plus(heaviest));
        self.decay.read(others, since, time)
    }

    fn clear(&mut self) {
        self.nodes.fill(Zeroable::zeroed());
        self.link_sums.fill(Zeroable::zeroed());
    }

    #[inline(always)]
    fn prefetch(&self, node: usize) {
        prefetch(&self.nodes, node);
    }

    #[inline(always)]
    fn prefetch_edge(&self, edge: usize) {
        if let Some(link) = self.links.of_edge(edge) {
            prefetch(&self.link_sums, link as usize);
        }
    }
}

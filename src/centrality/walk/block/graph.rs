//! The arcs of one time that take no time, as a small static graph.

use std::ops::Range;

use super::matrix::Matrix;
use crate::centrality::walk::arcs::{Ends, Way, strides};
use crate::error::Result;
use crate::graph::{EdgeView, NodeId};
use crate::progress::Progress;

/// An arc between two positions in [`BlockGraph::nodes`].
#[derive(Clone, Copy)]
pub(in crate::centrality::walk) struct Hop {
    pub from: u32,
    pub to: u32,
    pub arc: u32,
}

/// It is loaded anew for each time, and keeps its allocations.
#[derive(Default)]
pub(in crate::centrality::walk) struct BlockGraph {
    pub nodes: Vec<NodeId>,
    pub hops: Vec<Hop>,
    /// By node: its position in `nodes` plus 1, or 0.
    positions: Vec<u32>,
}

impl BlockGraph {
    pub fn load(
        &mut self,
        edges: &EdgeView<'_>,
        run: Range<usize>,
        way: Way,
        progress: &Progress,
    ) -> Result<()> {
        if self.positions.is_empty() {
            self.positions = vec![0; edges.nodes];
        }
        self.nodes.drain(..).for_each(|node| self.positions[node.index()] = 0);
        self.hops.clear();
        self.hops.reserve_exact(run.len() * if edges.scope.directed { 1 } else { 2 });
        let (tails, heads) = (Ends::leaving(edges, way).first, Ends::arriving(edges, way).first);
        for stride in strides(run.len()) {
            progress.check()?;
            for edge in stride.map(|offset| run.start + offset).filter(|&edge| edges.transition(edge) == 0) {
                let (from, to, edge) = (self.position(tails[edge]), self.position(heads[edge]), edge as u32);
                if edges.scope.directed {
                    self.hops.push(Hop { from, to, arc: edge });
                } else {
                    self.hops.extend([
                        Hop { from, to, arc: 2 * edge },
                        Hop { from: to, to: from, arc: 2 * edge + 1 },
                    ]);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn position(&mut self, node: NodeId) -> u32 {
        let position = &mut self.positions[node.index()];
        if *position == 0 {
            self.nodes.push(node);
            *position = self.nodes.len() as u32;
        }
        *position - 1
    }

    pub(super) fn matrix(&self, progress: &Progress) -> Result<Matrix> {
        let mut starts = vec![0; self.nodes.len() + 1];
        for stride in strides(self.hops.len()) {
            progress.check()?;
            self.hops[stride].iter().for_each(|hop| starts[hop.to as usize] += 1);
        }
        // Each row's end, which falls to its start as the row fills.
        for row in 1..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut senders = vec![0; self.hops.len()];
        for stride in strides(self.hops.len()) {
            progress.check()?;
            for hop in &self.hops[stride] {
                starts[hop.to as usize] -= 1;
                senders[starts[hop.to as usize] as usize] = hop.from;
            }
        }
        Ok(Matrix { starts, senders })
    }
}

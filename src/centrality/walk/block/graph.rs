//! A *block*, the arcs that leave at one time and have a transition time of 0, as a small static graph.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::matrix::Matrix;
use crate::centrality::walk::order::arcs::{Endpoints, TimeDirection};
use crate::error::Result;
use crate::graph::arrays::{bytes_of, prefetch};
use crate::graph::{EdgeView, NodeId, Shape};
use crate::progress::{Progress, STRIDE};

/// An edge between two positions in [`BlockGraph::nodes`].
#[derive(Clone, Copy)]
pub(in crate::centrality::walk) struct BlockEdge {
    pub from: u32,
    pub to: u32,
    pub edge: u32,
}

/// It is loaded anew for each time. Most blocks are tiny, so nothing is freed or cleared in between.
#[derive(Default)]
pub(in crate::centrality::walk) struct BlockGraph {
    pub edges: Vec<BlockEdge>,
    /// Whether every edge also leads back.
    pub undirected: bool,
    /// The first `len` are the block's.
    nodes: Vec<NodeId>,
    len: usize,
    /// By node: its position in `nodes`, if it is there.
    positions: Vec<u32>,
}

impl BlockGraph {
    /// The bytes for a block with `members` of the graph's nodes.
    pub(super) fn memory(shape: Shape, members: u64) -> u64 {
        bytes_of::<BlockEdge>(shape.edges) + bytes_of::<NodeId>(members) + bytes_of::<u32>(shape.nodes)
    }

    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes[..self.len]
    }

    /// Prefetches the node's state.
    #[inline(always)]
    pub fn prefetch(&self, node: NodeId) {
        prefetch(&self.positions, node.index());
    }

    #[inline]
    pub fn load(
        &mut self,
        edges: &EdgeView<'_>,
        moment: Range<usize>,
        direction: TimeDirection,
        progress: &Progress,
    ) -> Result<()> {
        if self.edges.capacity() < moment.len() {
            self.make_room(edges, moment.len());
        }
        self.edges.clear();
        let tails = Endpoints::tails(edges, direction).first;
        let heads = Endpoints::heads(edges, direction).first;
        let nodes = self.nodes.as_mut_slice();
        let positions = self.positions.as_mut_slice();
        let mut len = 0;
        // Whether a node is new cannot be predicted, so this has no branch.
        let mut position = |node: NodeId| {
            let before = positions[node.index()];
            let known = (before < len) & (nodes[before as usize] == node);
            let position = select_unpredictable(known, before, len);
            nodes[len as usize] = node;
            positions[node.index()] = position;
            len += u32::from(!known);
            position
        };
        for edge in moment {
            progress.check()?;
            if edges.transition(edge) == 0 {
                self.edges.push(BlockEdge {
                    from: position(tails[edge]),
                    to: position(heads[edge]),
                    edge: edge as u32,
                });
            }
        }
        self.len = len as usize;
        Ok(())
    }

    #[cold]
    fn make_room(&mut self, edges: &EdgeView<'_>, count: usize) {
        self.undirected = !edges.scope.directed;
        self.edges = Vec::new();
        self.edges.reserve_exact(count);
        self.nodes = vec![NodeId(0); edges.nodes.min(2 * self.edges.capacity()) + 1];
        self.positions.resize(edges.nodes, 0);
    }

    /// Calls `visit(from, to, edge)` for each arc.
    #[inline(always)]
    pub(super) fn each_arc(
        &self,
        progress: &Progress,
        mut visit: impl FnMut(usize, usize, usize),
    ) -> Result<()> {
        for chunk in self.edges.chunks(STRIDE) {
            progress.check()?;
            for edge in chunk {
                visit(edge.from as usize, edge.to as usize, edge.edge as usize);
                if self.undirected {
                    visit(edge.to as usize, edge.from as usize, edge.edge as usize);
                }
            }
        }
        Ok(())
    }

    /// The most weight that leads to one node. It may be infinite.
    pub(super) fn largest_inflow(&self, weights: Option<&[f64]>, progress: &Progress) -> Result<f64> {
        let mut inflows = vec![0.0; self.len];
        self.each_arc(progress, |_, to, edge| inflows[to] += weights.map_or(1.0, |weights| weights[edge]))?;
        Ok(inflows.into_iter().fold(0.0, f64::max))
    }

    /// No walk takes an edge of weight 0, so the matrix leaves those out.
    pub(super) fn matrix(&self, weights: Option<&[f64]>, progress: &Progress) -> Result<Matrix> {
        let counts = |edge: usize| weights.is_none_or(|weights| weights[edge] > 0.0);
        // Each row's end, which falls to its start as the row fills.
        let mut starts = vec![0; self.len + 1];
        self.each_arc(progress, |_, to, edge| starts[to] += u32::from(counts(edge)))?;
        for row in 1..starts.len() {
            starts[row] += starts[row - 1];
        }
        let arcs = starts[self.len] as usize;
        let mut senders = vec![0; arcs];
        let mut entries = weights.map(|_| vec![0.0; arcs]);
        self.each_arc(progress, |from, to, edge| {
            if counts(edge) {
                starts[to] -= 1;
                senders[starts[to] as usize] = from as u32;
                if let Some((entries, weights)) = entries.as_mut().zip(weights) {
                    entries[starts[to] as usize] = weights[edge];
                }
            }
        })?;
        Ok(Matrix { starts, senders, weights: entries })
    }
}

//! A view without its idle nodes, so that work on a short stretch of time follows its edges.

use std::borrow::Cow;

use super::adjacency::each_arc;
use crate::error::Result;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{EdgeView, NodeId, Shape};
use crate::progress::{Progress, STRIDE};

const IDLE: NodeId = NodeId(u32::MAX);

/// The counts of a view without its idle nodes, which the memory of a measure over pairs of nodes follows.
#[derive(Clone, Copy)]
pub(super) struct ActiveShape {
    pub nodes: u64,
    pub edges: u64,
    /// Edges, an undirected one counted both ways.
    pub arcs: u64,
}

/// Scratch space for any number of views of one graph.
pub(crate) struct Renumbering {
    /// [`IDLE`] between views.
    numbers: Vec<NodeId>,
}

impl Renumbering {
    pub fn new(nodes: usize) -> Self {
        Self { numbers: vec![IDLE; nodes] }
    }

    /// The bytes of the new numbers, of the list of old ones as it grows, and of the renumbered endpoints.
    pub fn memory(shape: Shape) -> u64 {
        bytes_of::<NodeId>(shape.nodes)
            + VEC_GROWTH * bytes_of::<NodeId>(shape.nodes)
            + bytes_of::<[NodeId; 2]>(shape.edges)
    }

    /// The same edges among only their own nodes and `extra`, and the old number of each new one.
    /// Nodes keep their order, so sums and samples come out as they would on the whole.
    pub fn apply<'a>(
        &mut self,
        edges: &'a EdgeView<'_>,
        extra: &[NodeId],
        progress: &Progress,
    ) -> Result<(EdgeView<'a>, Vec<NodeId>)> {
        let mut nodes = Vec::new();
        let mut keep = |node: NodeId| {
            if std::mem::replace(&mut self.numbers[node.index()], NodeId(0)) == IDLE {
                nodes.push(node);
            }
        };
        extra.iter().copied().for_each(&mut keep);
        let marked = each_arc(edges, false, &progress.part(0.0, 0.0), |arc| keep(arc.source));
        nodes.sort_unstable();
        for (node, number) in nodes.iter().zip(0..) {
            self.numbers[node.index()] = NodeId(number);
        }
        let view = marked.and_then(|()| self.view(edges, nodes.len(), progress));
        for node in &nodes {
            self.numbers[node.index()] = IDLE;
        }
        let mut view = view?;
        view.walk_ends = edges.walk_ends.renumbered(&nodes);
        Ok((view, nodes))
    }

    fn view<'a>(&self, edges: &'a EdgeView<'_>, nodes: usize, progress: &Progress) -> Result<EdgeView<'a>> {
        let column = |old: &'a [NodeId]| -> Result<Cow<'a, [NodeId]>> {
            if nodes == edges.nodes {
                return Ok(old.into());
            }
            let mut new = Vec::with_capacity(old.len());
            for part in old.chunks(STRIDE) {
                progress.check()?;
                new.extend(part.iter().map(|node| self.numbers[node.index()]));
            }
            Ok(new.into())
        };
        Ok(edges.with_endpoints(nodes, [column(&edges.sources)?, column(&edges.targets)?]))
    }
}

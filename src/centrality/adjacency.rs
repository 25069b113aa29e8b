//! The edges of a view as arcs: in time order, or grouped by the node that they leave.

use std::ops::Range;

use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId};
use crate::progress::{Progress, STRIDE};

/// Fills `items` with `len` copies of `value`. It checks for a cancel as it goes, since gigabytes take
/// seconds.
pub(super) fn refill<T: Copy>(items: &mut Vec<T>, len: usize, value: T, progress: &Progress) -> Result<()> {
    items.clear();
    items.reserve_exact(len);
    while items.len() < len {
        progress.check()?;
        items.resize((items.len() + STRIDE).min(len), value);
    }
    Ok(())
}

/// An edge in one of the directions in which it can be crossed.
#[derive(Clone, Copy)]
pub(crate) struct TimedArc {
    pub source: NodeId,
    pub target: NodeId,
    pub time: i64,
    pub edge: usize,
}

/// Visits every arc in time order: an undirected edge as it was written, and then reversed.
#[inline]
pub(crate) fn each_arc(
    edges: &EdgeView<'_>,
    directed: bool,
    progress: &Progress,
    mut visit: impl FnMut(TimedArc),
) -> Result<()> {
    let sources = &*edges.sources;
    let targets = &*edges.targets;
    for (time, moment) in edges.moments() {
        for edge in moment {
            if edge % STRIDE == 0 {
                progress.report(edge as f64 / sources.len() as f64)?;
            }
            let source = sources[edge];
            let target = targets[edge];
            visit(TimedArc { source, target, time, edge });
            if !directed {
                visit(TimedArc { source: target, target: source, time, edge });
            }
        }
    }
    Ok(())
}

/// Something about each arc, grouped by source node and within a node in time order.
#[derive(Default)]
pub(crate) struct Adjacency<T> {
    /// The arcs of node `v` are `starts[v]..starts[v + 1]`.
    pub starts: Vec<u32>,
    pub arcs: Vec<T>,
}

impl<T: Copy + Default> Adjacency<T> {
    /// `describe` is called once for each arc, in time order.
    pub fn new(
        edges: &EdgeView<'_>,
        directed: bool,
        progress: &Progress,
        mut describe: impl FnMut(TimedArc) -> T,
    ) -> Result<Self> {
        // Grouping is a small part of any measure that needs it: it can be stopped, and reports nothing.
        let silent = progress.part(0.0, 0.0);
        let mut starts = vec![0; edges.nodes + 1];
        each_arc(edges, directed, &silent, |arc| starts[arc.source.index() + 1] += 1)?;
        // Each node's cursor is stored one entry later, where it ends up as the next node's start.
        let mut count = 0;
        for cursor in &mut starts[1..] {
            count += std::mem::replace(cursor, count);
        }
        let mut arcs = Vec::new();
        refill(&mut arcs, count as usize, T::default(), progress)?;
        each_arc(edges, directed, &silent, |arc| {
            let cursor = &mut starts[arc.source.index() + 1];
            arcs[*cursor as usize] = describe(arc);
            *cursor += 1;
        })?;
        Ok(Self { starts, arcs })
    }

    pub fn memory(nodes: u64, arcs: u64) -> u64 {
        bytes_of::<u32>(nodes) + bytes_of::<T>(arcs)
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn range(&self, node: NodeId) -> Range<usize> {
        self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize
    }

    #[inline]
    pub fn of(&self, node: NodeId) -> &[T] {
        &self.arcs[self.range(node)]
    }

    /// The nodes that some arc leaves.
    pub fn senders(&self) -> Vec<NodeId> {
        (0..self.nodes() as u32).map(NodeId).filter(|&node| !self.of(node).is_empty()).collect()
    }
}

impl Adjacency<NodeId> {
    /// The most bytes that [`Adjacency::flatten`] takes.
    pub fn flatten_memory(nodes: u64, arcs: u64) -> u64 {
        Self::memory(nodes, arcs) + bytes_of::<usize>(nodes)
    }

    /// The graph without times or repeats.
    pub fn flatten(edges: &EdgeView<'_>, directed: bool, progress: &Progress) -> Result<Self> {
        let Self { mut starts, mut arcs } = Self::new(edges, directed, progress, |arc| arc.target)?;
        let mut seen_from = vec![usize::MAX; edges.nodes];
        let mut kept = 0;
        for node in 0..edges.nodes {
            progress.check()?;
            for arc in std::mem::replace(&mut starts[node], kept)..starts[node + 1] {
                let target = arcs[arc as usize];
                if std::mem::replace(&mut seen_from[target.index()], node) != node {
                    arcs[kept as usize] = target;
                    kept += 1;
                }
            }
        }
        starts[edges.nodes] = kept;
        arcs.truncate(kept as usize);
        arcs.shrink_to_fit();
        Ok(Self { starts, arcs })
    }
}

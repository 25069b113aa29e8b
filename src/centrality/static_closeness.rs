//! Harmonic closeness: the sum of 1 / distance to the other nodes, ignoring times and repeats.
//!
//! One breadth-first search serves 64 sources, each a bit of a word (Then et al., 2014).

use super::adjacency::Adjacency;
use super::parallel::{Tasks, max_threads};
use super::renumber::ActiveShape;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId};
use crate::progress::Progress;

const LANES: usize = u64::BITS as usize;

pub(super) fn memory(ActiveShape { nodes, arcs, .. }: ActiveShape) -> u64 {
    let seen = bytes_of::<u64>(nodes);
    let fresh = bytes_of::<u64>(nodes);
    let reached = bytes_of::<NodeId>(nodes);
    let frontier = bytes_of::<(NodeId, u64)>(nodes);
    let search = seen + fresh + reached + frontier;
    Adjacency::flatten_memory(nodes, arcs) + bytes_of::<f64>(nodes) + max_threads() as u64 * search
}

pub(super) fn scores(edges: &EdgeView<'_>, progress: &Progress) -> Result<Vec<f64>> {
    let graph = &Adjacency::flatten(edges, edges.scope.directed, progress)?;
    let senders = graph.senders();
    let batches: &Vec<_> = &senders.chunks(LANES).collect();
    let mut scores = vec![0.0; edges.nodes];
    let start = || {
        let mut search = MultiSourceBfs::new(edges.nodes);
        move |batch: usize| search.closeness(graph, batches[batch], progress)
    };
    Tasks::new(batches.len(), 8 * graph.arcs.len()).run(progress, start, |batch, sums| {
        for (source, sum) in batches[batch].iter().zip(sums) {
            scores[source.index()] = sum;
        }
    })?;
    Ok(scores)
}

struct MultiSourceBfs {
    /// For each node, the sources that have reached it, and those that did so in this step.
    seen: Vec<u64>,
    fresh: Vec<u64>,
    /// The nodes with fresh sources.
    reached: Vec<NodeId>,
    frontier: Vec<(NodeId, u64)>,
}

impl MultiSourceBfs {
    fn new(nodes: usize) -> Self {
        let reached = Vec::with_capacity(nodes);
        let frontier = Vec::with_capacity(nodes);
        Self { seen: vec![0; nodes], fresh: vec![0; nodes], reached, frontier }
    }

    fn closeness(
        &mut self,
        graph: &Adjacency<NodeId>,
        sources: &[NodeId],
        progress: &Progress,
    ) -> Result<[f64; LANES]> {
        self.seen.fill(0);
        for (lane, &source) in sources.iter().enumerate() {
            self.seen[source.index()] = 1 << lane;
            self.frontier.push((source, 1 << lane));
        }
        let mut sums = [0.0; LANES];
        let mut distance = 0.0;
        while !self.frontier.is_empty() {
            distance += 1.0;
            for (sum, count) in sums.iter_mut().zip(self.step(graph, progress)?) {
                *sum += f64::from(count) / distance;
            }
        }
        Ok(sums)
    }

    /// Moves the frontier one edge on, and counts the nodes that are new to each source.
    fn step(&mut self, graph: &Adjacency<NodeId>, progress: &Progress) -> Result<[u32; LANES]> {
        for (node, sources) in self.frontier.drain(..) {
            progress.check()?;
            for &target in graph.of(node) {
                let new = sources & !self.seen[target.index()];
                if new != 0 {
                    if self.fresh[target.index()] == 0 {
                        self.reached.push(target);
                    }
                    self.fresh[target.index()] |= new;
                    self.seen[target.index()] |= new;
                }
            }
        }
        let mut counts = [0; LANES];
        for node in self.reached.drain(..) {
            let mut sources = std::mem::take(&mut self.fresh[node.index()]);
            self.frontier.push((node, sources));
            while sources != 0 {
                counts[sources.trailing_zeros() as usize] += 1;
                sources &= sources - 1;
            }
        }
        Ok(counts)
    }
}

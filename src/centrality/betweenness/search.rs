//! One source's share of betweenness, in time linear in the arcs that it reaches.
//!
//! The search goes breadth first. A longer path to a node matters only if it arrives earlier than
//! all shorter ones, and then only for the arcs that they came too late for. So each layer opens a
//! *span* of a node's arcs, just before those that are open already, and no arc is crossed twice.

use std::ops::Range;

use super::count::PathCount;
use crate::centrality::adjacency::Adjacency;
use crate::centrality::renumber::ActiveShape;
use crate::error::Result;
use crate::graph::NodeId;
use crate::graph::arrays::bytes_of;
use crate::progress::Progress;

/// An arc in the list of its source.
#[derive(Clone, Copy, Default)]
pub(super) struct Hop {
    pub target: NodeId,
    /// The first of the target's arcs that can follow this one, or the end of them.
    pub onward: u32,
}

const UNREACHED: u32 = u32::MAX;

/// Arcs of `node` that the shortest walks onto them reach with the same number of edges.
#[derive(Clone, Copy)]
struct ArcSpan {
    node: NodeId,
    start: u32,
    end: u32,
}

impl ArcSpan {
    fn arcs(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy)]
struct NodeState<C> {
    distance: u32,
    /// The first arc that the layers up to this one have opened, and the first that the next will.
    open: u32,
    opening: u32,
    /// How many shortest paths end here; in the backward phase, the inverse of that.
    paths: C,
    dependency: f64,
}

impl<C: PathCount> NodeState<C> {
    fn unreached(graph: &Adjacency<Hop>, node: NodeId) -> Self {
        let end = graph.range(node).end as u32;
        Self { distance: UNREACHED, open: end, opening: end, paths: C::default(), dependency: 0.0 }
    }
}

pub(super) struct BrandesSearch<C> {
    nodes: Vec<NodeState<C>>,
    /// For each arc. At first: the walks for which it is the earliest arc that can follow. After the forward
    /// phase: all the walks that take it. After the backward phase: the weight of all ways to end a shortest
    /// path with it or a later arc of its span.
    flow: Vec<C>,
    spans: Vec<ArcSpan>,
    /// Where each layer's spans start, and where the last one's end.
    layers: Vec<u32>,
    reached: Vec<NodeId>,
}

impl<C: PathCount> BrandesSearch<C> {
    pub fn new(graph: &Adjacency<Hop>) -> Self {
        let nodes = (0..graph.nodes() as u32).map(|node| NodeState::unreached(graph, NodeId(node))).collect();
        Self { nodes, flow: Vec::new(), spans: Vec::new(), layers: Vec::new(), reached: Vec::new() }
    }

    pub fn memory(ActiveShape { nodes, arcs, .. }: ActiveShape) -> u64 {
        let by_node = bytes_of::<NodeState<C>>(nodes) + bytes_of::<u32>(nodes) + bytes_of::<NodeId>(nodes);
        by_node + bytes_of::<C>(arcs) + bytes_of::<ArcSpan>(arcs)
    }

    /// For each node inside a shortest path from `source`, its part of those paths, summed over their
    /// targets. `None` if the paths are too many for `C`, after which this search cannot be used again.
    pub fn dependencies(
        &mut self,
        graph: &Adjacency<Hop>,
        source: NodeId,
        progress: &Progress,
    ) -> Result<Option<Vec<(NodeId, f64)>>> {
        self.flow.resize(graph.arcs.len(), C::default());
        if !self.count_paths(graph, source, progress)? {
            return Ok(None);
        }
        self.accumulate(graph, progress)?;
        let mut dependencies = Vec::with_capacity(self.reached.len());
        for node in self.reached.drain(..) {
            let state = std::mem::replace(&mut self.nodes[node.index()], NodeState::unreached(graph, node));
            if node != source && state.dependency > 0.0 {
                dependencies.push((node, state.dependency));
            }
        }
        for span in self.spans.drain(..) {
            self.flow[span.arcs()].fill(C::default());
        }
        Ok(Some(dependencies))
    }

    /// The forward phase. Returns whether every count stayed in range.
    fn count_paths(&mut self, graph: &Adjacency<Hop>, source: NodeId, progress: &Progress) -> Result<bool> {
        let first = graph.starts[source.index()];
        let state = &mut self.nodes[source.index()];
        self.spans.push(ArcSpan { node: source, start: first, end: state.open });
        state.distance = 0;
        state.open = first;
        state.opening = first;
        state.paths = C::ONE;
        self.flow[first as usize] = C::ONE;
        self.reached.push(source);
        self.layers.clear();
        self.layers.push(0);

        let mut layer = 0..1;
        while !layer.is_empty() && self.reached.len() < self.nodes.len() {
            self.layers.push(layer.end as u32);
            for span in layer.clone() {
                progress.check()?;
                if !self.cross(graph, self.spans[span], self.layers.len() as u32 - 1).is_safe() {
                    return Ok(false);
                }
            }
            layer = layer.end..self.spans.len();
            for span in &mut self.spans[layer.clone()] {
                let state = &mut self.nodes[span.node.index()];
                span.start = state.opening;
                state.open = state.opening;
            }
        }
        // Once every node is reached no longer path is shortest, so the layer that is left leads nowhere.
        for span in self.spans.drain(layer) {
            self.flow[span.arcs()].fill(C::default());
        }
        Ok(true)
    }

    /// Takes the arcs of `span` as the edge number `length` of a walk. Returns the walks on the last.
    #[inline]
    fn cross(&mut self, graph: &Adjacency<Hop>, span: ArcSpan, length: u32) -> C {
        let mut walks = C::default();
        for (arc, &Hop { target, onward }) in span.arcs().zip(&graph.arcs[span.arcs()]) {
            walks = walks.plus(self.flow[arc]);
            self.flow[arc] = walks;
            let state = &mut self.nodes[target.index()];
            if state.distance == UNREACHED {
                state.distance = length;
                self.reached.push(target);
            }
            if state.distance == length {
                state.paths = state.paths.plus(walks);
            }
            if onward < state.open {
                if state.opening == state.open {
                    self.spans.push(ArcSpan { node: target, start: onward, end: state.open });
                }
                state.opening = state.opening.min(onward);
                self.flow[onward as usize] = self.flow[onward as usize].plus(walks);
            }
        }
        walks
    }

    /// The backward phase. `open` is restored layer by layer, so that an arc leads on to the next layer
    /// exactly if it did in the forward phase.
    fn accumulate(&mut self, graph: &Adjacency<Hop>, progress: &Progress) -> Result<()> {
        for node in &self.reached {
            let paths = &mut self.nodes[node.index()].paths;
            *paths = paths.inverse();
        }
        for length in (1..self.layers.len()).rev() {
            let layer = &self.spans[self.layers[length - 1] as usize..self.layers[length] as usize];
            for span in layer {
                progress.check()?;
                let mut endings = C::default();
                let mut dependency = 0.0;
                for (arc, &Hop { target, onward }) in span.arcs().zip(&graph.arcs[span.arcs()]).rev() {
                    let state = &self.nodes[target.index()];
                    let mut weight = if state.distance == length as u32 { state.paths } else { C::default() };
                    if onward < state.open {
                        weight = weight.plus(self.flow[onward as usize]);
                    }
                    dependency += self.flow[arc].times(weight);
                    endings = endings.plus(weight);
                    self.flow[arc] = endings;
                }
                self.nodes[span.node.index()].dependency += dependency;
            }
            for span in layer {
                self.nodes[span.node.index()].open = span.end;
            }
        }
        Ok(())
    }
}

//! What a job knows beside its stretch of time: which edges to drop, and where walks start and end.

use std::sync::Arc;

use super::pairs::PairNumbers;
use super::{EdgeView, WalkEnds};
use crate::error::Result;
use crate::graph::arrays::{LOOKAHEAD, bytes_of, prefetch, zeroed};
use crate::graph::nodes::Nodes;
use crate::graph::nodes::node_set::{NodeQuery, NodeSet};
use crate::graph::scope::Scope;
use crate::graph::shape::Shape;
use crate::graph::temporal::TemporalGraph;
use crate::progress::Progress;
use crate::time::Time;

/// Each field is the job parameter of its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Restrictions {
    /// Only for a graph with weights.
    pub min_weight: Option<f64>,
    pub exclude: Option<NodeQuery>,
    /// Above 0.
    pub min_gap: Option<Time>,
    pub from_nodes: Option<NodeQuery>,
    pub to_nodes: Option<NodeQuery>,
}

/// A graph under [`Restrictions`], whose node sets have been found in it.
pub(crate) struct RestrictedGraph<'a> {
    pub graph: &'a TemporalGraph,
    min_weight: Option<f64>,
    exclude: Option<NodeSet>,
    min_gap: Option<Time>,
    walk_ends: WalkEnds,
}

impl Restrictions {
    pub fn has_node_sets(&self) -> bool {
        self.exclude.is_some() || self.from_nodes.is_some() || self.to_nodes.is_some()
    }

    /// Fails if a node set names an unknown label or attribute, or has no node.
    pub fn check(&self, nodes: &Nodes) -> Result<()> {
        self.node_sets(nodes).map(drop)
    }

    pub fn on<'a>(&self, graph: &'a TemporalGraph) -> Result<RestrictedGraph<'a>> {
        let (exclude, walk_ends) = self.node_sets(&graph.nodes())?;
        Ok(RestrictedGraph { graph, min_weight: self.min_weight, exclude, min_gap: self.min_gap, walk_ends })
    }

    /// The most bytes that [`RestrictedGraph::view`] takes.
    pub fn view_memory(&self, shape: Shape, scope: &Scope) -> u64 {
        let sets = [&self.exclude, &self.from_nodes, &self.to_nodes].into_iter().flatten().count() as u64;
        let drops_edges = self.min_weight.is_some() || self.exclude.is_some() || self.min_gap.is_some();
        let copy = if drops_edges { EdgeView::copy_memory(shape) } else { 0 };
        let gaps =
            self.min_gap.map_or(0, |_| PairNumbers::memory(shape.edges) + bytes_of::<u64>(shape.edges));
        EdgeView::memory(shape, scope) + sets * NodeSet::memory(shape.nodes) + copy + gaps
    }

    fn node_sets(&self, nodes: &Nodes) -> Result<(Option<NodeSet>, WalkEnds)> {
        if !self.has_node_sets() {
            return Ok(Default::default());
        }
        let queries =
            [("exclude", &self.exclude), ("from_nodes", &self.from_nodes), ("to_nodes", &self.to_nodes)];
        let [exclude, from, to] =
            NodeQuery::resolve_all(queries.map(|(parameter, query)| (parameter, query.as_ref())), nodes);
        Ok((exclude?, WalkEnds { from: from?.map(Arc::new), to: to?.map(Arc::new) }))
    }
}

impl<'a> RestrictedGraph<'a> {
    pub fn exclude(&self) -> Option<&NodeSet> {
        self.exclude.as_ref()
    }

    pub fn start_nodes(&self) -> Option<&NodeSet> {
        self.walk_ends.from.as_deref()
    }

    /// The edges within `scope` that `min_weight`, `exclude` and then `min_gap` keep.
    pub fn view(&self, scope: &Scope, progress: &Progress) -> Result<EdgeView<'a>> {
        let mut edges = self.graph.view(scope);
        edges.walk_ends = self.walk_ends.clone();
        if self.min_weight.is_none() && self.exclude.is_none() && self.min_gap.is_none() {
            return Ok(edges);
        }
        let least_weight = self.min_weight.zip(edges.optional.weights.as_deref());
        let is_light = |edge: usize| least_weight.is_some_and(|(least, weights)| weights[edge] < least);
        let is_excluded = |edge: usize| {
            self.exclude
                .as_ref()
                .is_some_and(|set| set.has(edges.sources[edge]) | set.has(edges.targets[edge]))
        };
        let mut gaps = self.min_gap.map(|gap| PairGaps::new(&edges, gap, progress)).transpose()?;
        let keep = |time, edge| {
            !is_light(edge) && !is_excluded(edge) && gaps.as_mut().is_none_or(|gaps| gaps.admit(time, edge))
        };
        let kept = edges.filter(keep);
        progress.check().map(|()| kept)
    }
}

/// The state of `min_gap`: when each pair's last kept edge left.
struct PairGaps {
    pairs: Vec<u32>,
    /// In ticks after `first`, plus 1, or 0 for a pair with no edge kept so far.
    last_kept: Vec<u64>,
    first: i64,
    ticks: u128,
}

impl PairGaps {
    fn new(edges: &EdgeView<'_>, gap: Time, progress: &Progress) -> Result<Self> {
        let PairNumbers { of_edge, count } = PairNumbers::of(edges, edges.scope.directed, progress)?;
        let first = edges.times.first().copied().unwrap_or_default();
        Ok(Self { pairs: of_edge, last_kept: zeroed(count), first, ticks: edges.clock.ceil(gap) as u128 })
    }

    /// Whether to keep an edge. Edges must come in order of time.
    #[inline]
    fn admit(&mut self, time: i64, edge: usize) -> bool {
        if let Some(&coming) = self.pairs.get(edge + LOOKAHEAD) {
            prefetch(&self.last_kept, coming as usize);
        }
        let last = &mut self.last_kept[self.pairs[edge] as usize];
        let now = time.abs_diff(self.first).saturating_add(1);
        let is_kept = (*last == 0) | (u128::from(now - *last) >= self.ticks);
        *last = if is_kept { now } else { *last };
        is_kept
    }
}

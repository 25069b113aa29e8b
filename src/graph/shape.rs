//! The size of a graph, for estimates of memory and time.

use super::edges::optional::ColumnSet;
use super::scope::Scope;

/// The counts that the memory of a computation follows, known without loading the graph.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub nodes: u64,
    pub edges: u64,
    /// Distinct departure times.
    pub times: u64,
    pub columns: ColumnSet,
}

impl Shape {
    /// The most nodes that can have an edge: each edge has two ends.
    pub fn max_active_nodes(self) -> u64 {
        self.nodes.min(2 * self.edges)
    }

    /// The edges, with an undirected one counted both ways.
    pub fn arcs(self, scope: &Scope) -> u64 {
        if scope.directed { self.edges } else { 2 * self.edges }
    }
}

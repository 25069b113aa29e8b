//! One version of a graph: its nodes, its edges and its clock.

use std::sync::Arc;

use super::edges::Edges;
use super::nodes::Nodes;
use super::nodes::attributes::Attributes;
use super::nodes::labels::Labels;
use super::scope::{Delta, Scope};
use crate::time::Clock;

/// One version of a network of timestamped edges. It never changes while it is shared.
#[derive(Clone, Debug)]
pub(crate) struct TemporalGraph {
    /// One label for every node number that `edges` uses, and perhaps more.
    pub labels: Arc<Labels>,
    pub attributes: Arc<Attributes>,
    pub edges: Edges,
    pub clock: Clock,
    /// An undirected edge is stored once.
    pub directed: bool,
}

impl TemporalGraph {
    /// The scope of every edge, as it was uploaded.
    pub fn whole(&self) -> Scope {
        let delta = if self.edges.optional.transitions.is_some() {
            Delta::Own
        } else {
            Delta::Uniform(self.clock.tick())
        };
        Scope {
            from: None,
            to: None,
            delta,
            directed: self.directed,
            weighted: self.edges.optional.weights.is_some(),
        }
    }

    pub fn nodes(&self) -> Nodes {
        Nodes { labels: Arc::clone(&self.labels), attributes: Arc::clone(&self.attributes) }
    }

    /// Bytes of memory that the graph holds.
    pub fn bytes(&self) -> u64 {
        self.nodes().bytes() + self.edges.bytes()
    }

    /// A graph on the nodes `0..nodes` from `(source, target, time)` rows in any order,
    /// with each row's own transition time if `transitions` is given. Self-loops are dropped.
    #[cfg(test)]
    pub fn from_rows(nodes: u32, rows: &[(u32, u32, i64)], transitions: Option<&[u64]>) -> Self {
        use super::node_id::NodeId;

        let mut order: Vec<usize> = (0..rows.len()).filter(|&i| rows[i].0 != rows[i].1).collect();
        order.sort_by_key(|&i| rows[i].2);
        let mut edges = Edges::default();
        edges.optional.transitions = transitions.map(|all| order.iter().map(|&i| all[i]).collect());
        for i in order {
            let (source, target, time) = rows[i];
            edges.sources.push(NodeId(source));
            edges.targets.push(NodeId(target));
            if edges.times.last() == Some(&time) {
                edges.starts.pop();
            } else {
                edges.times.push(time);
            }
            edges.starts.push(edges.len() as u32);
        }
        let mut labels = Labels::default();
        for node in 0..nodes {
            labels.push(&node.to_string());
        }
        Self {
            labels: Arc::new(labels),
            attributes: Arc::default(),
            edges,
            clock: Clock::default(),
            directed: true,
        }
    }
}

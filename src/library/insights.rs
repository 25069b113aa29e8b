//! The public answers about a graph or a ranking: explanations, walks, networks, groups and statistics.

use std::ops::Range;

use super::edge::Edge;
use super::node::RankedNode;
use super::time::Time;
use crate::error::{Error, Result};
use crate::insights::edges::EdgeRow;
use crate::insights::explanation::NeighbourShare;
use crate::insights::{MOST_ITEMS, WrittenTime, explanation, network, stats, walks};
use crate::{parse, ranking};

/// A node's score, split three ways by [`Ranking::explain`](crate::Ranking::explain).
/// Each list adds up to 1. For a score of 0 they are empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The share of the walks that leave to the neighbour that they came from.
    pub returning: f64,
    /// The share of each neighbour that walks arrive from, largest first.
    pub sources: Vec<(String, f64)>,
    /// The share of each neighbour that walks leave to, largest first.
    pub targets: Vec<(String, f64)>,
    /// The share of each span of time in which walks leave, in order.
    pub times: Vec<(Range<Time>, f64)>,
}

/// A walk through a node, from [`Ranking::walks`](crate::Ranking::walks). Each edge points the way that the walk takes it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Walk {
    /// The edges up to the node, in order of time.
    pub incoming: Vec<Edge<String, Time>>,
    /// The edges from the node on, in order of time.
    pub outgoing: Vec<Edge<String, Time>>,
    /// Whether a side had more than the 20 edges nearest the node that it keeps.
    pub cut: bool,
}

/// The top nodes and the links among them, from [`Ranking::network`](crate::Ranking::network).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// In the order of the ranking.
    pub nodes: Vec<RankedNode>,
    /// An undirected ranking has one link for a pair, a directed one a link for each way.
    pub links: Vec<Link>,
}

/// The edges from one node of a [`Network`] to another, among those that the ranking's parameters keep.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The label of the node that they leave.
    pub source: String,
    /// The label of the node that they reach.
    pub target: String,
    /// How many there are.
    pub edges: u64,
    /// The sum of their weights, if the ranking is weighted.
    pub weight: Option<f64>,
}

/// The nodes that have one value of an attribute, from [`Ranking::groups`](crate::Ranking::groups).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// `None` for the nodes without one.
    pub value: Option<String>,
    /// How many there are.
    pub nodes: u64,
    /// Their part of the sum of all scores, or 0 if that is 0.
    pub share: f64,
    /// The first of them in the ranking.
    pub top: RankedNode,
}

/// Figures of a graph under one transition time, from [`Graph::stats`](crate::Graph::stats).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// The most distinct arrival times at one node.
    pub max_arrival_times: u64,
    /// The most distinct departure times at one node.
    pub max_start_times: u64,
    /// Directed edges: an undirected one counts twice.
    pub line_graph_nodes: u64,
    /// Pairs of edges that a walk can take one after the other.
    pub line_graph_edges: u64,
    /// The median time from an edge into a node to the next edge out of it: a first value for `half_life` or
    /// `time_scale`. `None` if nothing is passed on.
    pub median_wait: Option<Time>,
    /// The number of edges that leave in each span of time. The spans are of equal length.
    pub activity: Vec<(Range<Time>, u64)>,
}

/// Checks the argument `name`, a number of spans or of walks, as the service does.
pub(super) fn checked_count(name: &str, count: u32) -> Result<u32> {
    parse::count(name, &count.to_string(), 1..=MOST_ITEMS.into()).map(|_| count)
}

impl Explanation {
    pub(super) fn new(
        explanation::Explanation { returning, sources, targets, times, .. }: explanation::Explanation,
    ) -> Self {
        let pair = |NeighbourShare { node, share }| (node, share);
        Self {
            returning,
            sources: sources.map(pair).collect(),
            targets: targets.map(pair).collect(),
            times: times.map(|span| (Time(span.from)..Time(span.to), span.share)).collect(),
        }
    }
}

impl Walk {
    /// The walk's times must have been written as numbers.
    pub(super) fn new(walks::WalkView { incoming, outgoing, cut }: walks::WalkView) -> Result<Self> {
        let edge = |EdgeRow { source, target, time, weight, transition }| {
            let WrittenTime::Number(time) = time else {
                return Err(Error::internal("A walk has a date for a time."));
            };
            Ok(Edge {
                source,
                target,
                time: Time(time),
                weight,
                transition: transition.map(|length| length.to_f64()),
            })
        };
        let side = |edges: Vec<EdgeRow>| edges.into_iter().map(edge).collect::<Result<_>>();
        Ok(Self { incoming: side(incoming)?, outgoing: side(outgoing)?, cut })
    }
}

impl Network {
    pub(super) fn new(network::Network { nodes, links }: network::Network) -> Self {
        let link = |network::Link { source, target, edges, weight }| Link { source, target, edges, weight };
        Self { nodes: nodes.map(RankedNode::new).collect(), links: links.map(link).collect() }
    }
}

impl Group {
    pub(super) fn new(ranking::Group { value, nodes, share, top }: ranking::Group) -> Self {
        Self { value, nodes, share, top: RankedNode::new(top) }
    }
}

impl Stats {
    pub(super) fn new(stats: stats::Stats) -> Self {
        Self {
            max_arrival_times: stats.max_arrival_times,
            max_start_times: stats.max_start_times,
            line_graph_nodes: stats.line_graph_nodes,
            line_graph_edges: stats.line_graph_edges,
            median_wait: stats.median_wait.map(Time),
            activity: stats
                .activity
                .iter()
                .map(|span| (Time(span.from)..Time(span.to), span.edges))
                .collect(),
        }
    }
}

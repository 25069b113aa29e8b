//! The edges of a graph or of some nodes, in order of time: a page of them, or all as CSV.

use std::fmt::{self, Write};

use serde::Serialize;
use utoipa::ToSchema;

use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, Labels, NodeId, NodeSet, Scope, Summary, Time};
use crate::params::{JobParams, JobSpec};
use crate::ranking::{ROWS_PER_CHUNK, escape_formula, unknown_node};
use crate::service::Service;
use crate::service::budget::{Reservation, Waiter};
use crate::service::ids::GraphId;
use crate::service::store::LoadedGraph;
use crate::service::threads::blocking;

/// One edge.
#[derive(Serialize, ToSchema)]
#[schema(as = Edge)]
pub(crate) struct EdgeRow {
    source: String,
    target: String,
    /// When it leaves.
    time: Time,
    /// If the graph has weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
    /// If edges take their own transition times.
    #[serde(skip_serializing_if = "Option::is_none")]
    transition: Option<Time>,
}

impl EdgeRow {
    /// `edge` of the view, which leaves at `time`, taken from the first of `ends` to the second.
    pub(super) fn new(
        labels: &Labels,
        edges: &EdgeView<'_>,
        edge: usize,
        time: i64,
        ends: [NodeId; 2],
    ) -> Self {
        let [source, target] = ends.map(|node| labels.get(node).to_owned());
        Self {
            source,
            target,
            time: edges.clock.time(time),
            weight: edges.optional.weights.as_ref().map(|weights| weights[edge]),
            transition: edges
                .optional
                .transitions
                .as_ref()
                .map(|transitions| edges.clock.time(transitions[edge])),
        }
    }

    /// About the bytes of this many rows, as values and as text.
    pub(super) fn memory(rows: u64, graph: &Summary) -> u64 {
        let both_labels = 2 * graph.label_bytes.div_ceil(graph.nodes.max(1));
        let as_values = bytes_of::<Self>(rows) + rows * both_labels;
        as_values + as_values
    }
}

/// A place among the edges that appends do not move: a time, and how many edges of that time come before.
#[derive(Clone, Copy)]
pub(crate) struct EdgeCursor {
    time: Time,
    skipped: u32,
}

impl EdgeCursor {
    pub fn parse(text: &str) -> Option<Self> {
        let (time, skipped) = text.split_once('_')?;
        Some(Self { time: Time::parse(time)?, skipped: skipped.parse().ok()? })
    }
}

impl fmt::Display for EdgeCursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.time, self.skipped)
    }
}

/// The edges that a request wants, read a page at a time.
pub(crate) struct EdgeScan {
    graph: LoadedGraph,
    /// Only the edges that touch these.
    nodes: Option<NodeSet>,
    /// Only the edges that arrive by then.
    to: Option<Time>,
    /// Where the next page starts, unless the last has been read.
    pub next: Option<EdgeCursor>,
    _reservation: Reservation,
}

impl Service {
    /// `stretch` holds `from` and `to`, if they were given.
    pub async fn edges(
        &self,
        id: &GraphId,
        labels: Vec<String>,
        stretch: &JobParams,
        after: Option<EdgeCursor>,
    ) -> Result<EdgeScan> {
        let version = self.store.graph(id).await?.version;
        let scope = JobSpec::resolve(stretch, &version.summary)?.scope;
        let work =
            NodeSet::memory(version.summary.nodes) + EdgeRow::memory(ROWS_PER_CHUNK as u64, &version.summary);
        let (graph, _reservation) = self.store.load_graph(&version, work, Waiter::Request).await?;
        let start = EdgeCursor { time: scope.from.unwrap_or(version.summary.first), skipped: 0 };
        let next = Some(after.filter(|after| after.time >= start.time).unwrap_or(start));
        blocking(move || {
            let found = graph.labels.find_all(labels.iter().map(String::as_str)).into_iter().zip(&labels);
            let found: Vec<NodeId> =
                found.map(|(node, label)| node.ok_or_else(|| unknown_node(label))).collect::<Result<_>>()?;
            let nodes = (!found.is_empty()).then(|| NodeSet::new(graph.labels.len(), found));
            Ok(EdgeScan { graph, nodes, to: scope.to, next, _reservation })
        })
        .await
    }
}

impl EdgeScan {
    /// Up to `limit` more edges. This blocks.
    pub fn page(&mut self, limit: usize) -> Vec<EdgeRow> {
        let (graph, mut rows) = (&self.graph, Vec::new());
        let Some(start) = self.next.take() else { return rows };
        let edges = graph.view(&Scope { from: Some(start.time), ..graph.whole() });
        let is_in_time = |time: Time| self.to.is_none_or(|to| time <= to);
        for (time, run) in edges.runs().take_while(|&(time, _)| is_in_time(edges.clock.time(time))) {
            let skipped = if edges.clock.time(time) == start.time { start.skipped as usize } else { 0 };
            for edge in run.clone().skip(skipped) {
                let ends = [edges.sources[edge], edges.targets[edge]];
                let touches =
                    self.nodes.as_ref().is_none_or(|nodes| nodes.has(ends[0]) || nodes.has(ends[1]));
                if !touches || !is_in_time(edges.arrival(time, edge)) {
                    continue;
                }
                if rows.len() == limit {
                    self.next =
                        Some(EdgeCursor { time: edges.clock.time(time), skipped: (edge - run.start) as u32 });
                    return rows;
                }
                rows.push(EdgeRow::new(&graph.labels, &edges, edge, time, ends));
            }
        }
        rows
    }

    /// All the rest as CSV, in pieces. Each piece blocks.
    ///
    /// An undirected graph gets Gephi's column `type`, so that it is read back as one.
    pub fn into_csv(mut self, escape: bool) -> impl Iterator<Item = Result<Vec<u8>>> {
        let (columns, is_undirected) = (self.graph.edges.optional.present(), !self.graph.directed);
        let optional =
            [(",weight", columns.weights), (",transition", columns.transitions), (",type", is_undirected)];
        let optional: String =
            optional.into_iter().filter_map(|(name, is_present)| is_present.then_some(name)).collect();
        let header = format!("source,target,time{optional}\n");
        let pieces = std::iter::from_fn(move || {
            let (rows, mut text) = (self.next.is_some().then(|| self.page(ROWS_PER_CHUNK))?, String::new());
            for EdgeRow { source, target, time, weight, transition } in rows {
                let [source, target] =
                    [source, target].map(|label| quoted(if escape { escape_formula(label) } else { label }));
                // Writing to a string cannot fail.
                let _ = write!(text, "{source},{target},{}", unambiguous(time));
                let _ =
                    weight.map(|weight| write!(text, ",{}", format!("{weight:?}").trim_end_matches(".0")));
                let _ = transition.map(|transition| write!(text, ",{}", unambiguous(transition)));
                text.push_str(if is_undirected { ",undirected\n" } else { "\n" });
            }
            Some(text)
        });
        [header].into_iter().chain(pieces).map(|text| Ok(text.into_bytes()))
    }
}

/// A reader cannot tell whether 1.125 has a decimal point or counts thousands, but it can of 1.1250.
fn unambiguous(time: Time) -> String {
    let text = time.to_string();
    if text.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3) { text + "0" } else { text }
}

/// Beside what CSV needs quoted: what a reader could take for another delimiter, or for a comment.
fn quoted(label: String) -> String {
    let is_plain =
        !label.contains([',', ';', '|', '\t', '"', '\r', '\n', '=']) && !label.starts_with(['#', '%', '`']);
    if is_plain { label } else { format!("\"{}\"", label.replace('"', "\"\"")) }
}

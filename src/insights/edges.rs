//! The edges of a graph or of some nodes, in order of time: a page of them, or all as CSV.

use std::fmt::{self, Write};
use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::times::{TimeWriter, WrittenTime};
use crate::error::Result;
use crate::graph::{Clock, EdgeView, Labels, NodeId, NodeSet, Scope, Summary, TemporalGraph, Time};
use crate::ranking::json::json_from_fields;
use crate::ranking::{CHUNK_BYTES, LazyList, escape_formula, unknown_node};

/// CSV looks up this many edges at a time.
const CSV_BATCH: usize = 1024;

/// One edge.
#[derive(Serialize, ToSchema)]
#[schema(as = Edge)]
pub(crate) struct EdgeRow {
    pub source: String,
    pub target: String,
    /// When it leaves.
    pub time: WrittenTime,
    /// If the graph has weights.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    /// If edges take their own transition times. It is in the graph's unit, but in seconds in CSV with `times=iso`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transition: Option<Time>,
}

/// A page of edges.
pub(crate) struct EdgePage {
    items: LazyList<EdgeRow>,
    /// The [`EdgeCursor`] of the next page, unless this is the last.
    next: Option<String>,
}

json_from_fields!(EdgePage { items, next });

/// An [`EdgeRow`] without its labels.
#[derive(Clone, Copy)]
pub(super) struct CompactEdge {
    ends: [NodeId; 2],
    /// These two are in ticks.
    time: i64,
    transition: Option<u64>,
    weight: Option<f64>,
}

impl CompactEdge {
    /// `edge` of the view, which leaves at `time`, taken from the first of `ends` to the second.
    pub fn new(edges: &EdgeView<'_>, edge: usize, time: i64, ends: [NodeId; 2]) -> Self {
        let transition = edges.optional.transitions.as_ref().map(|transitions| transitions[edge]);
        Self { ends, time, transition, weight: edges.optional.weights.as_ref().map(|weights| weights[edge]) }
    }

    pub fn expand(self, labels: &Labels, clock: Clock, times: &TimeWriter) -> EdgeRow {
        let [source, target] = self.ends.map(|node| labels.get(node).to_owned());
        let transition = self.transition.map(|ticks| clock.time(ticks));
        EdgeRow { source, target, time: times.write(clock.time(self.time)), weight: self.weight, transition }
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
    graph: Arc<TemporalGraph>,
    /// Only the edges that touch these.
    nodes: Option<NodeSet>,
    /// Only the edges that arrive by then.
    to: Option<Time>,
    /// Where the next page starts, unless the last has been read.
    next: Option<EdgeCursor>,
    times: TimeWriter,
}

impl EdgeScan {
    /// The bytes of a scan beside its graph and the page that it is writing. Each page takes at most one pass over the edges.
    pub fn memory(graph: &Summary) -> u64 {
        NodeSet::memory(graph.nodes)
    }

    /// The edges from `scope.from` to `scope.to`, and from `after` on. With `labels`, only those that touch these nodes.
    pub fn new(
        graph: Arc<TemporalGraph>,
        scope: &Scope,
        labels: &[String],
        after: Option<EdgeCursor>,
        times: TimeWriter,
    ) -> Result<Self> {
        let first_departure = graph.clock.time(graph.edges.times.first().copied().unwrap_or(0));
        let start = EdgeCursor { time: scope.from.unwrap_or(first_departure), skipped: 0 };
        let next = Some(after.filter(|after| after.time >= start.time).unwrap_or(start));
        let found = graph.labels.find_all(labels.iter().map(String::as_str)).into_iter().zip(labels);
        let found: Vec<NodeId> =
            found.map(|(node, label)| node.ok_or_else(|| unknown_node(label))).collect::<Result<_>>()?;
        let nodes = (!found.is_empty()).then(|| NodeSet::new(graph.labels.len(), found));
        Ok(Self { graph, nodes, to: scope.to, next, times })
    }

    /// A page of up to `limit` edges.
    pub fn into_page(mut self, limit: usize) -> EdgePage {
        let edges = self.take(limit);
        let next = self.next.map(|next| next.to_string());
        EdgePage { items: LazyList::new(edges.into_iter().map(move |edge| self.expand(edge))), next }
    }

    fn expand(&self, edge: CompactEdge) -> EdgeRow {
        edge.expand(&self.graph.labels, self.graph.clock, &self.times)
    }

    /// Up to `limit` more edges.
    fn take(&mut self, limit: usize) -> Vec<CompactEdge> {
        let graph = &self.graph;
        let mut rows = Vec::new();
        let Some(start) = self.next.take() else { return rows };
        let edges = graph.view(&Scope { from: Some(start.time), ..graph.whole() });
        let is_in_time = |time: Time| self.to.is_none_or(|to| time <= to);
        for (time, moment) in edges.moments().take_while(|&(time, _)| is_in_time(edges.clock.time(time))) {
            let skipped = if edges.clock.time(time) == start.time { start.skipped as usize } else { 0 };
            for edge in moment.clone().skip(skipped) {
                let ends = [edges.sources[edge], edges.targets[edge]];
                let touches =
                    self.nodes.as_ref().is_none_or(|nodes| nodes.has(ends[0]) || nodes.has(ends[1]));
                if !touches || !is_in_time(edges.arrival(time, edge)) {
                    continue;
                }
                if rows.len() == limit {
                    self.next = Some(EdgeCursor {
                        time: edges.clock.time(time),
                        skipped: (edge - moment.start) as u32,
                    });
                    return rows;
                }
                rows.push(CompactEdge::new(&edges, edge, time, ends));
            }
        }
        rows
    }

    /// All the rest as CSV, in pieces. Each piece blocks.
    ///
    /// An undirected graph gets Gephi's column `type`, so that it is read back as one.
    pub fn into_csv(mut self, escape: bool) -> impl Iterator<Item = Result<Vec<u8>>> {
        let columns = self.graph.edges.optional.present();
        let is_undirected = !self.graph.directed;
        let optional =
            [(",weight", columns.weights), (",transition", columns.transitions), (",type", is_undirected)];
        let optional: String =
            optional.into_iter().filter_map(|(name, is_present)| is_present.then_some(name)).collect();
        let header = format!("source,target,time{optional}\n");
        let mut edges = Vec::new().into_iter();
        let pieces = std::iter::from_fn(move || {
            let mut text = String::new();
            while text.len() < CHUNK_BYTES {
                if edges.len() == 0 {
                    edges = self.take(CSV_BATCH).into_iter();
                }
                let Some(EdgeRow { source, target, time, weight, transition }) =
                    edges.next().map(|edge| self.expand(edge))
                else {
                    break;
                };
                let [source, target] =
                    [source, target].map(|label| quoted(if escape { escape_formula(label) } else { label }));
                // Writing to a string cannot fail.
                let _ = match time {
                    WrittenTime::Number(time) => write!(text, "{source},{target},{}", unambiguous(time)),
                    WrittenTime::Date(date) => write!(text, "{source},{target},{date}"),
                };
                let _ =
                    weight.map(|weight| write!(text, ",{}", format!("{weight:?}").trim_end_matches(".0")));
                let _ = transition.map(|transition| {
                    write!(text, ",{}", unambiguous(self.times.length_in_file(transition)))
                });
                text.push_str(if is_undirected { ",undirected\n" } else { "\n" });
            }
            Some(text).filter(|text| !text.is_empty())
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

//! The top nodes of a job and the links among them.

use serde::Serialize;
use utoipa::ToSchema;

use super::cost::{EDGE_SECONDS, Held, NODE_SECONDS};
use crate::centrality::{self, LinkTotals};
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{NodeId, Summary, TemporalGraph};
use crate::params::JobSpec;
use crate::progress::Progress;
use crate::ranking::json::json_from_fields;
use crate::ranking::{CompactRow, LazyList, NodeRanking, NumericColumn, RankingRow};

/// The top nodes and the links among them, for drawing.
#[derive(ToSchema)]
pub(crate) struct Network {
    #[schema(value_type = Vec<RankingRow>)]
    pub nodes: LazyList<RankingRow>,
    /// An undirected job has one link for a pair, a directed one a link for each way.
    #[schema(value_type = Vec<Link>)]
    pub links: LazyList<Link>,
}

json_from_fields!(Network { nodes, links });

/// The edges from one node to another, among those that the job keeps.
#[derive(Serialize, ToSchema)]
pub(crate) struct Link {
    pub source: String,
    pub target: String,
    pub edges: u64,
    /// The sum of their weights, if the job is weighted. Null beyond the range of a double.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
}

/// The first rows of a ranking. They are copied out, so that the ranking need not be in memory beside the graph.
pub(crate) struct TopRows {
    rows: Vec<CompactRow>,
    /// Their values are in the order of `rows`.
    columns: Vec<NumericColumn>,
}

impl TopRows {
    /// The bytes of `k` rows of a ranking with this many further columns.
    pub fn memory(k: u64, columns: u64) -> u64 {
        bytes_of::<(CompactRow, NodeId)>(k) + bytes_of::<f64>(k * columns)
    }

    pub fn of(ranking: &NodeRanking, k: usize) -> Self {
        let rows: Vec<CompactRow> =
            ranking.page(0, k).into_iter().map(|(node, rank)| ranking.compact_row(node, rank)).collect();
        let of_rows = |column: &NumericColumn| NumericColumn {
            name: column.name.clone(),
            values: rows.iter().map(|row| column.values[row.node.index()]).collect(),
        };
        Self { columns: ranking.columns().iter().map(of_rows).collect(), rows }
    }
}

/// The most bytes that [`network`] takes for `k` nodes, beside their [`TopRows`].
pub(crate) fn memory(spec: &JobSpec, graph: &Summary, k: u64) -> u64 {
    spec.view_memory(graph) + centrality::links_memory(graph.shape(), k)
}

pub(crate) fn seconds(graph: &Summary, k: u64) -> f64 {
    EDGE_SECONDS * graph.edges as f64 + NODE_SECONDS * k as f64
}

/// The bytes that the answer is said to hold are those of its links.
pub(crate) fn network(
    graph: &TemporalGraph,
    spec: &JobSpec,
    top: TopRows,
    progress: &Progress,
) -> Result<Held<Network>> {
    let TopRows { rows, columns } = top;
    let links =
        centrality::links(&spec.view(graph, progress)?, &Vec::from_iter(rows.iter().map(|row| row.node)));
    let bytes = bytes_of::<(NodeId, NodeId, LinkTotals)>(links.capacity() as u64);

    let labels = graph.nodes().labels;
    let links = links.into_iter().map(move |(source, target, LinkTotals { edges, weight })| Link {
        source: labels.get(source).into(),
        target: labels.get(target).into(),
        edges,
        weight,
    });
    let nodes = graph.nodes();
    let rows = rows.into_iter().enumerate().map(move |(position, row)| RankingRow {
        columns: columns.iter().map(|column| column.field(position)).collect(),
        ..row.expand(&nodes.labels, &nodes.attributes)
    });
    Ok(Held { answer: Network { nodes: LazyList::new(rows), links: LazyList::new(links) }, bytes })
}

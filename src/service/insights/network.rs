//! The top nodes of a job and the links among them.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use super::{EDGE_SECONDS, LazyJson, NODE_SECONDS};
use crate::centrality::{self, LinkTotals};
use crate::error::{Code, Error, Result};
use crate::graph::NodeId;
use crate::graph::arrays::bytes_of;
use crate::ranking::{CompactRow, NodeRanking, RankingRow, STREAM_BYTES};
use crate::service::Service;
use crate::service::budget::{Reservation, Waiter};
use crate::service::ids::JobId;
use crate::service::store::{JobRecord, LoadedGraph};
use crate::service::threads::blocking;

/// The top nodes and the links among them, for drawing.
#[derive(Default, Serialize, ToSchema)]
pub(crate) struct Network {
    nodes: Vec<RankingRow>,
    /// An undirected job has one link for a pair, a directed one a link for each way.
    links: Vec<Link>,
}

/// The edges from one node to another, among those that the job keeps.
#[derive(Serialize, ToSchema)]
struct Link {
    source: String,
    target: String,
    edges: u64,
    /// The sum of their weights, if the job is weighted. Null beyond the range of a double.
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<f64>,
}

impl Service {
    /// The [`Network`] of a job's first `k` nodes.
    pub async fn network(&self, id: &JobId, k: usize) -> Result<LazyJson> {
        let job = self.store.job(id).await?;
        let (spec, summary) = (job.spec()?, job.version.summary);
        let k = summary.nodes.min(k as u64);
        let permit = self
            .thread_permit("network", EDGE_SECONDS * summary.edges as f64 + NODE_SECONDS * k as f64)
            .await?;
        let rows = bytes_of::<(CompactRow, NodeId)>(k);
        let (ranking, mut reservation) =
            self.store.load_ranking(&job, NodeRanking::page_memory(summary.nodes, k) + rows).await?;
        let top: Vec<CompactRow> = blocking(move || {
            Ok(ranking
                .page(0, k as usize)
                .into_iter()
                .map(|(node, rank)| ranking.compact_row(node, rank))
                .collect())
        })
        .await?;
        let (for_rows, work) = (
            reservation.split(rows),
            spec.view_memory(&summary) + centrality::links_memory(summary.shape(), k) + STREAM_BYTES,
        );
        drop(reservation);
        self.store.budget.check_fits(summary.bytes() + rows + work)?;
        let (graph, mut reservation) = self.edges_of(&job, work).await?;
        permit
            .run(move |progress| {
                let links = centrality::links(
                    &spec.view(&graph, progress)?,
                    &Vec::from_iter(top.iter().map(|row| row.node)),
                );
                let for_links = reservation
                    .split(bytes_of::<(NodeId, NodeId, LinkTotals)>(links.capacity() as u64) + STREAM_BYTES);
                let of_links = Arc::clone(&graph);
                let links = links.into_iter().map(move |(source, target, LinkTotals { edges, weight })| {
                    let [source, target] = [source, target].map(|node| of_links.labels.get(node).to_owned());
                    LazyJson::of(&Link { source, target, edges, weight })
                });
                let nodes = top
                    .into_iter()
                    .map(move |row| LazyJson::of(&row.expand(&graph.labels, &graph.attributes)));
                let lists = [("nodes", LazyJson::list(nodes)), ("links", LazyJson::list(links))];
                Ok(LazyJson::object(&Network::default(), lists).holding((for_rows, for_links)))
            })
            .await
    }

    /// The graph that a finished job ranked, unless it has been replaced, and `work` bytes beside it.
    pub(super) async fn edges_of(&self, job: &JobRecord, work: u64) -> Result<(LoadedGraph, Reservation)> {
        if !self.store.catalog.is_current(&job.version.lineage).await? {
            let detail = format!(
                "The graph {} was replaced or trimmed after this job, and this needs the edges that it had then. Queue the job again.",
                job.graph
            );
            return Err(Error::new(Code::Conflict, detail));
        }
        self.store.load_graph(&job.version, work, Waiter::Request).await
    }
}

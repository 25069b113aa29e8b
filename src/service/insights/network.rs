//! The top nodes of a job and the links among them.

use serde::Serialize;
use utoipa::ToSchema;

use super::{ITEM_BYTES, rows_memory};
use crate::centrality;
use crate::error::{Code, Error, Result};
use crate::graph::NodeId;
use crate::ranking::RankingRow;
use crate::service::Service;
use crate::service::budget::{Reservation, Waiter};
use crate::service::ids::JobId;
use crate::service::store::{JobRecord, LoadedGraph};
use crate::service::threads::blocking;

/// The top nodes and the links among them, for drawing.
#[derive(Serialize, ToSchema)]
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
    pub async fn network(&self, id: &JobId, k: usize) -> Result<Network> {
        let job = self.store.job(id).await?;
        let (spec, summary) = (job.spec()?, job.version.summary);
        let k = summary.nodes.min(k as u64);
        let permit = self.thread_permit().await?;
        let (ranking, _) = self.store.load_ranking(&job, rows_memory(k, &summary)).await?;
        let (top, nodes): (Vec<NodeId>, Vec<RankingRow>) = blocking(move || {
            Ok(ranking
                .page(0, k as usize)
                .into_iter()
                .map(|(node, rank)| (node, ranking.row(node, rank)))
                .unzip())
        })
        .await?;
        let items = rows_memory(k, &summary) + summary.edges.min(k * k) * ITEM_BYTES;
        let work = spec.view_memory(&summary) + centrality::links_memory(summary.shape()) + items;
        let (graph, reservation) = self.edges_of(&job, work).await?;
        permit
            .run(move |progress| {
                let _reservation = reservation;
                let label = |node| graph.labels.get(node).to_owned();
                let links = centrality::links(&spec.view(&graph, progress)?, &top).into_iter();
                let links = links.map(|(source, target, totals)| Link {
                    source: label(source),
                    target: label(target),
                    edges: totals.edges,
                    weight: totals.weight,
                });
                Ok(Network { nodes, links: links.collect() })
            })
            .await
    }

    /// The graph that a finished job ranked, unless it has been replaced, and `work` bytes beside it.
    pub(super) async fn edges_of(&self, job: &JobRecord, work: u64) -> Result<(LoadedGraph, Reservation)> {
        if !self.store.catalog.is_current(&job.version.lineage).await? {
            let detail = format!(
                "The graph {} was replaced after this job, and this needs the edges that it had then. Queue the job again.",
                job.graph
            );
            return Err(Error::new(Code::Conflict, detail));
        }
        self.store.load_graph(&job.version, work, Waiter::Request).await
    }
}

//! The top nodes of a job and the links among them.

use serde::Serialize;
use utoipa::ToSchema;

use crate::centrality;
use crate::error::{Code, Error, Result};
use crate::graph::{EdgeView, NodeId};
use crate::ranking::RankingRow;
use crate::service::Service;
use crate::service::budget::{Reservation, Waiter};
use crate::service::ids::JobId;
use crate::service::store::{JobRecord, LoadedGraph};
use crate::service::threads::blocking;

/// About what a row or a link takes as a value and as JSON.
const ITEM_BYTES: u64 = 256;

/// The top nodes and the links among them, for drawing.
#[derive(Serialize, ToSchema)]
pub(crate) struct Network {
    nodes: Vec<RankingRow>,
    /// An undirected job has one link for a pair, a directed one a link for each way.
    links: Vec<Link>,
}

/// The edges from one node to another, within the job's `from` and `to`.
#[derive(Serialize, ToSchema)]
struct Link {
    source: String,
    target: String,
    edges: u64,
}

impl Service {
    pub async fn network(&self, id: &JobId, k: usize) -> Result<Network> {
        let job = self.store.job(id).await?;
        let (scope, summary) = (job.spec()?.scope, job.version.summary);
        let k = summary.nodes.min(k as u64);
        let permit = self.thread_permit().await?;
        let (ranking, _) = self.store.load_ranking(&job, k * ITEM_BYTES).await?;
        let (top, nodes): (Vec<NodeId>, Vec<RankingRow>) = blocking(move || {
            Ok(ranking
                .page(0, k as usize)
                .into_iter()
                .map(|(node, rank)| (node, ranking.row(node, rank)))
                .unzip())
        })
        .await?;
        let (shape, items) = (summary.shape(), k + summary.edges.min(k * k));
        let work = EdgeView::memory(shape, &scope) + centrality::links_memory(shape) + items * ITEM_BYTES;
        let (graph, reservation) = self.edges_of(&job, work).await?;
        permit
            .run(move |_| {
                let _reservation = reservation;
                let label = |node| graph.labels.get(node).to_owned();
                let links = centrality::links(&graph.view(&scope), &top).into_iter();
                let links = links.map(|(source, target, edges)| Link {
                    source: label(source),
                    target: label(target),
                    edges,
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

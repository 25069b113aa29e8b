//! A ranking with its graph and its job at hand, as the library and the command line hold it.
//!
//! The service loads each of those by itself, within its memory limit, and so calls the answers' own functions.

use std::sync::{Arc, OnceLock};

use super::explanation::{self, Explanation};
use super::network::{self, Network, TopRows};
use super::node_of_job::{NodeOfJob, walk_of};
use super::times::TimeWriter;
use super::walks::{self, DrawnWalks};
use crate::centrality::walk::WalkWeights;
use crate::error::Result;
use crate::graph::TemporalGraph;
use crate::params::JobSpec;
use crate::progress::Progress;
use crate::ranking::{NodeRanking, unknown_node};

/// The most spans of time in an answer, and the most walks that are drawn at once.
pub(crate) const MOST_ITEMS: u32 = 10_000;

pub(crate) struct RankedGraph {
    graph: Arc<TemporalGraph>,
    spec: JobSpec,
    pub ranking: Arc<NodeRanking>,
    /// Kept from the first explanation or walk, so that asking about another node is quick.
    weights: OnceLock<WalkWeights>,
}

impl RankedGraph {
    /// `ranking` is what `spec` gives on `graph`.
    pub fn new(graph: Arc<TemporalGraph>, spec: JobSpec, ranking: NodeRanking) -> Self {
        Self { graph, spec, ranking: Arc::new(ranking), weights: OnceLock::new() }
    }

    pub fn explain(&self, label: &str, k: usize, buckets: u32, progress: &Progress) -> Result<Explanation> {
        self.on_node(label, progress, |of, progress| {
            Ok(explanation::explain(of, self.ranking.scores().get(of.node), k, buckets, progress)?.answer)
        })
    }

    pub fn walks(
        &self,
        label: &str,
        count: u32,
        seed: u64,
        times: TimeWriter,
        progress: &Progress,
    ) -> Result<DrawnWalks> {
        self.on_node(
            label,
            progress,
            |of, progress| Ok(walks::draw(of, count, seed, times, progress)?.answer),
        )
    }

    pub fn network(&self, k: usize, progress: &Progress) -> Result<Network> {
        let network = network::network(&self.graph, &self.spec, TopRows::of(&self.ranking, k), progress)?;
        progress.report(1.0)?;
        Ok(network.answer)
    }

    fn on_node<T>(
        &self,
        label: &str,
        progress: &Progress,
        work: impl FnOnce(NodeOfJob<'_>, &Progress) -> Result<T>,
    ) -> Result<T> {
        let walk = walk_of(&self.spec)?;
        let graph = &*self.graph;
        let node = graph.labels.find_all([label].into_iter())[0].ok_or_else(|| unknown_node(label))?;
        let edges = &self.spec.view(graph, progress)?;
        let weights = match self.weights.get() {
            Some(weights) => weights,
            None => {
                let weights = WalkWeights::new(edges, &walk, &progress.part(0.0, 0.5))?;
                self.weights.get_or_init(|| weights)
            }
        };
        let answer = work(NodeOfJob { node, graph, edges, weights }, &progress.part(0.5, 1.0))?;
        progress.report(1.0)?;
        Ok(answer)
    }
}

//! The public interface: read a graph, compute a measure, rank the scores.
//!
//! Options and parameters go by the names and values that they have over HTTP.

use std::io::Read;
use std::sync::Arc;

use crate::error::Error;
use crate::graph::{Graph, Summary};
use crate::ingest::{self, Limits, ReadOptions, Reading};
use crate::params::{JobParams, Plan};
use crate::progress::Progress;
use crate::{centrality, ranking};

/// The nodes of a graph in order of score.
pub struct Ranking(ranking::Ranking);

/// A node's place in a [`Ranking`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedNode {
    /// From 1. Equal scores share a rank.
    pub rank: u64,
    /// The node's label.
    pub node: String,
    /// `None` where the score lies outside the range of a double.
    pub score: Option<f64>,
    /// `None` for a score of 0.
    pub log10_score: Option<f64>,
}

impl Graph {
    /// Reads a file of any supported format, with upload options such as `("directed", "false")`.
    ///
    /// # Errors
    /// If an option is invalid, a row is bad, or the file has more than one reading.
    pub fn read(file: impl Read + Send, options: &[(&str, &str)]) -> Result<Self, Error> {
        let mut parsed = ReadOptions::default();
        options.iter().try_for_each(|(name, value)| parsed.set(name, value))?;
        Ok(read_unlimited(file, &parsed)?.graph)
    }

    /// Ranks the nodes, with job parameters such as `("alpha", "0.01")`.
    ///
    /// # Errors
    /// If a parameter is invalid or has no effect, or if the walks diverge.
    pub fn rank(&self, parameters: &[(&str, &str)]) -> Result<Ranking, Error> {
        let mut params = JobParams::default();
        parameters.iter().try_for_each(|(name, value)| params.set(name, value))?;
        let plan = plan_once(&params, &Summary::of(self))?;
        Ok(Ranking(rank_once(self, &plan, &Progress::default())?))
    }
}

impl Ranking {
    /// The first `k` nodes. Those with equal scores are listed by label.
    pub fn top(&self, k: usize) -> Vec<RankedNode> {
        let rows = self.0.page(0, k).into_iter().map(|(node, rank)| self.0.row(node, rank));
        rows.map(|row| RankedNode {
            rank: row.rank,
            node: row.node,
            score: row.score,
            log10_score: row.log10_score,
        })
        .collect()
    }
}

/// Reads a file of the caller's own, which needs no limit on its size.
pub(crate) fn read_unlimited(file: impl Read + Send, options: &ReadOptions) -> Result<Reading, Error> {
    let (spool_dir, progress) = (std::env::temp_dir(), Progress::default());
    let limits =
        Limits { max_bytes: u64::MAX, spool_dir: &spool_dir, progress: &progress, reserve: &|_| Ok(()) };
    ingest::read(file, options, &limits)
}

/// Plans a single ranking, which has nowhere to put a timeline.
pub(crate) fn plan_once(params: &JobParams, graph: &Summary) -> Result<Plan, Error> {
    if params.get("window").is_some() {
        let detail = "window needs a stored job, which has a timeline. For one window, use from and to.";
        return Err(Error::parameter("window", detail));
    }
    Plan::settle(params, graph)
}

pub(crate) fn rank_once(graph: &Graph, plan: &Plan, progress: &Progress) -> Result<ranking::Ranking, Error> {
    let outcome = centrality::compute(&graph.view(&plan.scope), &plan.measure, progress)?;
    Ok(ranking::Ranking::new(Arc::clone(&graph.labels), outcome.scores))
}

//! Runs a job: from a graph and a [`JobSpec`] to a ranking.

use super::{NodeRanking, timeline};
use crate::centrality;
use crate::error::Result;
use crate::graph::{Summary, TemporalGraph};
use crate::params::JobSpec;
use crate::progress::Progress;

/// The ranking of the job's whole stretch of time, without its timeline.
pub(crate) fn rank(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<NodeRanking> {
    let outcome = centrality::compute(&spec.view(graph, progress)?, &spec.measure, progress)?;
    Ok(NodeRanking::of(graph.nodes(), outcome.scores))
}

/// The most bytes that a job takes beside its graph, its timeline included.
pub(crate) fn job_memory(spec: &JobSpec, graph: &Summary) -> Result<u64> {
    let timeline = spec.windows.map_or(Ok(0), |windows| timeline::memory(&windows, &spec.scope, graph))?;
    Ok(spec.view_memory(graph) + centrality::memory(graph.shape(), &spec.scope, &spec.measure) + timeline)
}

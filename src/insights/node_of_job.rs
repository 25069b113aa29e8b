//! What explaining a node and drawing its walks share: the job's edges, and the weights of its walks.

use crate::centrality::walk::WalkWeights;
use crate::centrality::{self, Measure, Walk};
use crate::error::{Error, Result};
use crate::graph::{EdgeView, NodeId, Summary, TemporalGraph};
use crate::params::{JobSpec, Method};

/// At a hub, the work takes about this many times as long as the job.
const SWEEPS_PER_JOB: f64 = 3.0;

/// One node of a finished `temporal_walk` job.
#[derive(Clone, Copy)]
pub(crate) struct NodeOfJob<'a> {
    pub node: NodeId,
    pub graph: &'a TemporalGraph,
    /// The job's view of the graph.
    pub edges: &'a EdgeView<'a>,
    /// They serve every node of the job, so a caller may keep them.
    pub weights: &'a WalkWeights,
}

/// Fails for a job of another measure.
pub(crate) fn walk_of(spec: &JobSpec) -> Result<Walk> {
    let Method::Centrality(Measure::TemporalWalk(walk)) = spec.method else {
        let detail =
            "Only the measure temporal_walk has explanations and walks. Rank the graph by that measure.";
        return Err(Error::invalid_parameter("measure", detail));
    };
    Ok(walk)
}

/// For an explanation or for walks, the weights included.
pub(crate) fn seconds(spec: &JobSpec, graph: &Summary, walk: Walk) -> f64 {
    SWEEPS_PER_JOB * centrality::seconds(graph.shape(), &spec.scope, &Measure::TemporalWalk(walk))
}

/// The node's edges in the whole graph, in and out. The memory of its explanation and its walks grows with them.
pub(crate) fn degree(graph: &TemporalGraph, node: NodeId) -> u64 {
    let count = |ends: &[NodeId]| ends.iter().filter(|&&end| end == node).count() as u64;
    count(&graph.edges.sources) + count(&graph.edges.targets)
}

//! Scores the nodes by a job's measure or simulation. That is the first step of a job, and all that a plan's rival needs.

use super::simulate;
use crate::centrality::{self, Algorithm};
use crate::error::Result;
use crate::graph::{RestrictedGraph, Scores, Summary, TemporalGraph};
use crate::params::{JobSpec, Method};
use crate::progress::Progress;
use crate::spread::{ContactNetwork, SimulationSummary, Simulator};

/// The scores, and the small figures that come with them.
pub(super) struct Scored {
    pub scores: Scores,
    /// These three are as in [`centrality::Outcome`].
    pub algorithm: Option<Algorithm>,
    pub iterations: Option<u32>,
    pub estimate: bool,
    pub simulation: Option<SimulationSummary>,
}

impl Scored {
    pub fn simulated(chances: Vec<f64>, summary: SimulationSummary) -> Self {
        Self {
            scores: Scores::Plain(chances),
            algorithm: None,
            iterations: None,
            estimate: true,
            simulation: Some(summary),
        }
    }
}

pub(super) fn score(graph: &RestrictedGraph<'_>, spec: &JobSpec, progress: &Progress) -> Result<Scored> {
    match &spec.method {
        Method::Centrality(measure) => {
            let centrality::Outcome { scores, algorithm, iterations, estimate } =
                centrality::compute(&graph.view(&spec.scope, progress)?, measure, progress)?;
            Ok(Scored { scores, algorithm, iterations, estimate, simulation: None })
        }
        Method::Simulation(params) => {
            let network = ContactNetwork::of(graph, &spec.scope, params, progress)?;
            let (finding, running) = simulate::split_progress(params, progress);
            let (chances, summary) = simulate::simulator(&network, "", &finding)?.chances(&running)?;
            Ok(Scored::simulated(chances, summary))
        }
    }
}

/// Whether [`check`] can fail on this graph.
pub(super) fn needs_check(spec: &JobSpec, graph: &Summary) -> bool {
    match &spec.method {
        Method::Centrality(measure) => centrality::may_cost_too_much(graph.shape(), &spec.scope, measure),
        Method::Simulation(_) => false,
    }
}

/// Fails at once where [`score`] would refuse a job for the time that it takes.
pub(super) fn check(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<()> {
    match &spec.method {
        Method::Centrality(measure) => {
            centrality::check_cost(&spec.view(graph, progress)?, measure, progress)
        }
        Method::Simulation(_) => Ok(()),
    }
}

/// The most bytes that [`score`] takes beside the graph.
pub(super) fn memory(spec: &JobSpec, graph: &Summary) -> u64 {
    let method = match &spec.method {
        Method::Centrality(measure) => centrality::memory(graph.shape(), &spec.scope, measure),
        Method::Simulation(params) => Simulator::memory(graph.shape(), &spec.scope, params),
    };
    spec.view_memory(graph) + method
}

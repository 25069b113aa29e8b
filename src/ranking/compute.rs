//! Runs a job: from a graph and a [`JobSpec`] to a ranking, and a plan if it has a goal.

use super::plan::{self, PlanOutput};
use super::{NodeRanking, STREAM_BYTES, StoredTimeline, simulate, timeline};
use crate::centrality::{self, Algorithm};
use crate::error::{Error, Result};
use crate::graph::{Scores, Summary, TemporalGraph};
use crate::params::{JobSpec, Method};
use crate::progress::Progress;
use crate::spread::{ContactNetwork, SimulationParams, SimulationSummary, Simulator, Transmission};

/// All that a job finds, but for its timeline.
pub(crate) struct Findings {
    pub ranking: NodeRanking,
    /// These three are as in [`centrality::Outcome`].
    pub algorithm: Option<Algorithm>,
    pub iterations: Option<u32>,
    pub estimate: bool,
    pub simulation: Option<SimulationSummary>,
    pub plan: Option<PlanOutput>,
}

impl Findings {
    /// How the windows of the job are scored. All take the chance that `auto` found for the whole, so that they compare.
    pub fn window_method(&self, spec: &JobSpec) -> Method {
        match (spec.method, &self.simulation) {
            (Method::Simulation(params), Some(found)) => Method::Simulation(SimulationParams {
                transmission: Transmission::Given(found.transmission),
                ..params
            }),
            (method, _) => method,
        }
    }

    /// For a job with a goal.
    pub fn into_plan(self) -> Result<PlanOutput> {
        self.plan.ok_or_else(|| Error::internal("A job with a goal made no plan."))
    }
}

pub(crate) fn run(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<Findings> {
    let restricted = spec.restrictions.on(graph)?;
    let params = match &spec.method {
        Method::Centrality(measure) => {
            let centrality::Outcome { scores, algorithm, iterations, estimate } =
                centrality::compute(&restricted.view(&spec.scope, progress)?, measure, progress)?;
            let ranking = NodeRanking::of(graph.nodes(), scores);
            return Ok(Findings { ranking, algorithm, iterations, estimate, simulation: None, plan: None });
        }
        Method::Simulation(params) => params,
    };
    let (chances, summary, plan) = match &spec.plan {
        Some(plan) => {
            let (chances, summary, plan) = plan::make(&restricted, &spec.scope, params, plan, progress)?;
            (chances, summary, Some(plan))
        }
        None => {
            let network = ContactNetwork::of(&restricted, &spec.scope, params, progress)?;
            let (finding, running) = simulate::split_progress(params, progress);
            let (chances, summary) = simulate::simulator(&network, "", &finding)?.chances(&running)?;
            (chances, summary, None)
        }
    };
    progress.report(1.0)?;
    let ranking = NodeRanking::of(graph.nodes(), Scores::Plain(chances));
    Ok(Findings {
        ranking,
        algorithm: None,
        iterations: None,
        estimate: true,
        simulation: Some(summary),
        plan,
    })
}

/// Whether [`check`] can fail on this graph.
pub(crate) fn needs_check(spec: &JobSpec, graph: &Summary) -> bool {
    match &spec.method {
        Method::Centrality(measure) => centrality::may_cost_too_much(graph.shape(), &spec.scope, measure),
        Method::Simulation(_) => spec.plan.as_ref().is_some_and(|plan| plan::needs_check(plan, graph)),
    }
}

/// Fails at once where [`run`] would refuse a job for the time that it takes, or a backtest for an empty side.
pub(crate) fn check(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<()> {
    match (&spec.method, &spec.plan) {
        (Method::Centrality(measure), _) => {
            centrality::check_cost(&spec.view(graph, progress)?, measure, progress)
        }
        (Method::Simulation(_), Some(plan)) => {
            plan::check(&spec.restrictions.on(graph)?, &spec.scope, plan, progress)
        }
        (Method::Simulation(_), None) => Ok(()),
    }
}

/// The most bytes that a job takes beside its graph, its timeline or plan included.
pub(crate) fn job_memory(spec: &JobSpec, graph: &Summary) -> Result<u64> {
    let timeline = spec.windows.map_or(Ok(0), |windows| timeline::memory(&windows, &spec.scope, graph))?;
    let scoring = spec.view_memory(graph)
        + match &spec.method {
            Method::Centrality(measure) => centrality::memory(graph.shape(), &spec.scope, measure),
            Method::Simulation(params) => {
                let renumbered =
                    spec.windows.map_or(0, |_| simulate::window_memory(graph.shape(), &spec.scope));
                Simulator::memory(graph.shape(), &spec.scope, params) + renumbered
            }
        };
    spec.plan.as_ref().map_or(Ok(scoring + timeline), |plan| plan::memory(plan, scoring, graph))
}

/// The most bytes that reading all of a job's result takes, with no graph in memory.
pub(crate) fn reading_memory(spec: &JobSpec, graph: &Summary) -> Result<u64> {
    let may_be_wide = matches!(&spec.method, Method::Centrality(measure) if measure.walks().is_some() || spec.scope.weighted);
    let timeline =
        spec.windows.map_or(Ok(0), |windows| StoredTimeline::memory(&windows, &spec.scope, graph))?;
    let all_rows = NodeRanking::page_memory(graph.nodes, graph.nodes);
    Ok(graph.node_bytes()
        + NodeRanking::memory(graph.nodes, may_be_wide)
        + timeline.max(all_rows)
        + STREAM_BYTES)
}

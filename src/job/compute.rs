//! Computes a job, checks it beforehand, and estimates its memory.

use super::findings::Findings;
use super::outputs::Outputs;
use super::scoring::{self, Scored};
use super::timeline::{self, StoredTimeline};
use super::{notes, plan, simulate};
use crate::error::Result;
use crate::graph::{Summary, TemporalGraph};
use crate::params::{JobSpec, Method};
use crate::progress::Progress;
use crate::ranking::{NodeRanking, STREAM_BYTES};
use crate::spread::{SimulationParams, SimulationSummary, Transmission};

/// In a job with windows, the share of the progress that ranking the whole period stands for.
const WHOLE_PERIOD_SHARE: f64 = 0.3;

pub(crate) fn compute(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<Findings> {
    find(graph, spec, progress).map_err(|error| spec.fit_fixes(error))
}

fn find(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<Findings> {
    let restricted = spec.restrictions.on(graph)?;
    let share = if spec.windows.is_some() { WHOLE_PERIOD_SHARE } else { 1.0 };
    let of_whole = progress.part(0.0, share);
    let mut outputs = Outputs::default();
    let scored = match (&spec.method, &spec.plan) {
        (Method::Simulation(params), Some(plan)) => {
            let (scored, plan) = plan::make(&restricted, &spec.scope, params, plan, &of_whole)?;
            outputs.add(plan);
            scored
        }
        _ => scoring::score(&restricted, spec, &of_whole)?,
    };
    let Scored { scores, algorithm, iterations, estimate, simulation } = scored;
    if let Some(windows) = &spec.windows {
        let method = window_method(spec.method, simulation.as_ref());
        let of_windows = progress.part(share, 1.0);
        outputs.add(timeline::rank_windows(&restricted, &spec.scope, &method, windows, &of_windows)?);
    }
    let ranking = NodeRanking::of(graph.nodes(), scores);
    let notes = notes::notes(&restricted, spec, &ranking, progress)?;
    progress.report(1.0)?;
    Ok(Findings { ranking, algorithm, iterations, estimate, simulation, outputs, notes })
}

/// Every window takes the chance that `auto` found for the whole period, so that the windows can be compared.
fn window_method(method: Method, whole: Option<&SimulationSummary>) -> Method {
    match (method, whole) {
        (Method::Simulation(params), Some(whole)) => Method::Simulation(SimulationParams {
            transmission: Transmission::Given(whole.transmission),
            ..params
        }),
        (method, _) => method,
    }
}

/// Whether [`check`] can fail on this graph.
pub(crate) fn needs_check(spec: &JobSpec, graph: &Summary) -> bool {
    match &spec.plan {
        Some(plan) => plan::needs_check(plan, graph),
        None => scoring::needs_check(spec, graph),
    }
}

/// Fails at once where [`compute`] would refuse a job for the time that it takes, or a backtest for an empty side.
pub(crate) fn check(graph: &TemporalGraph, spec: &JobSpec, progress: &Progress) -> Result<()> {
    let checked = match &spec.plan {
        Some(plan) => plan::check(&spec.restrictions.on(graph)?, &spec.scope, plan, progress),
        None => scoring::check(graph, spec, progress),
    };
    checked.map_err(|error| spec.fit_fixes(error))
}

/// The most bytes that a job takes beside its graph, its timeline or plan included.
pub(crate) fn memory(spec: &JobSpec, graph: &Summary) -> Result<u64> {
    let scoring = scoring::memory(spec, graph);
    if let Some(plan) = &spec.plan {
        return Ok(plan::memory(plan, scoring, graph));
    }
    let Some(windows) = &spec.windows else { return Ok(scoring) };
    let renumbered = match spec.method {
        Method::Centrality(_) => 0,
        Method::Simulation(_) => simulate::window_memory(graph.shape(), &spec.scope),
    };
    Ok(scoring + renumbered + timeline::memory(windows, &spec.scope, graph)?)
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

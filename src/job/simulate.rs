//! Runs the simulation of a job, or of one of its windows.

use crate::centrality::Renumbering;
use crate::error::{Error, Fix, Result};
use crate::graph::{EdgeView, NodeId, RestrictedGraph, Scope, Scores, Shape};
use crate::progress::Progress;
use crate::spread::{ContactNetwork, Population, SimulationParams, Simulator, Transmission};

/// The progress of finding the chance of transmission, and of what follows.
pub(super) fn split_progress(params: &SimulationParams, progress: &Progress) -> (Progress, Progress) {
    /// Finding it takes about as long as this many runs.
    const RUNS_TO_FIND: f64 = 20_000.0;
    let share = match params.transmission {
        Transmission::Auto => RUNS_TO_FIND / (RUNS_TO_FIND + f64::from(params.runs)),
        Transmission::Given(_) => 0.0,
    };
    (progress.part(0.0, share), progress.part(share, 1.0))
}

/// Fails if the chance is `auto` and nothing can spread. `when` then tells the edges apart, if a job has two sets.
pub(super) fn simulator<'a>(
    network: &'a ContactNetwork,
    when: &str,
    progress: &Progress,
) -> Result<Simulator<'a>> {
    Simulator::new(network, progress)?.ok_or_else(|| {
        let detail = format!(
            "Nothing can spread{when}: even at transmission 1, no run reaches a node beyond those that it starts at. \
             Check that from_nodes have edges out, that infectious_for is not too short, and that from, to, exclude \
             and the weights leave any edges."
        );
        let limits = ["from_nodes", "infectious_for", "from", "to", "last", "exclude", "min_weight", "choose_until"];
        let fix = Fix::without("Let it start anywhere, and spread over every edge", limits);
        Error::invalid_parameter("transmission", detail).with_fixes([fix])
    })
}

/// What [`window`] takes beyond a simulation and one renumbered view.
pub(super) fn window_memory(shape: Shape, scope: &Scope) -> u64 {
    EdgeView::memory(shape, scope) + Renumbering::memory(shape)
}

/// The chances in the window whose kept `edges` these are, among only its own nodes, the known cases and `padding`.
/// Also returns those nodes.  Its chance of transmission is given.
pub(super) fn window(
    graph: &RestrictedGraph<'_>,
    edges: &EdgeView<'_>,
    params: &SimulationParams,
    (renumbering, padding): (&mut Renumbering, &[NodeId]),
    progress: &Progress,
) -> Result<(Scores, Vec<NodeId>)> {
    let cases = graph.start_nodes().into_iter().flat_map(|cases| cases.iter());
    let extra: Vec<NodeId> = cases.chain(padding.iter().copied()).collect();
    let all = graph.graph.view(&edges.scope);
    let (all, nodes) = renumbering.apply(&all, &extra, progress)?;
    let (kept, _) = renumbering.apply(edges, &nodes, progress)?;
    let excluded = graph.exclude().map(|excluded| excluded.renumbered(&nodes));
    let population = Population::new(&all, kept.walk_ends.from.as_deref(), excluded, progress)?;
    let network = ContactNetwork::new(&kept, population, params, progress)?;
    Ok((Scores::Plain(simulator(&network, "", progress)?.chances(progress)?.0), nodes))
}

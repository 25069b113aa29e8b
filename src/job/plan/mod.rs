//! Makes a job's plan: lets each rival pick, chooses the plan's own nodes, and simulates them all.

mod output;
mod rivals;
#[cfg(test)]
mod tests;

use super::scoring::{self, Scored};
use super::simulate;
use crate::error::{Error, Fix, Result};
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId, RestrictedGraph, Scope, Summary};
use crate::params::{PLAN_NAME, PlanSpec, Rival, RivalPicks};
use crate::progress::Progress;
use crate::ranking::NodeRanking;
use crate::spread::{self, ContactNetwork, SimulationParams};
pub(crate) use output::{PlanOutput, StrategyOutput};
use rivals::Picker;

/// The job's simulation on `scope`, and its plan.
pub(super) fn make(
    graph: &RestrictedGraph<'_>,
    scope: &Scope,
    params: &SimulationParams,
    spec: &PlanSpec,
    progress: &Progress,
) -> Result<(Scored, PlanOutput)> {
    let &PlanSpec { goal, picks, .. } = spec;
    let part = |from, to| progress.part(from, to);
    check_sides(graph, scope, spec, progress)?;
    let picker = Picker::new(graph, spec)?;
    let (defaults, left_out) = picker.defaults(&spec.defaults, &part(0.0, 0.02))?;

    let rankings: Vec<_> =
        defaults.iter().filter(|(rival, _)| rival.job().is_some()).map(|(_, nodes)| nodes.clone()).collect();
    let (mut rivals, mut notes) = match &spec.rivals {
        Some(rivals) => (picker.given(rivals, &part(0.02, 0.05))?, Vec::new()),
        None => (defaults, left_out),
    };

    let mut network = ContactNetwork::of(graph, &spec.choosing, params, progress)?;
    for (_, nodes) in rivals.iter_mut().filter(|(rival, _)| matches!(rival.picks, RivalPicks::Random)) {
        *nodes = picker.first_allowed(spread::plan::random_order(&network));
    }
    let before = if spec.choose_until.is_some() { " before choose_until" } else { "" };
    let mut simulator = simulate::simulator(&network, before, &part(0.05, 0.1))?;
    let chosen = spread::plan::choose(&simulator, goal, picks, &rankings, picker.barred, &part(0.1, 0.7))?;
    if spec.choose_until.is_some() {
        drop(simulator);
        drop(network);
        network = ContactNetwork::of(graph, scope, params, progress)?;
        simulator = simulate::simulator(&network, " from choose_until on", &part(0.7, 0.75))?;
    }

    if graph.start_nodes().is_some_and(|cases| chosen.iter().any(|&node| cases.has(node))) {
        notes.push(
            "The plan picks nodes of from_nodes. To plan among the others, set pick_from_nodes to false."
                .into(),
        );
    }
    let (chances, summary) = simulator.chances(&part(0.75, 0.8))?;
    let (rivals, lists): (Vec<_>, Vec<_>) = [(None, chosen)]
        .into_iter()
        .chain(rivals.into_iter().map(|(rival, nodes)| (Some(rival), nodes)))
        .unzip();
    let curves = spread::plan::curves(&simulator, goal, picks, &lists, &part(0.8, 1.0))?;
    let strategy = |((rival, nodes), curve): ((Option<&Rival>, Vec<NodeId>), _)| {
        Ok(StrategyOutput {
            name: rival.map_or(PLAN_NAME, |rival| &rival.name).into(),
            params: rival.and_then(Rival::job).map(|job| job.params.to_json()).transpose()?,
            nodes: nodes.into_iter().map(|node| graph.graph.labels.get(node).into()).collect(),
            curve,
        })
    };
    let strategies = rivals.into_iter().zip(lists).zip(curves).map(strategy).collect::<Result<_>>()?;
    notes.extend(
        spec.rivals.as_ref().unwrap_or(&spec.defaults).iter().filter_map(|rival| caveat(rival, picks)),
    );
    let plan = PlanOutput::new(spec, graph.graph.clock, &summary, strategies, notes);
    Ok((Scored::simulated(chances, summary), plan))
}

fn caveat(Rival { name, picks }: &Rival, count: usize) -> Option<String> {
    match picks {
        RivalPicks::Random => Some(format!("{name} is one draw, and another seed draws other nodes.")),
        RivalPicks::Labels(labels) if labels.len() > count => {
            Some(format!("{name} lists {} nodes, of which it picks the first {count}.", labels.len()))
        }
        RivalPicks::Labels(_) | RivalPicks::Ranking(_) => None,
    }
}

/// Refuses a plan that has no edges to be chosen on, or none to be judged on.
fn check_sides(
    graph: &RestrictedGraph<'_>,
    scope: &Scope,
    spec: &PlanSpec,
    progress: &Progress,
) -> Result<()> {
    let Some(split) = spec.choose_until else {
        let detail = "This job keeps no edge, so there is nothing to plan on. Check from, to, last, exclude and min_weight.";
        return if graph.view(scope, progress)?.len() == 0 {
            let fix = Fix::without("Keep every edge", ["from", "to", "last", "exclude", "min_weight"]);
            Err(Error::invalid_parameter("goal", detail).with_fixes([fix]))
        } else {
            Ok(())
        };
    };
    [(&spec.choosing, false), (scope, true)].into_iter().try_for_each(|(side, is_later)| {
        if graph.view(side, progress)?.len() == 0 {
            Err(PlanSpec::empty_side(&graph.graph.clock.show(split), is_later))
        } else {
            Ok(())
        }
    })
}

/// Whether [`check`] can fail on this graph.
pub(super) fn needs_check(spec: &PlanSpec, graph: &Summary) -> bool {
    let mut jobs = spec.rivals.iter().flatten().filter_map(Rival::job);
    spec.choose_until.is_some() || jobs.any(|job| scoring::needs_check(job, graph))
}

/// Refuses a backtest with an empty side, and a rival that would take too long.
pub(super) fn check(
    graph: &RestrictedGraph<'_>,
    scope: &Scope,
    spec: &PlanSpec,
    progress: &Progress,
) -> Result<()> {
    check_sides(graph, scope, spec, progress)?;
    spec.rivals.iter().flatten().try_for_each(|rival| {
        let checked = rival.job().map_or(Ok(()), |job| scoring::check(graph.graph, job, progress));
        checked.map_err(|error| Rival::blame(&rival.name, error))
    })
}

/// The most bytes that [`make`] takes, if the job's simulation alone takes `simulation`. The rivals rank first, in turn.
pub(super) fn memory(spec: &PlanSpec, simulation: u64, graph: &Summary) -> u64 {
    let picks = spec.picks as u64;
    let rivals = || spec.defaults.iter().chain(spec.rivals.iter().flatten());
    let choosing = EdgeView::memory(graph.shape(), &spec.choosing);
    let mut most = simulation + choosing + spread::plan::memory(graph.nodes, spec.goal, picks);
    for job in rivals().filter_map(Rival::job) {
        most = most.max(scoring::memory(job, graph) + NodeRanking::memory(graph.nodes, true));
    }
    let all_picks = (1 + rivals().count() as u64) * picks;
    most + bytes_of::<[NodeId; 3]>(all_picks) + PlanOutput::memory(spec.most_nodes(), graph)
}

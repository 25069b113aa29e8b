//! About how long a job takes, from its parameters and its graph's counts alone.
//!
//! It only tells quick work from slow, so a factor of a few does not matter. In doubt it is too high.

use crate::centrality;
use crate::graph::{Scope, Shape, Summary};
use crate::params::{JobSpec, Method};
use crate::spread::{SimulationParams, Transmission};

/// Loading and viewing an edge, ranking a node, and setting a window up.
const EDGE_SECONDS: f64 = 10e-9;
const NODE_SECONDS: f64 = 20e-9;
const WINDOW_SECONDS: f64 = 20e-6;

/// On one core.
pub(crate) fn seconds(spec: &JobSpec, graph: &Summary) -> f64 {
    let scoring = match &spec.method {
        Method::Centrality(measure) => centrality::seconds(graph.shape(), &spec.scope, measure),
        Method::Simulation(params) => {
            simulation_seconds(graph.shape(), &spec.scope, params, spec.plan.as_ref().map(|plan| plan.picks))
        }
    };
    let once = scoring + EDGE_SECONDS * graph.edges as f64 + NODE_SECONDS * graph.nodes as f64;
    let timeline = spec.windows.map_or(0.0, |windows| {
        let count = windows.count_in(&spec.scope, graph).unwrap_or(0) as f64;
        let overlap = (windows.window.to_f64() / windows.step.to_f64()).clamp(1.0, count.max(1.0));
        // A simulation makes all its runs in every window.
        let repeats = if matches!(spec.method, Method::Simulation(_)) { count } else { overlap };
        repeats * once
            + count * (WINDOW_SECONDS + 10.0 * NODE_SECONDS * graph.nodes.min(windows.keep.into()) as f64)
    });
    let rivals = spec.plan.iter().flat_map(|plan| plan.defaults.iter().chain(plan.rivals.iter().flatten()));
    once + timeline + rivals.filter_map(|rival| rival.job()).map(|job| seconds(job, graph)).sum::<f64>()
}

fn simulation_seconds(shape: Shape, scope: &Scope, params: &SimulationParams, picks: Option<usize>) -> f64 {
    const RUN_SECONDS: f64 = 50e-9;
    const HIT_SECONDS: f64 = 5e-9;
    /// The runs that finding the chance takes, and that a plan takes for each of its own and each pick.
    const AUTO_RUNS: f64 = 1e5;
    const PLAN_FACTOR: f64 = 10.0;
    let (chance, finding) = match params.transmission {
        Transmission::Given(chance) => (if scope.weighted { 1.0 } else { chance }, 0.0),
        Transmission::Auto => (1.0, AUTO_RUNS),
    };
    let runs = finding + f64::from(params.runs) * picks.map_or(1.0, |picks| PLAN_FACTOR * (1 + picks) as f64);
    let hits = chance * shape.arcs(scope) as f64;
    runs * (RUN_SECONDS + HIT_SECONDS * hits + NODE_SECONDS * hits.min(shape.nodes as f64))
}

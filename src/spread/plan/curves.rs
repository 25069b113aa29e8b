//! How many nodes are reached with the first few picks of each strategy.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::objective::Curve;
use super::objectives::objectives;
use crate::error::Result;
use crate::graph::NodeId;
use crate::progress::Progress;
use crate::spread::model::Goal;
use crate::spread::random::{Purpose, Series};
use crate::spread::runs;
use crate::spread::simulator::Simulator;
use crate::spread::tally::Tally;

const MAX_POINTS: usize = 12;

/// What a strategy achieves with its first few nodes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct CurvePoint {
    /// How many of its nodes are used.
    #[schema(example = 10)]
    pub picks: u32,
    /// The mean number of nodes reached; under `watch`, by the time of the alarm.
    #[schema(example = 42.5)]
    pub reached: f64,
    /// The standard error of that mean.
    #[schema(example = 0.35)]
    pub error: f64,
}

/// The curve of each strategy, which has up to `picks` distinct nodes. All use the runs that
/// [`Simulator::chances`] does, and none of those helps to choose a plan.
pub(crate) fn curves(
    simulator: &Simulator<'_>,
    goal: Goal,
    picks: usize,
    strategies: &[Vec<NodeId>],
    progress: &Progress,
) -> Result<Vec<Vec<CurvePoint>>> {
    // Strategies often agree, and then share a curve.
    let mut empty: Vec<Curve<'_>> = Vec::new();
    let mut index_of = |nodes| {
        empty.iter().position(|curve| curve.nodes == nodes).unwrap_or_else(|| {
            empty.push(Curve {
                nodes,
                points: points(picks, nodes.len()).map(|picks| (picks, Tally::default())).collect(),
            });
            empty.len() - 1
        })
    };
    let indices: Vec<usize> = strategies.iter().map(|nodes| index_of(nodes.as_slice())).collect();

    let params = simulator.network.params;
    let series = Series::new(params.seed, Purpose::Report);
    let mut workers: Vec<_> = objectives(simulator, goal, progress)
        .into_iter()
        .map(|objective| (objective, empty.clone()))
        .collect();
    runs::each(&mut workers, 0..params.runs.into(), progress, |(objective, curves), number| {
        objective.extend_curves(series.run(number), curves)
    })?;
    let point = |curve: usize, index: usize| {
        let tally: Tally = workers.iter().map(|(_, curves)| curves[curve].points[index].1).sum();
        CurvePoint { picks: empty[curve].points[index].0 as u32, reached: tally.mean(), error: tally.error() }
    };
    let curve = |curve: usize| (0..empty[curve].points.len()).map(|index| point(curve, index)).collect();
    Ok(indices.into_iter().map(curve).collect())
}

/// Numbers spread evenly from 0 to `picks`, and cut off at `available`.
fn points(picks: usize, available: usize) -> impl Iterator<Item = usize> {
    let steps = picks.clamp(1, MAX_POINTS - 1);
    let evenly = (0..steps).map(move |step| (step * picks + steps / 2) / steps);
    evenly.filter(move |&count| count < available).chain([available])
}

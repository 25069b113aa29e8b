//! Refuses an alpha at which the walks within one time weigh infinitely much.

use super::graph::BlockGraph;
use super::radius;
use crate::centrality::walk::arcs::TimeDirection;
use crate::error::{Code, Error, Result};
use crate::graph::{EdgeView, TransitionTicks};
use crate::progress::Progress;

/// α·ρ counts as 1 from this far below it, so that rounding cannot hide an exact 1.
const MARGIN: f64 = 1e-10;

/// A later time is named only if its radius is larger by this share.
const TIE: f64 = 1e-9;

/// `max_alpha` is within these shares of the limit, which leave room for the error of the radius.
const SUGGESTED: [f64; 2] = [0.99915, 0.9996];

/// The component with the largest spectral radius so far.
struct CyclicComponent {
    radius: f64,
    nodes: usize,
    time: i64,
}

pub(in crate::centrality::walk) fn check(
    edges: &EdgeView<'_>,
    alpha: f64,
    progress: &Progress,
) -> Result<()> {
    let mut threshold = (1.0 - MARGIN) / alpha;
    let mut worst = None;
    let mut graph = BlockGraph::default();
    for (time, run) in edges.runs() {
        progress.check()?;
        // The radius is at most the largest degree, which is at most the number of edges.
        if (run.len() as f64) < threshold {
            continue;
        }
        graph.load(edges, run, TimeDirection::Forward, progress)?;
        if graph.degrees(progress)?.into_iter().all(|degree| f64::from(degree) < threshold) {
            continue;
        }
        graph.matrix(progress)?.components(progress, |members, inner| -> Result<()> {
            if let Some(radius) = radius::at_least(inner, threshold, progress)? {
                threshold = radius * (1.0 + TIE);
                worst = Some(CyclicComponent { radius, nodes: members.len(), time });
            }
            Ok(())
        })?;
    }
    worst.map_or(Ok(()), |component| Err(diverges(edges, alpha, &component)))
}

fn diverges(edges: &EdgeView<'_>, alpha: f64, component: &CyclicComponent) -> Error {
    let (time, nodes) = (edges.clock.time(component.time), component.nodes);
    let max_alpha = shortest_decimal(SUGGESTED.map(|share| share / component.radius));
    let cause = if matches!(edges.transition_ticks(), TransitionTicks::Own(_)) {
        "transition times of 0"
    } else {
        "delta 0"
    };
    let verdict = if alpha * component.radius < 1.0 - MARGIN / 2.0 {
        "is on the verge of diverging"
    } else {
        "diverges"
    };
    let detail = format!(
        "alpha {alpha} {verdict}: with {cause}, walks can circle for ever among {nodes} nodes at time {time}. \
         Use alpha up to {max_alpha}, a delta above 0, or max_length."
    );
    Error::new(Code::Diverges, detail)
        .with(|fault| (fault.time, fault.max_alpha) = (Some(time), Some(max_alpha)))
}

/// The smallest of the numbers from `low` to `high` that have the fewest decimal places.
fn shortest_decimal([low, high]: [f64; 2]) -> f64 {
    let mut rounded_up = (0..=22).map(|places| 10f64.powi(places)).map(|scale| (low * scale).ceil() / scale);
    rounded_up.find(|&value| value <= high).unwrap_or(low)
}

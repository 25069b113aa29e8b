//! Refuses an alpha at which the walks within one time weigh infinitely much.

use super::graph::BlockGraph;
use super::radius;
use crate::centrality::walk::order::arcs::TimeDirection;
use crate::error::{Code, Error, Fix, Result};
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

pub(crate) fn check(edges: &EdgeView<'_>, alpha: f64, progress: &Progress) -> Result<()> {
    let mut threshold = (1.0 - MARGIN) / alpha;
    let mut worst = None;
    let mut graph = BlockGraph::default();
    let weights = edges.weights();
    for (time, moment) in edges.moments() {
        progress.check()?;
        // The radius is at most the largest inflow of a node, which is at most the weight of all edges.
        let total = weights.map_or(moment.len() as f64, |weights| weights[moment.clone()].iter().sum());
        if total < threshold || threshold.is_infinite() {
            continue;
        }
        graph.load(edges, moment, TimeDirection::Forward, progress)?;
        if graph.largest_inflow(weights, progress)? < threshold {
            continue;
        }
        graph.matrix(weights, progress)?.components(progress, |members, inner| -> Result<()> {
            if threshold.is_finite()
                && let Some(radius) = radius::at_least(inner, threshold, progress)?
            {
                // Only a radius beyond the range of a double ends the search.
                threshold = (radius * (1.0 + TIE)).min(f64::MAX).max(radius);
                worst = Some(CyclicComponent { radius, nodes: members.len(), time });
            }
            Ok(())
        })?;
    }
    worst.map_or(Ok(()), |component| Err(diverges(edges, alpha, &component)))
}

fn diverges(edges: &EdgeView<'_>, alpha: f64, component: &CyclicComponent) -> Error {
    let time = edges.clock.time(component.time);
    let nodes = component.nodes;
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
    let unweighted = if edges.weights().is_some() { " weighted=false," } else { "" };
    let detail = format!(
        "alpha {} {verdict}: with {cause}, walks can circle for ever among {nodes} nodes at time {}. \
         Use alpha up to {},{unweighted} a delta above 0, or max_length.",
        shown(alpha),
        edges.clock.show(time),
        shown(max_alpha)
    );
    Error::new(Code::Diverges, detail)
        .with_fix(
            format!("Use the largest alpha that converges, {}", shown(max_alpha)),
            [("alpha", max_alpha)],
        )
        .with_fixes([Fix::take_time(edges.clock)])
        .with_fix("Count only walks of up to 10 edges", [("max_length", 10)])
        .with(|fault| (fault.time, fault.max_alpha) = (Some(time), Some(max_alpha)))
}

/// The smallest of the numbers from `low` to `high` that have the fewest decimal places.
fn shortest_decimal([low, high]: [f64; 2]) -> f64 {
    let mut rounded_up = (0..=22).map(|places| 10f64.powi(places)).map(|scale| (low * scale).ceil() / scale);
    let five_digits = || format!("{:.4e}", f64::midpoint(low, high)).parse().ok();
    rounded_up.find(|&value| value <= high).or_else(five_digits).unwrap_or(low)
}

/// An alpha for a message. Large weights need one so small that its zeros would fill lines.
pub(super) fn shown(alpha: f64) -> String {
    if alpha > 0.0 && alpha < 1e-9 { format!("{alpha:e}") } else { alpha.to_string() }
}

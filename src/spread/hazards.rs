//! Draws which contacts pass the spread on, by jumping from one such *hit* to the one before.
//!
//! A contact fails with chance exp(−hazard). So from one hit to the next, the hazards add up to an exponential
//! number, and a run costs its hits and not its contacts.

use super::jumps::JumpTable;
use super::network::ContactNetwork;
use super::random::Stream;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{NodeId, Scope, Shape};
use crate::progress::Progress;

/// A contact with this hazard fails once in 10^27 times. The cap keeps a heavy contact from drowning its node's others.
const MAX_HAZARD: f64 = 64.0;

pub(super) enum Hazards {
    /// Every contact is a hit.
    Certain,
    /// All have one hazard.
    Equal(JumpTable),
    /// All have one small hazard, the inverse of this.
    Rare { contacts_per_hazard: f64 },
    /// By position: the sum over that contact and its source's later ones.
    Cumulative(Vec<f64>),
}

/// The hazard of a contact of weight 1.
pub(super) fn hazard_of(transmission: f64) -> f64 {
    -(-transmission).ln_1p()
}

impl Hazards {
    pub fn new(network: &ContactNetwork, transmission: f64, progress: &Progress) -> Result<Self> {
        let hazard = hazard_of(transmission);
        let Some(weights) = &network.weights else {
            return Ok(match hazard.is_finite() {
                true => JumpTable::new(hazard)
                    .map_or(Self::Rare { contacts_per_hazard: 1.0 / hazard }, Self::Equal),
                false => Self::Certain,
            });
        };
        let mut sums = weights.clone();
        for node in (0..network.nodes() as u32).map(NodeId) {
            progress.check()?;
            let mut sum = 0.0;
            for weight in sums[network.contacts.range(node)].iter_mut().rev() {
                sum += if *weight > 0.0 { (hazard * *weight).min(MAX_HAZARD) } else { 0.0 };
                *weight = sum;
            }
        }
        Ok(Self::Cumulative(sums))
    }

    pub fn memory(shape: Shape, scope: &Scope) -> u64 {
        if scope.weighted { bytes_of::<f64>(shape.arcs(scope)) } else { 0 }
    }

    /// One past the position of the last hit of `node` before position `end`. If there is none, the result is at
    /// most the node's first position.
    #[inline(always)]
    pub fn hit_before(&self, end: u32, node: NodeId, network: &ContactNetwork, stream: &mut Stream) -> u32 {
        match self {
            Self::Certain => end,
            Self::Equal(jumps) => end.saturating_sub(jumps.draw(stream)),
            Self::Rare { contacts_per_hazard } => {
                end.saturating_sub((stream.exponential() * contacts_per_hazard) as u32)
            }
            Self::Cumulative(sums) => {
                let positions = network.contacts.range(node);
                let (earlier, later) = sums[positions.clone()].split_at(end as usize - positions.start);
                let threshold = later.first().unwrap_or(&0.0) + stream.exponential();
                (positions.start + count_above(earlier, threshold)) as u32
            }
        }
    }
}

/// How many of the descending `sums` exceed `threshold`. It gallops from the end, where the answer usually is.
fn count_above(sums: &[f64], threshold: f64) -> usize {
    let mut end = sums.len();
    let mut step = 1;
    while step <= end && sums[end - step] <= threshold {
        end -= step;
        step *= 2;
    }
    let start = (end + 1).saturating_sub(step);
    start + sums[start..end].partition_point(|&sum| sum > threshold)
}

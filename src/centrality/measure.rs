//! What to compute, in types that hold only valid parameters.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumDiscriminants, IntoStaticStr, VariantArray, VariantNames};
use utoipa::ToSchema;

use crate::graph::Time;

/// A centrality measure with its parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(test, derive(strum::EnumCount))]
pub(crate) enum Measure {
    TemporalWalk(Walk),
    TemporalKatz(Katz),
    /// `damping` is from 0 to below 1, and `beta` from 0 to 1.
    TemporalPagerank {
        damping: f64,
        beta: f64,
    },
    TemporalCloseness,
    TemporalBetweenness(Option<Sampling>),
    InDegree,
    OutDegree,
    StaticDegree,
    StaticBetweenness(Option<Sampling>),
    StaticCloseness,
    RandomWalkBetweenness,
}

impl Measure {
    /// If it counts walks: how, and the weighting of each of its sweeps.
    pub fn walks(&self) -> Option<(Counting, Vec<Weighting>)> {
        match self {
            Self::TemporalWalk(walk) => Some((walk.counting, walk.weightings().into())),
            Self::TemporalKatz(katz) => Some((katz.counting, vec![katz.step.weighting])),
            Self::TemporalPagerank { .. }
            | Self::TemporalCloseness
            | Self::TemporalBetweenness(_)
            | Self::InDegree
            | Self::OutDegree
            | Self::StaticDegree
            | Self::StaticBetweenness(_)
            | Self::StaticCloseness
            | Self::RandomWalkBetweenness => None,
        }
    }
}

/// The weight k(w) of a wait w, with k(0) = 1: blocks and the check for divergence rely on that.
/// Lengths are in the graph's unit, from 1e-18 to 2e19.
#[derive(Clone, Copy, Debug, PartialEq, EnumDiscriminants)]
#[strum_discriminants(name(WeightingName), strum(serialize_all = "snake_case"))]
#[strum_discriminants(derive(Display, IntoStaticStr, VariantArray, VariantNames))]
pub(crate) enum Weighting {
    /// k(w) = 1
    Length,
    /// k(w) = 1 / (1 + w / time_scale)
    WaitingTime { time_scale: f64 },
    /// k(w) = 2^(−w / half_life)
    Exponential { half_life: f64 },
}

/// The paper's Φ_in or Φ_out: each step of a walk weighs `alpha` · k(wait), with `alpha` from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    pub alpha: f64,
    pub weighting: Weighting,
}

/// How walks are counted. `stream` needs every transition time above 0; `auto` is `stream` where
/// it applies and `exact` elsewhere; `approx` iterates until it is within `epsilon`.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    ToSchema,
    Display,
    IntoStaticStr,
    VariantArray,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Algorithm {
    Auto,
    Stream,
    Approx,
    Exact,
}

impl Algorithm {
    /// Whether it can count walks over edges that take no time.
    pub fn allows_non_strict(self) -> bool {
        match self {
            Self::Auto | Self::Approx | Self::Exact => true,
            Self::Stream => false,
        }
    }

    /// Whether it counts one length of walk at a time, until a tolerance is met.
    pub fn is_iterative(self) -> bool {
        match self {
            Self::Approx => true,
            Self::Auto | Self::Stream | Self::Exact => false,
        }
    }
}

/// Which walks are counted, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Counting {
    pub algorithm: Algorithm,
    /// The tolerance of an iterative algorithm, above 0. The others ignore it.
    pub epsilon: f64,
    /// Most edges in a walk, at least 1.
    pub max_length: Option<u32>,
    /// Longest wait from an arrival to the next departure, 0 or more.
    pub max_wait: Option<Time>,
    /// Whether an edge may lead to the node that the edge before it came from. If not, walks must be strict.
    pub backtracking: bool,
}

impl Counting {
    /// Whether walks may be counted one length at a time.
    pub fn is_iterative(&self) -> bool {
        self.max_length.is_some() || self.algorithm.is_iterative()
    }
}

/// Temporal walk centrality.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Walk {
    pub incoming: Step,
    pub outgoing: Step,
    /// The paper's Φ_m: weighs the wait at the node itself.
    pub middle: Weighting,
    pub counting: Counting,
}

impl Walk {
    /// The weighting of each sweep.
    pub fn weightings(&self) -> [Weighting; 3] {
        [self.incoming.weighting, self.outgoing.weighting, self.middle]
    }
}

/// Whether Katz counts the walks that end (`in`) or start (`out`) at a node.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    ToSchema,
    Display,
    IntoStaticStr,
    VariantArray,
    VariantNames,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Direction {
    In,
    Out,
}

/// Temporal Katz centrality.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Katz {
    pub step: Step,
    pub direction: Direction,
    pub counting: Counting,
}

/// Estimate betweenness from `samples` source nodes, at least 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sampling {
    pub samples: u32,
    pub seed: u64,
}

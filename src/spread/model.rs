//! What to simulate, in types that hold only valid parameters, and the figures of a simulation.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};
use strum::{Display, IntoStaticStr, VariantArray, VariantNames};
use utoipa::ToSchema;

use crate::graph::Time;

/// Each field is the job parameter of its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SimulationParams {
    pub transmission: Transmission,
    /// The mean of an exponential distribution, above 0. `None` is for ever.
    pub infectious_for: Option<Time>,
    pub start: StartTime,
    /// At least 1.
    pub runs: u32,
    pub seed: u64,
}

/// The chance that an edge of weight 1 passes the spread on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Transmission {
    /// The chance at which a run reaches a quarter as many further nodes as it does at 1.
    Auto,
    /// From 0 to 1.
    Given(f64),
}

impl fmt::Display for Transmission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Given(chance) => chance.fmt(f),
        }
    }
}

/// When a starting node is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum StartTime {
    FirstEdge,
    Random,
}

/// What a plan's nodes are for. `stop`: they are excluded. `start`: every run starts at them. `watch`: the first
/// of them to be reached raises an alarm.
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
pub(crate) enum Goal {
    Stop,
    Start,
    Watch,
}

impl Goal {
    /// By how much reaching `one` number of nodes is better than reaching the `other`.
    pub fn advantage(self, one: f64, other: f64) -> f64 {
        match self {
            Self::Start => one - other,
            Self::Stop | Self::Watch => other - one,
        }
    }

    /// Orders numbers of nodes reached.
    pub fn best_first(self, one: f64, other: f64) -> Ordering {
        0f64.total_cmp(&self.advantage(one, other))
    }
}

/// The mean size of a simulated spread.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Simulation)]
#[non_exhaustive]
pub struct SimulationSummary {
    /// The chance that was used: as given, or as `auto` found it.
    #[schema(example = 0.0085)]
    pub transmission: f64,
    /// The number of runs.
    #[schema(example = 10000)]
    pub runs: u32,
    /// The mean number of nodes that a run reaches, its starting nodes included.
    #[schema(example = 64.0)]
    pub reached: f64,
    /// The standard error of that mean; 0 after a single run.
    #[schema(example = 0.45)]
    pub error: f64,
    /// Present if nothing spread in any run, and says so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

/// How many decimals of a mean are worth showing beside its standard error.
pub(crate) fn decimals_for(error: f64) -> usize {
    if error > 0.0 { (-error.log10()).ceil().clamp(0.0, 6.0) as usize } else { 0 }
}

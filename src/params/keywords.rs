//! What the parameters know of each measure, weighting, algorithm and other keyword.
//!
//! No match here has a catch-all, so the compiler asks for each of these facts about a new variant.

use serde::Serialize;
use strum::{Display, IntoStaticStr, VariantArray, VariantNames};

use super::declare::types::Keyword;
use crate::centrality::{Algorithm, Direction, WeightingName};
use crate::spread::{Goal, StartTime};

/// The values of the parameter `measure`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, IntoStaticStr, VariantArray, VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(super) enum MeasureName {
    TemporalWalk,
    TemporalKatz,
    TemporalPagerank,
    TemporalCloseness,
    TemporalBetweenness,
    InDegree,
    OutDegree,
    StaticDegree,
    StaticBetweenness,
    StaticCloseness,
    RandomWalkBetweenness,
    Simulation,
}

/// About how many steps a measure takes: `factor · nodes^node_power · edges^edge_power`.
/// The dashboard asks before it starts a slow one.
#[derive(Serialize)]
pub(super) struct Cost {
    factor: f64,
    node_power: u8,
    edge_power: u8,
}

impl MeasureName {
    /// Whether it depends on when edges arrive, and so takes `delta`.
    pub(super) fn uses_transition_times(self) -> bool {
        match self {
            Self::TemporalWalk
            | Self::TemporalKatz
            | Self::TemporalCloseness
            | Self::TemporalBetweenness
            | Self::Simulation => true,
            Self::TemporalPagerank
            | Self::InDegree
            | Self::OutDegree
            | Self::StaticDegree
            | Self::StaticBetweenness
            | Self::StaticCloseness
            | Self::RandomWalkBetweenness => false,
        }
    }

    /// Whether it takes `weighted`. The others count every edge once.
    pub(super) fn uses_weights(self) -> bool {
        match self {
            Self::TemporalWalk | Self::TemporalKatz | Self::InDegree | Self::OutDegree | Self::Simulation => {
                true
            }
            Self::TemporalPagerank
            | Self::TemporalCloseness
            | Self::TemporalBetweenness
            | Self::StaticDegree
            | Self::StaticBetweenness
            | Self::StaticCloseness
            | Self::RandomWalkBetweenness => false,
        }
    }

    pub(super) fn cost(self) -> Cost {
        let (factor, node_power, edge_power) = match self {
            Self::TemporalWalk
            | Self::TemporalKatz
            | Self::TemporalPagerank
            | Self::InDegree
            | Self::OutDegree
            | Self::StaticDegree => (1.0, 0, 1),
            Self::TemporalCloseness | Self::StaticBetweenness | Self::StaticCloseness => (1.0, 1, 1),
            Self::TemporalBetweenness => (4.0, 1, 1),
            Self::RandomWalkBetweenness => (0.25, 3, 0),
            Self::Simulation => (500.0, 0, 1),
        };
        Cost { factor, node_power, edge_power }
    }
}

impl Keyword for MeasureName {
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::TemporalWalk => (
                "Temporal walk",
                "Who passes things on: counts the chains of edges that reach a node and leave it later.",
            ),
            Self::TemporalKatz => (
                "Temporal Katz",
                "Who is reached: counts the chains of edges that end at a node, or start there.",
            ),
            Self::TemporalPagerank => {
                ("Temporal PageRank", "Where a random walker ends up who follows the edges as they happen.")
            }
            Self::TemporalCloseness => ("Temporal closeness", "Who can reach the others in the least time."),
            Self::TemporalBetweenness => {
                ("Temporal betweenness", "Who lies on the shortest paths that respect time.")
            }
            Self::InDegree => ("In-degree", "Who receives the most edges."),
            Self::OutDegree => ("Out-degree", "Who sends the most edges."),
            Self::StaticDegree => ("Neighbours", "Who sends to the most distinct nodes, however often."),
            Self::StaticBetweenness => {
                ("Static betweenness", "Who lies on the shortest paths if time is ignored.")
            }
            Self::StaticCloseness => {
                ("Static closeness", "Who is the fewest steps from the others if time is ignored.")
            }
            Self::RandomWalkBetweenness => (
                "Random-walk betweenness",
                "Who is crossed most by random walks between other nodes if time is ignored.",
            ),
            Self::Simulation => (
                "Simulated spread",
                "Who is reached most often when something spreads by chance, many times over.",
            ),
        }
    }
}

impl WeightingName {
    /// For temporal walk centrality. The paper weighs by waiting time with no further factor.
    pub(super) fn default_alpha(self) -> f64 {
        match self {
            Self::Length | Self::Exponential => 0.001,
            Self::WaitingTime => 1.0,
        }
    }
}

impl Keyword for WeightingName {
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Length => ("Does not matter", "Old news counts as much as fresh news."),
            Self::WaitingTime => ("Weakens a chain slowly", "A step weighs 1 / (1 + wait / time scale)."),
            Self::Exponential => {
                ("Weakens a chain fast", "A step's weight halves with every half-life that it waits.")
            }
        }
    }
}

impl Keyword for Algorithm {
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Auto => ("Automatic", ""),
            Self::Stream => ("Streaming", ""),
            Self::Approx => ("Approximate", ""),
            Self::Exact => ("Exact", ""),
        }
    }
}

impl Keyword for Direction {
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::In => ("End at the node", ""),
            Self::Out => ("Start at the node", ""),
        }
    }
}

impl Keyword for StartTime {
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::FirstEdge => ("At the node's first edge", ""),
            Self::Random => ("At a random time", ""),
        }
    }
}

impl Keyword for Goal {
    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Stop => ("Stop it", "Whom to leave out, so that the fewest are reached."),
            Self::Start => ("Start it", "Where to start, so that the most are reached."),
            Self::Watch => ("Notice it", "Whom to watch, so that the fewest are reached before the alarm."),
        }
    }
}

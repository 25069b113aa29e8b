//! The values of [`Parameters`](crate::Parameters) that are not plain numbers or booleans.
//!
//! ```
//! use std::time::Duration;
//! use walkrank::values::{Measure, NodeSet, Weighting};
//!
//! let graph = walkrank::Graph::from_edges([("a", "b", 0), ("b", "c", 61)], &[("time_unit", "s")])?;
//! let parameters = walkrank::Parameters::new()
//!     .measure(Measure::TemporalWalk)
//!     .weighting(Weighting::Exponential)
//!     .half_life(Duration::from_secs(60))
//!     .from_nodes(NodeSet::labels(["a"]));
//! assert_eq!(graph.rank_with(&parameters, &walkrank::Progress::new())?.top(1)[0].score, Some(0.5));
//! # Ok::<(), walkrank::Error>(())
//! ```

use std::fmt;
use std::time::Duration;

use strum::Display;

use crate::graph::{AttributeFilter, NodeQuery};

/// What to rank by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[cfg_attr(test, derive(strum::VariantNames))]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// The walks that pass through a node in the order of time.
    TemporalWalk,
    /// The walks that end, or start, at a node.
    TemporalKatz,
    /// How often a random walker that follows time visits a node.
    TemporalPagerank,
    /// How fast a node reaches the others.
    TemporalCloseness,
    /// The temporal paths of fewest edges that pass through a node.
    TemporalBetweenness,
    /// The edges into a node.
    InDegree,
    /// The edges out of a node.
    OutDegree,
    /// A node's neighbours, ignoring time.
    StaticDegree,
    /// The shortest paths that pass through a node, ignoring time.
    StaticBetweenness,
    /// How near a node is to the others, ignoring time.
    StaticCloseness,
    /// The random walks between others that pass through a node, ignoring time.
    RandomWalkBetweenness,
    /// The chance that a simulated spread reaches a node.
    Simulation,
}

/// How walks are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[cfg_attr(test, derive(strum::VariantNames))]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Algorithm {
    /// `Stream` where that is possible, and `Exact` elsewhere.
    Auto,
    /// One pass in each direction. Every transition time must be above 0.
    Stream,
    /// One pass for each length of walk, until the rest is below `epsilon`.
    Approx,
    /// Also solves for the walks among edges that take no time.
    Exact,
}

/// The weight of a wait between two steps of a walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[cfg_attr(test, derive(strum::VariantNames))]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Weighting {
    /// Always 1, so that only the number of steps counts.
    Length,
    /// 1 / (1 + wait / `time_scale`).
    WaitingTime,
    /// Halved after each `half_life`.
    Exponential,
}

/// Which walks temporal Katz centrality counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[cfg_attr(test, derive(strum::VariantNames))]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Direction {
    /// Those that end at a node.
    In,
    /// Those that start at a node.
    Out,
}

/// When the starting node of a simulated run is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[cfg_attr(test, derive(strum::VariantNames))]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Start {
    /// At its first edge.
    FirstEdge,
    /// At one random time for each run.
    Random,
}

/// What a plan picks nodes for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Display)]
#[cfg_attr(test, derive(strum::VariantNames))]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    /// To exclude them, so that the spread reaches few.
    Stop,
    /// To start every run at them, so that it reaches many.
    Start,
    /// To raise an alarm early, once one of them is reached.
    Watch,
}

/// A length of time: a number in the graph's unit, a [`Duration`], or text such as `"15m"`.
/// The last two need a graph whose unit is known.
///
/// ```
/// # use walkrank::values::Length;
/// assert_eq!(Length::from(600), Length::from("600"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Length(String);

impl From<i64> for Length {
    fn from(units: i64) -> Self {
        Self(units.to_string())
    }
}

impl From<f64> for Length {
    fn from(units: f64) -> Self {
        Self(units.to_string())
    }
}

impl From<Duration> for Length {
    fn from(duration: Duration) -> Self {
        Self(format!("{}.{:09}s", duration.as_secs(), duration.subsec_nanos()))
    }
}

impl From<&str> for Length {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Some nodes, by their labels or by an attribute. It displays as the JSON that a parameter takes.
///
/// ```
/// # use walkrank::values::NodeSet;
/// assert_eq!(NodeSet::labels([7, 8]).to_string(), r#"["7","8"]"#);
/// assert_eq!(NodeSet::with_attribute("role", ["NUR", "MED"]).to_string(), r#"{"role":["NUR","MED"]}"#);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct NodeSet(NodeQuery);

impl NodeSet {
    /// The nodes with these labels, which are taken as they display.
    pub fn labels(labels: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        Self(NodeQuery::Labels(texts(labels)))
    }

    /// The nodes whose attribute `name` has one of `values`.
    pub fn with_attribute(name: &str, values: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        Self(NodeQuery::Attributes(AttributeFilter([(name.into(), texts(values))].into())))
    }
}

impl fmt::Display for NodeSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

fn texts(values: impl IntoIterator<Item = impl fmt::Display>) -> Vec<String> {
    values.into_iter().map(|value| value.to_string()).collect()
}

//! The public [`Plan`]: whom to stop, start or watch, beside other strategies.

use crate::job::{PlanOutput, StrategyOutput};
use crate::spread::plan::CurvePoint;

/// What [`Graph::plan`](super::Graph::plan) finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The chance that the curves were simulated with.
    pub transmission: f64,
    /// Whether the strategies picked from the very edges that they are judged on. It is false with `choose_until`.
    pub hindsight: bool,
    /// Which strategy does best and by how much, in a sentence or two.
    pub verdict: String,
    /// What to know before trusting the figures.
    pub notes: Vec<String>,
    /// The plan, named `plan`, and then its rivals.
    pub strategies: Vec<Strategy>,
}

/// One way to pick nodes, and what it achieves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Strategy {
    /// No two of a plan have the same.
    pub name: String,
    /// Labels, in the order of picking.
    pub nodes: Vec<String>,
    /// Up to 12 points, from no picks to all its nodes.
    pub curve: Vec<CurvePoint>,
}

impl Plan {
    pub(super) fn new(
        PlanOutput { transmission, hindsight, verdict, notes, strategies, .. }: PlanOutput,
    ) -> Self {
        let strategy = |StrategyOutput { name, nodes, curve, .. }| Strategy { name, nodes, curve };
        Self {
            transmission,
            hindsight,
            verdict,
            notes,
            strategies: strategies.into_iter().map(strategy).collect(),
        }
    }
}

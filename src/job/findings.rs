//! All that a job finds.

use super::outputs::Outputs;
use super::plan::PlanOutput;
use crate::centrality::Algorithm;
use crate::error::{Note, Result};
use crate::ranking::NodeRanking;
use crate::spread::SimulationSummary;

pub(crate) struct Findings {
    pub ranking: NodeRanking,
    /// These three are as in [`Outcome`](crate::centrality::Outcome).
    pub algorithm: Option<Algorithm>,
    pub iterations: Option<u32>,
    pub estimate: bool,
    /// With `measure=simulation`.
    pub simulation: Option<SimulationSummary>,
    pub outputs: Outputs,
    /// They rest on the parameters as the user gave them, which are the spec's `given`.
    pub notes: Vec<Note>,
}

impl Findings {
    /// For a job with a goal.
    pub fn into_plan(mut self) -> Result<PlanOutput> {
        self.outputs.take()
    }
}

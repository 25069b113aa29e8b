//! All that a job finds.

use super::plan::PlanOutput;
use super::timeline::StoredTimeline;
use crate::centrality::Algorithm;
use crate::error::{Error, Note, Result};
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
    /// With `window`.
    pub timeline: Option<StoredTimeline>,
    /// With `goal`.
    pub plan: Option<PlanOutput>,
    /// They rest on the parameters as the user gave them, which are the spec's `given`.
    pub notes: Vec<Note>,
}

impl Findings {
    /// For a job with a goal.
    pub fn into_plan(self) -> Result<PlanOutput> {
        self.plan.ok_or_else(|| Error::internal("A job with a goal made no plan."))
    }
}

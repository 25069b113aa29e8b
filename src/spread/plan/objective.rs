//! What planning needs to know of a goal.

use super::coverage::Coverage;
use crate::error::Result;
use crate::graph::NodeId;
use crate::spread::random::Run;
use crate::spread::tally::Tally;

/// Runs the spread under a goal, on one thread. It holds the picks so far.
pub(super) trait Objective: Send {
    fn add_picks(&mut self, nodes: &[NodeId]);

    /// Records what each other node would add to the picks in this run. An estimate will do.
    /// It may stop once it has taken `max_steps`.
    fn record_gains(&mut self, run: Run, max_steps: u64, coverage: &mut Coverage) -> Result<()>;

    /// Sets `reached` to the nodes reached with the picks and each of `options` in turn.
    fn compare(&mut self, run: Run, options: &[Vec<NodeId>], reached: &mut [u32]) -> Result<()>;

    /// Adds this run to every curve. Only before any picks have been added.
    fn extend_curves(&mut self, run: Run, curves: &mut [Curve<'_>]) -> Result<()>;

    /// The work done so far.
    fn steps(&self) -> u64;
}

pub(super) fn total_steps(objectives: &[Box<dyn Objective + '_>]) -> u64 {
    objectives.iter().map(|objective| objective.steps()).sum()
}

/// The nodes reached with ever more of a strategy's picks.
#[derive(Clone)]
pub(super) struct Curve<'a> {
    pub nodes: &'a [NodeId],
    /// Ascending numbers of picks. The last is that of all `nodes`.
    pub points: Vec<(usize, Tally)>,
}

//! The objective of each goal.

use super::objective::Objective;
use super::{start, stop, watch};
use crate::progress::Progress;
use crate::spread::model::Goal;
use crate::spread::simulator::Simulator;

/// One for each thread.
pub(super) fn objectives<'a>(
    simulator: &'a Simulator<'_>,
    goal: Goal,
    progress: &Progress,
) -> Vec<Box<dyn Objective + 'a>> {
    simulator.workers(progress, |outbreak| -> Box<dyn Objective> {
        match goal {
            Goal::Stop => Box::new(stop::StopObjective::new(outbreak)),
            Goal::Start => Box::new(start::StartObjective::new(outbreak)),
            Goal::Watch => Box::new(watch::WatchObjective::new(outbreak)),
        }
    })
}

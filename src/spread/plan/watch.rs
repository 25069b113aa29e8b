//! `goal=watch`: the first of the picks to be reached raises an alarm.
//!
//! Watching changes no run, so one run serves every set of picks, and a node's gain is exact.

use super::coverage::Coverage;
use super::objective::{Curve, Objective};
use crate::error::Result;
use crate::graph::NodeId;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::spread::outbreak::Outbreak;
use crate::spread::random::Run;

/// The cost of sorting a node, in steps.
const SORT_STEPS: u64 = 4;

pub(super) struct WatchObjective<'a> {
    outbreak: Outbreak<'a>,
    picks: Vec<NodeId>,
    /// The reached nodes in order of time. A time is twice its tick, less 1 if it lies before that tick.
    in_order: Vec<(i128, NodeId)>,
    /// By reached node: the nodes reached up to and at its time.
    reached_by: Vec<u32>,
}

impl<'a> WatchObjective<'a> {
    pub fn new(outbreak: Outbreak<'a>) -> Self {
        Self {
            picks: Vec::new(),
            in_order: Vec::new(),
            reached_by: vec![0; outbreak.network.nodes()],
            outbreak,
        }
    }

    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<u32>(nodes) + VEC_GROWTH * bytes_of::<(i128, NodeId)>(nodes)
    }

    /// Makes a run, and returns the nodes reached by the alarm of the picks.
    fn run(&mut self, run: Run) -> Result<u32> {
        let Self { outbreak, in_order, reached_by, .. } = self;
        outbreak.run(run)?;
        in_order.clear();
        in_order.extend(outbreak.reached().iter().map(|&node| {
            let (tick, slack) = outbreak.time_of(node);
            (2 * tick - i128::from(slack > 0.0), node)
        }));
        in_order.sort_unstable_by_key(|&(time, _)| time);
        let mut count = 0;
        for at_once in in_order.chunk_by(|one, other| one.0 == other.0) {
            count += at_once.len() as u32;
            at_once.iter().for_each(|(_, node)| reached_by[node.index()] = count);
        }
        outbreak.steps += SORT_STEPS * u64::from(count) + self.picks.len() as u64 / 4;
        Ok(self.alarm(&self.picks, count))
    }

    /// The nodes reached by the alarm if `nodes` are watched too, and `so_far` are without them.
    fn alarm(&self, nodes: &[NodeId], so_far: u32) -> u32 {
        let reached = nodes.iter().filter(|&&node| self.outbreak.has_arrived(node));
        reached.map(|node| self.reached_by[node.index()]).fold(so_far, u32::min)
    }
}

impl Objective for WatchObjective<'_> {
    fn add_picks(&mut self, nodes: &[NodeId]) {
        self.picks.extend(nodes);
    }

    /// The items are the nodes reached by the present alarm, in order of time. A node saves those after it.
    fn record_gains(&mut self, run: Run, _: u64, coverage: &mut Coverage) -> Result<()> {
        let alarm = self.run(run)?;
        for &(_, node) in &self.in_order[..alarm as usize] {
            coverage.add(node, self.reached_by[node.index()]..alarm);
        }
        coverage.end_run(alarm);
        Ok(())
    }

    fn compare(&mut self, run: Run, options: &[Vec<NodeId>], reached: &mut [u32]) -> Result<()> {
        let alarm = self.run(run)?;
        options.iter().zip(reached).for_each(|(nodes, reached)| *reached = self.alarm(nodes, alarm));
        Ok(())
    }

    fn extend_curves(&mut self, run: Run, curves: &mut [Curve<'_>]) -> Result<()> {
        let size = self.run(run)?;
        for Curve { nodes, points } in curves {
            let mut watched = 0;
            let mut alarm = size;
            for (picks, tally) in points {
                alarm = self.alarm(&nodes[std::mem::replace(&mut watched, *picks)..*picks], alarm);
                tally.add(alarm);
            }
        }
        Ok(())
    }

    fn steps(&self) -> u64 {
        self.outbreak.steps
    }
}

//! `goal=start`: every run starts at the picks.
//!
//! A node's gain is found by trial: it is added to the run of the picks, and taken out again. A trial costs only what
//! the node adds. Where not all nodes can be tried, those with the most contacts are.

use std::cmp::Reverse;

use super::coverage::Coverage;
use super::objective::{Curve, Objective};
use crate::error::Result;
use crate::graph::NodeId;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::spread::outbreak::Outbreak;
use crate::spread::random::Run;

const NO_ITEM: u32 = u32::MAX;

pub(super) struct StartObjective<'a> {
    outbreak: Outbreak<'a>,
    picks: Vec<NodeId>,
    /// Most contacts first.
    candidates: Vec<NodeId>,
    /// By node: its number among the items of this run.
    item_of: Vec<u32>,
    /// The nodes that some trial of this run has added.
    items: Vec<NodeId>,
}

impl<'a> StartObjective<'a> {
    pub fn new(outbreak: Outbreak<'a>) -> Self {
        let network = outbreak.network;
        let mut candidates = network.population.candidates();
        candidates.sort_unstable_by_key(|&node| (Reverse(network.positions(node).len()), node));
        Self {
            outbreak,
            picks: Vec::new(),
            candidates,
            item_of: vec![NO_ITEM; network.nodes()],
            items: Vec::new(),
        }
    }

    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<u32>(nodes) + 2 * VEC_GROWTH * bytes_of::<NodeId>(nodes)
    }
}

impl Objective for StartObjective<'_> {
    fn add_picks(&mut self, nodes: &[NodeId]) {
        self.picks.extend(nodes);
    }

    /// The items are the nodes that the picks do not reach.
    fn record_gains(&mut self, run: Run, max_steps: u64, coverage: &mut Coverage) -> Result<()> {
        let Self { outbreak, picks, candidates, item_of, items } = self;
        outbreak.run_from(run, picks)?;
        let last_step = outbreak.steps + max_steps;
        let mut ranges = 0;
        for &candidate in candidates.iter() {
            if outbreak.steps > last_step || ranges > coverage.max_ranges_per_run() {
                break;
            }
            outbreak.try_start(&[candidate], |added| {
                for &node in added {
                    let item = &mut item_of[node.index()];
                    if *item == NO_ITEM {
                        *item = items.len() as u32;
                        items.push(node);
                    }
                    coverage.add(candidate, *item..*item + 1);
                }
                ranges += added.len() as u64;
            })?;
        }
        coverage.end_run(items.len() as u32);
        items.drain(..).for_each(|node| item_of[node.index()] = NO_ITEM);
        Ok(())
    }

    fn compare(&mut self, run: Run, options: &[Vec<NodeId>], reached: &mut [u32]) -> Result<()> {
        let Self { outbreak, picks, .. } = self;
        if outbreak.can_extend() {
            outbreak.run_from(run, picks)?;
        }
        for (nodes, reached) in options.iter().zip(reached) {
            if outbreak.can_extend() {
                *reached = outbreak.size() + outbreak.try_start(nodes, |added| added.len() as u32)?;
            } else {
                outbreak.run_from(run, &[picks.as_slice(), nodes].concat())?;
                *reached = outbreak.size();
            }
        }
        Ok(())
    }

    fn extend_curves(&mut self, run: Run, curves: &mut [Curve<'_>]) -> Result<()> {
        let outbreak = &mut self.outbreak;
        for Curve { nodes, points } in curves {
            let mut started = 0;
            for (picks, tally) in points {
                if started > 0 && outbreak.can_extend() {
                    outbreak.add_starts(&nodes[started..*picks])?;
                } else {
                    outbreak.run_from(run, &nodes[..*picks])?;
                }
                started = *picks;
                tally.add(outbreak.size());
            }
        }
        Ok(())
    }

    fn steps(&self) -> u64 {
        self.outbreak.steps
    }
}

//! `goal=stop`: the picks are blocked.
//!
//! A node's gain is estimated by its subtree in a run's tree of transmissions. That is too high where the same nodes
//! would be reached another way, which the race then finds out.

use super::coverage::Coverage;
use super::objective::{Curve, Objective};
use crate::error::Result;
use crate::graph::NodeId;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::spread::outbreak::Outbreak;
use crate::spread::random::Run;

#[derive(Clone, Copy, Default)]
struct Subtree {
    /// Its children whose sizes have not been added yet.
    open_children: u32,
    size: u32,
    /// Where its next child's subtree starts in the preorder.
    next: u32,
}

pub(super) struct StopObjective<'a> {
    outbreak: Outbreak<'a>,
    subtrees: Vec<Subtree>,
    /// The reached nodes, each before its parent.
    upward: Vec<NodeId>,
}

impl<'a> StopObjective<'a> {
    pub fn new(outbreak: Outbreak<'a>) -> Self {
        Self { subtrees: vec![Subtree::default(); outbreak.network.nodes()], upward: Vec::new(), outbreak }
    }

    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<Subtree>(nodes) + VEC_GROWTH * bytes_of::<NodeId>(nodes)
    }

    fn measure_subtrees(&mut self) {
        let Self { outbreak, subtrees, upward } = self;
        let reached = || outbreak.reached().iter().copied();
        reached().for_each(|node| subtrees[node.index()] = Subtree { size: 1, ..Subtree::default() });
        reached()
            .filter_map(|node| outbreak.source_of(node))
            .for_each(|parent| subtrees[parent.index()].open_children += 1);
        upward.clear();
        upward.extend(reached().filter(|node| subtrees[node.index()].open_children == 0));
        for index in 0..outbreak.reached().len() {
            let node = upward[index];
            let Some(parent) = outbreak.source_of(node) else { continue };
            subtrees[parent.index()].size += subtrees[node.index()].size;
            subtrees[parent.index()].open_children -= 1;
            upward.extend((subtrees[parent.index()].open_children == 0).then_some(parent));
        }
    }
}

impl Objective for StopObjective<'_> {
    fn add_picks(&mut self, nodes: &[NodeId]) {
        self.outbreak.set_blocked(nodes, true);
    }

    /// The items are the reached nodes in preorder, so that each subtree is a range of them.
    fn record_gains(&mut self, run: Run, _: u64, coverage: &mut Coverage) -> Result<()> {
        self.outbreak.run(run)?;
        self.measure_subtrees();
        let mut next_root = 0;
        for &node in self.upward.iter().rev() {
            let size = self.subtrees[node.index()].size;
            let next = match self.outbreak.source_of(node) {
                Some(parent) => &mut self.subtrees[parent.index()].next,
                None => &mut next_root,
            };
            let start = std::mem::replace(next, *next + size);
            self.subtrees[node.index()].next = start + 1;
            coverage.add(node, start..start + size);
        }
        coverage.end_run(self.outbreak.size());
        Ok(())
    }

    fn compare(&mut self, run: Run, options: &[Vec<NodeId>], reached: &mut [u32]) -> Result<()> {
        let outbreak = &mut self.outbreak;
        outbreak.run(run)?;
        let size = outbreak.size();
        // Blocking nodes that the run does not reach changes nothing, so at first this counts those that it does.
        for (nodes, reached) in options.iter().zip(&mut *reached) {
            *reached = nodes.iter().filter(|&&node| outbreak.has_arrived(node)).count() as u32;
        }
        for (nodes, reached) in options.iter().zip(reached) {
            if *reached > 0 {
                outbreak.set_blocked(nodes, true);
                outbreak.run(run)?;
                outbreak.set_blocked(nodes, false);
                *reached = outbreak.size();
            } else {
                *reached = size;
            }
        }
        Ok(())
    }

    /// It goes from the most picks to the fewest, so that each point extends the run of the one before.
    fn extend_curves(&mut self, run: Run, curves: &mut [Curve<'_>]) -> Result<()> {
        let outbreak = &mut self.outbreak;
        for Curve { nodes, points } in curves {
            outbreak.set_blocked(nodes, true);
            outbreak.run(run)?;
            let mut blocked = nodes.len();
            for (picks, tally) in points.iter_mut().rev() {
                let freed = &nodes[*picks..std::mem::replace(&mut blocked, *picks)];
                outbreak.set_blocked(freed, false);
                if freed.iter().any(|&node| outbreak.has_arrived(node)) {
                    if outbreak.can_extend() { outbreak.resume() } else { outbreak.run(run).map(drop) }?;
                }
                tally.add(outbreak.size());
            }
            outbreak.set_blocked(&nodes[..blocked], false);
        }
        Ok(())
    }

    fn steps(&self) -> u64 {
        self.outbreak.steps
    }
}

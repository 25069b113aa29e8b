//! Inserts later edges among earlier ones. Only the tail from the earliest new time on is touched.

use std::borrow::Cow;
use std::ops::RangeBounds;

use super::stamps::Stamps;
use crate::error::{Error, Result};
use crate::graph::edges::Edges;
use crate::graph::edges::sort;
use crate::graph::node_id::NodeId;
use crate::progress::Progress;
use crate::time::{Clock, Time};

/// Edges with the version that brought each.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct StampedEdges {
    pub edges: Edges,
    /// A tick is 10^-decimals.
    pub decimals: u8,
    pub stamps: Stamps,
}

/// Edges to insert.
pub(in crate::graph) struct LaterEdges<'a> {
    pub stamped: &'a StampedEdges,
    /// The joined number of each of their nodes, unless they keep theirs.
    pub numbers: Option<&'a [NodeId]>,
    /// What their version 0 becomes.
    pub first_version: u32,
}

impl StampedEdges {
    /// Edges that are all of version 0.
    pub fn of(edges: Edges, decimals: u8) -> Self {
        Self { stamps: Stamps::uniform(edges.len()), edges, decimals }
    }

    /// It has no unit.
    pub(in crate::graph) fn clock(&self) -> Clock {
        Clock { decimals: self.decimals, unit: None }
    }

    /// The distinct departures, in order.
    pub(in crate::graph) fn departures(&self) -> impl DoubleEndedIterator<Item = Time> {
        self.edges.times.iter().map(|&ticks| self.clock().time(ticks))
    }

    /// Adds `parts`, which are in the order of their upload. At equal times, they come after the edges that are here.
    pub(in crate::graph) fn insert(&mut self, parts: &[LaterEdges<'_>]) -> Result<()> {
        let later = || parts.iter().map(|part| part.stamped);
        let columns = self.edges.optional.present();
        if later().any(|part| part.edges.len() > 0 && part.edges.optional.present() != columns) {
            return Err(Error::internal("The parts of a graph have different columns."));
        }
        let decimals = later().fold(self.decimals, |most, part| most.max(part.decimals));
        self.edges.refine_ticks(self.decimals, decimals)?;
        self.decimals = decimals;
        let Some(earliest) = later().filter_map(|part| part.departures().next()).min() else { return Ok(()) };

        let kept_moments = self.edges.moments_up_to(self.clock(), earliest);
        let moved = self.edges.starts[kept_moments] as usize..self.edges.len();
        let mut tail = Edges::with_capacity(
            moved.len() + later().map(|part| part.edges.len()).sum::<usize>(),
            self.edges.times.len() - kept_moments + later().map(|part| part.edges.times.len()).sum::<usize>(),
            columns,
        );
        let mut stamps = self.stamps.split_off(moved.len() as u32);
        tail.extend_from(&self.edges, moved);
        self.edges.truncate(kept_moments);
        for part in parts.iter().filter(|part| part.stamped.edges.len() > 0) {
            part.add_to(&mut tail, decimals)?;
            stamps.extend(&part.stamped.stamps, part.first_version);
        }
        if !sort::is_sorted(&tail) {
            stamps = stamps.sorted(&tail);
            sort::by_time(&mut tail, &Progress::default())?;
        }
        self.stamps.extend(&stamps, 0);
        match kept_moments {
            0 => self.edges = tail,
            _ => self.edges.extend_from(&tail, 0..tail.len()),
        }
        Ok(())
    }

    /// A copy of the edges of these `versions`, which are then counted from `first`.
    pub(in crate::graph) fn pick(&self, versions: impl RangeBounds<u32>, first: u32) -> Self {
        let (ranges, stamps) = self.stamps.pick(versions, first);
        Self { edges: self.edges.copy(&ranges), decimals: self.decimals, stamps }
    }

    /// Goes back to the ticks that the edges had before a later version refined them.
    pub(in crate::graph) fn coarsen(&mut self, decimals: u8) {
        self.edges.coarsen_ticks(self.decimals, decimals);
        self.decimals = self.decimals.min(decimals);
    }

    pub fn bytes(&self) -> u64 {
        self.edges.bytes() + self.stamps.bytes()
    }
}

impl LaterEdges<'_> {
    fn add_to(&self, tail: &mut Edges, decimals: u8) -> Result<()> {
        let mut edges = Cow::Borrowed(&self.stamped.edges);
        let start = tail.len();
        if self.stamped.decimals < decimals {
            edges.to_mut().refine_ticks(self.stamped.decimals, decimals)?;
        }
        tail.extend_from(&edges, 0..edges.len());
        if let Some(numbers) = self.numbers {
            for column in [&mut tail.sources, &mut tail.targets] {
                column[start..].iter_mut().for_each(|node| *node = numbers[node.index()]);
            }
        }
        Ok(())
    }
}

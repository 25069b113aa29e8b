//! Edge columns, sorted by time, with each time stored once.

pub(super) mod optional;
pub(crate) mod sort;

use std::ops::Range;

use bytemuck::cast_slice;

use super::arrays::{GrowthCost, bytes_of};
use super::column::{Column, SectionReader};
use super::node_id::NodeId;
use crate::error::{Code, Error, Result};
use crate::time::{Clock, Time};
use optional::{ColumnSet, OptionalColumns};

/// Edges in order of departure; equal times keep the order of the upload.
///
/// The edges of one time are a *moment*. Moment `m` leaves at `times[m]` and is `starts[m]..starts[m + 1]`.
/// No moment is empty, `times` rises strictly, and `starts` has one entry more than `times`.
/// There are no self-loops, and at most [`Edges::MAX`] edges.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edges {
    pub sources: Vec<NodeId>,
    pub targets: Vec<NodeId>,
    pub optional: OptionalColumns,
    /// In ticks.
    pub times: Vec<i64>,
    pub starts: Vec<u32>,
}

impl Default for Edges {
    fn default() -> Self {
        let (sources, targets, optional, times) = Default::default();
        Self { sources, targets, optional, times, starts: vec![0] }
    }
}

impl Edges {
    /// Leaves room to number both directions of every edge with a `u32`.
    pub const MAX: usize = i32::MAX as usize;

    /// Fails if a graph of this size could not number its edges or nodes.
    pub fn check_size(edges: usize, nodes: usize) -> Result<()> {
        if edges > Self::MAX || nodes >= u32::MAX as usize {
            let detail = format!("A graph holds at most {} edges. Split it by time.", Self::MAX);
            return Err(Error::new(Code::TooLarge, detail));
        }
        Ok(())
    }

    /// No edges yet, and room for this many, in this many moments.
    pub fn with_capacity(edges: usize, moments: usize, columns: ColumnSet) -> Self {
        let mut empty = Self::default();
        empty.optional.include(columns);
        empty.columns_mut().for_each(|column| column.allocate(edges));
        empty.times.allocate(moments);
        empty.starts.allocate(moments + 1);
        empty.starts.push(0);
        empty
    }

    pub fn len(&self) -> usize {
        self.sources.len()
    }

    pub fn moment(&self, moment: usize) -> Range<usize> {
        self.starts[moment] as usize..self.starts[moment + 1] as usize
    }

    /// How many moments leave at `time` or earlier.
    pub(super) fn moments_up_to(&self, clock: Clock, time: Time) -> usize {
        self.times.partition_point(|&ticks| clock.time(ticks) <= time)
    }

    /// The moments that hold any of these edges.
    pub(super) fn moments_of(&self, edges: &Range<usize>) -> Range<usize> {
        let moments_before = |edge: usize| self.starts.partition_point(|&start| (start as usize) < edge);
        if edges.is_empty() { 0..0 } else { moments_before(edges.start + 1) - 1..moments_before(edges.end) }
    }

    /// A copy of these ranges of edges, which are in order.
    pub(super) fn copy(&self, ranges: &[Range<usize>]) -> Self {
        let (edges, moments) = ranges.iter().fold((0, 0), |(edges, moments), range| {
            (edges + range.len(), moments + self.moments_of(range).len())
        });
        let mut copy = Self::with_capacity(edges, moments, self.optional.present());
        ranges.iter().for_each(|range| copy.extend_from(self, range.clone()));
        copy
    }

    /// Adds some `edges` of `other`, whose ticks are the same. Unless they leave last, a sort must follow.
    pub(super) fn extend_from(&mut self, other: &Self, edges: Range<usize>) {
        let mut moments = other.moments_of(&edges);
        let offset = self.len();
        if !moments.is_empty() && self.times.last() == Some(&other.times[moments.start]) {
            self.times.pop();
            self.starts.pop();
        }
        self.times.extend_from_slice(&other.times[moments.clone()]);
        moments = moments.start + 1..moments.end + 1;
        let moved = |&end: &u32| (offset + edges.end.min(end as usize) - edges.start) as u32;
        self.starts.extend(other.starts[moments].iter().map(moved));
        self.sources.extend_from_slice(&other.sources[edges.clone()]);
        self.targets.extend_from_slice(&other.targets[edges.clone()]);
        self.optional.extend_from(&other.optional, edges);
    }

    /// Keeps the first `moments`.
    pub(super) fn truncate(&mut self, moments: usize) {
        let edges = self.starts[moments] as usize;
        self.columns_mut().for_each(|column| column.truncate(edges));
        self.times.truncate(moments);
        self.starts.truncate(moments + 1);
    }

    /// The bytes that this many edges take, in this many moments.
    pub fn memory(edges: u64, moments: u64, columns: ColumnSet) -> u64 {
        bytes_of::<[NodeId; 2]>(edges)
            + edges * columns.bytes_per_edge()
            + bytes_of::<i64>(moments)
            + bytes_of::<u32>(moments)
    }

    pub fn bytes(&self) -> u64 {
        Self::memory(self.len() as u64, self.times.len() as u64, self.optional.present())
    }

    /// The bytes beyond the edges that growing by `more` of them may take.
    pub fn growth_memory(&self, more: usize) -> u64 {
        let of_moments = [GrowthCost::of(&self.times, more), GrowthCost::of(&self.starts, more)];
        let costs = self.columns().map(|column| column.growth_cost(more)).chain(of_moments);
        let (copy, padding) =
            costs.fold((0, 0), |(copy, sum), cost| (cost.copy.max(copy), sum + cost.padding));
        (copy + padding) as u64
    }

    /// Every column that has a value for each edge.
    pub(super) fn columns(&self) -> impl Iterator<Item = &dyn Column> {
        [&self.sources as &dyn Column, &self.targets].into_iter().chain(self.optional.iter())
    }

    pub(super) fn columns_mut(&mut self) -> impl Iterator<Item = &mut dyn Column> {
        [&mut self.sources as &mut dyn Column, &mut self.targets].into_iter().chain(self.optional.iter_mut())
    }

    pub fn shrink_to_fit(&mut self) {
        self.columns_mut().for_each(Column::shrink_to_fit);
        self.times.shrink_to_fit();
        self.starts.shrink_to_fit();
    }

    /// Converts the times from ticks of 10^-`from` to finer ticks of 10^-`to`.
    pub fn refine_ticks(&mut self, from: u8, to: u8) -> Result<()> {
        if from == to {
            return Ok(());
        }
        for moment in 0..self.times.len() {
            let edges = self.moment(moment);
            refine_moment(&mut self.times[moment], &mut self.optional, edges, to - from)
                .ok_or_else(|| too_fine(to))?;
        }
        Ok(())
    }

    /// The inverse of [`Edges::refine_ticks`], for times that are exact in the coarser ticks.
    pub(super) fn coarsen_ticks(&mut self, from: u8, to: u8) {
        if from > to {
            let factor = 10i64.pow((from - to).into());
            self.times.iter_mut().for_each(|time| *time /= factor);
            self.optional.transitions.iter_mut().flatten().for_each(|ticks| *ticks /= factor as u64);
        }
    }

    /// The sections of a stored file, as raw bytes in their stored order.
    pub fn sections(&self) -> impl Iterator<Item = &[u8]> {
        let Self { sources, targets, optional, times, starts } = self;
        let required = [cast_slice(sources), cast_slice(targets), cast_slice(times), cast_slice(starts)];
        required.into_iter().chain(optional.sections())
    }

    /// The inverse of [`Edges::sections`].
    pub fn read(file: &mut impl SectionReader, columns: ColumnSet) -> Result<Self> {
        let sources = file.next()?;
        let targets = file.next()?;
        let times = file.next()?;
        let starts = file.next()?;
        Ok(Self { sources, targets, optional: OptionalColumns::read(file, columns)?, times, starts })
    }
}

/// Adds decimal `places` to a departure and to the transition times of the `edges` that leave at it.
/// `None` if an arrival no longer fits 64 bits.
pub(crate) fn refine_moment(
    time: &mut i64,
    optional: &mut OptionalColumns,
    edges: Range<usize>,
    places: u8,
) -> Option<()> {
    let factor = 10i64.pow(places.into());
    *time = time.checked_mul(factor)?;
    for transition in optional.transitions.as_mut().map_or(&mut [][..], |all| &mut all[edges]) {
        *transition = transition.checked_mul(factor as u64)?;
        time.checked_add_unsigned(*transition)?;
    }
    Some(())
}

pub(crate) fn too_fine(decimals: u8) -> Error {
    let detail = format!(
        "Some times have {decimals} decimal places, and others are too large to be kept that exactly in 64 bits. \
         Round the times, or count them from a later start."
    );
    Error::new(Code::InvalidGraph, detail)
}

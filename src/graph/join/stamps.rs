//! Which version brought each edge. It is what lets an older version be cut out of a newer one.

use std::ops::{Range, RangeBounds};

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::column::SectionReader;
use crate::graph::edges::Edges;

/// Neighbouring edges that one version brought.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
struct Stretch {
    version: u32,
    edges: u32,
}

/// The version of each of a list of edges, run-length encoded: a batch that came in order takes one entry.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Stamps(Vec<Stretch>);

impl Stamps {
    /// For this many edges of version 0.
    pub fn uniform(edges: usize) -> Self {
        let mut stamps = Self::default();
        stamps.push(Stretch { version: 0, edges: edges as u32 });
        stamps
    }

    fn push(&mut self, stretch: Stretch) {
        match self.0.last_mut() {
            _ if stretch.edges == 0 => {}
            Some(last) if last.version == stretch.version => last.edges += stretch.edges,
            _ => self.0.push(stretch),
        }
    }

    /// Adds the stamps of more edges, whose version 0 is `first` here.
    pub(super) fn extend(&mut self, more: &Self, first: u32) {
        more.0.iter().for_each(|&stretch| self.push(Stretch { version: stretch.version + first, ..stretch }));
    }

    /// Takes off the stamps of the last `edges`.
    pub(super) fn split_off(&mut self, mut edges: u32) -> Self {
        let mut taken = Vec::new();
        while let Some(last) = self.0.last_mut().filter(|_| edges > 0) {
            let count = edges.min(last.edges);
            taken.push(Stretch { edges: count, ..*last });
            last.edges -= count;
            edges -= count;
            self.0.pop_if(|last| last.edges == 0);
        }
        taken.reverse();
        Self(taken)
    }

    /// The stamps of `unsorted`, in the order that a stable sort by time gives those edges.
    pub(super) fn sorted(self, unsorted: &Edges) -> Self {
        if self.0.len() == 1 {
            return self;
        }
        let mut pieces = Vec::new();
        for (version, edges) in self.ranges() {
            pieces.extend(unsorted.moments_of(&edges).map(|moment| {
                let of_moment = unsorted.moment(moment);
                let shared = of_moment.end.min(edges.end) - of_moment.start.max(edges.start);
                (unsorted.times[moment], Stretch { version, edges: shared as u32 })
            }));
        }
        pieces.sort_by_key(|&(time, _)| time);
        let mut sorted = Self::default();
        pieces.into_iter().for_each(|(_, stretch)| sorted.push(stretch));
        sorted
    }

    /// Where the edges of these `versions` lie, and their stamps, with versions counted from `first`.
    pub(in crate::graph) fn pick(
        &self,
        versions: impl RangeBounds<u32>,
        first: u32,
    ) -> (Vec<Range<usize>>, Self) {
        let mut ranges = Vec::<Range<usize>>::new();
        let mut picked = Self::default();
        for (version, edges) in self.ranges().filter(|(version, _)| versions.contains(version)) {
            picked.push(Stretch { version: version - first, edges: edges.len() as u32 });
            match ranges.last_mut() {
                Some(last) if last.end == edges.start => last.end = edges.end,
                _ => ranges.push(edges),
            }
        }
        (ranges, picked)
    }

    fn ranges(&self) -> impl Iterator<Item = (u32, Range<usize>)> {
        self.0.iter().scan(0, |end, stretch| {
            let start = std::mem::replace(end, *end + stretch.edges as usize);
            Some((stretch.version, start..*end))
        })
    }

    pub fn bytes(&self) -> u64 {
        bytes_of::<Stretch>(self.0.len() as u64)
    }

    /// The section of a stored file, as raw bytes.
    pub fn section(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }

    /// The inverse of [`Stamps::section`].
    pub fn read(file: &mut impl SectionReader) -> Result<Self> {
        file.next().map(Self)
    }
}

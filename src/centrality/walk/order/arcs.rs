//! The edges of a view as one-way *arcs*, which is what walks are made of.
//!
//! Arc `e` is edge `e` from its source to its target. Where the `m` edges are undirected, arc
//! `m + e` is the way back.

use std::ops::Range;

use crate::error::Result;
pub(in crate::centrality::walk) use crate::graph::arrays::LOOKAHEAD;
use crate::graph::arrays::prefetch;
use crate::graph::{EdgeView, NodeId};
use crate::progress::{Progress, STRIDE};

/// A range in pieces of at most [`STRIDE`].
pub(in crate::centrality::walk) fn strides(
    Range { start, end }: Range<usize>,
) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (start..end).step_by(STRIDE).map(move |start| start..end.min(start + STRIDE))
}

/// Replaces each of `items` by `change(index, item)`. It checks for a cancel as it goes, since gigabytes take
/// seconds.
pub(in crate::centrality::walk) fn map_in_place<T: Copy>(
    items: &mut [T],
    progress: &Progress,
    change: impl Fn(usize, T) -> T,
) -> Result<()> {
    strides(0..items.len()).try_for_each(|stride| {
        stride.clone().zip(&mut items[stride]).for_each(|(index, item)| *item = change(index, *item));
        progress.check()
    })
}

/// The direction of a sweep through time. Going backward, it also takes every arc backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(isize)]
pub(in crate::centrality::walk) enum TimeDirection {
    Forward = 1,
    Backward = -1,
}

impl TimeDirection {
    /// The edge that a sweep comes to `distance` edges after `edge`. It may not exist.
    #[inline(always)]
    pub fn ahead(self, edge: usize, distance: usize) -> usize {
        edge.wrapping_add(distance.wrapping_mul(self as usize))
    }

    pub fn reversed(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

/// One end of every arc.
#[derive(Clone, Copy)]
pub(in crate::centrality::walk) struct Endpoints<'a> {
    pub first: &'a [NodeId],
    /// For the second arc of each edge, if the edges are undirected.
    pub second: Option<&'a [NodeId]>,
}

impl<'a> Endpoints<'a> {
    /// The nodes that arcs leave from, in a sweep in this direction.
    pub fn tails(edges: &'a EdgeView<'_>, direction: TimeDirection) -> Self {
        let (first, second) = match direction {
            TimeDirection::Forward => (&*edges.sources, &*edges.targets),
            TimeDirection::Backward => (&*edges.targets, &*edges.sources),
        };
        Self { first, second: (!edges.scope.directed).then_some(second) }
    }

    /// The nodes that arcs lead to, in a sweep in this direction.
    pub fn heads(edges: &'a EdgeView<'_>, direction: TimeDirection) -> Self {
        Self::tails(edges, direction.reversed())
    }

    pub fn arcs(self) -> usize {
        self.first.len() + self.second.map_or(0, <[NodeId]>::len)
    }

    /// The edge that `arc` runs along or against.
    #[inline(always)]
    pub fn edge(self, arc: usize) -> usize {
        arc.checked_sub(self.first.len()).unwrap_or(arc)
    }

    #[inline(always)]
    pub fn of(self, arc: usize) -> usize {
        match self.second {
            Some(second) if arc >= self.first.len() => second[arc - self.first.len()].index(),
            _ => self.first[arc].index(),
        }
    }

    /// One column of nodes for the arcs along the edges and, if they are undirected, one for the arcs
    /// against them. Each is indexed by edge, and comes with the number of its first arc.
    #[inline(always)]
    pub fn columns(self) -> impl Iterator<Item = (usize, &'a [NodeId])> {
        let column = move |index| {
            (index * self.first.len(), if index == 0 { self.first } else { self.second.unwrap_or_default() })
        };
        (0..1 + usize::from(self.second.is_some())).map(column)
    }

    /// [`Endpoints::columns`] with their number known at compile time, for the innermost loop.
    #[inline(always)]
    pub fn unrolled_columns<const UNDIRECTED: bool>(self) -> impl Iterator<Item = (usize, &'a [NodeId])> {
        let second = (self.first.len(), self.second.unwrap_or_default());
        [(0, self.first), second].into_iter().take(1 + usize::from(UNDIRECTED))
    }

    /// Calls `visit(arc, node)` for each arc of `edge`.
    #[inline(always)]
    pub fn each(self, edge: usize, mut visit: impl FnMut(usize, usize)) {
        self.columns().for_each(|(first, nodes)| visit(first + edge, nodes[edge].index()));
    }
}

/// Prefetches the item of `nodes[edge]`, if there is such an edge.
#[inline(always)]
pub(in crate::centrality::walk) fn prefetch_node<T>(items: &[T], nodes: &[NodeId], edge: usize) {
    if let Some(node) = nodes.get(edge) {
        prefetch(items, node.index());
    }
}

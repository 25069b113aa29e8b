//! The edges of a view as one-way *arcs*, which is what walks are made of.
//!
//! A directed edge `e` is arc `e`. An undirected one is arc `2e`, from its source to its target,
//! and arc `2e + 1` back.

use std::ops::Range;

use crate::graph::{EdgeView, NodeId};

/// Edges that a long loop handles between two looks at its progress.
pub(super) const STRIDE: usize = 1 << 16;

/// How many edges ahead a loop asks for the memory that it will need.
pub(super) const LOOKAHEAD: usize = 32;

/// `0..len` in pieces of at most [`STRIDE`].
pub(super) fn strides(len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(STRIDE).map(move |start| start..len.min(start + STRIDE))
}

/// The way that a sweep goes through time. Going backward, it also takes every arc backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Forward,
    Backward,
}

impl Way {
    /// The edge that a sweep comes to `distance` edges after `edge`. It may not exist.
    #[inline(always)]
    pub fn ahead(self, edge: usize, distance: usize) -> usize {
        edge.wrapping_add(if self == Self::Forward { distance } else { distance.wrapping_neg() })
    }

    pub fn reversed(self) -> Self {
        if self == Self::Forward { Self::Backward } else { Self::Forward }
    }
}

/// One end of every arc.
#[derive(Clone, Copy)]
pub(super) struct Ends<'a> {
    pub first: &'a [NodeId],
    /// For the second arc of each edge, if the edges are undirected.
    pub second: Option<&'a [NodeId]>,
}

impl<'a> Ends<'a> {
    /// The nodes that arcs leave from, when taken this way.
    pub fn leaving(edges: &'a EdgeView<'_>, way: Way) -> Self {
        let (first, second) = match way {
            Way::Forward => (&*edges.sources, &*edges.targets),
            Way::Backward => (&*edges.targets, &*edges.sources),
        };
        Self { first, second: (!edges.scope.directed).then_some(second) }
    }

    /// The nodes that arcs lead to, when taken this way.
    pub fn arriving(edges: &'a EdgeView<'_>, way: Way) -> Self {
        Self::leaving(edges, way.reversed())
    }

    pub fn arcs(self) -> usize {
        self.first.len() + self.second.map_or(0, <[NodeId]>::len)
    }

    #[inline(always)]
    pub fn of(self, arc: usize) -> usize {
        match self.second {
            None => self.first[arc].index(),
            Some(second) => [self.first, second][arc % 2][arc / 2].index(),
        }
    }

    /// Calls `visit(arc, node)` for each arc of `edge`.
    #[inline(always)]
    pub fn each(self, edge: usize, mut visit: impl FnMut(usize, usize)) {
        match self.second {
            None => visit(edge, self.first[edge].index()),
            Some(second) => {
                visit(2 * edge, self.first[edge].index());
                visit(2 * edge + 1, second[edge].index());
            }
        }
    }

    /// Calls `visit(node)` for each arc of `edge`, if there is such an edge.
    #[inline(always)]
    pub fn peek(self, edge: usize, mut visit: impl FnMut(usize)) {
        if edge < self.first.len() {
            self.each(edge, |_, node| visit(node));
        }
    }
}

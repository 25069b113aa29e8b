//! The factors that weights and node sets put into the recurrence:
//!
//! ```text
//! F(e) = w(e)·([a walk may start at the tail of e] + α·held(e))
//! ```
//!
//! Without them F is at least 1, and whatever underflows beside it is negligible. With them F may be of any
//! size, and a later weight may magnify it. So a double that would fall below [`SMALLEST_SAFE`] becomes
//! infinite. It then spoils every score that depends on it, which sends the job to wide numbers.

use std::sync::Arc;

use super::arithmetic::number::{Number, UNDERFLOW_FLOOR};
use super::order::arcs::{Endpoints, TimeDirection};
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId, NodeSet};

/// The weighting of a wait cannot take this below [`UNDERFLOW_FLOOR`] unless it stops there.
const SMALLEST_SAFE: f64 = UNDERFLOW_FLOOR * 1e40;

pub(super) trait Factors: Copy + Sync {
    /// Whether every weight is 1, and walks may start anywhere.
    fn are_unit(self) -> bool;

    /// `a · b`, for a product that later steps build on.
    fn product<N: Number>(self, a: N, b: N) -> N;

    /// The walks that an arc of weight 1 carries out of `node`: a new one if it may start there, and those held.
    fn leaving<N: Number>(self, node: NodeId, alpha: N, held: N) -> N;

    /// `walks` times the weight of `arc`.
    fn weigh<N: Number>(self, arc: usize, walks: N) -> N;

    /// F, for an arc with this `held`.
    fn walks<N: Number>(self, arc: usize, alpha: N, held: N) -> N;

    /// An arc's term in a score, which is 0 only if a factor is.
    fn term<N: Number>(self, held: N, onward: N) -> N;
}

/// The factors of a job without weights or node sets, which cost nothing.
#[derive(Clone, Copy)]
pub(super) struct UnitFactors;

impl Factors for UnitFactors {
    #[inline(always)]
    fn are_unit(self) -> bool {
        true
    }

    #[inline(always)]
    fn product<N: Number>(self, a: N, b: N) -> N {
        a.times(b)
    }

    #[inline(always)]
    fn leaving<N: Number>(self, _: NodeId, alpha: N, held: N) -> N {
        N::ONE.plus(alpha.times(held))
    }

    #[inline(always)]
    fn weigh<N: Number>(self, _: usize, walks: N) -> N {
        walks
    }

    #[inline(always)]
    fn walks<N: Number>(self, _: usize, alpha: N, held: N) -> N {
        N::ONE.plus(alpha.times(held))
    }

    #[inline(always)]
    fn term<N: Number>(self, held: N, onward: N) -> N {
        held.times(onward)
    }
}

/// Where the walks of a sweep in one direction may start. Going backward, that is where they must end.
pub(crate) struct WalkStarts {
    nodes: Arc<NodeSet>,
    /// For each arc, whether its tail is one. A sweep reads these in order, where `nodes` would miss the cache.
    arcs: Vec<bool>,
}

impl WalkStarts {
    /// The nodes, unless walks may start anywhere.
    pub(super) fn nodes_of<'a>(
        edges: &'a EdgeView<'_>,
        direction: TimeDirection,
    ) -> Option<&'a Arc<NodeSet>> {
        match direction {
            TimeDirection::Forward => edges.walk_ends.from.as_ref(),
            TimeDirection::Backward => edges.walk_ends.to.as_ref(),
        }
    }

    pub(super) fn of(edges: &EdgeView<'_>, direction: TimeDirection) -> Option<Self> {
        let nodes = Self::nodes_of(edges, direction)?;
        let tails = Endpoints::tails(edges, direction);
        let mut arcs = Vec::with_capacity(tails.arcs());
        tails.columns().for_each(|(_, column)| nodes.test_each(column, &mut arcs));
        Some(Self { nodes: Arc::clone(nodes), arcs })
    }

    pub fn memory(arcs: u64) -> u64 {
        bytes_of::<bool>(arcs)
    }
}

/// The factors of any job, for a sweep in one direction.
#[derive(Clone, Copy)]
pub(super) struct ArcFactors<'a> {
    weights: Option<&'a [f64]>,
    /// The fields of a [`WalkStarts`].
    starts: Option<(&'a NodeSet, &'a [bool])>,
    /// [`SMALLEST_SAFE`], or 0 for unit factors.
    least: f64,
}

impl<'a> ArcFactors<'a> {
    pub fn new(weights: Option<&'a [f64]>, starts: Option<&'a WalkStarts>) -> Self {
        let least = if weights.is_some() || starts.is_some() { SMALLEST_SAFE } else { 0.0 };
        Self { weights, starts: starts.map(|starts| (&*starts.nodes, &*starts.arcs)), least }
    }

    #[inline(always)]
    fn new_and_held<N: Number>(self, may_start: bool, alpha: N, held: N) -> N {
        let walks = N::of(u8::from(may_start).into()).plus(alpha.times(held));
        walks.unless_below(self.least, [alpha, held], f64::INFINITY)
    }
}

impl Factors for ArcFactors<'_> {
    #[inline(always)]
    fn are_unit(self) -> bool {
        self.weights.is_none() && self.starts.is_none()
    }

    #[inline(always)]
    fn product<N: Number>(self, a: N, b: N) -> N {
        a.times(b).unless_below(self.least, [a, b], f64::INFINITY)
    }

    #[inline(always)]
    fn leaving<N: Number>(self, node: NodeId, alpha: N, held: N) -> N {
        self.new_and_held(self.starts.is_none_or(|(nodes, _)| nodes.has(node)), alpha, held)
    }

    #[inline(always)]
    fn weigh<N: Number>(self, arc: usize, walks: N) -> N {
        let Some(weights) = self.weights else { return walks };
        self.product(N::of(weights[arc.checked_sub(weights.len()).unwrap_or(arc)]), walks)
    }

    #[inline(always)]
    fn walks<N: Number>(self, arc: usize, alpha: N, held: N) -> N {
        let leaving = match self.starts {
            None => N::ONE.plus(alpha.times(held)),
            Some((_, arcs)) => self.new_and_held(arcs[arc], alpha, held),
        };
        self.weigh(arc, leaving)
    }

    #[inline(always)]
    fn term<N: Number>(self, held: N, onward: N) -> N {
        held.times(onward).unless_below(UNDERFLOW_FLOOR, [held, onward], UNDERFLOW_FLOOR)
    }
}

//! Which edges a computation asks for, and how it takes them.

use crate::time::Time;

/// How long an edge takes to cross.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Delta {
    /// The same for every edge: 0 or more, a fraction of a tick too, and at most `u64::MAX` ticks.
    Uniform(Time),
    /// The edge's own transition time; one tick in a graph that has none.
    Own,
}

/// Keeps the edges with `from` ≤ time and time + transition ≤ `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scope {
    pub from: Option<Time>,
    pub to: Option<Time>,
    pub delta: Delta,
    pub directed: bool,
    /// Whether the edges' weights count, if they have any.
    pub weighted: bool,
}

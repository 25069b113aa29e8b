//! Edge columns, sorted by time, with each time stored once.

use std::ops::Range;

use super::NodeId;

/// Edges in order of departure; equal times keep the order of the upload.
///
/// The edges of one time are a *run*. Run `r` leaves at `times[r]` and is `starts[r]..starts[r + 1]`.
/// No run is empty, `times` rises strictly, and `starts` has one entry more than `times`.
/// There are no self-loops, and at most [`Edges::MAX`] edges.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edges {
    pub sources: Vec<NodeId>,
    pub targets: Vec<NodeId>,
    /// In ticks.
    pub times: Vec<i64>,
    pub starts: Vec<u32>,
    /// Each edge's own transition time in ticks. Every arrival fits an `i64`.
    pub transitions: Option<Vec<u64>>,
}

impl Edges {
    /// Leaves room to number both directions of every edge with a `u32`.
    pub const MAX: usize = i32::MAX as usize;

    pub fn new(with_transitions: bool) -> Self {
        Self {
            sources: Vec::new(),
            targets: Vec::new(),
            times: Vec::new(),
            starts: vec![0],
            transitions: with_transitions.then(Vec::new),
        }
    }

    /// Adds an edge that leaves no earlier than the last one.
    /// `transition` is ignored unless the edges have their own.
    pub fn push(&mut self, source: NodeId, target: NodeId, time: i64, transition: u64) {
        self.sources.push(source);
        self.targets.push(target);
        if let Some(transitions) = &mut self.transitions {
            transitions.push(transition);
        }
        if self.times.last() == Some(&time) {
            self.starts.pop();
        } else {
            self.times.push(time);
        }
        self.starts.push(self.sources.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.sources.len()
    }

    pub fn run(&self, run: usize) -> Range<usize> {
        self.starts[run] as usize..self.starts[run + 1] as usize
    }

    pub fn bytes(&self) -> u64 {
        let per_edge = if self.transitions.is_some() { 16 } else { 8 };
        (self.len() * per_edge + self.times.len() * 12) as u64
    }
}

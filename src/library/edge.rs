//! The public [`Edge`], and reading a list of them.

use std::fmt::Display;

use crate::error::{Code, Error, Result};
use crate::ingest::{self, ParsedFile, ReadOptions};

/// An edge from one node to another, for [`Graph::from_edge_list`](crate::Graph::from_edge_list) and in a [`Walk`](crate::Walk).
///
/// ```
/// let payment = walkrank::Edge::new("ana", "shop", "2024-03-01").weight(19.5).transition(3600.0);
/// assert_eq!((payment.target, payment.weight), ("shop", Some(19.5)));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge<N, T> {
    /// The node that it leaves.
    pub source: N,
    /// The node that it reaches.
    pub target: N,
    /// When it leaves.
    pub time: T,
    /// An edge of weight 3 counts as three edges.
    pub weight: Option<f64>,
    /// How long it takes to cross, in the unit of its time, or in seconds beside a date.
    pub transition: Option<f64>,
}

impl<N, T> Edge<N, T> {
    /// An edge with no weight and no transition time of its own.
    pub fn new(source: N, target: N, time: T) -> Self {
        Self { source, target, time, weight: None, transition: None }
    }

    /// Gives it a weight: a finite number from 0 up.
    #[must_use]
    pub fn weight(self, weight: f64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// Gives it a transition time of its own: a number from 0 up.
    #[must_use]
    pub fn transition(self, transition: f64) -> Self {
        Self { transition: Some(transition), ..self }
    }

    /// The names of the optional values that it has.
    fn optional_columns(&self) -> &'static [&'static str] {
        match (self.weight, self.transition) {
            (None, None) => &[],
            (Some(_), None) => &["weight"],
            (None, Some(_)) => &["transition"],
            (Some(_), Some(_)) => &["weight", "transition"],
        }
    }
}

/// The first edge decides which optional values all must have.
pub(super) fn read(
    edges: impl Iterator<Item = Edge<impl Display, impl Display>>,
    options: ReadOptions,
) -> Result<ParsedFile> {
    let mut edges = edges.peekable();
    let columns = edges.peek().map(Edge::optional_columns).unwrap_or_default();
    let mut odd_row = None;
    let rows = edges.zip(1..).map_while(|(edge, row)| {
        if edge.optional_columns() != columns {
            odd_row = Some(row);
            return None;
        }
        Some((edge.source, edge.target, edge.time, edge.weight.into_iter().chain(edge.transition)))
    });
    let parsed = ingest::read_edge_list(rows, columns, options);
    let Some(row) = odd_row else { return parsed };
    let detail = format!(
        "row {row}: this edge and the first differ in having a weight or a transition time. Give them to every edge or to none."
    );
    Err(Error::new(Code::InvalidGraph, detail).with(|fault| fault.line = Some(row)))
}

//! Splits a node's score by where its walks come from, where they go, and when.

use std::collections::BTreeMap;

use super::star::{ScoreTerm, Star, total};
use super::weights::WalkWeights;
use crate::centrality::measure::Walk;
use crate::centrality::walk::arithmetic::number::Number;
use crate::centrality::walk::order::arcs::TimeDirection;
use crate::error::Result;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{EdgeView, NodeId, Scope, Shape, Time};
use crate::progress::Progress;

/// Each list adds up to 1, or all are empty for a score of 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shares {
    pub sources: Vec<(NodeId, f64)>,
    pub targets: Vec<(NodeId, f64)>,
    /// By distinct time of departure, ascending.
    pub times: Vec<(Time, f64)>,
    /// Of the walks that leave to the neighbour that they came from.
    pub returning: f64,
}

impl Shares {
    /// `edges` is the view that `weights` were made from.
    pub fn of(
        weights: &WalkWeights,
        edges: &EdgeView<'_>,
        node: NodeId,
        progress: &Progress,
    ) -> Result<Self> {
        let star = Star::new(weights, edges, node);
        let sources = grouped(&star.terms(TimeDirection::Backward, progress)?, |term| term.neighbour);
        let leaving = star.terms(TimeDirection::Forward, progress)?;
        Ok(Self {
            sources,
            targets: grouped(&leaving, |term| term.neighbour),
            times: grouped(&leaving, |term| edges.clock.time(term.time)),
            returning: total(&star.returning_terms(progress)?).over(total(&leaving)).min(1.0),
        })
    }

    /// The most bytes that [`Shares::of`] takes for a node with `degree` edges.
    pub fn memory(degree: u64, shape: Shape, scope: &Scope, params: &Walk) -> u64 {
        let lists = bytes_of::<[(NodeId, f64); 2]>(degree) + bytes_of::<(Time, f64)>(degree);
        // The terms that are kept meanwhile, and the tree that a list is built in.
        let working = VEC_GROWTH * (bytes_of::<ScoreTerm>(degree) + bytes_of::<(Time, f64)>(degree));
        Star::memory(degree, shape, scope, params) + lists + working
    }
}

/// The share of the terms with each key, in order of the keys. A share too small for a double is left out.
fn grouped<K: Ord>(terms: &[ScoreTerm], key: impl Fn(&ScoreTerm) -> K) -> Vec<(K, f64)> {
    let score = total(terms);
    let mut shares = BTreeMap::<K, f64>::new();
    for term in terms {
        *shares.entry(key(term)).or_default() += term.weight.over(score);
    }
    shares.into_iter().filter(|&(_, share)| share > 0.0).collect()
}

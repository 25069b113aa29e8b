//! The public [`RankedNode`].

use std::collections::BTreeMap;

use crate::ranking::RankingRow;

/// A node's place in a [`Ranking`](crate::Ranking).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedNode {
    /// From 1. Equal scores share a rank.
    pub rank: u64,
    /// The node's label.
    pub node: String,
    /// `None` where the score lies outside the range of a double.
    pub score: Option<f64>,
    /// `None` for a score of 0.
    pub log10_score: Option<f64>,
    /// Further figures that the job's parameters ask for, by name. Most rankings have none.
    pub columns: BTreeMap<String, Option<f64>>,
    /// The node's attributes, by name.
    pub attributes: BTreeMap<String, String>,
}

impl RankedNode {
    pub(super) fn new(
        RankingRow { rank, node, score, log10_score, columns, attributes }: RankingRow,
    ) -> Self {
        Self { rank, node, score, log10_score, columns: columns.into_iter().collect(), attributes }
    }
}

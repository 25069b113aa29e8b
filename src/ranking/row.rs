//! One node of a ranking: as it is served, and by number, as it is held while it waits to be served.

use std::collections::BTreeMap;

use bytemuck::{Pod, Zeroable};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::graph::{Attributes, Labels, NodeId, Score};

/// One node of a ranking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Row)]
pub(crate) struct RankingRow {
    /// From 1. Scores that agree to 12 significant digits share a rank: 1, 2, 2, 4.
    #[schema(minimum = 1, example = 1)]
    pub rank: u64,
    /// The node's label.
    #[schema(example = "105")]
    pub node: String,
    /// `null` where the score lies outside the range of a double, above or below.
    #[schema(required, example = 1234.5)]
    pub score: Option<f64>,
    /// The score's logarithm, at any size. `null` for a score of 0.
    #[schema(required, example = 3.0915)]
    pub log10_score: Option<f64>,
    /// The ranking's further columns, each as a field of its own.
    #[serde(flatten)]
    #[schema(ignore)]
    pub columns: IndexMap<String, Option<f64>>,
    /// The node's attributes. Left out if it has none.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(example = json!({"role": "NUR"}))]
    pub attributes: BTreeMap<String, String>,
}

impl RankingRow {
    /// About its length as JSON.
    pub fn text_bytes(&self) -> usize {
        /// The numbers, and the names of the fields.
        const FIXED: usize = 80;
        const EACH_COLUMN: usize = 50;
        let attributes: usize = self.attributes.iter().map(|(name, value)| name.len() + value.len()).sum();
        FIXED + self.node.len() + EACH_COLUMN * self.columns.len() + attributes
    }
}

/// A [`RankingRow`] without its further columns and its texts, whose length has no bound. Timelines are stored as these.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct CompactRow {
    pub node: NodeId,
    rank: u32,
    /// These two are NaN for none.
    score: f64,
    log10_score: f64,
}

impl CompactRow {
    pub fn new(node: NodeId, rank: u64, score: Score) -> Self {
        Self::of(node, rank, score.value(), score.log10())
    }

    pub fn of(node: NodeId, rank: u64, score: Option<f64>, log10_score: Option<f64>) -> Self {
        Self {
            node,
            rank: rank as u32,
            score: score.unwrap_or(f64::NAN),
            log10_score: log10_score.unwrap_or(f64::NAN),
        }
    }

    pub fn expand(self, labels: &Labels, attributes: &Attributes) -> RankingRow {
        let [score, log10_score] =
            [self.score, self.log10_score].map(|value| Some(value).filter(|value| !value.is_nan()));
        RankingRow {
            rank: self.rank.into(),
            node: labels.get(self.node).into(),
            score,
            log10_score,
            columns: IndexMap::new(),
            attributes: attributes.of(self.node),
        }
    }
}

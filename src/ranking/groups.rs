//! A ranking added up by the values of an attribute.

use serde::Serialize;
use utoipa::ToSchema;

use super::node_ranking::NodeRanking;
use super::row::{CompactRow, RankingRow};
use crate::error::Result;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{AttributeColumn, Score};

/// The nodes that have one value of an attribute.
#[derive(Debug, Serialize, ToSchema)]
pub(crate) struct Group {
    /// Null for the nodes without one.
    #[schema(required, example = "NUR")]
    pub value: Option<String>,
    /// How many there are.
    pub nodes: u64,
    /// Their part of the sum of all scores, or 0 if that is 0.
    #[schema(minimum = 0, maximum = 1)]
    pub share: f64,
    /// The first of them in the ranking.
    pub top: RankingRow,
}

/// A [`Group`] without its texts.
pub(crate) struct CompactGroup {
    nodes: u64,
    share: f64,
    top: CompactRow,
}

impl CompactGroup {
    /// `column` is the attribute that it was grouped by.
    pub fn expand(&self, ranking: &NodeRanking, column: &AttributeColumn) -> Group {
        let Self { nodes, share, top } = *self;
        Group { value: column.of(top.node).map(str::to_owned), nodes, share, top: ranking.expand(top) }
    }
}

/// The most bytes that [`groups`] takes for an attribute with this many values, its result included.
pub(crate) fn groups_memory(nodes: u64, values: u64) -> u64 {
    let groups =
        (1 + VEC_GROWTH) * bytes_of::<CompactGroup>(values + 1) + bytes_of::<Option<usize>>(values + 1);
    groups.max(NodeRanking::page_memory(nodes, nodes))
}

/// The groups by the attribute `name`, the largest share first. Equal shares are in order of their first rows.
pub(crate) fn groups(ranking: &NodeRanking, name: &str) -> Result<Vec<CompactGroup>> {
    let column = ranking.attributes().column("by", name)?;
    let order = ranking.sorted();
    // Scores may lie beyond a double, so they are added in units of the highest.
    let highest = order.first().map(|&(node, _)| ranking.scores().get(node)).unwrap_or_default();
    let relative = |score: Score| match score.mantissa > 0.0 {
        true => score.mantissa * (score.exponent - highest.exponent).exp2(),
        false => 0.0,
    };
    let mut groups = Vec::new();
    let mut positions = vec![None; column.values.len() + 1];
    for &(node, rank) in order {
        let position = *positions[column.codes[node.index()].index()].get_or_insert(groups.len());
        if position == groups.len() {
            groups.push(CompactGroup { nodes: 0, share: 0.0, top: ranking.compact_row(node, rank.into()) });
        }
        groups[position].nodes += 1;
        groups[position].share += relative(ranking.scores().get(node));
    }
    let total: f64 = groups.iter().map(|group| group.share).sum();
    groups.iter_mut().filter(|_| total > 0.0).for_each(|group| group.share /= total);
    groups.sort_by(|a, b| b.share.total_cmp(&a.share));
    Ok(groups)
}

//! From scores to ranks.
//!
//! Scores are compared to 12 significant digits. Equal ones share a rank (1, 2, 2, 4) and are listed by
//! label. Most requests want the first few nodes, so all are sorted only when a deep page is asked for.

mod agreement;
mod csv;
mod groups;
pub(crate) mod json;
mod label_order;
mod node_ranking;
mod order;
mod output;
mod rounding;
mod row;
mod search;
mod selection;
#[cfg(test)]
mod tests;

pub(crate) use agreement::{TopSize, compare, compare_memory};
pub(crate) use csv::{CsvHeader, escape_formula};
pub(crate) use groups::{Group, groups, groups_memory};
pub(crate) use json::{CHUNK_BYTES, IntoJson, LazyJson, LazyList, STREAM_BYTES};
pub(crate) use label_order::compare as compare_labels;
pub(crate) use node_ranking::{NodeRanking, NumericColumn};
pub(crate) use output::{OutputFormat, Pieces, RankingOutput};
pub(crate) use row::{CompactRow, RankingRow};
pub(crate) use selection::{RankedId, Selection, find_nodes, parse_k, unknown_node};

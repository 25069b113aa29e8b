//! A job's scores, added up by an attribute.

use std::sync::Arc;

use utoipa::ToSchema;

use super::cost::NODE_SECONDS;
use crate::error::Result;
use crate::ranking::json::json_from_fields;
use crate::ranking::{self, Group, LazyList, NodeRanking};

#[derive(ToSchema)]
pub(crate) struct Groups {
    /// The largest share first.
    #[schema(value_type = Vec<Group>)]
    pub groups: LazyList<Group>,
}

json_from_fields!(Groups { groups });

/// The most bytes that [`groups`] takes, its answer included. Fails if the nodes have no attribute `by`.
pub(crate) fn memory(ranking: &NodeRanking, by: &str) -> Result<u64> {
    let values = ranking.attributes().column("by", by)?.values.len();
    Ok(ranking::groups_memory(ranking.len() as u64, values as u64))
}

pub(crate) fn seconds(nodes: u64) -> f64 {
    NODE_SECONDS * nodes as f64
}

/// The first `most` groups by the attribute `by`.
pub(crate) fn groups(ranking: Arc<NodeRanking>, by: &str, most: usize) -> Result<Groups> {
    let groups = ranking::groups(&ranking, by)?.into_iter().take(most);
    let column = ranking.attributes().names().position(|name| name == by).unwrap_or_default();
    let groups = groups.map(move |group| group.expand(&ranking, &ranking.attributes().columns[column]));
    Ok(Groups { groups: LazyList::new(groups) })
}

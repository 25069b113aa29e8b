//! Joins the attributes of an upload and its appends. A node's last value counts.

use super::labels::number_after;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::node_id::NodeId;
use crate::graph::nodes::attributes::{AttributeColumn, AttributeSize, Attributes, ValueCode};
use crate::graph::nodes::label_index::{LabelIndex, hash_table_memory};
use crate::graph::nodes::labels::Labels;
use crate::graph::temporal::TemporalGraph;

/// The attributes of one part of a graph.
pub(crate) struct AttributePart<'a> {
    pub attributes: &'a Attributes,
    /// The joined number of each of the part's nodes, unless they keep theirs.
    pub numbers: Option<&'a [NodeId]>,
}

/// The attributes of `parts`, which are in the order of their upload, for the nodes of `labels`.
///
/// The result holds no value and no unmatched label that is not in use, so its size does not depend
/// on how many parts were joined at a time.
pub(crate) fn join_attributes(labels: &Labels, parts: &[AttributePart<'_>]) -> Attributes {
    if parts.iter().all(|part| part.attributes.is_empty()) {
        return Attributes::default();
    }
    let (unmatched, unmatched_rows) =
        number_after(labels, parts.iter().map(|part| &part.attributes.unmatched));
    let mut names: Vec<&str> = Vec::new();
    for column in parts.iter().flat_map(|part| &part.attributes.columns) {
        if column.replaces && column.values.len() == 0 {
            names.retain(|&name| name != column.name);
        } else if !names.contains(&column.name.as_str()) {
            names.push(&column.name);
        }
    }
    let rows = labels.len() + unmatched.len();
    let mut columns: Vec<_> =
        names.into_iter().map(|name| join_column(name, rows, parts, &unmatched_rows)).collect();
    let unmatched = drop_unused_labels(&unmatched, labels.len(), &mut columns);
    Attributes { unmatched, columns }
}

/// Joins a table of nodes to the graph's attributes.
pub(crate) fn add_attributes(graph: &mut TemporalGraph, table: &Attributes) {
    let parts = [&*graph.attributes, table].map(|attributes| AttributePart { attributes, numbers: None });
    graph.attributes = join_attributes(&graph.labels, &parts).into();
}

/// The most bytes that [`join_attributes`] takes beside its parts, its result included.
pub(crate) fn join_attributes_memory(nodes: u64, parts: &[AttributeSize]) -> u64 {
    let total = |count: fn(&AttributeSize) -> u64| parts.iter().map(count).sum::<u64>();
    let columns = total(|part| part.columns);
    let unmatched = total(|part| part.unmatched);
    if columns == 0 {
        return 0;
    }
    let rows = nodes + unmatched;
    let index = |texts: u64| hash_table_memory::<(NodeId, u32)>(texts as usize, 0);
    let matching = index(unmatched) + bytes_of::<(Option<NodeId>, NodeId, usize)>(unmatched);
    let one_column = bytes_of::<&str>(rows) + index(total(|part| part.values));
    matching + one_column + bytes_of::<ValueCode>(rows * columns) + VEC_GROWTH * total(|part| part.bytes)
}

fn join_column(
    name: &str,
    rows: usize,
    parts: &[AttributePart<'_>],
    unmatched_rows: &[Vec<NodeId>],
) -> AttributeColumn {
    let mut latest = vec![""; rows];
    for (part, unmatched_rows) in parts.iter().zip(unmatched_rows) {
        let Some(column) = part.attributes.columns.iter().find(|column| column.name == name) else {
            continue;
        };
        if column.replaces {
            latest.fill("");
        }
        let nodes = column.codes.len() - unmatched_rows.len();
        let node_rows = (0..nodes).map(|node| part.numbers.map_or(node, |numbers| numbers[node].index()));
        for (row, &code) in node_rows.chain(unmatched_rows.iter().map(|row| row.index())).zip(&column.codes) {
            latest[row] = column.value(code).unwrap_or(latest[row]);
        }
    }
    let mut values = Labels::default();
    let mut index = LabelIndex::default();
    let code = |&value: &&str| match value {
        "" => ValueCode::NONE,
        value => ValueCode::of(index.find_or_add(&mut values, value)),
    };
    let codes = latest.iter().map(code).collect();
    values.shrink_to_fit();
    AttributeColumn { name: name.into(), values, codes, replaces: false }
}

/// Drops the rows, after those of the `nodes`, whose values have all been replaced by none.
fn drop_unused_labels(unmatched: &Labels, nodes: usize, columns: &mut [AttributeColumn]) -> Labels {
    let mut kept = Labels::default();
    for (position, label) in unmatched.iter() {
        let row = nodes + position.index();
        if columns.iter().any(|column| column.codes[row] != ValueCode::NONE) {
            let kept_row = nodes + kept.push(label).index();
            columns.iter_mut().for_each(|column| column.codes[kept_row] = column.codes[row]);
        }
    }
    for column in columns {
        column.codes.truncate(nodes + kept.len());
        column.codes.shrink_to_fit();
    }
    kept.shrink_to_fit();
    kept
}

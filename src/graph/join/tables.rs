//! The attributes that each version brought, kept apart so that an older version can have its own again.

use std::sync::Arc;

use bytemuck::cast_slice;
use foldhash::HashMap;

use super::attributes::{AttributePart, join_attributes};
use crate::error::{Error, Result};
use crate::graph::arrays::bytes_of;
use crate::graph::column::SectionReader;
use crate::graph::node_id::NodeId;
use crate::graph::nodes::attributes::{AttributeColumn, Attributes, ValueCode};
use crate::graph::nodes::label_index::LabelIndex;
use crate::graph::nodes::labels::Labels;

/// The attributes that came with one version.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AttributeTable {
    /// The version, and the number of columns.
    head: [u32; 2],
    /// The node of each row before the unmatched ones. It is empty if row `n` is node `n`.
    nodes: Arc<Vec<NodeId>>,
    pub attributes: Arc<Attributes>,
}

impl AttributeTable {
    /// The attributes of a graph as a table of version 0, unless there are none.
    pub fn of(attributes: &Arc<Attributes>) -> Option<Self> {
        (!attributes.is_empty()).then(|| Self::new(0, Vec::new(), Arc::clone(attributes)))
    }

    fn new(version: u32, nodes: Vec<NodeId>, attributes: Arc<Attributes>) -> Self {
        Self { head: [version, attributes.columns.len() as u32], nodes: Arc::new(nodes), attributes }
    }

    pub fn version(&self) -> u32 {
        self.head[0]
    }

    pub(super) fn with_version(self, version: u32) -> Self {
        Self { head: [version, self.head[1]], ..self }
    }

    fn row_nodes(&self) -> impl Iterator<Item = NodeId> {
        let rows = self.attributes.columns.first().map_or(0, |column| column.codes.len());
        (0..rows - self.attributes.unmatched.len())
            .map(|row| self.nodes.get(row).copied().unwrap_or(NodeId(row as u32)))
    }

    /// The same for nodes that now have these `numbers`, and with version 0 now `first_version`.
    pub(in crate::graph) fn renumbered(&self, numbers: &[NodeId], first_version: u32) -> Self {
        let nodes = self.row_nodes().map(|node| numbers[node.index()]).collect();
        Self::new(first_version + self.version(), nodes, Arc::clone(&self.attributes))
    }

    /// Whether it only sets values of nodes: it erases none, and keeps none for later.
    pub(in crate::graph) fn only_sets_values(&self) -> bool {
        self.attributes.unmatched.len() == 0 && self.attributes.columns.iter().all(|column| !column.replaces)
    }

    pub fn bytes(&self) -> u64 {
        const FIXED: usize = size_of::<(AttributeTable, Vec<NodeId>, Attributes)>();
        let columns = bytes_of::<AttributeColumn>(self.attributes.columns.len() as u64);
        FIXED as u64 + columns + bytes_of::<NodeId>(self.nodes.len() as u64) + self.attributes.bytes()
    }

    /// The sections of a stored file, as raw bytes in their stored order.
    pub fn sections(&self) -> impl Iterator<Item = &[u8]> {
        [cast_slice(&self.head), cast_slice(&self.nodes)].into_iter().chain(self.attributes.sections())
    }

    /// The inverse of [`AttributeTable::sections`].
    pub fn read(file: &mut impl SectionReader) -> Result<Self> {
        let head = file.next::<u32>()?;
        let &[version, columns] = &head[..] else {
            return Err(Error::internal("A stored table of attributes is damaged. Run walkrank check."));
        };
        Ok(Self::new(version, file.next()?, Arc::new(Attributes::read(file, columns as usize)?)))
    }
}

/// The attributes of the nodes of `labels` after these tables, the first of which is that of an upload or of a whole graph.
pub(in crate::graph) fn apply<'a>(
    labels: &Labels,
    tables: impl Iterator<Item = &'a AttributeTable>,
) -> Arc<Attributes> {
    let tables = Vec::from_iter(tables);
    if let [only] = tables[..]
        && only.version() == 0
        && only.nodes.is_empty()
        && only.row_nodes().count() == labels.len()
    {
        return Arc::clone(&only.attributes);
    }
    let part = |table: &&'a AttributeTable| AttributePart {
        attributes: &table.attributes,
        numbers: Some(&table.nodes[..]).filter(|nodes| !nodes.is_empty()),
    };
    Arc::new(join_attributes(labels, &Vec::from_iter(tables.iter().map(part))))
}

/// Leaves out the rows that only repeat what an earlier table says, as those of a feed mostly do.
pub(super) fn without_repeats(tables: &[AttributeTable], nodes: usize) -> Vec<AttributeTable> {
    let mut known = HashMap::<&str, Vec<&str>>::default();
    let mut kept = Vec::new();
    for table in tables {
        if !table.only_sets_values() {
            known.clear();
            kept.push(table.clone());
            continue;
        }
        let row_nodes = Vec::from_iter(table.row_nodes());
        let names = known.len();
        let mut is_news = vec![false; row_nodes.len()];
        for column in &table.attributes.columns {
            let values = known.entry(&column.name).or_insert_with(|| vec![""; nodes]);
            for ((node, &code), is_news) in row_nodes.iter().zip(&column.codes).zip(&mut is_news) {
                let Some(value) = column.value(code) else { continue };
                *is_news |= std::mem::replace(&mut values[node.index()], value) != value;
            }
        }
        let rows = Vec::from_iter((0..row_nodes.len()).filter(|&row| is_news[row]));
        if rows.len() == row_nodes.len() {
            kept.push(table.clone());
        } else if !rows.is_empty() || known.len() > names {
            let columns = table.attributes.columns.iter().map(|column| with_rows(column, &rows)).collect();
            let nodes = rows.iter().map(|&row| row_nodes[row]).collect();
            kept.push(AttributeTable::new(
                table.version(),
                nodes,
                Arc::new(Attributes { columns, ..Attributes::default() }),
            ));
        }
    }
    kept
}

fn with_rows(column: &AttributeColumn, rows: &[usize]) -> AttributeColumn {
    let mut values = Labels::default();
    let mut index = LabelIndex::default();
    let code = |&row: &usize| {
        let value = column.value(column.codes[row]);
        value.map_or(ValueCode::NONE, |value| ValueCode::of(index.find_or_add(&mut values, value)))
    };
    let codes = rows.iter().map(code).collect();
    AttributeColumn { name: column.name.clone(), values, codes, replaces: false }
}

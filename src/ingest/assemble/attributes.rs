//! Collects node attributes by label, in the order of the upload. A label's last value counts.

use foldhash::HashMap;

use crate::error::{Code, Result};
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{
    AttributeColumn, AttributePart, Attributes, LabelIndex, Labels, NodeId, ValueCode, hash_table_memory,
    join_attributes, join_attributes_memory,
};
use crate::ingest::attributes::{MAX_ATTRIBUTES, is_attribute_name};
use crate::ingest::context::{MemoryHold, ReadContext};
use crate::ingest::row::is_list;

pub(in crate::ingest) struct AttributeBuilder<'a> {
    /// Every label counts as unmatched here. A column's codes may end before the last row.
    table: Attributes,
    rows: LabelIndex,
    /// By name, the position of each column and the index of its values.
    columns: HashMap<String, (usize, LabelIndex)>,
    /// The number and the bytes of all labels and distinct values.
    texts: u64,
    text_bytes: u64,
    /// Values that were left out for their name: a bad one, or one too many.
    pub ignored: u64,
    /// Whether the option `node_list` can leave them all out.
    are_of_node_list: bool,
    memory: MemoryHold<'a>,
}

impl<'a> AttributeBuilder<'a> {
    pub fn new(context: &'a ReadContext<'a>) -> Result<Self> {
        let options = context.options;
        let has_columns = !options.source_attributes.is_empty() || !options.target_attributes.is_empty();
        Ok(Self {
            table: Attributes::default(),
            rows: LabelIndex::default(),
            columns: HashMap::default(),
            texts: 0,
            text_bytes: 0,
            ignored: 0,
            are_of_node_list: context.node_table.is_none()
                && options.node_list != Some(false)
                && !has_columns,
            memory: context.hold(0)?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.table.is_empty()
    }

    /// Makes `name` an attribute even if it gets no value, and says whether it could.
    pub fn declare(&mut self, name: &str) -> bool {
        if self.columns.contains_key(name) {
            return true;
        }
        let fits = self.columns.len() < MAX_ATTRIBUTES && is_attribute_name(name);
        if fits {
            self.columns.insert(name.into(), (self.table.columns.len(), LabelIndex::default()));
            self.table.columns.push(AttributeColumn { name: name.into(), ..AttributeColumn::default() });
        }
        fits
    }

    /// Gives a label `(name, value)` pairs. An empty value or a list is none, and erases nothing.
    pub fn set<'t>(
        &mut self,
        label: &str,
        values: impl IntoIterator<Item = (&'t str, &'t str)>,
    ) -> Result<()> {
        let mut known_row = None;
        for (name, value) in values.into_iter().filter(|(_, value)| !value.is_empty() && !is_list(value)) {
            self.ignored += u64::from(!self.declare(name));
            let Some((position, index)) = self.columns.get_mut(name) else { continue };
            let unmatched = &mut self.table.unmatched;
            let column = &mut self.table.columns[*position];
            let before = (unmatched.len() + column.values.len(), unmatched.bytes() + column.values.bytes());
            let row = known_row.get_or_insert_with(|| self.rows.find_or_add(unmatched, label)).index();
            let code = ValueCode::of(index.find_or_add(&mut column.values, value));
            self.texts += (unmatched.len() + column.values.len() - before.0) as u64;
            self.text_bytes += unmatched.bytes() + column.values.bytes() - before.1;
            if row >= column.codes.len() {
                column.codes.resize(row + 1, ValueCode::NONE);
            }
            column.codes[row] = code;
        }
        self.reserve(self.bytes())
    }

    fn reserve(&mut self, bytes: u64) -> Result<()> {
        self.memory.resize(bytes).map_err(|error| match error.code() {
            Code::InsufficientMemory if self.are_of_node_list && !self.table.is_empty() => error
                .with(|fault| {
                    fault.detail +=
                        " Node attributes take much of it. Pass node_list=false to leave them out."
                })
                .with_fix("Read no node attributes", [("node_list", false)]),
            Code::InsufficientMemory if !self.table.is_empty() => {
                error.with(|fault| fault.detail += " Node attributes take much of it, so bring fewer.")
            }
            _ => error,
        })
    }

    fn bytes(&self) -> u64 {
        let codes = bytes_of::<ValueCode>(self.table.unmatched.len() as u64 * self.columns.len() as u64);
        VEC_GROWTH * (self.text_bytes + codes) + hash_table_memory::<(NodeId, u32)>(self.texts as usize, 0)
    }

    /// The attributes of a graph with these `labels`.
    pub fn finish(mut self, labels: &Labels) -> Result<Attributes> {
        let rows = self.table.unmatched.len();
        self.table.columns.iter_mut().for_each(|column| column.codes.resize(rows, ValueCode::NONE));
        self.reserve(self.bytes() + join_attributes_memory(labels.len() as u64, &[self.table.size()]))?;
        Ok(join_attributes(labels, &[AttributePart { attributes: &self.table, numbers: None }]))
    }
}

//! Text attributes of nodes, such as a role or a class.

use std::collections::BTreeMap;

use bytemuck::{Pod, Zeroable, cast_slice};
use serde::{Deserialize, Serialize};

use super::labels::Labels;
use crate::error::{Error, Result, excerpt};
use crate::graph::arrays::bytes_of;
use crate::graph::column::SectionReader;
use crate::graph::node_id::NodeId;

/// A table with a row for each node, by number, and then one for each `unmatched` label.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Attributes {
    /// Labels that have attributes and no edge yet. An append may make them nodes.
    pub unmatched: Labels,
    /// In order of first appearance. Their names are distinct.
    pub columns: Vec<AttributeColumn>,
}

/// One attribute, with each distinct value stored once.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AttributeColumn {
    pub name: String,
    pub values: Labels,
    /// One for each row.
    pub codes: Vec<ValueCode>,
    /// Whether, as a later part of a graph, it erases what earlier parts hold under its name. Without
    /// values of its own, it then removes the name too.
    pub replaces: bool,
}

/// A position in [`AttributeColumn::values`] plus 1, or 0 for a row without a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct ValueCode(pub u32);

impl ValueCode {
    pub const NONE: Self = Self(0);

    pub fn of(position: NodeId) -> Self {
        Self(position.0 + 1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The counts that the memory of attributes follows. It is stored as JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct AttributeSize {
    pub columns: u64,
    pub unmatched: u64,
    /// Distinct values, summed over the columns.
    pub values: u64,
    pub bytes: u64,
    /// The names and values of an average row, as text.
    pub row_bytes: u64,
}

/// What is told of a graph's attributes after a write.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AttributeOutline {
    pub names: Vec<String>,
    pub unmatched: u64,
    pub first_unmatched: Option<String>,
    /// As [`Attributes::of_no_node`].
    pub of_no_node: Option<String>,
}

impl AttributeColumn {
    pub fn value(&self, code: ValueCode) -> Option<&str> {
        code.0.checked_sub(1).map(|position| self.values.get(NodeId(position)))
    }

    pub fn of(&self, node: NodeId) -> Option<&str> {
        self.value(self.codes[node.index()])
    }

    /// Whether a node's value passes `test`, which is called once for each distinct value, and with
    /// empty text for none.
    pub fn matcher<T: Fn(&str) -> bool>(&self, test: T) -> impl Fn(NodeId) -> bool + use<'_, T> {
        let values = self.values.iter().map(|(_, value)| value);
        let passes: Vec<bool> = [""].into_iter().chain(values).map(test).collect();
        move |node| passes[self.codes[node.index()].index()]
    }

    pub fn bytes(&self) -> u64 {
        self.name.len() as u64 + self.values.bytes() + bytes_of::<ValueCode>(self.codes.len() as u64)
    }
}

impl Attributes {
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// The attribute `name`, or an error about `parameter` that lists those there are.
    pub fn column(&self, parameter: &str, name: &str) -> Result<&AttributeColumn> {
        self.columns.iter().find(|column| column.name == name).ok_or_else(|| {
            let advice = match self.is_empty() {
                true => "It has none: add them with source_attributes or target_attributes, or as a table of nodes.".into(),
                false => format!("It has {}.", self.names().map(excerpt).collect::<Vec<_>>().join(", ")),
            };
            let detail = format!("{parameter}: the graph has no attribute {:?}. {advice}", excerpt(name));
            Error::invalid_parameter(parameter, detail)
        })
    }

    /// An attribute that only unmatched labels have a value of.
    pub fn of_no_node(&self) -> Option<&str> {
        let has_no_node = |column: &&AttributeColumn| {
            let of_nodes = &column.codes[..column.codes.len() - self.unmatched.len()];
            column.values.len() > 0 && of_nodes.iter().all(|&code| code == ValueCode::NONE)
        };
        self.columns.iter().find(has_no_node).map(|column| column.name.as_str())
    }

    pub fn outline(&self) -> AttributeOutline {
        let first_unmatched = self.unmatched.iter().next().map(|(_, label)| label.to_owned());
        AttributeOutline {
            names: self.names().map(str::to_owned).collect(),
            unmatched: self.unmatched.len() as u64,
            of_no_node: first_unmatched.as_ref().and_then(|_| self.of_no_node()).map(str::to_owned),
            first_unmatched,
        }
    }

    /// The values that a node has, by name.
    pub fn of(&self, node: NodeId) -> BTreeMap<String, String> {
        self.columns
            .iter()
            .filter_map(|column| Some((column.name.clone(), column.of(node)?.into())))
            .collect()
    }

    pub fn bytes(&self) -> u64 {
        self.unmatched.bytes() + self.columns.iter().map(AttributeColumn::bytes).sum::<u64>()
    }

    pub fn size(&self) -> AttributeSize {
        let mean_bytes = |column: &AttributeColumn| {
            let values = column.codes.iter().filter_map(|&code| column.value(code));
            let text: usize = values.map(|value| column.name.len() + value.len()).sum();
            text.div_ceil(column.codes.len().max(1)) as u64
        };
        AttributeSize { row_bytes: self.columns.iter().map(mean_bytes).sum(), ..self.stored_size() }
    }

    /// The size without `row_bytes`, which takes a pass over the rows.
    pub(in crate::graph) fn stored_size(&self) -> AttributeSize {
        AttributeSize {
            columns: self.columns.len() as u64,
            unmatched: self.unmatched.len() as u64,
            values: self.columns.iter().map(|column| column.values.len() as u64).sum(),
            bytes: self.bytes(),
            row_bytes: 0,
        }
    }

    /// The sections of a stored file, as raw bytes in their stored order. There are none without attributes.
    pub fn sections(&self) -> impl Iterator<Item = &[u8]> {
        let columns = self.columns.iter().flat_map(|column| {
            let [text, ends] = column.values.sections();
            [
                column.name.as_bytes(),
                bytemuck::bytes_of(&column.replaces),
                text,
                ends,
                cast_slice(&column.codes),
            ]
        });
        self.unmatched.sections().into_iter().filter(|_| !self.is_empty()).chain(columns)
    }

    /// The inverse of [`Attributes::sections`]. It stops after this many `columns`, or at the end of the file.
    pub fn read(file: &mut impl SectionReader, columns: usize) -> Result<Self> {
        let mut attributes = Self::default();
        if file.has_next() {
            attributes.unmatched = Labels::read(file)?;
        }
        while file.has_next() && attributes.columns.len() < columns {
            let name = file.next_text()?;
            let replaces = file.next::<u8>()? == [1];
            let values = Labels::read(file)?;
            let codes = file.next()?;
            attributes.columns.push(AttributeColumn { name, values, codes, replaces });
        }
        Ok(attributes)
    }
}

//! Makes one attribute of values that a program hands over.

use std::fmt::Display;

use crate::error::Result;
use crate::graph::{AttributeColumn, Attributes, LabelIndex, Labels, ValueCode};
use crate::parse;

/// A table with the one column `name`, whose labels are not yet matched to nodes. A label's last value counts.
pub(super) fn column(
    name: &str,
    values: impl Iterator<Item = (impl Display, impl Display)>,
) -> Result<Attributes> {
    let mut column =
        AttributeColumn { name: parse::label("name", name)?, replaces: true, ..AttributeColumn::default() };
    let mut labels = Labels::default();
    let mut label_index = LabelIndex::default();
    let mut value_index = LabelIndex::default();
    for (label, value) in values {
        let row = label_index.find_or_add(&mut labels, &label.to_string());
        let value = value_index.find_or_add(&mut column.values, &value.to_string());
        column.codes.resize(labels.len(), ValueCode::NONE);
        column.codes[row.index()] = ValueCode::of(value);
    }
    Ok(Attributes { unmatched: labels, columns: vec![column] })
}

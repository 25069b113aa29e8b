//! A JSON edge as a row: an object's fields go to the columns of their names, an array's by position.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::scan::parse;
use super::values::{NamedValues, cell, fields_of, flatten};
use crate::error::Result;
use crate::ingest::assemble::TableReader;
use crate::ingest::context::MAX_COLUMNS;
use crate::ingest::errors::invalid_at;
use crate::ingest::row::Row;
use crate::ingest::sniff::names_roles;

pub(super) type JsonFields = Vec<(String, Box<RawValue>)>;

pub(super) struct RowWriter<'s, 'a> {
    pub table: TableReader<'s, 'a>,
    /// Whether the document has turned out to be JSON Lines.
    pub is_one_per_line: bool,
    /// Whether the document has named the positions of its arrays.
    pub has_named_positions: bool,
    row: Row,
}

/// The values of one edge, in the order of its text.
pub(super) enum JsonRecord<'t> {
    Positional(Vec<&'t RawValue>),
    Named(NamedValues<'t>),
}

impl<'t> JsonRecord<'t> {
    /// With `names_arrays`, an array is a source, a target and a time, whatever columns those have.
    pub fn parse(text: &'t [u8], line: u64, names_arrays: bool) -> Result<Self> {
        match text.first() {
            Some(b'[') => Self::of_array(parse(text, line)?, line, names_arrays),
            Some(b'{') => flatten(line, fields_of(text, line)?).map(Self::Named),
            _ => Self::of_array(vec![parse(text, line)?], line, names_arrays),
        }
    }

    fn of_array(values: Vec<&'t RawValue>, line: u64, names_arrays: bool) -> Result<Self> {
        let named = ["source", "target", "time"].map(Cow::from).into_iter().zip(values.iter().copied());
        Ok(match values[..] {
            // NetworkX lists an edge as its two ends and then its attributes.
            [_, _, attributes] if attributes.get().starts_with('{') => Self::Named(
                named.take(2).chain(flatten(line, [("data".into(), attributes)].into_iter())?).collect(),
            ),
            _ if names_arrays => Self::Named(named.collect()),
            _ => Self::Positional(values),
        })
    }
}

impl<'s, 'a> RowWriter<'s, 'a> {
    pub fn new(table: TableReader<'s, 'a>) -> Self {
        Self { table, is_one_per_line: false, has_named_positions: false, row: Row::default() }
    }

    /// See [`JsonRecord::parse`].
    pub fn names_arrays(&self) -> bool {
        !self.has_named_positions && !self.table.info.names.is_empty()
    }

    pub fn write(&mut self, line: u64, edge: &[u8]) -> Result<()> {
        self.write_record(line, JsonRecord::parse(edge, line, self.names_arrays())?)
    }

    pub fn write_array(&mut self, line: u64, values: Vec<&RawValue>) -> Result<()> {
        self.write_record(line, JsonRecord::of_array(values, line, self.names_arrays())?)
    }

    /// Writes a whole document that has no list of edges: one edge, or a table by rows or by columns.
    pub fn write_object(&mut self, line: u64, fields: &JsonFields) -> Result<()> {
        let least_columns = if self.table.assembler.context.node_table.is_some() { 2 } else { 3 };
        if least_columns == 3 && are_rows(fields, line) {
            return fields.iter().try_for_each(|(_, row)| self.write(line, row.get().as_bytes()));
        }
        if fields.len() < least_columns
            || !fields.iter().all(|(_, value)| value.get().starts_with(['[', '{']))
        {
            self.is_one_per_line = !fields.is_empty();
            let values = flatten(line, fields.iter().map(|(key, value)| (key.into(), &**value)))?;
            return self.write_record(line, JsonRecord::Named(values));
        }
        let mut lists: Vec<(&str, Vec<&RawValue>)> = Vec::new();
        for (name, column) in fields {
            let text = column.get().as_bytes();
            let by_index = || fields_of(text, line).map(|cells| cells.map(|(_, value)| value).collect());
            lists.push((name, if text[0] == b'[' { parse(text, line)? } else { by_index()? }));
        }
        if lists.iter().any(|(_, list)| list.len() != lists[0].1.len()) {
            return Err(invalid_at(
                line,
                "the JSON has no \"edges\" or \"links\", and its lists differ in length.",
            ));
        }
        (0..lists[0].1.len()).try_for_each(|row| {
            self.table.push_named(
                &mut self.row,
                line,
                lists.iter().map(|(name, list)| (name, cell(list[row]))),
            )
        })
    }

    fn write_record(&mut self, line: u64, record: JsonRecord<'_>) -> Result<()> {
        match record {
            JsonRecord::Positional(values) => {
                self.row.start(line);
                values.iter().for_each(|value| self.row.push(&cell(value)));
                self.table.push(&self.row)
            }
            JsonRecord::Named(values) => {
                self.table.name_usual_columns();
                self.table.push_named(
                    &mut self.row,
                    line,
                    values.into_iter().map(|(name, value)| (name, cell(value))),
                )
            }
        }
    }
}

/// Whether the fields are the rows of a table, as pandas writes them with `orient="index"`: objects of one
/// shape whose own keys speak of edges, or at least are not the numbers of rows.
fn are_rows(fields: &JsonFields, line: u64) -> bool {
    let keys = |(_, object): &(String, Box<RawValue>)| {
        let mut row = Row::default();
        fields_of(object.get().as_bytes(), line).ok()?.take(MAX_COLUMNS).for_each(|(key, _)| row.push(&key));
        Some(row)
    };
    let mut outer = Row::default();
    let is_number = |key: &str| key.parse::<i64>().is_ok();
    fields.iter().take(MAX_COLUMNS).for_each(|(key, _)| outer.push(key));
    let Some(inner) = fields.first().and_then(keys).filter(|inner| inner.len() >= 3) else { return false };
    fields.iter().all(|(_, value)| value.get().starts_with('{'))
        && !names_roles(&outer)
        && (names_roles(&inner) || (outer.cells().all(is_number) && !inner.cells().any(is_number)))
}

//! A JSON edge as a row: an object's fields go to the columns of their names, an array's by position.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::scan::parse;
use crate::error::{Result, excerpt};
use crate::ingest::assemble::TableReader;
use crate::ingest::errors::invalid_at;
use crate::ingest::row::Row;

pub(super) type JsonFields = Vec<(String, Box<RawValue>)>;

/// Keys under which libraries keep an edge's attributes. Other inner fields get a name such as `meta.time`.
const ATTRIBUTES: [&str; 5] = ["data", "attributes", "properties", "metadata", "attrs"];

pub(super) struct RowWriter<'s, 'a> {
    pub table: TableReader<'s, 'a>,
    /// Whether the document has turned out to be JSON Lines.
    pub is_one_per_line: bool,
    /// Whether the document has named the positions of its arrays.
    pub has_named_positions: bool,
    row: Row,
}

/// The cells of a row, each with the name of its column.
pub(super) type Cells<'t> = Vec<(Cow<'t, str>, Cow<'t, str>)>;

impl<'s, 'a> RowWriter<'s, 'a> {
    pub fn new(table: TableReader<'s, 'a>) -> Self {
        Self { table, is_one_per_line: false, has_named_positions: false, row: Row::default() }
    }

    pub fn write(&mut self, line: u64, edge: &[u8]) -> Result<()> {
        match edge.first() {
            Some(b'[') => self.write_array(line, parse(edge, line)?),
            Some(b'{') => self.write_fields(line, Cells::new(), fields_of(edge, line)?),
            _ => self.write_array(line, vec![parse(edge, line)?]),
        }
    }

    pub fn write_array(&mut self, line: u64, values: Vec<&RawValue>) -> Result<()> {
        let named = |names: &[&'static str]| -> Cells<'_> {
            names.iter().zip(&values).map(|(&name, value)| (name.into(), cell(value))).collect()
        };
        match values[..] {
            // NetworkX lists an edge as its two ends and then its attributes.
            [_, _, attributes] if attributes.get().starts_with('{') => self.write_fields(
                line,
                named(&["source", "target"]),
                [("data".into(), attributes)].into_iter(),
            ),
            _ if !self.has_named_positions && !self.table.info.names.is_empty() => {
                self.write_fields(line, named(&["source", "target", "time"]), std::iter::empty())
            }
            _ => {
                self.row.start(line);
                values.iter().for_each(|value| self.row.push(&cell(value)));
                self.table.push(&self.row)
            }
        }
    }

    /// Writes a whole document that has no list of edges: one edge, or a table with a list for each column.
    pub fn write_object(&mut self, line: u64, fields: &JsonFields) -> Result<()> {
        let least_columns = if self.table.assembler.context.node_table.is_some() { 2 } else { 3 };
        if fields.len() < least_columns
            || !fields.iter().all(|(_, value)| value.get().starts_with(['[', '{']))
        {
            self.is_one_per_line = !fields.is_empty();
            return self.write_fields(
                line,
                Cells::new(),
                fields.iter().map(|(key, value)| (key.into(), &**value)),
            );
        }
        let mut lists: Vec<(&str, Vec<&RawValue>)> = Vec::new();
        for (name, column) in fields {
            let text = column.get().as_bytes();
            let by_index = || {
                parse(text, line).map(|JsonObject(cells)| cells.into_iter().map(|(_, value)| value).collect())
            };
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

    /// Writes `cells` and then `fields`.
    fn write_fields<'t>(
        &mut self,
        line: u64,
        mut cells: Cells<'t>,
        fields: impl Iterator<Item = (Cow<'t, str>, &'t RawValue)>,
    ) -> Result<()> {
        flatten(line, &mut cells, fields)?;
        self.table.name_usual_columns();
        self.table.push_named(&mut self.row, line, cells.into_iter())
    }
}

/// Adds a cell for each field. A field that is an object gives a cell for each of its own.
pub(super) fn flatten<'t>(
    line: u64,
    cells: &mut Cells<'t>,
    fields: impl Iterator<Item = (Cow<'t, str>, &'t RawValue)>,
) -> Result<()> {
    for (key, value) in fields {
        if !value.get().starts_with('{') {
            cells.push((key, cell(value)));
            continue;
        }
        let JsonObject(inner) = parse(value.get().as_bytes(), line)?;
        let key = excerpt(&key);
        cells.extend(inner.into_iter().map(|(JsonString(name), value)| match &*name {
            _ if ATTRIBUTES.contains(&key.as_str()) => (name, cell(value)),
            "id" => (key.clone().into(), cell(value)),
            _ => (format!("{key}.{name}").into(), cell(value)),
        }));
    }
    Ok(())
}

/// The fields of an object, in their order.
pub(super) fn fields_of(object: &[u8], line: u64) -> Result<impl Iterator<Item = (Cow<'_, str>, &RawValue)>> {
    let JsonObject(fields) = parse(object, line)?;
    Ok(fields.into_iter().map(|(JsonString(key), value)| (key, value)))
}

/// A value as the text of a cell. A number keeps all its digits. A list or an object is no node and no time.
pub(super) fn cell(value: &RawValue) -> Cow<'_, str> {
    match value.get().as_bytes()[0] {
        b'"' => serde_json::from_str(value.get()).map_or("\0".into(), |JsonString(text)| text),
        b'n' | b'[' | b'{' => Cow::default(),
        _ => value.get().into(),
    }
}

/// A string that is borrowed where it has no escapes.
#[derive(Deserialize)]
struct JsonString<'t>(#[serde(borrow)] Cow<'t, str>);

/// The fields of an object, in their order and not yet parsed.
struct JsonObject<'t>(Vec<(JsonString<'t>, &'t RawValue)>);

impl<'t> Deserialize<'t> for JsonObject<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(JsonObject(Vec::new()))
    }
}

impl<'t> Visitor<'t> for JsonObject<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

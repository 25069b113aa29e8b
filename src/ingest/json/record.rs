//! A JSON edge as a row: an object's fields go to the columns of their names, an array's by position.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::parse;
use crate::error::Result;
use crate::ingest::invalid_at;
use crate::ingest::row::Row;
use crate::ingest::table::Table;

pub(super) type Fields = Vec<(String, Box<RawValue>)>;

/// Keys under which libraries keep an edge's attributes. Other inner fields get a name such as `meta.time`.
const ATTRIBUTES: [&str; 5] = ["data", "attributes", "properties", "metadata", "attrs"];

pub(super) struct Writer<'s, 'a> {
    pub table: Table<'s, 'a>,
    /// Whether the document has turned out to be JSON Lines.
    pub is_one_per_line: bool,
    /// Whether the document has named the positions of its arrays.
    pub has_named_positions: bool,
    row: Row,
}

/// The cells of a row, by column.
type Cells<'t> = Vec<Cow<'t, str>>;

impl<'s, 'a> Writer<'s, 'a> {
    pub fn new(table: Table<'s, 'a>) -> Self {
        Self { table, is_one_per_line: false, has_named_positions: false, row: Row::default() }
    }

    pub fn write(&mut self, line: u64, edge: &RawValue) -> Result<()> {
        let mut cells = Cells::new();
        match edge.get().as_bytes()[0] {
            b'[' => return self.write_array(line, parse(edge.get().as_bytes(), line)?),
            b'{' => self.place_fields(line, None, edge, &mut cells)?,
            _ => cells.push(edge.get().into()),
        }
        self.push(line, &cells)
    }

    pub fn write_array(&mut self, line: u64, values: Vec<&RawValue>) -> Result<()> {
        let mut cells = Cells::new();
        // NetworkX lists an edge as its two ends and then its attributes.
        let attributes = values.last().filter(|last| values.len() > 2 && last.get().starts_with('{'));
        let has_plain_time = values.len() > 3 && attributes.is_some_and(|last| !last.get().contains("time"));
        let attributes = attributes.filter(|_| !has_plain_time);
        if !self.has_named_positions && (attributes.is_some() || !self.table.origin.names.is_empty()) {
            let names = ["source", "target", if attributes.is_some() { "key" } else { "time" }];
            for (name, value) in
                names.into_iter().zip(&values[..values.len() - usize::from(attributes.is_some())])
            {
                self.place(name, cell(value), &mut cells);
            }
            attributes.map_or(Ok(()), |object| self.place_fields(line, None, object, &mut cells))?;
        } else {
            cells.extend(values.iter().map(|value| cell(value)));
        }
        self.push(line, &cells)
    }

    /// Writes a whole document that has no list of edges: one edge, or a table with a list for each column.
    pub fn write_object(&mut self, line: u64, fields: &Fields) -> Result<()> {
        let is_column = |value: &RawValue| value.get().starts_with(['[', '{']);
        let columns: Vec<_> = fields.iter().filter(|(_, value)| is_column(value)).collect();
        if columns.len() < 3 || columns.len() < fields.len() {
            self.is_one_per_line = !fields.is_empty();
            let mut cells = Cells::new();
            fields
                .iter()
                .try_for_each(|(key, value)| self.place_field(line, key, value, true, &mut cells))?;
            return self.push(line, &cells);
        }
        let mut lists: Vec<(&str, Vec<&RawValue>)> = Vec::new();
        for (name, column) in columns {
            let text = column.get().as_bytes();
            let by_index =
                || parse(text, line).map(|Object(cells)| cells.into_iter().map(|(_, value)| value).collect());
            lists.push((name, if text[0] == b'[' { parse(text, line)? } else { by_index()? }));
        }
        if lists.iter().any(|(_, list)| list.len() != lists[0].1.len()) {
            return Err(invalid_at(
                line,
                "the JSON has no \"edges\" or \"links\", and its lists differ in length.",
            ));
        }
        (0..lists[0].1.len()).try_for_each(|row| {
            let mut cells = Cells::new();
            lists.iter().for_each(|(name, list)| self.place(name, cell(list[row]), &mut cells));
            self.push(line, &cells)
        })
    }

    /// Places the fields of an edge, or of its inner object `parent`.
    fn place_fields<'t>(
        &mut self,
        line: u64,
        parent: Option<&str>,
        object: &'t RawValue,
        cells: &mut Cells<'t>,
    ) -> Result<()> {
        let Object(fields) = parse(object.get().as_bytes(), line)?;
        for (Text(key), value) in fields {
            let name = match parent {
                Some(parent) if key == "id" && !ATTRIBUTES.contains(&parent) => parent.into(),
                Some(parent) if !ATTRIBUTES.contains(&parent) => format!("{parent}.{key}").into(),
                _ => key,
            };
            self.place_field(line, &name, value, parent.is_none(), cells)?;
        }
        Ok(())
    }

    fn place_field<'t>(
        &mut self,
        line: u64,
        name: &str,
        value: &'t RawValue,
        is_outer: bool,
        cells: &mut Cells<'t>,
    ) -> Result<()> {
        if is_outer && value.get().starts_with('{') {
            return self.place_fields(line, Some(name), value, cells);
        }
        self.place(name, cell(value), cells);
        Ok(())
    }

    fn place<'t>(&mut self, name: &str, cell: Cow<'t, str>, cells: &mut Cells<'t>) {
        if let Some(column) = self.table.column(name) {
            cells.resize(cells.len().max(column + 1), Cow::default());
            if cells[column].is_empty() {
                cells[column] = cell;
            }
        }
    }

    fn push(&mut self, line: u64, cells: &Cells<'_>) -> Result<()> {
        self.row.start(line);
        cells.iter().for_each(|cell| self.row.push(cell));
        self.table.push(&self.row)
    }
}

/// A value as the text of a cell. A number keeps all its digits. A list or an object is no node and no time.
fn cell(value: &RawValue) -> Cow<'_, str> {
    match value.get().as_bytes()[0] {
        b'"' => serde_json::from_str(value.get()).map_or("\0".into(), |Text(text)| text),
        b'n' | b'[' | b'{' => Cow::default(),
        _ => value.get().into(),
    }
}

/// A string that is borrowed where it has no escapes.
#[derive(Deserialize)]
struct Text<'t>(#[serde(borrow)] Cow<'t, str>);

/// The fields of an object, in their order and not yet parsed.
struct Object<'t>(Vec<(Text<'t>, &'t RawValue)>);

impl<'t> Deserialize<'t> for Object<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::new()))
    }
}

impl<'t> Visitor<'t> for Object<'t> {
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

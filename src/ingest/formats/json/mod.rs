//! JSON: an object with `edges` or `links`, a bare array, or JSON Lines.
//!
//! The document is never in memory whole. A scanner walks its outer levels and cuts out one edge at a
//! time, and serde_json parses that. Once the layout is known, [`blocks`] of edges are parsed on several threads.

mod blocks;
mod nodes;
mod record;
mod scan;
mod template;
mod values;

use std::io::Read;

use serde_json::value::RawValue;

use super::parallel;
use crate::error::{Result, excerpt};
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::context::{MAX_NESTING, MAX_RECORD};
use crate::ingest::errors::invalid_at;
use crate::ingest::options::InputFormat;
use crate::ingest::sniff::TableInfo;
use crate::ingest::unread_keys::PARAMETER_HOLDERS;
use crate::ingest::warnings::WarningCode;
use crate::parse::boolean;
use blocks::RecordParser;
use record::{JsonFields, RowWriter};
use scan::{Scanner, parse};
use values::fields_of;

/// Keys of the list of edges. The last few count only if no likelier one has come before them.
const LISTS: [&str; 9] =
    ["edges", "links", "edgelist", "data", "events", "interactions", "contacts", "records", "rows"];
/// Keys of an object around that list.
const WRAPPERS: [&str; 4] = ["graph", "elements", "network", "data"];

/// The bytes of a kept value beside its text: its pointer and its allocation. A field has a key too.
const VALUE_OVERHEAD: usize = 32;
const FIELD_OVERHEAD: usize = 2 * VALUE_OVERHEAD;

/// So much of an unread value is kept, to look for parameters in it.
const MAX_UNREAD: usize = 64 << 10;

/// Whether text starts as JSON does, and not as a row such as `[bot] alice 5`.
pub(super) fn opens(text: &[u8]) -> bool {
    let after = |text: &[u8]| text[1..].trim_ascii_start().first().copied();
    match text.first() {
        Some(b'{') => matches!(after(text), None | Some(b'"' | b'}' | b'\'')),
        Some(b'[') => match after(text) {
            None | Some(b'{' | b'[' | b']' | b'"') => true,
            // JSON Lines of arrays, unless it is a date in brackets.
            Some(b'-' | b'0'..=b'9') => {
                text.split(|&byte| byte == b']').next().is_some_and(|first| first.contains(&b','))
            }
            _ => false,
        },
        _ => false,
    }
}

pub(super) fn read(stream: &mut dyn Read, assembler: &mut Assembler<'_>) -> Result<()> {
    let _text = assembler.context.hold(MAX_RECORD as u64)?;
    let _row = assembler.context.hold(MAX_RECORD as u64)?;
    let table = TableReader::new(assembler, TableInfo { format: InputFormat::Json, ..TableInfo::default() })?;
    let mut document = JsonDocument {
        scanner: Scanner::new(stream),
        writer: RowWriter::new(table),
        text: Vec::new(),
        parallel_from: 0,
        has_list: false,
    };
    document.read().map_err(|error| document.writer.table.with_columns(error))?;
    let table = document.writer.table;
    if table.assembler.context.takes_empty_list && document.has_list && !table.has_rows() {
        table.assembler.has_empty_list = true;
        return Ok(());
    }
    table.finish()
}

struct JsonDocument<'r, 's, 'a> {
    scanner: Scanner<'r>,
    writer: RowWriter<'s, 'a>,
    /// The value that was cut out last.
    text: Vec<u8>,
    /// The offset of the stream from which several threads are worth another try.
    parallel_from: u64,
    /// Whether a list of edges has been seen.
    has_list: bool,
}

impl JsonDocument<'_, '_, '_> {
    fn read(&mut self) -> Result<()> {
        while let Some(opening) = self.scanner.peek()? {
            match opening {
                b'{' => self.object(0).map(drop)?,
                b'[' => self.array()?,
                _ => return Err(self.scanner.expected("an object or an array")),
            }
            // After the first line of JSON Lines, the rest are plain edges.
            while self.writer.is_one_per_line && self.scanner.peek()?.is_some() {
                if !self.read_in_parallel(false)? {
                    self.edge()?;
                }
            }
        }
        Ok(())
    }

    fn edge(&mut self) -> Result<()> {
        let line = self.scanner.value(&mut self.text, MAX_RECORD)?;
        self.writer.write(line, &self.text)
    }

    /// Reads as many edges as it can on several threads, and says whether it tried. It starts and stops before
    /// an edge, and in a list after a comma.
    fn read_in_parallel(&mut self, is_list: bool) -> Result<bool> {
        let stream = &mut self.scanner.stream;
        let table = &self.writer.table;
        let Some(edges) = table.edge_parser().filter(|_| stream.offset >= self.parallel_from).cloned() else {
            return Ok(false);
        };
        let parser = RecordParser {
            edges,
            names: table.info.names.clone(),
            names_arrays: self.writer.names_arrays(),
            is_list,
        };
        self.parallel_from = parallel::read(stream, &parser, self.writer.table.assembler)?;
        Ok(true)
    }

    /// A list of edges, or one edge as the first line of JSON Lines.
    fn array(&mut self) -> Result<()> {
        let line = self.scanner.stream.line;
        self.scanner.take(b'[')?;
        if matches!(self.scanner.peek()?, Some(b'{' | b'[' | b']')) {
            return self.edges();
        }
        let mut values: Vec<Box<RawValue>> = Vec::new();
        let mut room = MAX_RECORD;
        while self.scanner.has_next(b']', values.is_empty())? {
            self.scanner.value(&mut self.text, room)?;
            room = room.saturating_sub(self.text.len() + VALUE_OVERHEAD);
            values.push(parse(&self.text, line)?);
        }
        self.writer.is_one_per_line = true;
        self.writer.write_array(line, values.iter().map(|value| &**value).collect())
    }

    /// The rest of a list of edges, after its bracket.
    fn edges(&mut self) -> Result<()> {
        self.has_list = true;
        let mut is_first = true;
        while self.scanner.has_next(b']', is_first)? {
            is_first = self.read_in_parallel(true)?;
            if !is_first {
                self.edge()?;
            }
        }
        Ok(())
    }

    /// An object around the edges, or itself an edge or a table by columns. Says whether it had a list of edges.
    fn object(&mut self, depth: usize) -> Result<bool> {
        let line = self.scanner.stream.line;
        let mut has_list = false;
        let mut is_first = true;
        let mut others = OtherFields::default();
        let context = self.writer.table.assembler.context;
        let mut memory = context.hold(0)?;
        self.scanner.take(b'{')?;
        while self.scanner.has_next(b'}', std::mem::take(&mut is_first))? {
            let key_line = self.scanner.value(&mut self.text, MAX_RECORD)?;
            let key: String = parse(&self.text, key_line)?;
            self.scanner.take(b':')?;
            let list = LISTS.iter().position(|list| key.eq_ignore_ascii_case(list));
            // "to" is a job parameter too, and may come before the edges.
            let is_edge = others.has_target()
                && !(key == "edges" && self.scanner.peek()? == Some(b'[') && self.scanner.opens_records()?);
            let wants_nodes = context.node_table.is_some();
            match self.scanner.peek()? {
                _ if key == "nodes" && !is_edge && self.writer.table.assembler.reads_node_list() => {
                    nodes::read(&mut self.scanner, self.writer.table.assembler)?;
                    has_list |= wants_nodes;
                }
                Some(b'[') if wants_nodes && list.is_some_and(|rank| rank < 2) => self.scanner.skip()?,
                Some(b'[') if !is_edge && list.is_some_and(|rank| rank < 2 || !has_list) => {
                    self.scanner.take(b'[')?;
                    self.edges()?;
                    has_list = true;
                }
                Some(b'{') if !is_edge && WRAPPERS.contains(&key.as_str()) && depth < MAX_NESTING / 16 => {
                    has_list |= self.object(depth + 1)?;
                }
                Some(b'[') if has_list && list.is_some() && !wants_nodes => {
                    let detail =
                        format!("The list {:?} was left out, because another came before it.", excerpt(&key));
                    self.writer.table.assembler.warnings.add(WarningCode::FilesIgnored, 1, detail);
                    self.scanner.skip()?;
                }
                _ if key == "nodes" => self.scanner.skip()?,
                _ if has_list && key != "directed" => {
                    self.scanner.skip_keeping(&mut self.text, MAX_UNREAD)?;
                    note_unread(self.writer.table.assembler, &key, &self.text);
                }
                _ => {
                    let line = self.scanner.long_value(&mut self.text, others.bytes, &mut memory);
                    let line = line.map_err(|error| {
                        self.scanner.refuse_whole(error, others.bytes + self.text.len(), &mut memory)
                    })?;
                    self.note(key, line, &mut others)?;
                }
            }
        }
        for (key, value) in others.fields.iter().filter(|_| has_list) {
            note_unread(self.writer.table.assembler, key, value.get().as_bytes());
        }
        if has_list || depth > 0 {
            return Ok(has_list);
        }
        let is_keyed = |task| nodes::read_keyed(&others.fields, task, self.writer.table.assembler);
        if !context.node_table.map_or(Ok(false), is_keyed)? {
            self.writer.write_object(line, &others.fields)?;
        }
        Ok(false)
    }

    /// Takes note of a field that is not the list of edges.
    fn note(&mut self, key: String, line: u64, others: &mut OtherFields) -> Result<()> {
        match key.as_str() {
            "directed" => {
                let text: &RawValue = parse(&self.text, line)?;
                let text = text.get().trim_matches('"');
                if text != "null" {
                    let directed = boolean(&key, text)
                        .map_err(|_| invalid_at(line, "\"directed\" must be true or false."))?;
                    self.writer.table.assembler.note_direction(directed)?;
                }
            }
            // pandas names the columns apart from the rows, with orient="split".
            "columns" if self.writer.table.info.names.is_empty() => {
                let names: Vec<String> = serde_json::from_slice(&self.text).unwrap_or_default();
                names.iter().for_each(|name| _ = self.writer.table.column(name));
                self.writer.has_named_positions = !names.is_empty();
            }
            _ => {
                others.bytes += key.len() + self.text.len() + FIELD_OVERHEAD;
                others.fields.push((key, parse(&self.text, line)?));
            }
        }
        Ok(())
    }
}

/// Takes note of a field beside the edges, and of the fields in it if it is meant to hold parameters.
fn note_unread(assembler: &mut Assembler<'_>, key: &str, value: &[u8]) {
    let holder = PARAMETER_HOLDERS.into_iter().find(|&holder| holder == key);
    match holder.and_then(|_| fields_of(value, 0).ok()) {
        Some(fields) => fields.for_each(|(key, _)| assembler.unread_keys.add(holder, &key)),
        None if value == b"null" => {}
        None => assembler.unread_keys.add(None, key),
    }
}

/// The fields of an object that has shown no list of edges so far.
#[derive(Default)]
struct OtherFields {
    fields: JsonFields,
    bytes: usize,
}

impl OtherFields {
    fn has_target(&self) -> bool {
        self.fields.iter().take(16).any(|(key, _)| ["target", "dst", "to"].contains(&key.as_str()))
    }
}

//! Arrow files, which Feather is too, and Arrow streams. The sizes that each message states are reserved
//! before the library decodes it.

mod cells;
mod message;

use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_buffer::Buffer;
use arrow_ipc::convert::try_fb_to_schema;
use arrow_ipc::reader::{read_dictionary, read_footer_length, read_record_batch};
use arrow_ipc::{root_as_footer, root_as_message};
use arrow_schema::SchemaRef;

use super::typed::check_length;
use crate::error::Result;
use crate::graph::arrays::VEC_GROWTH;
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::context::{MAX_COLUMNS, MemoryHold, fill};
use crate::ingest::errors::{catch_panic, invalid};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;
use message::{MAX_HEADER, damaged_arrow, decoded_bytes, next_header};

const FILE_MARK: [u8; 8] = *b"ARROW1\0\0";
/// What the library keeps of a schema, for each of its bytes.
const SCHEMA_EXPANSION: u64 = 8;

pub(super) fn read(stream: &mut dyn Read, depth: usize, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    let mut header = Vec::new();
    fill(stream, &mut header, FILE_MARK.len())?;
    if header == FILE_MARK {
        return read_file(context.spool(stream)?, depth, assembler);
    }
    let first = std::mem::take(&mut header);
    let stream = &mut first.as_slice().chain(stream);
    next_header(stream, &mut header)?;
    let schema = root_as_message(&header).ok().and_then(|message| message.header_as_schema());
    let mut reader = BatchReader::new(schema, header.len(), depth, assembler)?;
    while reader.read_message(stream)? {}
    reader.table.finish()
}

/// A file has its schema and the places of its messages in a footer. `file` lacks the first mark.
fn read_file(mut file: File, depth: usize, assembler: &mut Assembler<'_>) -> Result<()> {
    let mut tail = [0; 10];
    let mut footer = Vec::new();
    let end = file.seek(SeekFrom::End(-10)).and_then(|end| file.read_exact(&mut tail).map(|()| end));
    let place = end.ok().zip(read_footer_length(tail).ok().filter(|&length| length <= MAX_HEADER));
    let place = place.and_then(|(end, length)| Some((end.checked_sub(length as u64)?, length)));
    let (start, length) = place.ok_or_else(|| damaged_arrow("its footer is missing"))?;
    file.seek(SeekFrom::Start(start)).map_err(damaged_arrow)?;
    fill(&mut file, &mut footer, length)?;
    let footer = catch_panic("Arrow", || root_as_footer(&footer))?;
    let mut reader = BatchReader::new(footer.schema(), length, depth, assembler)?;
    for block in [footer.dictionaries(), footer.recordBatches()].into_iter().flatten().flatten() {
        let start = (block.offset() as u64).wrapping_sub(FILE_MARK.len() as u64);
        file.seek(SeekFrom::Start(start)).map_err(damaged_arrow)?;
        if !reader.read_message(&mut file)? {
            return Err(damaged_arrow("a batch is missing"));
        }
    }
    reader.table.finish()
}

struct BatchReader<'s, 'a> {
    table: TableReader<'s, 'a>,
    schema: SchemaRef,
    depth: usize,
    /// By their ids, and the memory of each with its later parts.
    dictionaries: HashMap<i64, ArrayRef>,
    dictionary_memory: HashMap<i64, Vec<MemoryHold<'a>>>,
    row: Row,
    _schema: MemoryHold<'a>,
}

impl<'s, 'a> BatchReader<'s, 'a> {
    /// `schema` lies in a message or a footer of `length` bytes.
    fn new(
        schema: Option<arrow_ipc::Schema<'_>>,
        length: usize,
        depth: usize,
        assembler: &'s mut Assembler<'a>,
    ) -> Result<Self> {
        let _schema = assembler.context.hold(SCHEMA_EXPANSION * length as u64)?;
        let schema = schema.ok_or_else(|| damaged_arrow("it has no schema"))?;
        let schema = Arc::new(catch_panic("Arrow", || try_fb_to_schema(schema))?);
        let names = cells::names(schema.fields(), "");
        if names.len() > MAX_COLUMNS {
            return Err(invalid(format!(
                "The Arrow file has more than {MAX_COLUMNS} columns. Write only those of the edges."
            )));
        }
        let info = TableInfo { format: InputFormat::Arrow, names, counts_rows: true, ..TableInfo::default() };
        let table = TableReader::new(assembler, info)?;
        let (dictionaries, dictionary_memory, row) = Default::default();
        Ok(Self { table, schema, depth, dictionaries, dictionary_memory, row, _schema })
    }

    /// Reads a dictionary or a batch of rows, and says whether there was one.
    fn read_message(&mut self, stream: &mut dyn Read) -> Result<bool> {
        let context = self.table.assembler.context;
        let mut header = Vec::new();
        if !next_header(stream, &mut header)? {
            return Ok(false);
        }
        let message = catch_panic("Arrow", || root_as_message(&header))?;
        let length = usize::try_from(message.bodyLength()).map_err(damaged_arrow)?;
        let mut memory = context.hold(0)?;
        let mut body = Vec::new();
        // In steps, so that a length that the file does not have reserves nothing.
        while body.len() < length {
            let step = (length - body.len()).min(body.len().max(1 << 20));
            memory.resize(VEC_GROWTH * (body.len() + step) as u64)?;
            if fill(stream, &mut body, step)? < step {
                return Err(damaged_arrow("it ends inside a batch"));
            }
        }
        let dictionary = message.header_as_dictionary_batch();
        let batch = dictionary.map_or(message.header_as_record_batch(), |dictionary| dictionary.data());
        let batch = batch.ok_or_else(|| damaged_arrow("a message is no batch"))?;
        let decoded = decoded_bytes(&batch, &body, context)?;
        // A footer may list one message many times.
        context.count(self.depth + 1, decoded.max((header.len() + length) as u64))?;
        memory.resize(decoded.saturating_mul(VEC_GROWTH).saturating_add(length as u64))?;
        let body = Buffer::from_vec(body);
        let version = message.version();
        let schema = Arc::clone(&self.schema);
        if let Some(dictionary) = dictionary {
            catch_panic("Arrow", || {
                read_dictionary(&body, dictionary, &schema, &mut self.dictionaries, &version)
            })?;
            let held = self.dictionary_memory.entry(dictionary.id()).or_default();
            held.retain(|_| dictionary.isDelta());
            held.push(memory);
        } else {
            let batch = catch_panic("Arrow", || {
                read_record_batch(&body, batch, schema, &self.dictionaries, None, &version)
            })?;
            push_rows(&batch, &mut self.row, &mut self.table)?;
        }
        Ok(true)
    }
}

fn push_rows(batch: &RecordBatch, row: &mut Row, table: &mut TableReader<'_, '_>) -> Result<()> {
    let columns: Vec<_> = batch.columns().iter().flat_map(|column| cells::writers(column)).collect();
    (0..batch.num_rows()).try_for_each(|index| {
        row.start(row.line + 1);
        for (column, write) in columns.iter().enumerate() {
            if table.needs(column) {
                write(index, row)
            } else {
                row.push("")
            }
            check_length(row)?;
        }
        table.push(row)
    })
}

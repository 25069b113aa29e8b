//! Arrow files and streams, which Feather is too. Messages are read in their order, so nothing is spooled, and
//! the sizes that each states are reserved before the library decodes it.

mod cells;

use std::collections::HashMap;
use std::io::Read;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_buffer::Buffer;
use arrow_ipc::convert::try_fb_to_schema;
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_ipc::root_as_message;

use super::typed::check_length;
use crate::error::Result;
use crate::graph::arrays::VEC_GROWTH;
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::context::{MAX_COLUMNS, ReadContext, fill};
use crate::ingest::errors::{catch_panic, damaged, invalid};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;

/// Precedes the length of a message, since Arrow 0.15.
const CONTINUATION: [u8; 4] = [0xff; 4];
/// The first half of the mark of a file. The second is `W1` and two zeros.
const FILE_MARK: [u8; 4] = *b"ARRO";
/// Enough for the schema of the most columns.
const MAX_HEADER: usize = 16 << 20;
/// What the library keeps of a schema, for each of its bytes.
const SCHEMA_EXPANSION: u64 = 8;

pub(super) fn read(stream: &mut dyn Read, depth: usize, assembler: &mut Assembler<'_>) -> Result<()> {
    let (context, broken) = (assembler.context, |cause: &str| damaged("Arrow", cause));
    let mut header = Vec::new();
    next_header(stream, &mut header)?;
    let _schema = context.hold(SCHEMA_EXPANSION * header.len() as u64)?;
    let schema = root_as_message(&header)
        .ok()
        .and_then(|message| message.header_as_schema())
        .ok_or_else(|| broken("it has no schema"))?;
    let schema = Arc::new(catch_panic("Arrow", || try_fb_to_schema(schema))?);
    let names = cells::names(schema.fields(), "");
    if names.len() > MAX_COLUMNS {
        return Err(invalid(format!(
            "The Arrow file has more than {MAX_COLUMNS} columns. Write only those of the edges."
        )));
    }
    let info = TableInfo { format: InputFormat::Arrow, names, counts_rows: true, ..TableInfo::default() };
    let (mut table, mut row) = (TableReader::new(assembler, info)?, Row::default());
    let (mut dictionaries, mut dictionary_memory) = (HashMap::new(), HashMap::<i64, Vec<_>>::new());
    while next_header(stream, &mut header)? {
        let message = catch_panic("Arrow", || root_as_message(&header))?;
        let length = usize::try_from(message.bodyLength()).map_err(|_| broken("a length is negative"))?;
        let (mut memory, mut body) = (context.hold(0)?, Vec::new());
        // In steps, so that a length that the file does not have reserves nothing.
        while body.len() < length {
            let step = (length - body.len()).min(body.len().max(1 << 20));
            memory.resize(VEC_GROWTH * (body.len() + step) as u64)?;
            if fill(stream, &mut body, step)? < step {
                return Err(broken("it ends inside a batch"));
            }
        }
        let dictionary = message.header_as_dictionary_batch();
        let batch = dictionary.map_or(message.header_as_record_batch(), |dictionary| dictionary.data());
        let batch = batch.ok_or_else(|| broken("a message is no batch"))?;
        memory.resize(
            decoded_bytes(&batch, &body, depth, context)?
                .saturating_mul(VEC_GROWTH)
                .saturating_add(length as u64),
        )?;
        let (body, version) = (Buffer::from_vec(body), message.version());
        if let Some(dictionary) = dictionary {
            catch_panic("Arrow", || {
                read_dictionary(&body, dictionary, &schema, &mut dictionaries, &version)
            })?;
            let held = dictionary_memory.entry(dictionary.id()).or_default();
            held.retain(|_| dictionary.isDelta());
            held.push(memory);
        } else {
            let batch = catch_panic("Arrow", || {
                read_record_batch(&body, batch, Arc::clone(&schema), &dictionaries, None, &version)
            })?;
            push_rows(&batch, &mut row, &mut table)?;
        }
    }
    table.finish()
}

/// Reads the header of the next message, and says whether there is one.
fn next_header(stream: &mut dyn Read, header: &mut Vec<u8>) -> Result<bool> {
    let mut word = || {
        header.clear();
        fill(stream, header, 4)?;
        header.first_chunk().copied().ok_or_else(|| damaged("Arrow", "its end mark is missing"))
    };
    let mut length = word()?;
    if length == FILE_MARK {
        word()?;
        // Some writers pad the mark further.
        length = [0; 4];
        while length == [0; 4] {
            length = word()?;
        }
    }
    let length = u32::from_le_bytes(if length == CONTINUATION { word()? } else { length }) as usize;
    header.clear();
    if length > MAX_HEADER || fill(stream, header, length)? < length {
        return Err(damaged("Arrow", "it ends inside a header"));
    }
    Ok(length > 0)
}

/// The bytes that the buffers of a batch unpack to, which it counts against the limits, as it does the rows.
fn decoded_bytes(
    batch: &arrow_ipc::RecordBatch<'_>,
    body: &[u8],
    depth: usize,
    context: &ReadContext<'_>,
) -> Result<u64> {
    let size = |buffer: &arrow_ipc::Buffer| {
        let stored = body
            .get(usize::try_from(buffer.offset()).ok()?..)?
            .get(..usize::try_from(buffer.length()).ok()?)?;
        // A compressed buffer starts with its size, or with -1 if it is stored as it is.
        let stated = stored
            .first_chunk()
            .filter(|_| batch.compression().is_some())
            .map(|&size| i64::from_le_bytes(size));
        Some(stated.and_then(|size| size.try_into().ok()).unwrap_or(stored.len() as u64))
    };
    let bytes =
        batch.buffers().into_iter().flatten().try_fold(0u64, |sum, buffer| sum.checked_add(size(buffer)?));
    let (bytes, rows) = bytes
        .zip(u32::try_from(batch.length()).ok())
        .ok_or_else(|| damaged("Arrow", "a batch states impossible sizes"))?;
    context.count(depth + 1, bytes)?;
    context.count_expansion(rows.into()).map(|()| bytes)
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

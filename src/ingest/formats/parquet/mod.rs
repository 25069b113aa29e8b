//! Parquet files, a few hundred rows at a time. Columns that are lists are left out.

mod column;
mod pages;
mod thrift;

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::sync::Arc;

use parquet::file::metadata::{
    ColumnChunkMetaData, ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData,
};

use crate::error::Result;
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::context::{MAX_COLUMNS, MAX_NESTING, MAX_RECORD, MemoryHold, ReadContext};
use crate::ingest::errors::{catch_panic, invalid_at};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;
use column::ParquetColumn;
use pages::damaged_parquet;

const MAGIC: &[u8] = b"PAR1";
const BATCH: usize = 256;
/// The shortest row of text is `a b 1` with its line end.
const MIN_ROW_BYTES: u64 = 6;
/// What the library keeps for a Thrift struct of the footer, at most.
const FOOTER_STRUCT_BYTES: u64 = 512;

pub(super) fn read(mut file: File, depth: usize, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    let (metadata, _footer) = read_footer(&mut file, context)?;
    let columns = metadata.file_metadata().schema_descr().columns();
    let names = columns.iter().map(|column| column.path().string()).collect();
    let mut table = TableReader::new(
        assembler,
        TableInfo { format: InputFormat::Parquet, names, counts_rows: true, ..TableInfo::default() },
    )?;
    let (file, mut row) = (Arc::new(file), Row::default());
    for group in metadata.row_groups() {
        read_group(&file, group, depth, &mut table, &mut row)?;
    }
    table.finish()
}

fn read_group(
    file: &Arc<File>,
    group: &RowGroupMetaData,
    depth: usize,
    table: &mut TableReader<'_, '_>,
    row: &mut Row,
) -> Result<()> {
    let context = table.assembler.context;
    let mut left = usize::try_from(group.num_rows()).map_err(damaged_parquet)?;
    let open = |(index, chunk): (usize, &ColumnChunkMetaData)| {
        let is_read = left > 0 && chunk.column_descr().max_rep_level() == 0 && table.needs(index);
        is_read.then(|| ParquetColumn::open(file, chunk, left, depth, context)).transpose()
    };
    let mut columns: Vec<Option<ParquetColumn<'_>>> =
        group.columns().iter().enumerate().map(open).collect::<Result<_>>()?;
    if columns.iter().all(Option::is_none) {
        return Ok(());
    }
    while left > 0 {
        let rows = left.min(BATCH);
        left -= rows;
        // A few bytes can stand for any number of equal rows, so each counts as the shortest line of text.
        context.count(depth + 1, MIN_ROW_BYTES * rows as u64)?;
        for (index, slot) in columns.iter_mut().enumerate() {
            slot.take_if(|_| !table.needs(index));
            slot.as_mut().map_or(Ok(()), |column| column.advance(rows))?;
        }
        for _ in 0..rows {
            row.start(row.line + 1);
            for column in &mut columns {
                match column {
                    Some(column) => column.push_next(row),
                    None => row.push(""),
                }
                if row.bytes() > MAX_RECORD {
                    return Err(invalid_at(
                        row.line,
                        "the row is longer than 1 MiB. Leave out its longest columns.",
                    ));
                }
            }
            table.push(row)?;
        }
    }
    Ok(())
}

fn read_footer<'a>(
    file: &mut File,
    context: &'a ReadContext<'a>,
) -> Result<(ParquetMetaData, MemoryHold<'a>)> {
    let mut tail = [0; 8];
    let before = file.seek(SeekFrom::End(-8)).map_err(damaged_parquet)?;
    file.read_exact(&mut tail).map_err(damaged_parquet)?;
    let [a, b, c, d, magic @ ..] = tail;
    let length = u64::from(u32::from_le_bytes([a, b, c, d]));
    if magic != MAGIC || length > before {
        return Err(damaged_parquet("its footer is missing or encrypted"));
    }
    let mut memory = context.hold(length)?;
    let mut footer = vec![0; length as usize];
    file.seek(SeekFrom::Start(before - length))
        .and_then(|_| file.read_exact(&mut footer))
        .map_err(damaged_parquet)?;
    // The library builds the schema by recursion, one level for each group in the worst case.
    const CHILDREN: [i16; 2] = [2, 5];
    let (mut groups, mut elements) = (0, 0);
    let structs = thrift::walk(&mut footer.as_slice(), &mut |path, value| {
        if path == CHILDREN && value > 0 {
            groups += 1;
            elements += value.min(1 << 20);
        }
    });
    // The footer, the strings that are copied out of it, and its structs.
    memory.resize(length + length + FOOTER_STRUCT_BYTES * structs.map_err(damaged_parquet)?)?;
    if groups > MAX_NESTING || elements > MAX_COLUMNS as i64 {
        return Err(damaged_parquet(format!(
            "it has more than {MAX_COLUMNS} columns or {MAX_NESTING} groups of them"
        )));
    }
    Ok((catch_panic("Parquet", || ParquetMetaDataReader::decode_metadata(&footer))?, memory))
}

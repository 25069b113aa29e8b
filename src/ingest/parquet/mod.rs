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

use super::columns::Origin;
use super::context::{Context, Held, MAX_COLUMNS, MAX_NESTING, MAX_RECORD, contain, damaged};
use super::options::Format;
use super::row::Row;
use super::sink::Sink;
use super::table::Table;
use crate::error::{Error, Result};
use column::Column;

const MAGIC: &[u8] = b"PAR1";
const BATCH: usize = 256;

pub(super) fn read(mut file: File, depth: usize, sink: &mut Sink<'_>) -> Result<()> {
    let context = sink.context;
    let (metadata, _footer) = read_footer(&mut file, context)?;
    let columns = metadata.file_metadata().schema_descr().columns();
    let names = columns.iter().map(|column| column.path().string()).collect();
    let mut table = Table::new(sink, Origin { format: Format::Parquet, names, ..Origin::default() })?;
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
    table: &mut Table<'_, '_>,
    row: &mut Row,
) -> Result<()> {
    let context = table.sink.context;
    let mut left = usize::try_from(group.num_rows()).map_err(broken)?;
    let open = |(index, chunk): (usize, &ColumnChunkMetaData)| {
        let is_read = left > 0 && chunk.column_descr().max_rep_level() == 0 && table.needs(index);
        is_read.then(|| Column::open(file, chunk, left, depth, context)).transpose()
    };
    let mut columns: Vec<Option<Column<'_>>> =
        group.columns().iter().enumerate().map(open).collect::<Result<_>>()?;
    if columns.iter().all(Option::is_none) {
        return Ok(());
    }
    while left > 0 {
        let rows = left.min(BATCH);
        left -= rows;
        // A few bytes can stand for any number of equal rows, so each counts as the shortest line of text.
        context.count(depth + 1, 6 * rows as u64)?;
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
                    return Err(super::invalid_at(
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

fn read_footer<'a>(file: &mut File, context: &'a Context<'a>) -> Result<(ParquetMetaData, Held<'a>)> {
    let mut tail = [0; 8];
    let before = file.seek(SeekFrom::End(-8)).map_err(broken)?;
    file.read_exact(&mut tail).map_err(broken)?;
    let [a, b, c, d, magic @ ..] = tail;
    let length = u64::from(u32::from_le_bytes([a, b, c, d]));
    if magic != MAGIC || length > before {
        return Err(broken("its footer is missing or encrypted"));
    }
    let mut memory = context.hold(length)?;
    let mut footer = vec![0; length as usize];
    file.seek(SeekFrom::Start(before - length)).and_then(|_| file.read_exact(&mut footer)).map_err(broken)?;
    // The library builds the schema by recursion, one level for each group in the worst case.
    const CHILDREN: [i16; 2] = [2, 5];
    let (mut groups, mut elements) = (0, 0);
    let structs = thrift::walk(&mut footer.as_slice(), &mut |path, value| {
        if path == CHILDREN && value > 0 {
            groups += 1;
            elements += value.min(1 << 20);
        }
    });
    memory.resize(2 * length + 512 * structs.map_err(broken)?)?;
    if groups > MAX_NESTING || elements > MAX_COLUMNS as i64 {
        return Err(broken(format!(
            "it has more than {MAX_COLUMNS} columns or {MAX_NESTING} groups of them"
        )));
    }
    Ok((contain("Parquet", || ParquetMetaDataReader::decode_metadata(&footer))?, memory))
}

fn broken(cause: impl std::fmt::Display) -> Error {
    damaged("Parquet", cause)
}

//! Parquet files, some thousand rows at a time. Once the layout is known, only its columns are decoded, and
//! their values become edges on other threads.

mod column;
mod footer;
mod pages;
mod rows;
mod thrift;

use std::fs::File;
use std::sync::Arc;

use parquet::basic::Type;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, RowGroupMetaData};
use parquet::schema::types::ColumnDescriptor;

use super::pipeline;
use crate::error::Result;
use crate::ingest::assemble::{Assembler, Batch, EdgeParser, TableReader};
use crate::ingest::context::{MAX_RECORD, ReadContext};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::ingest::sniff::{TableInfo, names_an_end};
use column::ParquetColumn;
use pages::damaged_parquet;
use rows::RowSlice;

/// Rows that are decoded together: while every column is read, and for a job of the pipeline.
const SAMPLED_ROWS: usize = 256;
const JOB_ROWS: usize = 8192;

pub(super) fn read(mut file: File, depth: usize, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    let (metadata, _footer) = footer::read(&mut file, context)?;
    let columns = metadata.file_metadata().schema_descr().columns();
    let names = columns.iter().map(|column| name(column)).collect();
    let info = TableInfo { format: InputFormat::Parquet, names, counts_rows: true, ..TableInfo::default() };
    let readable =
        (0..columns.len()).map(|index| is_readable(&metadata, index, &info.names[index], context)).collect();
    let mut table = TableReader::new(assembler, info)?;
    let file = Arc::new(file);
    let groups = metadata.row_groups().iter();
    let mut reader =
        GroupReader { file, depth, context, groups, readable, columns: Vec::new(), left: 0, line: 1 };
    let mut slice = RowSlice::default();
    let mut row = Row::default();
    let uses_threads =
        metadata.file_metadata().num_rows() > 2 * JOB_ROWS as i64 && context.can_spare(jobs_memory());
    while reader.read(&mut slice, SAMPLED_ROWS, |column| table.needs(column))? {
        (0..slice.rows).try_for_each(|index| slice.fill(index, &mut row).and_then(|()| table.push(&row)))?;
        if let Some(parser) = table.edge_parser().filter(|_| uses_threads).cloned() {
            slice = RowSlice::default();
            read_in_parallel(&mut reader, &parser, table.assembler)?;
        }
    }
    table.finish()
}

/// A list is read only if it may be an end. Others, such as embeddings, are often most of a file.
fn is_readable(metadata: &ParquetMetaData, index: usize, name: &str, context: &ReadContext<'_>) -> bool {
    const MOST_MEMBERS: i64 = 64;
    let column = metadata.file_metadata().schema_descr().column(index);
    let mut given = context.options.source.iter().chain(&context.options.target);
    let is_short = |group: &RowGroupMetaData| {
        group.columns().get(index).is_some_and(|chunk| chunk.num_values() / MOST_MEMBERS <= group.num_rows())
    };
    column.max_rep_level() == 0
        || (!matches!(column.physical_type(), Type::FLOAT | Type::DOUBLE | Type::BOOLEAN)
            && (given.any(|given| given.eq_ignore_ascii_case(name) || given.parse() == Ok(index + 1))
                || context.base.is_some_and(|base| base.read_as.has_end_named(name))
                || names_an_end(name)
                || metadata.row_groups().first().is_some_and(is_short)))
}

/// The path of a column, without the levels that only say that it is a list.
fn name(column: &ColumnDescriptor) -> String {
    let parts = column.path().parts().iter().map(String::as_str).enumerate();
    let is_wrapper = |part| {
        column.max_rep_level() > 0
            && ["list", "element", "item", "array", "bag", "array_element"].contains(&part)
    };
    parts
        .filter(|&(level, part)| level == 0 || !is_wrapper(part))
        .map(|(_, part)| part)
        .collect::<Vec<_>>()
        .join(".")
}

#[derive(Default)]
struct SliceJob<'a> {
    slice: RowSlice<'a>,
    batch: Batch,
    /// How many rows are in the batch.
    parsed: Option<Result<usize>>,
}

fn jobs_memory() -> u64 {
    /// The values and the edges of a job, their labels, and one more row.
    const JOB_BYTES: usize = 128 * JOB_ROWS + 2 * MAX_RECORD;
    (pipeline::jobs_in_flight() * JOB_BYTES) as u64
}

fn read_in_parallel<'a>(
    reader: &mut GroupReader<'_, 'a>,
    parser: &EdgeParser,
    assembler: &mut Assembler<'_>,
) -> Result<()> {
    let _jobs = assembler.context.hold(jobs_memory())?;
    assembler.flush()?;
    let mut row = Row::default();
    pipeline::run(
        |job: &mut SliceJob<'a>| reader.read(&mut job.slice, JOB_ROWS, |column| parser.layout.uses(column)),
        |job| job.parsed = Some(job.slice.parse(parser, &mut job.batch)),
        |SliceJob { slice, batch, parsed }| {
            let done = parsed.take().unwrap_or(Ok(0))?;
            assembler.add(batch)?;
            (done..slice.rows)
                .try_for_each(|index| slice.fill(index, &mut row).and_then(|()| assembler.push(&row)))?;
            assembler.flush()
        },
    )
}

/// The rows of all groups, in their order.
struct GroupReader<'m, 'a> {
    file: Arc<File>,
    depth: usize,
    context: &'a ReadContext<'a>,
    groups: std::slice::Iter<'m, RowGroupMetaData>,
    /// By column.
    readable: Vec<bool>,
    /// Of the open group, and its rows that have not been read.
    columns: Vec<Option<ParquetColumn<'a>>>,
    left: usize,
    /// The number of the next row.
    line: u64,
}

impl<'a> GroupReader<'_, 'a> {
    /// Fills `slice` with up to `most` rows of the columns that it `needs`, and says whether there were any.
    fn read(&mut self, slice: &mut RowSlice<'a>, most: usize, needs: impl Fn(usize) -> bool) -> Result<bool> {
        slice.columns.clear();
        while self.left == 0 || self.columns.iter().all(Option::is_none) {
            let Some(group) = self.groups.next() else { return Ok(false) };
            self.columns.clear();
            self.left = usize::try_from(group.num_rows()).map_err(damaged_parquet)?;
            let rows = [self.left, if most == JOB_ROWS { most * pipeline::jobs_in_flight() } else { most }];
            let open = |(index, chunk): (usize, &ColumnChunkMetaData)| {
                let is_read = self.left > 0 && self.readable.get(index) == Some(&true) && needs(index);
                is_read
                    .then(|| ParquetColumn::open(&self.file, chunk, rows, self.depth, self.context))
                    .transpose()
            };
            self.columns = group.columns().iter().enumerate().map(open).collect::<Result<_>>()?;
        }
        slice.rows = self.left.min(most);
        slice.line = self.line;
        self.left -= slice.rows;
        self.line += slice.rows as u64;
        // A few bytes can stand for any number of equal rows.
        self.context.count_expansion(slice.rows as u64)?;
        for (index, column) in self.columns.iter_mut().enumerate() {
            column.take_if(|_| !needs(index));
            slice.columns.push(column.as_mut().map(|column| column.read(slice.rows)).transpose()?);
        }
        Ok(true)
    }
}

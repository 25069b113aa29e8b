//! Delimited text.
//!
//! The first block shows the dialect, and its rows go through the table one by one until the layout
//! is known. From then on whole blocks are parsed on several threads while the next ones arrive.

mod blocks;
mod detect;
mod dialect;
mod integers;
mod networkx;
mod plain;
mod preamble;
mod rows;
mod split;

use std::io::Read;

use super::parallel::{self, BlockParser};
use super::stream::{BLOCK, TextBlock, TextStream, count_lines};
use crate::error::Result;
use crate::ingest::assemble::{Assembler, Batch, TableReader};
use crate::ingest::container::{SkipReason, gtfs_refusal};
use crate::ingest::errors::invalid;
use crate::ingest::row::Row;
use blocks::{line_ends_stripped, unclosed_quote};
use dialect::TextDialect;
use rows::RowParser;
use split::{Record, Records};

pub(super) fn read(stream: &mut dyn Read, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    let mut stream = TextStream::new(stream);
    let head = stream.peek(BLOCK)?;
    check_head(head, assembler).inspect_err(|_| assembler.skip_reason = Some(SkipReason::NoEdges))?;
    if context.node_table.is_none() && context.options.source.is_none() && preamble::is_gtfs(head) {
        return Err(gtfs_refusal());
    }
    if let Some(dialect) = networkx::dialect(head).filter(|_| context.node_table.is_none()) {
        return networkx::read(stream, &dialect, assembler);
    }
    let detect =
        if context.node_table.is_some() { TextDialect::detect_for_nodes } else { TextDialect::detect };
    let dialect = detect(head, context.options.given_delimiter()?);
    let mut table = TableReader::new(assembler, preamble::info(head, &dialect))?;
    let mut block = TextBlock::default();
    let mut parallel_from = 0;
    while blocks::next(&mut stream, &mut block, &dialect).map_err(|error| table.with_columns(error))? {
        read_block(&block, &dialect, &mut stream, &mut table)?;
        if let Some(edges) = table.edge_parser().filter(|_| stream.offset >= parallel_from).cloned() {
            parallel_from = parallel::read(
                &mut stream,
                &RowParser { dialect: &dialect, edges: &edges },
                table.assembler,
            )?;
        }
    }
    table.finish()
}

/// Reads a block on this thread. If the layout becomes known on the way, the rest goes back to the `stream`.
fn read_block(
    block: &TextBlock,
    dialect: &TextDialect,
    stream: &mut TextStream<'_>,
    table: &mut TableReader<'_, '_>,
) -> Result<()> {
    if let Some(edges) = table.edge_parser() {
        let mut batch = Batch::default();
        let (done, left) = block.text().split_at(RowParser { dialect, edges }.parse(block, &mut batch)?);
        table.assembler.flush()?;
        table.assembler.add(&mut batch)?;
        if !left.is_empty() {
            let records = Records::new(left, block.line + count_lines(done), dialect);
            push_rows(records, dialect, table, |_| false)?;
        }
        return Ok(());
    }
    let records = push_rows(Records::new(block.text(), block.line, dialect), dialect, table, |table| {
        table.edge_parser().is_some()
    })?;
    stream.unread(&block.text()[records.position..], records.line);
    Ok(())
}

/// Pushes records one by one, until they end or it `is_done`.
fn push_rows<'t>(
    mut records: Records<'t>,
    dialect: &TextDialect,
    table: &mut TableReader<'_, '_>,
    is_done: impl Fn(&TableReader<'_, '_>) -> bool,
) -> Result<Records<'t>> {
    let mut row = Row::default();
    while !is_done(table) {
        match records.next(&mut row) {
            Some(Record::Row) => table.push(&row)?,
            Some(Record::Comment) => {
                table.assembler.issues.commented_out += u64::from(dialect.looks_like_edge(&row))
            }
            Some(Record::Unclosed) => return Err(table.with_columns(unclosed_quote(row.line))),
            None => break,
        }
    }
    Ok(records)
}

/// Refuses what would only be misread as a table.
fn check_head(head: &[u8], assembler: &Assembler<'_>) -> Result<()> {
    let is_control = |byte: &&u8| matches!(byte, 0..=8 | 14..=25);
    let start = &head[..head.len().min(4096)];
    if start.iter().filter(is_control).count() > 1 + start.len() / 50 {
        return Err(invalid(
            "The file is not text, nor of any known format: JSON, GEXF, GraphML, Parquet, Arrow, xlsx, xls, ods, gzip, bzip2, xz, zstd, zip or tar.",
        ));
    }
    if preamble::is_mail(head) {
        return Err(invalid(
            "The file is an mbox or an e-mail, which is not read. Export the sender, the recipients and the date of \
             each message as CSV, and pass split=, for the lists of recipients.",
        ));
    }
    if let Some(format) = preamble::other_format(head) {
        return Err(invalid(format!(
            "The file is in the {format} format, which is not read. Export the edges with their times as CSV or GEXF."
        )));
    }
    if memchr::memchr2(b'\n', b'\r', head).is_some() || assembler.context.node_table.is_some() {
        return Ok(());
    }
    // Two rows of three values, run together, make five.
    let values = head
        .split(|byte| b" \t,;|".contains(byte))
        .filter(|value| !value.is_empty() && !value.contains(&b':'))
        .count();
    let expected = match assembler.context.base {
        Some(base) => base.read_as.columns.len().max(4),
        None => 4,
    };
    if values > expected && assembler.member.is_none() { Err(line_ends_stripped()) } else { Ok(()) }
}

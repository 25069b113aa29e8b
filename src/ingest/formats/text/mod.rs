//! Delimited text.
//!
//! The first block shows the dialect, and its rows go through the table one by one until the layout
//! is known. From then on whole blocks are parsed on several threads while the next ones arrive.

mod blocks;
mod detect;
mod dialect;
mod integers;
mod networkx;
mod parallel;

mod preamble;
mod split;

use std::io::Read;

use crate::error::Result;
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::container::SkipReason;
use crate::ingest::errors::invalid;
use crate::ingest::row::Row;
use crate::ingest::warnings::WarningCode;
use blocks::{BlockReader, TextBlock, line_ends_stripped, unclosed_quote};
use dialect::TextDialect;
use split::{Record, Records};

pub(super) fn read(stream: &mut dyn Read, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    let mut blocks = BlockReader::new(stream);
    let head = blocks.head()?;
    check_head(head, assembler).inspect_err(|_| assembler.skip_reason = Some(SkipReason::NoEdges))?;
    if let Some(dialect) = networkx::dialect(head).filter(|_| context.node_table.is_none()) {
        return networkx::read(blocks, &dialect, assembler);
    }
    let detect =
        if context.node_table.is_some() { TextDialect::detect_for_nodes } else { TextDialect::detect };
    let dialect = detect(head, context.options.given_delimiter()?);
    let mut table = TableReader::new(assembler, preamble::info(head, &dialect))?;
    let (mut block, mut row, mut commented_out) = (TextBlock::default(), Row::default(), 0);
    while blocks.next(&mut block, &dialect)? {
        let mut records = Records::new(block.text(), block.line, &dialect);
        while table.is_sampling() || table.assembler.edge_parser().is_none() {
            match records.next(&mut row) {
                Some(Record::Row) => table.push(&row)?,
                Some(Record::Comment) => commented_out += u64::from(dialect.looks_like_edge(&row)),
                Some(Record::Unclosed) => return Err(unclosed_quote(row.line)),
                None => break,
            }
        }
        if let Some(parser) = table.assembler.edge_parser().filter(|_| !table.is_sampling()).cloned() {
            block.skip(records.position, records.line);
            table.assembler.flush()?;
            commented_out += parallel::read(block, &mut blocks, &dialect, &parser, table.assembler)?;
            break;
        }
    }
    table.finish()?;
    let detail = "Lines that start with # or % were taken as comments, though they look like edges. \
                  To keep such a row, put its first value in quotes.";
    assembler.warnings.add(WarningCode::RowsCommentedOut, commented_out, detail);
    Ok(())
}

/// Refuses what would only be misread as a table.
fn check_head(head: &[u8], assembler: &Assembler<'_>) -> Result<()> {
    let is_control = |byte: &&u8| matches!(byte, 0..=8 | 14..=25);
    let start = &head[..head.len().min(4096)];
    if start.iter().filter(is_control).count() > 1 + start.len() / 50 {
        return Err(invalid(
            "The file is not text, nor of any known format: JSON, GEXF, Parquet, xlsx, gzip, bzip2, zstd, zip or tar.",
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

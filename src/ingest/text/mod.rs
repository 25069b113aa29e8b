//! Delimited text.
//!
//! The first block shows the dialect, and its rows go through the table one by one until the layout
//! is known. From then on whole blocks are parsed on several threads while the next ones arrive.

mod blocks;
mod dialect;
mod networkx;
mod parallel;
mod plain;
mod preamble;
mod split;

use std::io::Read;

pub(super) use dialect::Delimiter;

use super::report::WarningCode;
use super::row::Row;
use super::sink::{Refusal, Sink};
use super::table::Table;
use super::times::Written;
use super::{invalid, invalid_at};
use crate::error::{Error, Result};
use blocks::{Block, Blocks};
use dialect::Dialect;
use split::{Record, Records};

pub(super) fn read(stream: &mut dyn Read, sink: &mut Sink<'_>) -> Result<()> {
    let context = sink.context;
    let mut blocks = Blocks::new(stream);
    let head = blocks.head()?;
    check_head(head, sink).inspect_err(|_| sink.refusal = Some(Refusal::NoEdges))?;
    if let Some(dialect) = networkx::dialect(head) {
        return networkx::read(blocks, &dialect, sink);
    }
    let dialect = Dialect::detect(head, context.options.given_delimiter()?);
    let mut table = Table::new(sink, preamble::origin(head, &dialect))?;
    let (mut block, mut row, mut commented_out) = (Block::default(), Row::default(), 0);
    while blocks.next(&mut block, &dialect)? {
        let mut records = Records::new(block.text(), block.line, &dialect);
        while table.is_sampling() || table.sink.settled_reader().is_none() {
            match records.next(&mut row) {
                Some(Record::Row) => table.push(&row)?,
                Some(Record::Comment) => commented_out += u64::from(looks_like_edge(&row, &dialect)),
                Some(Record::Unclosed) => return Err(unclosed(row.line)),
                None => break,
            }
        }
        if let Some(reader) = table.sink.settled_reader().filter(|_| !table.is_sampling()).cloned() {
            block.skip(records.position, records.line);
            table.sink.flush()?;
            commented_out += parallel::read(block, &mut blocks, &dialect, &reader, table.sink)?;
            break;
        }
    }
    table.finish()?;
    let detail = "Lines that start with # or % were taken as comments, though they look like edges. \
                  To keep such a row, put its first value in quotes.";
    sink.warnings.add(WarningCode::RowsCommentedOut, commented_out, detail);
    Ok(())
}

/// Refuses what would only be misread as a table.
fn check_head(head: &[u8], sink: &Sink<'_>) -> Result<()> {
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
    if memchr::memchr2(b'\n', b'\r', head).is_some() {
        return Ok(());
    }
    // Two rows of three values, run together, make five.
    let values = head
        .split(|byte| b" \t,;|".contains(byte))
        .filter(|value| !value.is_empty() && !value.contains(&b':'))
        .count();
    let expected = match sink.context.first {
        Some(first) => first.read_as.columns.len().max(4),
        None => 4,
    };
    if values > expected && sink.member.is_none() { Err(stripped()) } else { Ok(()) }
}

/// Whether a comment, such as `#tag,bob,5`, may be an edge whose source starts with the comment mark.
fn looks_like_edge(comment: &Row, dialect: &Dialect) -> bool {
    comment.width() == dialect.width
        && comment.get(0).len() > 1
        && comment.cells().skip(2).any(|cell| Written::guess(cell).is_some())
}

fn stripped() -> Error {
    invalid_at(
        1,
        "the whole file is one line. curl -d @file strips line ends: use --data-binary @file or -T file. \
         If the file really has one row, end it with a line break.",
    )
}

fn unclosed(line: u64) -> Error {
    invalid_at(line, "a quote opens a value and is never closed. Close it, or remove it.")
}

//! Cuts a stream into blocks of whole records, at places that depend on the text alone.

use super::dialect::TextDialect;
use super::split::{Record, Records};
use crate::error::{Error, Result};
use crate::ingest::context::MAX_RECORD;
use crate::ingest::delimiter::Delimiter;
use crate::ingest::errors::invalid_at;
use crate::ingest::formats::stream::{BLOCK, TextBlock, TextStream};
use crate::ingest::row::Row;

/// Fills `block` with the next records, and says whether there were any.
pub(super) fn next(
    stream: &mut TextStream<'_>,
    block: &mut TextBlock,
    dialect: &TextDialect,
) -> Result<bool> {
    for length in (BLOCK..=MAX_RECORD).step_by(BLOCK) {
        if stream.next_block(block, length, |text| last_record_end(text, dialect))? {
            return Ok(true);
        } else if stream.buffered().is_empty() {
            return Ok(false);
        }
    }
    Err(match stream.line {
        line if stream.buffered().iter().take(MAX_RECORD).any(|&byte| byte == b'\n') => unclosed_quote(line),
        1 => line_ends_stripped(),
        line => invalid_at(line, "the line is longer than 1 MiB. Put each edge on a line of its own."),
    })
}

/// The lines of `text` that are whole.
pub(super) fn whole_lines(text: &[u8]) -> Option<&[u8]> {
    // A last CR may be half of a line end.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    Some(&text[..memchr::memrchr2(b'\n', b'\r', text)? + 1])
}

/// Where the last whole record of `text` ends, if there is one.
fn last_record_end(text: &[u8], dialect: &TextDialect) -> Option<usize> {
    let lines = whole_lines(text)?;
    if dialect.delimiter == Delimiter::Blanks || memchr::memchr(b'"', lines).is_none() {
        return Some(lines.len());
    }
    // A line end may lie inside quotes, and only splitting can tell.
    let mut records = Records::new(lines, 1, dialect);
    let mut row = Row::default();
    let mut end = None;
    while records.next(&mut row).is_some_and(|record| record != Record::Unclosed) {
        end = Some(records.position);
    }
    end
}

pub(super) fn line_ends_stripped() -> Error {
    invalid_at(
        1,
        "the whole file is one line. curl -d @file strips line ends: use --data-binary @file or -T file. \
         If the file really has one row, end it with a line break.",
    )
}

pub(super) fn unclosed_quote(line: u64) -> Error {
    invalid_at(line, "a quote opens a value and is never closed. Close it, or remove it.")
}

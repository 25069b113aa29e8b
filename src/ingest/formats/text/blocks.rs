//! Cuts a stream into blocks of whole records, at places that depend on the text alone.

use std::io::{self, Read};

use super::dialect::TextDialect;
use super::split::{Record, Records, count_lines};
use crate::error::{Error, Result};
use crate::ingest::context::{MAX_RECORD, fill};
use crate::ingest::delimiter::Delimiter;
use crate::ingest::errors::{invalid_at, unreadable};
use crate::ingest::row::Row;

/// Small enough to stay in a core's cache, and large enough that handing it over costs little.
pub(super) const BLOCK: usize = 1 << 18;

#[derive(Default)]
pub(super) struct TextBlock {
    /// Its length only grows, so that it is zeroed once.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// The number of its first line.
    pub line: u64,
}

impl TextBlock {
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Drops the first `length` bytes, after which comes `line`.
    pub fn skip(&mut self, length: usize, line: u64) {
        (self.start, self.line) = (self.start + length, line);
    }
}

pub(super) struct BlockReader<'a> {
    stream: &'a mut dyn Read,
    /// What was read beyond the last block.
    rest: Vec<u8>,
    line: u64,
    is_ended: bool,
}

impl<'a> BlockReader<'a> {
    pub fn new(stream: &'a mut dyn Read) -> Self {
        Self { stream, rest: Vec::new(), line: 1, is_ended: false }
    }

    /// A look at the start of the text.
    pub fn head(&mut self) -> Result<&[u8]> {
        self.is_ended = fill(self.stream, &mut self.rest, BLOCK)? < BLOCK;
        Ok(&self.rest)
    }

    /// Whether no block is left.
    pub fn is_done(&self) -> bool {
        self.is_ended && self.rest.is_empty()
    }

    /// Fills `block` with the next records, and says whether there were any.
    pub fn next(&mut self, block: &mut TextBlock, dialect: &TextDialect) -> Result<bool> {
        let mut length = self.rest.len();
        grow(&mut block.buffer, length)[..length].copy_from_slice(&self.rest);
        let mut wanted = BLOCK.max(length);
        let end = loop {
            length = self.read_into(grow(&mut block.buffer, wanted), length)?;
            let text = &block.buffer[..length];
            match if self.is_ended { Some(length) } else { last_record_end(text, dialect) } {
                Some(end) => break end,
                None if length < MAX_RECORD => wanted = (length + BLOCK).min(MAX_RECORD),
                None if memchr::memchr(b'\n', text).is_some() => return Err(unclosed_quote(self.line)),
                None if self.line == 1 => return Err(line_ends_stripped()),
                None => {
                    return Err(invalid_at(
                        self.line,
                        "the line is longer than 1 MiB. Put each edge on a line of its own.",
                    ));
                }
            }
        };
        self.rest.clear();
        self.rest.extend_from_slice(&block.buffer[end..length]);
        (block.start, block.end, block.line) = (0, end, self.line);
        self.line += count_lines(block.text());
        Ok(end > 0)
    }

    /// Fills `buffer` from `length` on, as far as the stream goes.
    fn read_into(&mut self, buffer: &mut [u8], mut length: usize) -> Result<usize> {
        while length < buffer.len() && !self.is_ended {
            match self.stream.read(&mut buffer[length..]) {
                Ok(more) => (length, self.is_ended) = (length + more, more == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
        Ok(length)
    }
}

fn grow(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    if buffer.len() < length {
        buffer.resize(length, 0);
    }
    &mut buffer[..length]
}

/// Where the last whole record of `text` ends, if there is one.
fn last_record_end(text: &[u8], dialect: &TextDialect) -> Option<usize> {
    // A last CR may be half of a line end.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    let lines = &text[..memchr::memrchr2(b'\n', b'\r', text)? + 1];
    if dialect.delimiter == Delimiter::Blanks || memchr::memchr(b'"', lines).is_none() {
        return Some(lines.len());
    }
    // A line end may lie inside quotes, and only splitting can tell.
    let (mut records, mut row, mut end) = (Records::new(lines, 1, dialect), Row::default(), None);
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

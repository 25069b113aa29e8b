//! The fast path for names and dates: rows with one delimiter between their cells, bare or in quotes.
//!
//! It copies no cell, and stops before any row that needs more than that. The general path takes that row.

use super::dialect::{COMMENT_MARKS, TextDialect};
use crate::ingest::assemble::{Batch, EdgeParser};
use crate::ingest::formats::vectors::next_mark;

/// The role of a column that is neither the source (0), the target (1) nor the time (2).
const UNUSED: u8 = 3;

pub(super) struct PlainRows<'p> {
    parser: &'p EdgeParser,
    /// Either may stand between two cells.
    delimiters: [u8; 2],
    /// By column.
    roles: Vec<u8>,
}

impl<'p> PlainRows<'p> {
    /// `None` if the table's rows need more than this path does.
    pub fn new(dialect: &TextDialect, parser: &'p EdgeParser) -> Option<Self> {
        let mut roles = vec![UNUSED; parser.layout.width()];
        (0..).zip(parser.plain_columns()?).for_each(|(role, column)| roles[column] = role);
        dialect.spaced_dates.is_empty().then_some(Self { parser, delimiters: dialect.separators(), roles })
    }

    /// Reads the row at `start`, if it is plain, and returns where the next begins.
    #[inline]
    pub fn read(&self, text: &str, mut start: usize, batch: &mut Batch) -> Option<usize> {
        let bytes = text.as_bytes();
        let mut cells = [""; 4];
        let has_blanks = self.delimiters[0] == b' ';
        for (column, &role) in self.roles.iter().enumerate() {
            let first = *bytes.get(start)?;
            let may_be_comment = COMMENT_MARKS.contains(&first) || matches!(first, b' ' | b'`');
            if (may_be_comment && (column == 0 || has_blanks)) || (has_blanks && first < b' ') {
                return None;
            }
            let end = if first == b'"' {
                let closing = closing_quote(bytes, start + 1, role == UNUSED)?;
                cells[usize::from(role & UNUSED)] = &text[start + 1..closing];
                closing + 1
            } else {
                let end = next_mark(bytes, start, [self.delimiters[0], b'"'])?;
                cells[usize::from(role & UNUSED)] = &text[start..end];
                end
            };
            let is_last = column + 1 == self.roles.len();
            start = match bytes[end..] {
                [delimiter, ..] if !is_last && self.delimiters.contains(&delimiter) => end + 1,
                [b'\n', ..] if is_last => end + 1,
                [b'\r', b'\n', ..] if is_last => end + 2,
                _ => return None,
            };
        }
        self.parser.read_plain([cells[0], cells[1], cells[2]], batch).map(|()| start)
    }
}

/// The end of a quoted value on one line. Only one that `is_unused` may have doubled quotes.
#[inline(always)]
fn closing_quote(text: &[u8], mut start: usize, is_unused: bool) -> Option<usize> {
    loop {
        let quote = next_mark(text, start, *b"\"\"")?;
        match *text.get(quote - 1..quote + 2)? {
            [b'\\', ..] => return None,
            [_, b'"', b'"'] if is_unused => start = quote + 2,
            [_, b'"', _] => return Some(quote),
            _ => return None,
        }
    }
}

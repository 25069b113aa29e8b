//! Splits text into records, and records into cells.
//!
//! A quote counts only at the start of a value. Inside quotes, `""` is one quote; so is `\"` where
//! the value goes on after it, as R writes it.

use memchr::{memchr, memchr2, memchr3};

use super::dialect::TextDialect;
use crate::ingest::context::MAX_COLUMNS;
use crate::ingest::delimiter::Delimiter;
use crate::ingest::formats::stream::count_lines;
use crate::ingest::row::Row;
use crate::ingest::sniff::times::{ParsedTime, TimeKind};

/// The most cells that blanks cut a date into, as in `Mon, 5 Jan 2024 9:30 PM +0100`.
const DATE_CELLS: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Record {
    Row,
    /// Its cells include the comment mark.
    Comment,
    /// The text ended inside quotes.
    Unclosed,
}

pub(super) struct Records<'t> {
    text: &'t [u8],
    dialect: &'t TextDialect,
    /// Where the next record starts.
    pub position: usize,
    pub line: u64,
    unquoted: Vec<u8>,
}

impl<'t> Records<'t> {
    pub fn new(text: &'t [u8], line: u64, dialect: &'t TextDialect) -> Self {
        Self { text, dialect, position: 0, line, unquoted: Vec::new() }
    }

    /// Reads the next record into `row`.
    pub fn next(&mut self, row: &mut Row) -> Option<Record> {
        let rest = self.text.get(self.position..).filter(|rest| !rest.is_empty())?;
        row.start(self.line);
        let line = &rest[..memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())];
        let is_comment = self.dialect.is_comment(line);
        let delimiter = match self.dialect.delimiter {
            // An editor may have turned the tabs of a line into spaces.
            Delimiter::Byte(b'\t') if self.dialect.width > 0 && memchr2(b'\t', b'"', line).is_none() => {
                Delimiter::Blanks
            }
            delimiter => delimiter,
        };
        let length = match delimiter {
            Delimiter::Byte(byte) => self.split_at(byte, if is_comment { line } else { rest }, row),
            Delimiter::Blanks => self.split_at_blanks(line, row),
        };
        let length = match length {
            _ if is_comment => line.len(),
            Some(length) => length,
            None => {
                self.position = self.text.len();
                return Some(Record::Unclosed);
            }
        };
        self.line += 1 + count_lines(&rest[line.len()..length.max(line.len())]);
        self.position += (length + if rest[length..].starts_with(b"\r\n") { 2 } else { 1 }).min(rest.len());
        Some(if is_comment { Record::Comment } else { Record::Row })
    }

    /// Splits the record that `text` starts with, and returns its length.
    fn split_at(&mut self, delimiter: u8, text: &[u8], row: &mut Row) -> Option<usize> {
        let is_padding = |byte: u8| byte == b' ' || (byte == b'\t' && delimiter != b'\t');
        let mut start = 0;
        loop {
            let opening = start + text[start..].iter().take_while(|&&byte| is_padding(byte)).count();
            let closing = match text.get(opening) {
                Some(b'"') => Some(opening + self.unquote(&text[opening..], delimiter)?),
                _ => None,
            };
            let end_from = |from: usize| {
                memchr3(delimiter, b'\n', b'\r', &text[from..]).map_or(text.len(), |length| from + length)
            };
            let from = closing.unwrap_or(start);
            let mut end = end_from(from);
            // Text after the closing quote, as in `"Big" Jim`, makes the quotes part of the value.
            let is_quoted = closing.is_some() && text[from..end].iter().all(|&byte| is_padding(byte));
            // A stray quote must not swallow the rows down to the next one.
            if !is_quoted && memchr2(b'\n', b'\r', &text[start..from]).is_some() {
                end = end_from(start);
            }
            push(row, if is_quoted { &self.unquoted } else { &text[start..end] });
            if text.get(end) != Some(&delimiter) {
                return Some(end);
            }
            start = end + 1;
        }
    }

    fn split_at_blanks(&mut self, line: &[u8], row: &mut Row) -> Option<usize> {
        let mut rest = line.trim_ascii_start();
        while !rest.is_empty() && !(row.len() >= 3 && (rest.starts_with(b"# ") || rest.starts_with(b"% "))) {
            let quoted = if rest[0] == b'"' { self.unquote(rest, b' ') } else { None };
            let quoted = quoted.filter(|&length| rest.get(length).is_none_or(u8::is_ascii_whitespace));
            let length = quoted.unwrap_or_else(|| match self.dialect.spaced_dates.contains(&row.len()) {
                true => date_length(rest).unwrap_or_else(|| word_length(rest)),
                false => word_length(rest),
            });
            push(row, if quoted.is_some() { &self.unquoted } else { &rest[..length] });
            rest = rest[length..].trim_ascii_start();
        }
        Some(line.len())
    }

    /// Reads the quoted value that `text` starts with, and returns its length with the quotes.
    fn unquote(&mut self, text: &[u8], delimiter: u8) -> Option<usize> {
        self.unquoted.clear();
        let mut start = 1;
        loop {
            let quote = start + memchr(b'"', &text[start..])?;
            let ends_value =
                |at: usize| text.get(at).is_none_or(|byte| [delimiter, b'\n', b'\r'].contains(byte));
            let is_doubled = text.get(quote + 1) == Some(&b'"');
            let is_escaped = quote > start
                && text[quote - 1] == b'\\'
                && !ends_value(quote + 1)
                && (!is_doubled || ends_value(quote + 2));
            self.unquoted.extend_from_slice(&text[start..quote - usize::from(is_escaped)]);
            if !is_escaped && !is_doubled {
                return Some(quote + 1);
            }
            self.unquoted.push(b'"');
            start = quote + if is_escaped { 1 } else { 2 };
        }
    }
}

impl TextDialect {
    /// The cells of one line.
    pub fn split(&self, line: &[u8]) -> Row {
        let mut row = Row::default();
        Records::new(line, 1, self).next(&mut row);
        row
    }
}

/// A row keeps one cell more than it may have, which is enough to refuse it.
fn push(row: &mut Row, cell: &[u8]) {
    if row.len() <= MAX_COLUMNS {
        row.push_bytes(cell);
    }
}

fn word_length(text: &[u8]) -> usize {
    text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len())
}

/// The length of the longest sequence of several words at the start of `text` that is a date or a time of day.
pub(super) fn date_length(text: &[u8]) -> Option<usize> {
    let is_word_end = |&end: &usize| {
        !text[end - 1].is_ascii_whitespace() && text.get(end).is_none_or(u8::is_ascii_whitespace)
    };
    let ends: Vec<usize> = (1..=text.len().min(80)).filter(is_word_end).take(DATE_CELLS).skip(1).collect();
    let read = |end: usize| {
        ParsedTime::guess(str::from_utf8(&text[..end]).ok()?).filter(|time| time.kind != TimeKind::Number)
    };
    // The date's parser passes over words such as `at` and `Sun`, which next to a date are nodes.
    let is_needed = |end: usize| {
        let last = text[..end].rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
        last.iter().any(|byte| byte.is_ascii_digit() || *byte == b'/')
            || (last.len() > 1 && last.iter().all(|byte| byte.is_ascii_uppercase() || b"apm.".contains(byte)))
    };
    ends.into_iter().rev().find(|&end| is_needed(end) && read(end).is_some())
}

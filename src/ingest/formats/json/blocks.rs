//! A block of a JSON list or of JSON Lines to edges, on any thread.

use std::borrow::Cow;

use memchr::{memmem, memrchr_iter};

use super::record::JsonRecord;
use super::scan::{nan_to_null, value_length};
use super::template::Template;
use super::values::cell;
use crate::error::Result;
use crate::ingest::assemble::{Batch, EdgeParser};
use crate::ingest::formats::parallel::BlockParser;
use crate::ingest::formats::stream::{TextBlock, count_lines};
use crate::ingest::row::Row;

/// Edges mostly start alike for this many bytes, and the objects inside them do not.
const OPENING_BYTES: usize = 5;

/// A block starts with an edge, and in a list it ends with a comma.
pub(super) struct RecordParser {
    pub edges: EdgeParser,
    /// Of the columns.
    pub names: Vec<String>,
    /// See [`JsonRecord::parse`].
    pub names_arrays: bool,
    /// Whether commas stand between the edges.
    pub is_list: bool,
}

impl BlockParser for RecordParser {
    fn guess_end(&self, text: &[u8]) -> Option<usize> {
        let opening = text.get(..OPENING_BYTES)?;
        let follows_edge = |&start: &usize| {
            let before = text[..start].trim_ascii_end();
            let before = if self.is_list { before.strip_suffix(b",").unwrap_or_default() } else { before };
            matches!(before.trim_ascii_end().last(), Some(b'}' | b']'))
        };
        let mut starts = memrchr_iter(opening[0], text).filter(follows_edge);
        let last = starts.next()?;
        Some(
            [last]
                .into_iter()
                .chain(starts.take(64))
                .find(|&start| text[start..].starts_with(opening))
                .unwrap_or(last),
        )
    }

    fn parse(&self, block: &TextBlock, batch: &mut Batch) -> Result<usize> {
        let bytes = block.text();
        let text = str::from_utf8(bytes).unwrap_or_default();
        let mut template = Template::default();
        let mut start = 0;
        let mut row = Row::default();
        let mut counted = 0;
        let mut line = block.line;
        loop {
            while let Some((cells, end)) = text.get(start..).and_then(|_| template.read(text, start))
                && let Some(next) = self.next_start(bytes, end)
                && self.edges.read_plain(cells.each_ref().map(|cell| &**cell), batch).is_some()
            {
                start = next;
            }
            let end = value_length(&bytes[start..]).map(|length| start + length);
            let Some((end, next)) = end.and_then(|end| Some((end, self.next_start(bytes, end)?))) else {
                return Ok(start);
            };
            line += count_lines(&bytes[counted..start]);
            counted = start;
            if !self.fill(&mut row, line, &bytes[start..end], &mut template)? || self.edges.has_lists(&row) {
                return Ok(start);
            }
            self.edges.read(&row, batch)?;
            start = next;
        }
    }
}

impl RecordParser {
    /// Where the edge after the one that ends at `end` starts, unless the list ends there.
    #[inline]
    fn next_start(&self, text: &[u8], end: usize) -> Option<usize> {
        let rest = text[end..].trim_ascii_start();
        let rest = if self.is_list { rest.strip_prefix(b",")?.trim_ascii_start() } else { rest };
        Some(text.len() - rest.len())
    }

    /// Makes a row and a template of any edge. Says whether it could, which it cannot before the columns have names.
    fn fill(&self, row: &mut Row, line: u64, edge: &[u8], template: &mut Template) -> Result<bool> {
        let mut edge = Cow::Borrowed(edge);
        if memmem::find(&edge, b"NaN").is_some() {
            nan_to_null(edge.to_mut());
        }
        let values: Vec<_> = match JsonRecord::parse(&edge, line, self.names_arrays)? {
            JsonRecord::Positional(values) => (0..).map(Some).zip(values).collect(),
            JsonRecord::Named(_) if self.names.is_empty() => return Ok(false),
            JsonRecord::Named(values) => values
                .into_iter()
                .map(|(name, value)| (self.names.iter().position(|known| *known == name), value))
                .collect(),
        };
        row.scatter(
            line,
            values.iter().map(|&(column, value)| (column.ok_or(self.names.len()), cell(value))),
        );
        if let Some(columns) = self.edges.plain_columns() {
            template.learn(&edge, values.into_iter(), columns);
        }
        Ok(true)
    }
}

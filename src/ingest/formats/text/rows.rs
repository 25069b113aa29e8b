//! A block of delimited text to edges, each row by the fastest path that can take it.

use std::cell::LazyCell;

use super::blocks::whole_lines;
use super::dialect::TextDialect;
use super::integers::IntegerRows;
use super::plain::PlainRows;
use super::split::{Record, Records};
use crate::error::Result;
use crate::ingest::assemble::{Batch, EdgeParser};
use crate::ingest::formats::parallel::BlockParser;
use crate::ingest::formats::stream::TextBlock;
use crate::ingest::row::Row;

pub(super) struct RowParser<'p> {
    pub dialect: &'p TextDialect,
    pub edges: &'p EdgeParser,
}

impl BlockParser for RowParser<'_> {
    /// The last line end that has an even number of quotes before it, if that is not far back.
    fn guess_end(&self, text: &[u8]) -> Option<usize> {
        let all = whole_lines(text)?;
        let quotes = |text| memchr::memchr_iter(b'"', text).count();
        let mut lines = all;
        let mut count = quotes(all);
        while count % 2 == 1 {
            let fewer = whole_lines(lines.trim_ascii_end()).filter(|fewer| 2 * fewer.len() > all.len());
            let Some(fewer) = fewer else { return Some(all.len()) };
            count -= quotes(&lines[fewer.len()..]);
            lines = fewer;
        }
        Some(lines.len())
    }

    fn parse(&self, block: &TextBlock, batch: &mut Batch) -> Result<usize> {
        let bytes = block.text();
        let integers =
            IntegerRows::new(self.dialect, self.edges).filter(|_| self.edges.layout.has_numbered_nodes);
        let plain = PlainRows::new(self.dialect, self.edges);
        let text = LazyCell::new(|| str::from_utf8(bytes).ok());
        let mut records = Records::new(bytes, block.line, self.dialect);
        let mut row = Row::default();
        loop {
            let before = batch.len();
            let mut start = records.position;
            loop {
                if let Some(integers) = integers.as_ref().filter(|_| batch.counts_whole_ticks()) {
                    start = integers.read(bytes, start, batch);
                }
                // The last rows of a block of integers are not worth checking its encoding for.
                let is_worthwhile = integers.is_none() || start + 256 < bytes.len();
                match plain
                    .as_ref()
                    .filter(|_| is_worthwhile)
                    .and_then(|plain| plain.read((*text)?, start, batch))
                {
                    Some(next) => start = next,
                    None => break,
                }
            }
            records.position = start;
            records.line += (batch.len() - before) as u64;
            match records.next(&mut row) {
                Some(Record::Row) if !self.edges.has_lists(&row) => self.edges.read(&row, batch)?,
                Some(Record::Comment) => {
                    batch.issues.commented_out += u64::from(self.dialect.looks_like_edge(&row))
                }
                Some(Record::Row | Record::Unclosed) | None => return Ok(start),
            }
        }
    }
}

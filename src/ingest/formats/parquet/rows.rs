//! Decoded rows to cells, or straight to edges where their types allow it.

use super::column::ColumnSlice;
use crate::error::Result;
use crate::ingest::assemble::{Batch, EdgeParser, LabelKey};
use crate::ingest::context::MAX_RECORD;
use crate::ingest::formats::typed::{Interpretation, TypedValue, check_length, plain_text};
use crate::ingest::formats::vectors::is_trimmed_ascii;
use crate::ingest::row::{Row, trimmed};

/// Some consecutive rows.
#[derive(Default)]
pub(super) struct RowSlice<'a> {
    /// `None` for a column that is not read.
    pub columns: Vec<Option<ColumnSlice<'a>>>,
    pub rows: usize,
    /// The number of the first.
    pub line: u64,
}

/// The keys of recent strings, by their address. All the rows with one entry of a dictionary point to the
/// same bytes, so that entry is checked, hashed and numbered once for a batch.
struct KeyCache<'v>(Vec<(&'v [u8], LabelKey)>);

impl<'v> KeyCache<'v> {
    const BITS: u32 = 11;

    #[inline(always)]
    fn slot(&mut self, bytes: &[u8]) -> &mut (&'v [u8], LabelKey) {
        let hash = (bytes.as_ptr().addr() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        &mut self.0[(hash >> (u64::BITS - Self::BITS)) as usize]
    }
}

impl RowSlice<'_> {
    pub fn fill(&self, index: usize, row: &mut Row) -> Result<()> {
        row.start(self.line + index as u64);
        self.columns.iter().try_for_each(|column| {
            match column {
                Some(column) => column.push(index, row),
                None => row.push(""),
            }
            check_length(row)
        })
    }

    /// Adds the edges of the first rows to `batch`, and returns how many rows that were. It stops before a
    /// list, and when the batch has grown large.
    pub fn parse(&self, parser: &EdgeParser, batch: &mut Batch) -> Result<usize> {
        let plain = parser.plain_columns().filter(|_| !parser.times.has_pattern()).and_then(|columns| {
            let [source, target, time] = columns
                .map(|column| self.columns.get(column)?.as_ref().filter(|column| !column.kind.is_list));
            Some([source?, target?, time?])
        });
        let mut cache = KeyCache(vec![(&[][..], LabelKey(0)); 1 << KeyCache::BITS]);
        let mut row = Row::default();
        for index in 0..self.rows {
            if batch.text_bytes() > MAX_RECORD {
                return Ok(index);
            }
            if plain.and_then(|columns| read_plain(columns, index, parser, &mut cache, batch)).is_none() {
                self.fill(index, &mut row)?;
                if parser.has_lists(&row) {
                    return Ok(index);
                }
                parser.read(&row, batch)?;
            }
        }
        Ok(self.rows)
    }
}

/// As [`EdgeParser::read_plain`], without making text of numbers and times.
#[inline]
fn read_plain<'v>(
    [source, target, time]: [&'v ColumnSlice<'_>; 3],
    index: usize,
    parser: &EdgeParser,
    cache: &mut KeyCache<'v>,
    batch: &mut Batch,
) -> Option<()> {
    let time = match (time.get(index), time.kind.interpretation) {
        (TypedValue::Whole(number), interpretation) => {
            parser.times.place(interpretation.time(number.try_into().ok()?)?)
        }
        (TypedValue::Bytes(text), Interpretation::Text) => parser.times.parse(trimmed(plain_text(text)?)),
        _ => None,
    };
    let time = batch.exact_ticks(time?)?;
    let source = plain_key(source, index, parser, cache, batch)?;
    let target = plain_key(target, index, parser, cache, batch)?;
    batch.push_whole(source, target, time);
    Some(())
}

#[inline(always)]
fn plain_key<'v>(
    column: &'v ColumnSlice<'_>,
    index: usize,
    parser: &EdgeParser,
    cache: &mut KeyCache<'v>,
    batch: &mut Batch,
) -> Option<LabelKey> {
    let label = match (column.get(index), column.kind.interpretation) {
        (TypedValue::Whole(id), Interpretation::Plain) => {
            return i64::try_from(id).ok()?.try_into().ok().map(LabelKey);
        }
        (TypedValue::Bytes(label), Interpretation::Text | Interpretation::Plain)
            if label.len() < MAX_RECORD / 4 =>
        {
            label
        }
        _ => return None,
    };
    let slot = column.kind.has_dictionary.then(|| cache.slot(label));
    if let Some((known, key)) = slot.as_deref()
        && std::ptr::eq(*known, label)
        && !label.is_empty()
    {
        return Some(*key);
    }
    let key = parser.plain_key(
        if is_trimmed_ascii(label) { label } else { trimmed(plain_text(label)?).as_bytes() },
        batch,
    )?;
    slot.into_iter().for_each(|slot| *slot = (label, key));
    Some(key)
}

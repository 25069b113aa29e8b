//! The fastest path: rows of plain whole numbers with one delimiter between them.
//!
//! It finds all the values of a row at once, reads eight digits at a time, and stops before any row
//! that is not exactly of that form. The general path then takes that row, so this one never has to
//! explain, trim or unquote anything.

use std::num::NonZero;

use super::dialect::TextDialect;
use crate::ingest::assemble::{Batch, EdgeParser, LabelKey};
use crate::ingest::formats::vectors::{EACH, non_digits};

const MAX_WIDTH: usize = 8;
/// A longer row is left to the general path.
const MAX_ROW: usize = 64;
/// The bytes that are loaded for a row. The last rows of a block, which have fewer after them, are left to
/// the general path.
const WINDOW: usize = 2 * MAX_ROW;

pub(super) struct IntegerRows {
    /// Either may stand between two values.
    delimiters: [u8; 2],
    width: usize,
    /// The source, the target and the time.
    columns: [usize; 3],
}

impl IntegerRows {
    /// `None` if the table's rows need more than this path does.
    pub fn new(dialect: &TextDialect, parser: &EdgeParser) -> Option<Self> {
        let width = parser.layout.width();
        let columns = parser.plain_columns()?;
        let delimiters = dialect.separators();
        (parser.times.takes_numbers() && width <= MAX_WIDTH).then_some(Self { delimiters, width, columns })
    }

    /// Reads rows from `position` on for as long as they are plain, and returns where that ends.
    pub fn read(&self, text: &[u8], position: usize, batch: &mut Batch) -> usize {
        match (self.width, self.columns) {
            (3, [0, 1, 2]) => self.read_rows(3, [0, 1, 2], text, position, batch),
            (width, columns) => self.read_rows(width, columns, text, position, batch),
        }
    }

    /// Inlined, so that the usual layout gets a loop of its own with everything in registers.
    #[inline(always)]
    fn read_rows(
        &self,
        width: usize,
        columns: [usize; 3],
        text: &[u8],
        mut position: usize,
        batch: &mut Batch,
    ) -> usize {
        while let Some(window) = text[position..].first_chunk::<WINDOW>() {
            let Some((starts, length)) = self.row(width, window) else { break };
            let value = |column: usize| number(window, starts[column], starts[column + 1] - 1);
            let (Some(source), Some(target), Some(time)) =
                (value(columns[0]), value(columns[1]), value(columns[2]))
            else {
                break;
            };
            batch.push_whole(LabelKey(source), LabelKey(target), time as i64);
            position += length;
        }
        position
    }

    /// Where each value starts, and one more would; and the length of the row.
    #[inline(always)]
    fn row(&self, width: usize, window: &[u8; WINDOW]) -> Option<([usize; MAX_WIDTH + 1], usize)> {
        let sixteens = window.as_chunks::<16>().0;
        let mut marks = (0..MAX_ROW / 16)
            .fold(0, |marks, part| marks | u64::from(non_digits(&sixteens[part])) << (16 * part));
        let mut starts = [0; MAX_WIDTH + 1];
        let mut end = 0;
        for column in 0..width {
            end = NonZero::new(marks)?.trailing_zeros() as usize;
            marks &= marks - 1;
            starts[column + 1] = end + 1;
            if end == starts[column] || (column + 1 < width && !self.delimiters.contains(&window[end])) {
                return None;
            }
        }
        match window[end] {
            b'\n' => Some((starts, end + 1)),
            b'\r' if window[end + 1] == b'\n' => Some((starts, end + 2)),
            _ => None,
        }
    }
}

/// The digits from `start` to `end` as a number, if it has no leading zero and fits an `i64`.
#[inline(always)]
fn number(window: &[u8; WINDOW], start: usize, end: usize) -> Option<u64> {
    let digits = |from: usize, to: usize| eight_digits(&window[from % MAX_ROW..], to - from);
    let length = end - start;
    if window[start % MAX_ROW] == b'0' && length > 1 {
        return None;
    }
    match length {
        1..=8 => Some(digits(start, end)),
        9..=16 => Some(digits(start, end - 8) * 10u64.pow(8) + digits(end - 8, end)),
        17..=19 => {
            let high = digits(start, end - 16) * 10u64.pow(8) + digits(end - 16, end - 8);
            Some(high * 10u64.pow(8) + digits(end - 8, end)).filter(|&value| value <= i64::MAX as u64)
        }
        _ => None,
    }
}

/// The value of the first `count` bytes, which are one to eight digits.
#[inline(always)]
fn eight_digits(text: &[u8], count: usize) -> u64 {
    let word = text.first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)) & (0x0f * EACH);
    // Shift out what follows the digits, then add up neighbours: pairs, fours, all eight.
    let word = word << (64 - 8 * count);
    let word = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let word = (word.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    word.wrapping_mul(10_000 << 32 | 1) >> 32
}

//! The fast path: rows of plain whole numbers with one delimiter between them.
//!
//! It reads eight digits at a time, and stops before any row that is not exactly of that form. The
//! general path then takes that row, so this one never has to explain, trim or unquote anything.

use super::dialect::{Delimiter, Dialect};
use crate::ingest::build::{Batch, Key};
use crate::ingest::edge::EdgeReader;
use crate::ingest::times::{Kind, Style};

const MAX_WIDTH: usize = 8;
/// The bytes of a row that are looked at. The last rows of a block, which have fewer after them, are left over.
const WINDOW: usize = 256;
const POWERS: [u64; 9] = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];

pub(super) struct Plain {
    /// Either may stand between two values.
    delimiters: [u8; 2],
    width: usize,
    /// The source, the target and the time.
    columns: [usize; 3],
}

impl Plain {
    /// `None` if the table's rows need more than this path does.
    pub fn new(dialect: &Dialect, reader: &EdgeReader) -> Option<Self> {
        let layout = &reader.layout;
        let is_plain = layout.kind == Kind::Number
            && layout.length.is_none()
            && layout.width() <= MAX_WIDTH
            && !matches!(reader.style, Some(Style::Pattern(_)));
        let delimiters = match dialect.delimiter {
            Delimiter::Blanks => *b" \t",
            Delimiter::Byte(byte) => [byte; 2],
        };
        is_plain.then_some(Self {
            delimiters,
            width: layout.width(),
            columns: [layout.source, layout.target, layout.time],
        })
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
            let Some((values, length)) = self.row(width, window) else { break };
            let [source, target, time] = columns.map(|column| values[column]);
            batch.push_whole(Key(source), Key(target), time as i64);
            position += length;
        }
        position
    }

    #[inline(always)]
    fn row(&self, width: usize, window: &[u8; WINDOW]) -> Option<([u64; MAX_WIDTH], usize)> {
        let (mut values, mut at) = ([0; MAX_WIDTH], 0);
        for (column, value) in values[..width].iter_mut().enumerate() {
            let length;
            (*value, length) = number(window, at)?;
            at += length + 1;
            if column + 1 < width && !self.delimiters.contains(&window[at - 1]) {
                return None;
            }
        }
        match window[at - 1] {
            b'\n' => Some((values, at)),
            b'\r' if window[at] == b'\n' => Some((values, at + 1)),
            _ => None,
        }
    }
}

/// The number at `at` and its length, if it has no leading zero and fits an `i64`.
#[inline(always)]
fn number(window: &[u8; WINDOW], at: usize) -> Option<(u64, usize)> {
    let (mut value, mut length) = digits(window, at);
    if length == 0 || (window[at] == b'0' && length > 1) {
        return None;
    }
    while length % 8 == 0 && window[at + length].is_ascii_digit() {
        let (more, count) = digits(window, at + length);
        value =
            value.checked_mul(POWERS[count])?.checked_add(more).filter(|&value| value <= i64::MAX as u64)?;
        length += count;
    }
    Some((value, length))
}

/// The value and the count of up to eight digits at `at`.
#[inline(always)]
fn digits(window: &[u8; WINDOW], at: usize) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let word = window[at..].first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes)) ^ (0x30 * EACH);
    // A byte is a digit if it is now below 10. A carry can only spoil bytes after one that is not.
    let count = ((word.wrapping_add(0x76 * EACH) | word) & (0x80 * EACH)).trailing_zeros() / 8;
    // Shift out what follows the digits, then add up neighbours: pairs, fours, all eight.
    let word = word.wrapping_shl(64 - 8 * count);
    let word = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let word = (word.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (word.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize)
}

//! The fast path: rows of plain whole numbers with one delimiter between them.
//!
//! It finds all the values of a row at once, reads eight digits at a time, and stops before any row
//! that is not exactly of that form. The general path then takes that row, so this one never has to
//! explain, trim or unquote anything.

use std::num::NonZero;

use super::dialect::TextDialect;
use crate::ingest::assemble::{Batch, EdgeParser, LabelKey};
use crate::ingest::delimiter::Delimiter;
use crate::ingest::sniff::times::TimeKind;
use crate::ingest::time_format::TimeFormat;

const MAX_WIDTH: usize = 8;
/// A longer row is left to the general path.
const MAX_ROW: usize = 64;
/// The bytes that are loaded for a row. The last rows of a block, which have fewer after them, are left to
/// the general path.
const WINDOW: usize = 2 * MAX_ROW;
/// A word with 1 in each byte.
const EACH: u64 = 0x0101_0101_0101_0101;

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
        let layout = &parser.layout;
        let is_plain = layout.kind == TimeKind::Number
            && layout.optional.iter().next().is_none()
            && layout.attributes.is_empty()
            && layout.width() <= MAX_WIDTH
            && !matches!(parser.time_format, Some(TimeFormat::Pattern(_)));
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
        let (mut starts, mut end) = ([0; MAX_WIDTH + 1], 0);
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

/// A bit for each byte that is not a digit.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)] // The compiler does not find these instructions, and they halve the time for a row.
#[inline(always)]
fn non_digits(bytes: &[u8; 16]) -> u16 {
    use std::arch::x86_64::{_mm_add_epi8, _mm_cmpgt_epi8, _mm_movemask_epi8, _mm_set1_epi8};
    // SAFETY: every x86-64 processor has SSE2, and none of these instructions touches memory.
    unsafe {
        // This makes the digits the ten lowest signed bytes.
        let moved = _mm_add_epi8(bytemuck::cast(*bytes), _mm_set1_epi8((0x80 - b'0') as i8));
        _mm_movemask_epi8(_mm_cmpgt_epi8(moved, _mm_set1_epi8(i8::MIN + 9))) as u16
    }
}

#[cfg(not(target_arch = "x86_64"))]
use non_digits_by_words as non_digits;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn non_digits_by_words(bytes: &[u8; 16]) -> u16 {
    let [low, high] = bytemuck::cast::<_, [u64; 2]>(*bytes).map(|word| {
        // Only a digit is now below 10. The product gathers the top bits of the bytes.
        let word = u64::from_le(word) ^ (0x30 * EACH);
        let tops = (((word & (0x7f * EACH)) + 0x76 * EACH) | word) & (0x80 * EACH);
        (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u16
    });
    high << 8 | low
}

#[test]
fn every_processor_tells_the_same_bytes_from_digits() {
    for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..16).map(move |place| (byte, place))) {
        let mut bytes = *b"0123456789012345";
        bytes[place] = byte;
        let expected = u16::from(!byte.is_ascii_digit()) << place;
        assert_eq!((non_digits(&bytes), non_digits_by_words(&bytes)), (expected, expected));
    }
}

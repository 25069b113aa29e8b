//! The values of a format with types, Parquet or Arrow, as the text of cells.

use std::fmt::Write;

use jiff::Timestamp;

use crate::error::Result;
use crate::ingest::context::MAX_RECORD;
use crate::ingest::errors::invalid_at;
use crate::ingest::row::Row;
use crate::ingest::sniff::times::{FixedPoint, ParsedTime, TimeKind};

pub(super) const SECOND: i128 = 1_000_000_000;

#[derive(Clone, Copy)]
pub(super) enum TypedValue<'v> {
    Null,
    Whole(i128),
    Single(f32),
    Double(f64),
    Bytes(&'v [u8]),
}

/// What a stored number or string of bytes stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Interpretation {
    /// Bytes are text where they can be, and else an id to be written in hexadecimal.
    Plain,
    Text,
    /// With this many decimal places. As bytes it has the most significant first.
    Decimal(i32),
    /// A count of `unit` nanoseconds since 1970. One that `is_local` has no zone.
    Instant {
        unit: i128,
        is_local: bool,
    },
    /// A count of this many nanoseconds: a time of day or a duration.
    Length(i128),
    Uuid,
}

impl Interpretation {
    pub fn push(self, value: TypedValue<'_>, row: &mut Row) {
        match (value, self) {
            (TypedValue::Whole(number), _) => self.push_whole(number, row),
            (TypedValue::Single(number), _) if !number.is_nan() => match number.fract() {
                // The shortest digits that identify a large float are not its value.
                0.0 => row.push_value(f64::from(number)),
                _ => row.push_value(number),
            },
            (TypedValue::Double(number), _) if !number.is_nan() => row.push_value(number),
            (TypedValue::Bytes(bytes), Self::Decimal(_)) => match signed(bytes) {
                Some(number) => self.push_whole(number, row),
                None => row.push(&format!("0x{}", hexadecimal(bytes))),
            },
            (TypedValue::Bytes(bytes), Self::Uuid) if bytes.len() == 16 => {
                let hex = hexadecimal(bytes);
                row.push(&[&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"));
            }
            (TypedValue::Bytes(bytes), Self::Plain) if plain_text(bytes).is_none() => {
                row.push(&format!("0x{}", hexadecimal(bytes)))
            }
            (TypedValue::Bytes(bytes), _) => row.push_bytes(bytes),
            _ => row.push(""),
        }
    }

    /// A whole number as the time that its text would be parsed to.
    #[inline(always)]
    pub fn time(self, number: i64) -> Option<ParsedTime> {
        match self {
            Self::Plain => {
                Some(ParsedTime::new(FixedPoint { whole: number, billionths: 0 }, TimeKind::Number))
            }
            Self::Instant { unit, is_local } => {
                // Division by a constant is several times faster.
                let (whole, billionths) = match unit {
                    1 => (number.div_euclid(1_000_000_000), number.rem_euclid(1_000_000_000)),
                    1_000 => (number.div_euclid(1_000_000), number.rem_euclid(1_000_000) * 1_000),
                    1_000_000 => (number.div_euclid(1_000), number.rem_euclid(1_000) * 1_000_000),
                    _ => (number.checked_mul((unit / SECOND) as i64)?, 0),
                };
                let time =
                    ParsedTime::new(FixedPoint { whole, billionths: billionths as u32 }, TimeKind::Date);
                FOUR_DIGIT_YEARS.contains(&whole).then_some(ParsedTime { is_local, ..time })
            }
            _ => None,
        }
    }

    fn push_whole(self, number: i128, row: &mut Row) {
        match self {
            Self::Decimal(places @ 1..=76) => {
                let digits = format!("{:0>width$}", number.unsigned_abs(), width = places as usize + 1);
                let (whole, fraction) = digits.split_at(digits.len() - places as usize);
                let sign = if number < 0 { "-" } else { "" };
                let fraction = fraction.trim_end_matches('0');
                // One more zero keeps 1.250 from being taken for a number with groups of thousands.
                let point = if fraction.is_empty() { "" } else { "." };
                let padding = if fraction.len() == 3 { "0" } else { "" };
                row.push_value(format_args!("{sign}{whole}{point}{fraction}{padding}"));
            }
            Self::Decimal(places) if places != 0 => {
                row.push_value(format_args!("{number}e{}", -i64::from(places)))
            }
            Self::Instant { unit, is_local } => {
                let is_in_range = |nanos: &i128| {
                    i64::try_from(nanos / SECOND).is_ok_and(|whole| FOUR_DIGIT_YEARS.contains(&whole))
                };
                match number
                    .checked_mul(unit)
                    .filter(is_in_range)
                    .and_then(|nanos| Timestamp::from_nanosecond(nanos).ok())
                {
                    Some(instant) if is_local => row.push(instant.to_string().trim_end_matches('Z')),
                    Some(instant) => row.push_value(instant),
                    None => row.push("a date out of range"),
                }
            }
            Self::Length(unit) => {
                let nanos = number.saturating_mul(unit);
                let days = nanos.div_euclid(86_400 * SECOND);
                let seconds = nanos.rem_euclid(86_400 * SECOND) / SECOND;
                let days = if days == 0 { String::new() } else { format!("{days} days ") };
                let hours = seconds / 3600;
                let minutes = seconds / 60 % 60;
                let seconds = seconds % 60;
                row.push_value(format_args!(
                    "{days}{hours:02}:{minutes:02}:{seconds:02}.{:09}",
                    nanos.rem_euclid(SECOND)
                ));
            }
            _ => row.push(itoa::Buffer::new().format(number)),
        }
    }
}

/// Fails if a row has grown too long. It is called for each cell, since a dictionary can repeat a long value.
pub(super) fn check_length(row: &Row) -> Result<()> {
    let problem = "the row is longer than 1 MiB. Leave out its longest columns.";
    if row.bytes() > MAX_RECORD { Err(invalid_at(row.line, problem)) } else { Ok(()) }
}

/// In Unix seconds.
const FOUR_DIGIT_YEARS: std::ops::Range<i64> = -62_167_219_200..250_000_000_000;

/// Bytes as text, if they are UTF-8 with no control characters but for blanks.
#[inline(always)]
pub(super) fn plain_text(bytes: &[u8]) -> Option<&str> {
    // Without an early exit, this loop takes whole vectors at a time.
    let has_control =
        bytes.iter().fold(false, |found, &byte| found | (byte < b' ' && !matches!(byte, b'\t'..=b'\r')));
    str::from_utf8(bytes).ok().filter(|_| !has_control)
}

/// A number in two's complement, if it fits.
fn signed(bytes: &[u8]) -> Option<i128> {
    let sign = bytes.first().map_or(0, |&first| i128::from(first as i8 >> 7));
    bytes.iter().try_fold(sign, |number, &byte| Some(number.checked_mul(256)? | i128::from(byte)))
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().fold(String::new(), |mut text, byte| {
        // Writing to a string cannot fail.
        let _ = write!(text, "{byte:02x}");
        text
    })
}

//! Reads a time as a number or as a date, whichever it is.

use super::value::{ParsedTime, TimeKind};
use super::{date, iso, length, number, pattern};
use crate::ingest::time_format::TimeFormat;

impl ParsedTime {
    /// Parses a time. Without a format, text that can be read in two ways gives `None`.
    #[inline(always)]
    pub fn parse(text: &str, format: Option<&TimeFormat>) -> Option<Self> {
        match format {
            Some(TimeFormat::Pattern(pattern)) => pattern::parse(text, pattern),
            _ => iso::parse(text).or_else(|| Self::parse_any(text, format)),
        }
    }

    fn parse_any(text: &str, format: Option<&TimeFormat>) -> Option<Self> {
        let as_length = || length::with_clock(text).or_else(|| length::with_units(text));
        number::parse(text, format).or_else(|| date::parse(text, format)).or_else(as_length)
    }

    /// Parses a time in any format that fits it, but not one such as `24h`, which may as well be a name.
    pub fn guess(text: &str) -> Option<Self> {
        if !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        if let Some(date) = iso::parse(text) {
            return Some(date);
        }
        let as_number = TimeFormat::MARKS.iter().find_map(|mark| number::parse(text, Some(mark)));
        let as_date = || TimeFormat::ORDERS.iter().find_map(|order| date::parse(text, Some(order)));
        as_number
            .map(|marked| number::parse(text, None).unwrap_or(marked))
            .or_else(as_date)
            .or_else(|| length::with_clock(text))
    }
}

/// What a date may mean, in nanoseconds since 1970: nothing if it is none, several things for `01/02/2024`.
pub(crate) fn date_readings(text: &str) -> Vec<i128> {
    let dates = TimeFormat::ORDERS.iter().filter_map(|order| date::parse(text, Some(order)));
    let mut readings: Vec<i128> =
        dates.filter(|date| date.kind == TimeKind::Date).map(|date| date.value.in_billionths()).collect();
    readings.dedup();
    readings
}

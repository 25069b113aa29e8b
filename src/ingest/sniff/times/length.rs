//! Lengths of time, which count from the start of a recording.

use super::date;
use super::value::{FixedPoint, ParsedTime, TimeKind};
use crate::parse;

/// Days and a clock, as pandas, Python and .NET write them: `1 days 02:03:04`, `-1 day, 2:03:04`, `1.02:03:04`.
pub(super) fn with_clock(text: &str) -> Option<ParsedTime> {
    let (days, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '-')?);
    let clock = match rest.strip_prefix('.').filter(|_| !days.starts_with('-')) {
        Some(clock) => Some(clock).filter(|clock| clock.matches(':').count() == 2)?,
        None => ["days", "day", "d"].iter().find_map(|word| rest.trim_start().strip_prefix(word))?,
    };
    let clock = date::parse(clock.trim_start_matches([',', ' ', '+']), None)?;
    let whole = 86_400 * i64::from(days.parse::<i32>().ok()?) + clock.value.whole;
    (clock.kind == TimeKind::Clock)
        .then_some(ParsedTime { value: FixedPoint { whole, ..clock.value }, ..clock })
}

/// Numbers with units, as job parameters take them: `90s`, `1h30m`, `3 days`, `PT5M`.
pub(super) fn with_units(text: &str) -> Option<ParsedTime> {
    let length = text.ends_with(|c: char| c.is_ascii_alphabetic()).then(|| parse::duration(text))??;
    Some(ParsedTime::new(FixedPoint::from_billionths(length.as_nanos())?, TimeKind::Clock))
}

//! Whole numbers that may be dates, such as `20240131` or `31012024`.
//!
//! With the year first they are in order even as numbers, so they stay numbers and get a warning. With the
//! year last they are not, so the user is asked.

use super::columns::profile::ColumnProfile;
use super::times::{ParsedTime, TimeKind};
use crate::error::Result;
use crate::ingest::errors::{ambiguous, time_choice};
use crate::ingest::time_format::TimeFormat;
use crate::ingest::warnings::{WarningCode, Warnings};

/// Each pattern with its digits, and the distinct values that must fit it if no name speaks of a date.
const PATTERNS: [(&str, usize, usize); 14] = [
    ("%Y%m%d", 8, 1),
    ("%Y%m%d%H", 10, 3),
    ("%Y%m%d%H%M", 12, 1),
    ("%Y%m%d%H%M%S", 14, 1),
    ("%Y%m", 6, 13),
    ("%y%m%d", 6, 32),
    ("%d%m%Y", 8, 3),
    ("%m%d%Y", 8, 3),
    ("%d%m%Y%H%M", 12, 3),
    ("%m%d%Y%H%M", 12, 3),
    ("%d%m%Y%H%M%S", 14, 3),
    ("%m%d%Y%H%M%S", 14, 3),
    ("%d%m%y", 6, usize::MAX),
    ("%m%d%y", 6, usize::MAX),
];
/// From 1900 to 2100, in Unix seconds.
const LIKELY_DATES: std::ops::Range<i64> = -2_208_988_800..4_102_444_800;

pub(super) fn check(column: &ColumnProfile<'_>, warnings: &mut Warnings) -> Result<()> {
    if column.kind() != Some(TimeKind::Number) {
        return Ok(());
    }
    let values = column.distinct();
    let is_named = column.is_named("date datum fecha month");
    let date = |text: &str, pattern: &str| {
        let time = ParsedTime::parse(text, Some(&TimeFormat::Pattern(pattern.into())))?;
        jiff::Timestamp::from_second(time.value.whole)
            .ok()
            .filter(|_| LIKELY_DATES.contains(&time.value.whole))
    };
    let is_year_first = |pattern: &str| pattern.starts_with("%Y") || pattern.starts_with("%y");
    let fits = |&(pattern, digits, least): &(&str, usize, usize)| {
        let shortest = digits - usize::from(!is_year_first(pattern));
        (is_named || values.len() >= least)
            && values
                .iter()
                .all(|value| (shortest..=digits).contains(&value.len()) && date(value, pattern).is_some())
    };
    let patterns: Vec<&str> = PATTERNS.into_iter().filter(fits).map(|(pattern, ..)| pattern).collect();
    let example = column.example();
    // A counter in a narrow range changes only its last digits, which would be the year.
    let may_be_days = || values.iter().map(|value| &value[..2]).collect::<foldhash::HashSet<_>>().len() > 1;
    let as_date = |pattern: &&str| {
        let meaning = date(example, pattern)?.strftime("%-d %B %Y").to_string();
        Some(time_choice(pattern, example, &meaning))
    };
    let as_dates = patterns.iter().filter_map(as_date);
    if patterns.iter().any(|pattern| is_year_first(pattern)) {
        let detail = format!(
            "The times were read as plain numbers. If {example} is a date, pass time_format={}.",
            patterns.join(" or ")
        );
        warnings.add_with_fixes(WarningCode::SuspectTimes, 1, detail, as_dates.map(|reading| reading.fix));
    } else if !patterns.is_empty() && (is_named || may_be_days()) {
        let as_number = time_choice(&TimeFormat::DecimalPoint.to_string(), example, "a number");
        let choices = as_dates.chain([as_number]).collect();
        return Err(ambiguous("The times may be dates written as digits.", choices));
    }
    Ok(())
}

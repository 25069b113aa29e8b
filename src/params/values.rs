//! The text of one parameter as a value, or an error that says what it takes.

use std::ops::RangeInclusive;

use jiff::civil::DateTime;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, SpanRelativeTo, Timestamp};

use crate::error::{Error, Result, excerpt};
use crate::graph::{Clock, Time};
use crate::ingest::date_readings;

pub(crate) fn invalid(name: &str, text: &str, wanted: &str) -> Error {
    Error::parameter(name, format!("{name} must be {wanted}, not {:?}.", excerpt(text)))
}

pub(crate) fn flag(name: &str, text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err(invalid(name, text, "true or false")),
    }
}

pub(crate) fn one_of(name: &str, text: &str, choices: &[&'static str]) -> Result<&'static str> {
    let found = choices.iter().find(|&&choice| choice == text);
    found.copied().ok_or_else(|| invalid(name, text, &format!("one of {}", choices.join(", "))))
}

pub(crate) fn number(name: &str, text: &str, range: RangeInclusive<f64>, wanted: &str) -> Result<f64> {
    // Adding 0 turns -0 into 0.
    let number = text.parse::<f64>().ok().map(|number| number + 0.0);
    number.filter(|number| range.contains(number)).ok_or_else(|| invalid(name, text, wanted))
}

pub(crate) fn count(name: &str, text: &str, range: RangeInclusive<u64>) -> Result<u64> {
    let whole = Time::parse(text).filter(|time| time.0 % Time::ONE.0 == 0);
    whole
        .and_then(|time| u64::try_from(time.0 / Time::ONE.0).ok())
        .filter(|count| range.contains(count))
        .ok_or_else(|| match *range.end() {
            u64::MAX => invalid(name, text, &format!("a whole number, {} or more", range.start())),
            most => invalid(name, text, &format!("a whole number from {} to {most}", range.start())),
        })
}

/// A name or a tag: short, and safe to store and to log.
pub(crate) fn label(name: &str, text: &str) -> Result<String> {
    if text.is_empty() || text.chars().count() > 255 || text.contains('\0') {
        return Err(invalid(name, text, "1 to 255 characters, none of them NUL"));
    }
    Ok(text.into())
}

/// A length of time such as `15m`, `1h30m` or `0.5d`. A day has 24 hours.
pub(crate) fn duration(text: &str) -> Option<SignedDuration> {
    if let Some(days) = text.strip_suffix('d').and_then(|days| Time::parse(days.trim_end())) {
        return SignedDuration::try_from_nanos_i128(days.0.checked_mul(86_400)? / 1_000_000_000);
    }
    text.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours()).ok()
}

/// A length of time that is not negative: a number in the graph's unit, or a [`duration`].
pub(crate) fn length(name: &str, text: &str, clock: Clock) -> Result<Time> {
    let wanted = "a length of time of at most 18 decimal places, such as 900 or \"15m\"";
    let length = number_or(name, text, clock, wanted, |text| Some(duration(text)?.as_nanos()))?;
    if length < Time::ZERO {
        return Err(invalid(name, text, "0 or more"));
    }
    Ok(length)
}

/// An instant: a number in the graph's unit, or a date as a file may have it, in UTC if it names no zone.
pub(crate) fn instant(name: &str, text: &str, clock: Clock) -> Result<Time> {
    let wanted = "a number, or a date such as \"2024-03-01\" or \"2024-03-01T09:30:00Z\"";
    let readings = date_readings(text.trim());
    if readings.len() > 1 {
        return Err(invalid(name, text, "a date with only one reading, such as \"2024-03-01\""));
    }
    number_or(name, text, clock, wanted, |text| {
        let in_utc = || TimeZone::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok();
        let iso = text.parse::<Timestamp>().ok().or_else(in_utc);
        iso.map(Timestamp::as_nanosecond).or(readings.first().copied())
    })
}

fn number_or(
    name: &str,
    text: &str,
    clock: Clock,
    wanted: &str,
    nanoseconds: impl Fn(&str) -> Option<i128>,
) -> Result<Time> {
    if let Some(time) = Time::parse(text.trim()) {
        return Ok(time);
    }
    let nanoseconds = nanoseconds(text.trim()).ok_or_else(|| invalid(name, text, wanted))?;
    let Some(unit) = clock.unit.map(|unit| unit.nanoseconds()) else {
        let advice = "Give a number, or upload the graph with time_unit.";
        let detail =
            format!("{name} is {:?}, but the graph's times have no known unit. {advice}", excerpt(text));
        return Err(Error::parameter(name, detail));
    };
    let whole = nanoseconds / unit;
    if whole.abs() >= Time::LIMIT.0 / Time::ONE.0 {
        return Err(invalid(name, text, "within the range of the graph's times"));
    }
    Ok(Time(whole * Time::ONE.0 + nanoseconds % unit * Time::ONE.0 / unit))
}

//! Instants and lengths of time in parameters, converted to the graph's unit.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;

use crate::error::{Error, Result, excerpt};
use crate::graph::{Clock, Time};
use crate::ingest::date_readings;
use crate::parse::{duration, invalid};

/// A length of time that is not negative: a number in the graph's unit, or a [`duration`].
pub(in crate::params) fn length(name: &str, text: &str, clock: Clock) -> Result<Time> {
    let wanted = "a length of time of at most 18 decimal places, such as 900 or \"15m\"";
    let length = number_or(name, text, clock, wanted, |text| Some(duration(text)?.as_nanos()))?;
    if length < Time::ZERO {
        return Err(invalid(name, text, "0 or more"));
    }
    Ok(length)
}

/// An instant: a number in the graph's unit, or a date as a file may have it, in UTC if it names no zone.
pub(crate) fn instant(name: &str, text: &str, clock: Clock) -> Result<Time> {
    // An offset whose + a query has turned into a blank.
    let wanted = match text.replace(' ', "+").parse::<Timestamp>() {
        Ok(_) => "a date with a + before its offset, which a URL writes as %2B",
        Err(_) => "a number, or a date such as \"2024-03-01\" or \"2024-03-01T09:30:00Z\"",
    };
    let readings = date_readings(text.trim());
    if readings.len() > 1 {
        return Err(invalid(name, text, "a date with only one reading, such as \"2024-03-01\""));
    }
    number_or(name, text, clock, wanted, |text| {
        let in_zone = || {
            let zone = Pieces::parse(text).ok()?.to_time_zone().ok()?.unwrap_or(TimeZone::UTC);
            zone.to_timestamp(text.parse::<DateTime>().ok()?).ok()
        };
        let iso = text.parse::<Timestamp>().ok().or_else(in_zone);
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
        return Err(Error::invalid_parameter(name, detail));
    };
    let whole = nanoseconds / unit;
    if whole.abs() >= Time::LIMIT.0 / Time::ONE.0 {
        return Err(invalid(name, text, "within the range of the graph's times"));
    }
    Ok(Time(whole * Time::ONE.0 + nanoseconds % unit * Time::ONE.0 / unit))
}

//! Writes the times of an answer as numbers in the graph's unit, or as ISO 8601 dates.

use std::fmt;

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::{Error, Fix, Result};
use crate::graph::{Summary, Time, TimeUnit};
use crate::ingest::{named_time_zone, respell_time_zone};
use crate::parse;

const NANOSECONDS_PER_SECOND: i128 = 1_000_000_000;

/// How a request wants its times: the parameters `times` and `time_zone`. The default is numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeNotation {
    /// Given for dates.
    zone: Option<TimeZone>,
}

/// A [`TimeNotation`] for one graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeWriter {
    dates: Option<(TimeUnit, TimeZone)>,
}

/// A number in the graph's unit, or with `times=iso` an ISO 8601 date and time.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum WrittenTime {
    Number(Time),
    Date(String),
}

impl TimeNotation {
    pub fn parse(times: Option<&str>, time_zone: Option<&str>) -> Result<Self> {
        let is_iso = parse::one_of("times", times.unwrap_or("number"), &["number", "iso"])? == "iso";
        let Some(name) = time_zone else { return Ok(Self { zone: is_iso.then_some(TimeZone::UTC) }) };
        if !is_iso {
            let detail =
                "time_zone has no effect on times that are numbers. Pass times=iso, or leave it out.";
            return Err(Error::invalid_parameter("time_zone", detail)
                .with_fix("Write times as dates", [("times", "iso")])
                .or_leave_out());
        }
        let expected = "a zone such as Europe/Berlin, or an offset such as -05:00";
        let zone = named_time_zone(name).ok_or_else(|| {
            parse::invalid("time_zone", name, expected).with_fixes(respell_time_zone(name)).or_leave_out()
        })?;
        Ok(Self { zone: Some(zone) })
    }

    /// Fails if dates are wanted and the graph's times are none.
    pub fn writer(&self, graph: &Summary) -> Result<TimeWriter> {
        let Some(zone) = &self.zone else { return Ok(TimeWriter::default()) };
        let refuse = |detail| {
            Error::invalid_parameter("times", detail)
                .with_fixes([Fix::without("Write times as numbers", ["times", "time_zone"])])
        };
        let Some(unit) = graph.unit else {
            let detail = "This graph's times have no unit, so they are not dates. Leave times out, or upload the graph with time_unit.";
            return Err(refuse(detail));
        };
        if [graph.first, graph.end].into_iter().any(|time| iso(time, unit, zone).is_none()) {
            let detail = "This graph has times outside the years 1 to 9999, so they cannot be written as dates. Leave times out, or upload the graph with another time_unit.";
            return Err(refuse(detail));
        }
        Ok(TimeWriter { dates: Some((unit, zone.clone())) })
    }
}

impl TimeWriter {
    /// A time outside the calendar stays a number. Only a job's own `from` or `to` can be one.
    pub fn write(&self, time: Time) -> WrittenTime {
        let date = self.dates.as_ref().and_then(|(unit, zone)| iso(time, *unit, zone));
        date.map_or(WrittenTime::Number(time), WrittenTime::Date)
    }

    /// An edge's transition time for a file that will be uploaded again. Beside dates, the reader takes it as seconds.
    pub fn length_in_file(&self, length: Time) -> Time {
        match self.dates {
            // A tick has at most nine decimal places, so the division is exact.
            Some((unit, _)) => Time((length.0 / NANOSECONDS_PER_SECOND).saturating_mul(unit.nanoseconds())),
            None => length,
        }
    }
}

impl fmt::Display for WrittenTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(time) => time.fmt(f),
            Self::Date(date) => f.write_str(date),
        }
    }
}

/// With every digit below a second. `None` outside the years 1 to 9999.
fn iso(time: Time, unit: TimeUnit, zone: &TimeZone) -> Option<String> {
    // The whole units and their fraction are scaled apart, since the product of all digits would overflow.
    let of_fraction = time.0.rem_euclid(Time::ONE.0) * unit.nanoseconds();
    let nanoseconds = time.0.div_euclid(Time::ONE.0) * unit.nanoseconds() + of_fraction / Time::ONE.0;
    let digits =
        format!(".{:09}{:018}", nanoseconds.rem_euclid(NANOSECONDS_PER_SECOND), of_fraction % Time::ONE.0);
    let fraction = digits.trim_end_matches('0').trim_end_matches('.');

    let second =
        Timestamp::from_second(nanoseconds.div_euclid(NANOSECONDS_PER_SECOND).try_into().ok()?).ok()?;
    // ISO 8601 cannot write an offset with seconds, as zones had before they were standardised.
    let offset =
        Some(zone.to_offset(second)).filter(|offset| offset.seconds() % 60 == 0).unwrap_or(Offset::UTC);
    let civil = Some(offset.to_datetime(second)).filter(|civil| civil.year() >= 1)?;
    let minutes = offset.seconds() / 60;
    Some(match minutes {
        0 => format!("{civil}{fraction}Z"),
        _ => {
            let sign = if minutes < 0 { '-' } else { '+' };
            format!("{civil}{fraction}{sign}{:02}:{:02}", minutes.abs() / 60, minutes.abs() % 60)
        }
    })
}

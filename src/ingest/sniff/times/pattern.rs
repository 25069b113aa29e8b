//! Times of a form that a strftime pattern describes.

use jiff::civil::Time;
use jiff::fmt::strtime::{self, BrokenDownTime};

use super::date::midnight;
use super::value::{BILLION, FixedPoint, ParsedTime, TimeKind};
use crate::ingest::time_zone;

pub(super) fn parse(text: &str, pattern: &str) -> Option<ParsedTime> {
    let mut fields = fields(text, pattern)?;
    let has_short_year = ["%y", "%D"].iter().any(|field| pattern.contains(field));
    let at = |seconds: i64, nanoseconds: i32, kind| {
        let value =
            FixedPoint::from_billionths(i128::from(seconds) * i128::from(BILLION) + i128::from(nanoseconds))?;
        Some(ParsedTime { has_short_year, ..ParsedTime::new(value, kind) })
    };
    if let Ok(instant) = fields.to_timestamp() {
        return at(instant.as_second(), instant.subsec_nanosecond(), TimeKind::Date);
    }
    let time = if fields.hour().is_some() { fields.to_time().ok()? } else { Time::midnight() };
    let clock = time.duration_since(Time::midnight()).as_secs();
    let nanoseconds = time.subsec_nanosecond();
    if fields.year().is_some() && fields.day().is_none() && fields.day_of_year().is_none() {
        fields.set_day(Some(1)).ok()?;
        fields.set_month(fields.month().or(Some(1))).ok()?;
    }
    if let Ok(day) = fields.to_date() {
        let local = ParsedTime { is_local: true, ..at(midnight(day) + clock, nanoseconds, TimeKind::Date)? };
        return match fields.iana_time_zone() {
            Some(name) => local.in_zone(
                &time_zone::abbreviated(name)
                    .map(|offset| offset.to_time_zone())
                    .or_else(|| time_zone::iana(name))?,
            ),
            None => Some(ParsedTime { is_local: !pattern.ends_with('Z'), ..local }),
        };
    }
    // A day with no month or year counts the days of a study, as in `Day 2 09:05`.
    let day = fields.day_of_year().or(fields.day().map(i16::from));
    let is_clock =
        fields.year().is_none() && fields.month().is_none() && (day.is_some() || fields.hour().is_some());
    at(86_400 * i64::from(day.unwrap_or(0)) + clock, nanoseconds, TimeKind::Clock).filter(|_| is_clock)
}

fn fields(text: &str, pattern: &str) -> Option<BrokenDownTime> {
    let parse = |pattern: &str, text: &str| strtime::parse(pattern, text).ok();
    // jiff reads a zone's name only as %Q.
    if pattern.contains("%Z") {
        return parse(&pattern.replace("%Z", "%Q"), text);
    }
    // A spreadsheet drops the first zero of 03012024.
    let lacks_zero = (pattern.starts_with("%d%m") || pattern.starts_with("%m%d"))
        && text.len() % 2 == 1
        && text.bytes().all(|byte| byte.is_ascii_digit());
    if lacks_zero { parse(pattern, &format!("0{text}")) } else { parse(pattern, text) }
}

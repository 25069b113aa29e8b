//! Time zones by name. The IANA database is compiled in, so that every machine reads a file alike.

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone};

use crate::error::Fix;
use crate::parse;

/// The zones of RFC 5322 and a few more whose names mean one thing, in hours east of UTC.
#[rustfmt::skip]
const ABBREVIATIONS: [(&str, i8); 19] = [
    ("z", 0), ("ut", 0), ("utc", 0), ("gmt", 0), ("est", -5), ("edt", -4), ("cst", -6), ("cdt", -5),
    ("mst", -7), ("mdt", -6), ("pst", -8), ("pdt", -7), ("cet", 1), ("cest", 2), ("eet", 2), ("eest", 3),
    ("jst", 9), ("aest", 10), ("aedt", 11),
];

/// The offset that a word such as `PDT` stands for.
pub(super) fn abbreviated(word: &str) -> Option<Offset> {
    let (_, hours) = ABBREVIATIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
    Offset::from_hours(*hours).ok()
}

pub(super) fn iana(name: &str) -> Option<TimeZone> {
    TimeZone::get(name).ok().filter(|zone| !zone.is_unknown())
}

/// An IANA zone, an abbreviation, or an offset such as `+02:00` or `UTC-05:00`.
pub(crate) fn named(name: &str) -> Option<TimeZone> {
    let offset = name.strip_prefix("UTC").or(name.strip_prefix("GMT")).unwrap_or(name);
    match offset.starts_with(['+', '-']) {
        true => DateTimeParser::new().parse_time_zone(offset).ok(),
        false => iana(name).or_else(|| abbreviated(name).map(TimeZone::fixed)),
    }
}

/// The fix that sets `time_zone` to the IANA zone that `name` probably means, such as `Europe/Paris` for `Paris`.
pub(crate) fn respell(name: &str) -> Option<Fix> {
    let zones = Vec::from_iter(jiff::tz::db().available());
    // These names differ by one sign or digit, so the nearest is no likelier than the next.
    let places =
        zones.iter().map(|zone| zone.as_str()).filter(|zone| zone.contains('/') && !zone.starts_with("Etc/"));
    parse::respell("time_zone", name, &Vec::from_iter(places))
}

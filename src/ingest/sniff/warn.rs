//! Warnings about a layout: guesses, unused columns, and what those say about the rows.

use super::columns::profile::ColumnProfile;
use super::columns::sample::Sample;
use super::layout::Layout;
use super::roles::by_value;
use crate::error::{Fix, excerpt};
use crate::ingest::errors::list;
use crate::ingest::options::ReadOptions;
use crate::ingest::time_zone;
use crate::ingest::warnings::{WarningCode, Warnings};

/// How logs mark that a link appears, and that it vanishes.
#[rustfmt::skip]
const BEGINNINGS_AND_ENDS: [(&str, &str); 17] = [
    ("+", "-"), ("+1", "-1"), ("up", "down"),
    ("on", "off"), ("add", "remove"), ("add", "delete"), ("add", "del"), ("added", "removed"),
    ("insert", "delete"), ("create", "delete"), ("start", "end"), ("start", "stop"), ("begin", "end"), ("open", "close"),
    ("connect", "disconnect"), ("follow", "unfollow"), ("join", "leave"),
];
/// How logs that are kept for one party mark what it sends, and what it receives.
#[rustfmt::skip]
const DIRECTIONS: [(&str, &str); 9] = [
    ("out", "in"), ("outgoing", "incoming"), ("outbound", "inbound"), ("sent", "received"), ("send", "receive"),
    ("sent", "inbox"), ("mo", "mt"), ("tx", "rx"), ("->", "<-"),
];

pub(super) fn about(layout: &Layout, sample: &Sample<'_>, options: &ReadOptions, warnings: &mut Warnings) {
    let is_used = |column| {
        layout.uses(column)
            || layout.interval_end == Some(column)
            || sample.direction_column() == Some(column)
    };
    let unused: Vec<String> = (0..layout.width())
        .filter(|&column| !is_used(column) && !sample.columns[column].is_empty())
        .map(|column| layout.describe(column))
        .collect();
    let detail = format!(
        "These columns were not used: {}. The options source, target and time pick other columns, and \
         weight, source_attributes and target_attributes use more.",
        list(&unused)
    );
    warnings.add(WarningCode::UnusedColumns, unused.len() as u64, detail);
    if !layout.has_names()
        && [layout.source, layout.target, layout.time] == [0, 1, 2]
        && by_value::may_lead_with_time(sample)
    {
        let detail = "The rows were read as source, target, time, but only the first column is in order. \
                      If that is the time, pass time=1.";
        let fix = Fix::new("Read the first column as the time", [("time", 1), ("source", 2), ("target", 3)]);
        warnings.add_with_fixes(WarningCode::ColumnsGuessed, 1, detail, [fix]);
    }
    let unused = || sample.columns.iter().enumerate().filter(|&(column, _)| !is_used(column));
    for (index, column) in unused() {
        let name = layout.describe(index);
        if let Some((one, other)) = opposites(column, &BEGINNINGS_AND_ENDS) {
            let detail = format!(
                "Column {name} holds {one:?} and {other:?}, and every row was read as an edge. \
                 If {other:?} marks the end of a contact, remove those rows."
            );
            warnings.add(WarningCode::SuspectRows, 1, detail);
        }
        let is_directed = options.directed != Some(false) && !layout.directions.contains(&false);
        if let Some((one, other)) = opposites(column, &DIRECTIONS).filter(|_| is_directed) {
            let detail = format!(
                "Column {name} gives a direction, {one:?} or {other:?}, and every edge was read from column {} to column {}. \
                 If the {other:?} rows lead the other way, swap their ends.",
                layout.describe(layout.source),
                layout.describe(layout.target)
            );
            warnings.add(WarningCode::SuspectDirection, 1, detail);
        }
        if layout.time_zone.is_none()
            && sample.columns[layout.time].times.iter().any(|time| time.is_local)
            && holds_zones(column, index == layout.time + 1)
        {
            let detail = format!(
                "Dates were read in UTC, though column {name} names zones, such as {:?}. \
                 If those are theirs, pass time_zone, or write each date with its zone in one cell.",
                excerpt(column.example())
            );
            // One option cannot give the rows several zones.
            let zone = Some(column.example())
                .filter(|zone| column.distinct().len() == 1 && time_zone::named(zone).is_some());
            let fix = zone.map(|zone| Fix::new(format!("Read the dates in {zone}"), [("time_zone", zone)]));
            warnings.add_with_fixes(WarningCode::SuspectTimes, 1, detail, fix);
        }
    }
}

/// The two values of a column, as it spells them, if they are one of these pairs.
fn opposites<'r>(column: &ColumnProfile<'r>, pairs: &[(&str, &str)]) -> Option<(&'r str, &'r str)> {
    let spelling = |word: &str| column.values.iter().copied().find(|value| value.eq_ignore_ascii_case(word));
    // Logs of calls have a third value for those that were missed.
    let is_narrow = column.distinct().len() <= 4;
    pairs.iter().filter(|_| is_narrow).find_map(|(one, other)| spelling(one).zip(spelling(other)))
}

fn holds_zones(column: &ColumnProfile<'_>, follows_time: bool) -> bool {
    let is_abbreviation = |value: &str| {
        (3..=4).contains(&value.len())
            && value.ends_with('T')
            && value.bytes().all(|byte| byte.is_ascii_uppercase())
    };
    let is_zone = |value: &&str| {
        let is_name = value.contains('/') && time_zone::iana(value).is_some();
        is_name || (follows_time && is_abbreviation(value)) || column.is_named("zone timezone tz offset")
    };
    let is_utc = |value: &&str| ["UTC", "GMT", "Z", "Etc/UTC", "0", "+00:00"].contains(value);
    !column.values.iter().all(is_utc) && column.values.iter().take(20).all(is_zone)
}

//! Finds the columns that hold one time together: `year,month,day`, a date and `0905`, or `day,hour`.

use std::ops::RangeInclusive;

use super::partial_roles::PartialRoles;
use crate::ingest::sniff::columns::names::NameMeaning;
use crate::ingest::sniff::columns::profile::ColumnProfile;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::time_parts::{TimePart, TimeParts};
use crate::ingest::sniff::times::{ParsedTime, TimeKind};

/// The words that name a part, and the values that it takes.
const FIELDS: [(TimePart, &str, RangeInclusive<i64>); 6] = [
    (TimePart::Year, "year yr yyyy jahr année año anno", 1000..=2999),
    (TimePart::Month, "month mo mon monat mois mes mese", 1..=12),
    (TimePart::Day, "day dy dayofmonth dom tag jour día dia giorno", 0..=100_000),
    (TimePart::Hour, "hour hr stunde", 0..=24),
    (TimePart::Minute, "minute min", 0..=59),
    (TimePart::Second, "second sec", 0..=60),
];

/// Words that make a `time` a length of time, and words that make it a time of day.
const LENGTH_WORDS: &str =
    "travel air flight trip talk hold wait waiting ring response processing elapsed total run lap";
const INSTANT_WORDS: &str = "dep departure start begin call sent event occ local utc hhmm hhmmss";

/// The parts of the time that the column `time` belongs to, if there are several.
pub(in crate::ingest::sniff) fn around(
    sample: &Sample<'_>,
    roles: &PartialRoles,
    time: usize,
) -> Option<TimeParts> {
    let search = PartSearch { sample, roles: PartialRoles { time: None, ..*roles }, time };
    let days = search.days();
    let is_of_days = days.iter().any(|&(_, column)| column == time);
    let has_day = days.last().is_none_or(|&(part, _)| part != TimePart::Month);
    let clock = if has_day { search.clock(&days, is_of_days) } else { Vec::new() };
    let parts = TimeParts::from_iter(days.into_iter().chain(clock));
    // Beside only one other part, `hr` is as likely a heart rate.
    let is_abbreviated = parts.columns().any(|column| sample.columns[column].is_named("mo dy hr"));
    (parts.uses(time) && parts.columns().count() > 1 + usize::from(is_abbreviated)).then_some(parts)
}

/// The parts of columns that the user has listed, from the coarsest to the finest.
pub(in crate::ingest::sniff) fn listed(sample: &Sample<'_>, columns: &[usize]) -> Option<TimeParts> {
    use TimePart::{Clock, Date, Day, Hhmm, Hhmmss, Hour, Minute, Month, Second, Year};
    let first = &sample.columns[*columns.first()?];
    let days: &[TimePart] = match first.kind() {
        Some(TimeKind::Date) => &[Date],
        _ if is_yyyymmdd(first) => &[TimePart::Yyyymmdd],
        _ if lies_in(first, 1000..=2999) => &[Year, Month, Day],
        _ if first.is_named(FIELDS[3].1) => &[],
        _ => &[Day],
    };
    let clock: &[TimePart] = match columns.get(days.len()..) {
        Some(&[only]) => match &sample.columns[only] {
            column if column.kind() == Some(TimeKind::Clock) => &[Clock],
            column
                if lies_in(column, 0..=24)
                    && column.values.iter().all(|value| !value.starts_with("00") || value.len() < 3) =>
            {
                &[Hour]
            }
            column if lies_in(column, 0..=2400) => &[Hhmm],
            _ => &[Hhmmss],
        },
        _ => &[Hour, Minute, Second],
    };
    let parts = days.iter().chain(clock).copied().zip(columns.iter().copied());
    let parts: TimeParts = parts.collect();
    let readable = sample.rows.iter().filter(|row| ParsedTime::guess(&parts.text(row)).is_some()).count();
    (columns.len() <= days.len() + clock.len() && 10 * readable >= 9 * sample.rows.len()).then_some(parts)
}

fn is_yyyymmdd(column: &ColumnProfile<'_>) -> bool {
    lies_in(column, 19_000_101..=20_991_231)
        && column.time_values().all(|date| {
            (1..=12).contains(&(date.whole / 100 % 100)) && (1..=31).contains(&(date.whole % 100))
        })
}

fn lies_in(column: &ColumnProfile<'_>, range: RangeInclusive<i64>) -> bool {
    column.is_numbers() && column.time_values().all(|value| range.contains(&value.whole))
}

struct PartSearch<'s> {
    sample: &'s Sample<'s>,
    roles: PartialRoles,
    time: usize,
}

impl PartSearch<'_> {
    /// The first free column that fits, or the time's own if it does.
    fn find(&self, fits: impl Fn(usize, &ColumnProfile<'_>) -> bool) -> Option<usize> {
        let fitting = self
            .roles
            .free(self.sample)
            .filter(|&(index, column)| !column.means(NameMeaning::End) && fits(index, column));
        fitting.map(|(index, _)| index).min_by_key(|&index| index != self.time)
    }

    /// The words of a column's name that do not speak of time, as `start` in `start_year`.
    fn qualifier(&self, column: usize) -> Vec<&String> {
        let is_general = |word: &str| {
            FIELDS
                .iter()
                .flat_map(|(_, words, _)| words.split(' '))
                .chain(["of", "date", "time"])
                .any(|other| other == word)
        };
        self.sample.columns[column]
            .words
            .iter()
            .flat_map(|name| &name.words)
            .filter(|word| !is_general(word))
            .collect()
    }

    /// The columns of consecutive fields, as far as each is there.
    fn fields(&self, fields: &[(TimePart, &str, RangeInclusive<i64>)]) -> Vec<(TimePart, usize)> {
        let column_of = |(part, words, range): &(TimePart, &str, RangeInclusive<i64>)| {
            let names_months = |column: &ColumnProfile<'_>| {
                *part == TimePart::Month
                    && column.kind().is_none()
                    && ParsedTime::guess(&format!("1 {} 2000", column.example())).is_some()
            };
            let column = self.find(|index, column| {
                let is_whole = *part == TimePart::Second || !column.has_fractions();
                // `day_of_month` is no month, and `minute_of_hour` no hour.
                let is_named = column.words.as_ref().is_some_and(|name| {
                    name.words
                        .iter()
                        .take_while(|word| *word != "of")
                        .any(|word| words.split(' ').any(|known| known == word))
                });
                is_named
                    && [Vec::new(), self.qualifier(self.time)].contains(&self.qualifier(index))
                    && ((is_whole && lies_in(column, range.clone())) || names_months(column))
            });
            Some((*part, column?))
        };
        fields.iter().map_while(column_of).collect()
    }

    /// A date, a year and a month with or without a day, a count of days, or nothing.
    fn days(&self) -> Vec<(TimePart, usize)> {
        let is_date = |index, column: &ColumnProfile<'_>| {
            (column.is_days() || is_yyyymmdd(column))
                && (index == self.time || column.means(NameMeaning::Time))
        };
        let calendar = self.fields(&FIELDS[..3]);
        let has_longer_period =
            || self.find(|_, column| column.is_named("year month week") && !column.is_constant()).is_some();
        match self.find(is_date) {
            Some(date) if calendar.len() < 2 || calendar.iter().all(|&(_, column)| column != self.time) => {
                vec![(
                    if self.sample.columns[date].is_days() { TimePart::Date } else { TimePart::Yyyymmdd },
                    date,
                )]
            }
            _ if calendar.len() >= 2 => calendar,
            _ if has_longer_period() => Vec::new(),
            _ => self.fields(&FIELDS[2..3]),
        }
    }

    /// The time of day that goes with `days`. Unless the time's column is one of those, it must be here.
    fn clock(&self, days: &[(TimePart, usize)], is_of_days: bool) -> Vec<(TimePart, usize)> {
        let is_candidate = |index: usize, column: &ColumnProfile<'_>| match (is_of_days, &column.name) {
            (false, _) => index == self.time,
            (true, Some(_)) => {
                column.means(NameMeaning::Time)
                    && !column.is_named(LENGTH_WORDS)
                    && days.iter().all(|&(_, day)| day != index)
            }
            (true, None) => index.abs_diff(self.time) == 1,
        };
        let is_date = days.first().is_some_and(|&(part, _)| part == TimePart::Date);
        let is_clock = |column: &ColumnProfile<'_>| {
            column.kind() == Some(TimeKind::Clock)
                && (is_date || column.time_values().all(|value| value.whole <= 86_400))
        };
        if let Some(clock) = self.find(|index, column| is_candidate(index, column) && is_clock(column)) {
            return vec![(TimePart::Clock, clock)];
        }
        let in_digits =
            [(TimePart::Hhmm, 2400), (TimePart::Hhmmss, 240_000)].into_iter().find_map(|(part, most)| {
                let column = self.find(|index, column| {
                    is_candidate(index, column) && self.is_clock_in_digits(index, most, days)
                });
                Some(vec![(part, column?)])
            });
        let fields = self.fields(&FIELDS[3..]);
        if fields.iter().any(|&(_, column)| column == self.time) {
            fields
        } else {
            in_digits.unwrap_or(fields)
        }
    }

    /// Whether numbers such as 905 are times of day: they have no minute above 59, and a leading zero or a
    /// new start on each day.
    fn is_clock_in_digits(&self, index: usize, most: i64, days: &[(TimePart, usize)]) -> bool {
        let column = &self.sample.columns[index];
        let Some(&(_, day)) = days.last() else { return false };
        let is_padded = column
            .values
            .iter()
            .any(|value| value.len() >= 4 && value.starts_with('0') && !value.contains('.'));
        let names_an_instant = self.qualifier(index).is_empty() || column.is_named(INSTANT_WORDS);
        column.is_named("time hhmm hhmmss zeit uhrzeit heure hora")
            && lies_in(column, 0..=most)
            && !column.has_fractions()
            && column.time_values().all(|value| value.whole % 100 < 60 && value.whole / 100 % 100 < 60)
            && (is_padded
                || (names_an_instant && !lies_in(column, 0..=most / 24) && !self.sample.orders(index, day)))
    }
}

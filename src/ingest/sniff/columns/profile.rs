//! What the values of one column look like, in the first rows of a table.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::names::{ColumnName, NameMeaning};
use crate::graph::TimeUnit;
use crate::ingest::row::{is_missing, list_members};
use crate::ingest::sniff::layout::TimeSets;
use crate::ingest::sniff::times::{FixedPoint, ParsedTime, TimeKind, first_of_set, set_members, unix_unit};
use crate::ingest::time_format::TimeFormat;

pub(in crate::ingest::sniff) struct ColumnProfile<'r> {
    pub name: Option<String>,
    pub words: Option<ColumnName>,
    /// The values that are not missing, with lists taken apart, and those of them that read as times.
    pub values: Vec<&'r str>,
    pub times: Vec<ParsedTime>,
}

/// The commonest of `items`. Of several, the largest.
pub(in crate::ingest) fn commonest<T: Ord>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(item, _)| item)
}

/// A cell as a time of any form, or of the form that the user has described.
pub(in crate::ingest) fn as_time(cell: &str, pattern: Option<&TimeFormat>) -> Option<ParsedTime> {
    let cell = first_of_set(cell).unwrap_or(cell);
    ParsedTime::guess(cell).or_else(|| ParsedTime::parse(cell, Some(pattern?)))
}

impl<'r> ColumnProfile<'r> {
    pub fn new(
        name: Option<&String>,
        cells: impl Iterator<Item = &'r str>,
        pattern: Option<&TimeFormat>,
    ) -> Self {
        let mut values = Vec::new();
        let mut times = Vec::new();
        for cell in cells.filter(|cell| !is_missing(cell)) {
            if let Some(members) = list_members(cell) {
                values.extend(members);
            } else {
                values.push(cell);
                times.extend(as_time(cell, pattern));
            }
        }
        let words = name.map(|name| ColumnName::new(name));
        Self { name: name.filter(|name| !name.is_empty()).cloned(), words, values, times }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn example(&self) -> &str {
        self.values.first().copied().unwrap_or_default()
    }

    pub fn means(&self, meaning: NameMeaning) -> bool {
        self.words.as_ref().is_some_and(|name| name.means(meaning))
    }

    /// Whether its name has one of these words.
    pub fn is_named(&self, words: &str) -> bool {
        self.words.as_ref().is_some_and(|name| name.has(words))
    }

    /// Whether no value comes twice.
    pub fn is_unique(&self) -> bool {
        self.distinct().len() == self.values.len()
    }

    pub fn distinct(&self) -> HashSet<&str> {
        self.values.iter().copied().collect()
    }

    pub fn commonest_kind(&self) -> Option<TimeKind> {
        commonest(self.times.iter().map(|time| time.kind))
    }

    /// The kind of time that it holds, if at least half of its values are times.
    pub fn kind(&self) -> Option<TimeKind> {
        self.commonest_kind().filter(|_| 2 * self.times.len() >= self.values.len())
    }

    /// Whether nearly all of its values are numbers.
    pub fn is_numbers(&self) -> bool {
        self.kind() == Some(TimeKind::Number) && 10 * self.times.len() >= 9 * self.values.len()
    }

    pub fn time_values(&self) -> impl Iterator<Item = FixedPoint> + Clone {
        self.times.iter().map(|time| time.value)
    }

    /// The unit in which most of its values are Unix times, if there is one.
    pub fn unix_unit(&self) -> Option<TimeUnit> {
        let units = self.time_values().map(|value| unix_unit(value.whole));
        let usual = commonest(units.clone()).flatten();
        let alike = units.filter(|&unit| unit == usual).count();
        usual.filter(|_| self.kind() == Some(TimeKind::Number) && 4 * alike >= 3 * self.times.len())
    }

    pub fn is_unix(&self) -> bool {
        self.unix_unit().is_some()
    }

    /// Whether it holds dates or Unix times.
    pub fn is_dated(&self) -> bool {
        self.kind() == Some(TimeKind::Date) || self.is_unix()
    }

    /// Whether it holds dates with no time of day.
    pub fn is_days(&self) -> bool {
        self.kind() == Some(TimeKind::Date) && self.time_values().all(|value| value.whole % 86_400 == 0)
    }

    /// A set of two times reads as an interval too. Only a column with nothing but pairs is taken for intervals.
    pub fn time_sets(&self) -> Option<TimeSets> {
        let are_pairs =
            || self.values.iter().flat_map(|set| set_members(set)).all(|group| group.count() == 2);
        let is_set = |value: &&str| first_of_set(value).is_some();
        self.values
            .iter()
            .any(is_set)
            .then(|| if are_pairs() { TimeSets::Intervals } else { TimeSets::Instants })
    }

    pub fn has_fractions(&self) -> bool {
        self.kind() == Some(TimeKind::Number) && self.time_values().any(|value| value.billionths > 0)
    }

    pub fn is_constant(&self) -> bool {
        self.values.iter().all(|value| *value == self.example())
    }

    /// Whether its values rise, or stay, from row to row.
    pub fn is_sorted(&self) -> bool {
        self.time_values().is_sorted()
    }

    /// Whether it goes up by one from row to row, from 0 or 1.
    pub fn counts_rows(&self) -> bool {
        let counts_from = |first: i64| {
            self.time_values().zip(first..).all(|(value, whole)| value == FixedPoint { whole, billionths: 0 })
        };
        self.times.len() == self.values.len() && (counts_from(0) || counts_from(1))
    }

    /// The largest step that all its differences are multiples of, as for a sensor that reports every 20 s.
    pub fn step(&self) -> u64 {
        let first = self.time_values().next().unwrap_or_default().whole;
        self.time_values().fold(0, |mut step, value| {
            let mut rest = value.whole.abs_diff(first);
            while rest > 0 {
                (step, rest) = (rest, step % rest);
            }
            step
        })
    }
}

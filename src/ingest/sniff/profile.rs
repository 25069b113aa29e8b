//! What the values of each column look like, in the first rows of a table.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::layout::TimeSets;
use super::names::{ColumnName, NameMeaning};
use super::times::{FixedPoint, ParsedTime, TimeKind, first_of_set, set_members, unix_unit};
use crate::graph::TimeUnit;
use crate::ingest::row::{MISSING_VALUES, Row};
use crate::ingest::time_format::TimeFormat;

pub(super) struct Sample<'r> {
    pub rows: &'r [Row],
    pub columns: Vec<ColumnProfile<'r>>,
    /// The columns that hold attributes, and so are not searched for a role.
    pub reserved: Vec<usize>,
    usual_width: usize,
}

pub(super) struct ColumnProfile<'r> {
    pub name: Option<String>,
    pub words: Option<ColumnName>,
    /// The values that are not missing, and those of them that read as times.
    values: Vec<&'r str>,
    times: Vec<ParsedTime>,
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

impl<'r> Sample<'r> {
    pub fn new(rows: &'r [Row], names: Vec<String>, pattern: Option<&TimeFormat>) -> Self {
        let mut widths: Vec<usize> = rows.iter().map(Row::width).collect();
        widths.sort_unstable();
        // A column counts if more than a few stray rows have it.
        let strays = if rows.len() > 2 { (rows.len() / 50).max(1) } else { 0 };
        let usual_width = commonest(widths.iter().copied()).unwrap_or(0);
        let width =
            widths.iter().rev().nth(strays).map_or(0, |&width| width).max(usual_width).max(names.len());
        let profile = |column: usize| {
            let name = names.get(column);
            let cells = rows.iter().map(|row| row.get(column));
            let values: Vec<&str> =
                cells.filter(|cell| !cell.is_empty() && !MISSING_VALUES.contains(cell)).collect();
            ColumnProfile {
                name: name.filter(|name| !name.is_empty()).cloned(),
                words: name.map(|name| ColumnName::new(name)),
                times: values.iter().filter_map(|cell| as_time(cell, pattern)).collect(),
                values,
            }
        };
        Self { rows, columns: (0..width).map(profile).collect(), reserved: Vec::new(), usual_width }
    }

    pub fn has_names(&self) -> bool {
        self.columns.iter().any(|column| column.name.is_some())
    }

    pub fn is_rectangular(&self) -> bool {
        self.usual_width == self.columns.len() || self.columns.last().is_some_and(|last| last.name.is_some())
    }

    /// Whether nearly every row has a value in the last column.
    pub fn is_full(&self) -> bool {
        20 * self.rows.iter().filter(|row| row.width() < self.columns.len()).count() <= self.rows.len()
    }

    /// The Jaccard index of two columns: the share of the distinct values in either that are in both.
    pub fn jaccard(&self, one: usize, other: usize) -> f64 {
        let (one, other) = (self.columns[one].distinct(), self.columns[other].distinct());
        let shared = one.intersection(&other).count();
        shared as f64 / (one.len() + other.len() - shared).max(1) as f64
    }

    /// The share of the distinct values of `one` that `other` has too.
    pub fn containment(&self, one: usize, other: usize) -> f64 {
        let (one, other) = (self.columns[one].distinct(), self.columns[other].distinct());
        one.intersection(&other).count() as f64 / one.len().max(1) as f64
    }

    /// The rows in which two columns are equal.
    pub fn collisions(&self, one: usize, other: usize) -> usize {
        self.rows.iter().filter(|row| row.get(one) == row.get(other)).count()
    }

    /// The rows in which two columns would be equal if they had nothing to do with each other.
    pub fn chance_collisions(&self, one: usize, other: usize) -> usize {
        let mut counts = foldhash::HashMap::default();
        self.columns[one].values.iter().for_each(|value| *counts.entry(value).or_insert(0) += 1);
        self.columns[other].values.iter().filter_map(|value| counts.get(value)).sum::<usize>()
            / self.rows.len()
    }

    /// Whether the rows call their edges directed, undirected, or some of each.
    pub fn stated_directions(&self) -> Vec<bool> {
        self.columns.iter().find_map(directions_in).unwrap_or_default()
    }

    /// The column that [`Sample::stated_directions`] come from.
    pub fn direction_column(&self) -> Option<usize> {
        self.columns.iter().position(|column| directions_in(column).is_some())
    }

    /// Whether putting the rows in order of the times in `fine` puts those in `coarse` in order too.
    pub fn orders(&self, fine: usize, coarse: usize) -> bool {
        self.side_by_side(fine, coarse).any(|pairs| pairs.is_sorted_by_key(|&(_, coarse)| coarse))
    }

    /// Whether `unix` gives the dates of `dates` as Unix times, perhaps more exactly or in another zone.
    pub fn restates(&self, unix: usize, dates: usize) -> bool {
        let is_near = |&(one, other): &(FixedPoint, FixedPoint)| {
            let per_second = unix_unit(one.whole).map_or(1, |unit| 1_000_000_000 / unit.nanoseconds() as i64);
            (one.whole / per_second).abs_diff(other.whole) < 2 * 86_400
        };
        self.columns[unix].is_unix()
            && self.columns[dates].kind() == Some(TimeKind::Date)
            && self.columns[unix].distinct().len() >= self.columns[dates].distinct().len()
            && self.side_by_side(unix, dates).any(|pairs| pairs.iter().all(is_near))
            && self.orders(unix, dates)
    }

    /// The times of two columns, sorted: once for each order of day, month and year that reads most rows.
    fn side_by_side(&self, one: usize, other: usize) -> impl Iterator<Item = Vec<(FixedPoint, FixedPoint)>> {
        TimeFormat::ORDERS.into_iter().filter_map(move |order| {
            let value = |row: &Row, column| Some(ParsedTime::parse(row.get(column), Some(&order))?.value);
            let mut pairs: Vec<_> =
                self.rows.iter().filter_map(|row| value(row, one).zip(value(row, other))).collect();
            pairs.sort_unstable();
            let most = self.columns[one].times.len().min(self.columns[other].times.len());
            (10 * pairs.len() >= 9 * most).then_some(pairs)
        })
    }

    /// Whether two columns hold the same times, however they are written.
    pub fn agree(&self, one: usize, other: usize) -> bool {
        self.columns[one].time_values().eq(self.columns[other].time_values())
    }

    /// Whether `end` closes an interval that `start` opens.
    pub fn ends_interval(&self, start: usize, end: usize) -> bool {
        let (first, last) = (&self.columns[start], &self.columns[end]);
        if last.kind().is_none() || last.kind() != first.kind() {
            return false;
        }
        if last.name.is_some() {
            return last.means(NameMeaning::End);
        }
        let follows = first.time_values().zip(last.time_values()).filter(|(start, end)| start <= end).count();
        end == start + 1 && first.is_dated() && last.is_dated() && 10 * follows >= 9 * first.times.len()
    }

    /// The one of two columns that has `7.0` wherever the other would have `7`.
    pub fn floats_beside_integers(&self, [one, other]: [usize; 2]) -> Option<usize> {
        let all_end = |column: usize, suffix: &str| {
            let is_id = |value: &&str| value.strip_suffix(suffix).is_some_and(|id| id.parse::<i64>().is_ok());
            self.columns[column].values.iter().all(is_id) && !self.columns[column].is_empty()
        };
        let floats =
            [(one, other), (other, one)].into_iter().find(|&(a, b)| all_end(a, ".0") && all_end(b, ""));
        floats.map(|(column, _)| column)
    }
}

impl ColumnProfile<'_> {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn example(&self) -> &str {
        self.values.first().copied().unwrap_or_default()
    }

    pub fn means(&self, meaning: NameMeaning) -> bool {
        self.words.as_ref().is_some_and(|name| name.means(meaning))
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

/// What a named column says about direction, if that is all that it holds.
fn directions_in(column: &ColumnProfile<'_>) -> Option<Vec<bool>> {
    let words = [("directed", true), ("undirected", false)];
    let meaning = |value: &str| Some(words.iter().find(|(word, _)| value.eq_ignore_ascii_case(word))?.1);
    let named = Some(column).filter(|column| column.name.is_some() && !column.is_empty())?;
    named.distinct().into_iter().map(meaning).collect()
}

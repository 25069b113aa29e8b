//! The first rows of a table, and how their columns relate to each other.

use super::names::NameMeaning;
use super::profile::{ColumnProfile, commonest};
use crate::error::{ColumnSample, excerpt};
use crate::ingest::row::{Row, shown};
use crate::ingest::sniff::times::{FixedPoint, ParsedTime, TimeKind, unix_unit};
use crate::ingest::time_format::TimeFormat;

pub(in crate::ingest::sniff) struct Sample<'r> {
    pub rows: &'r [Row],
    pub columns: Vec<ColumnProfile<'r>>,
    /// The columns that hold attributes, and so are not searched for a role.
    pub reserved: Vec<usize>,
    usual_width: usize,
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
        let profile =
            |column| ColumnProfile::new(names.get(column), rows.iter().map(|row| row.get(column)), pattern);
        Self { rows, columns: (0..width).map(profile).collect(), reserved: Vec::new(), usual_width }
    }

    pub fn has_names(&self) -> bool {
        self.columns.iter().any(|column| column.name.is_some())
    }

    /// Each column with its name and its first few values.
    pub fn shown_columns(&self) -> Vec<ColumnSample> {
        let show = |(index, column): (usize, &ColumnProfile<'_>)| {
            let mut examples = Vec::new();
            for value in self.rows.iter().take(50).map(|row| shown(row.get(index))) {
                if examples.len() < 3 && !value.is_empty() && !examples.contains(&value) {
                    examples.push(value);
                }
            }
            ColumnSample { position: index as u32 + 1, name: column.name.as_deref().map(excerpt), examples }
        };
        self.columns.iter().enumerate().map(show).collect()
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
        let one = self.columns[one].distinct();
        let other = self.columns[other].distinct();
        let shared = one.intersection(&other).count();
        shared as f64 / (one.len() + other.len() - shared).max(1) as f64
    }

    /// The share of the distinct values of `one` that `other` has too.
    pub fn containment(&self, one: usize, other: usize) -> f64 {
        let one = self.columns[one].distinct();
        let other = self.columns[other].distinct();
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
        let first = &self.columns[start];
        let last = &self.columns[end];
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

/// What a named column says about direction, if that is all that it holds.
fn directions_in(column: &ColumnProfile<'_>) -> Option<Vec<bool>> {
    let words = [("directed", true), ("undirected", false)];
    let meaning = |value: &str| Some(words.iter().find(|(word, _)| value.eq_ignore_ascii_case(word))?.1);
    let named = Some(column).filter(|column| column.name.is_some() && !column.is_empty())?;
    named.distinct().into_iter().map(meaning).collect()
}

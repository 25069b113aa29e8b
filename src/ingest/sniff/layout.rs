//! The outcome of looking at a table's first rows: what each column is for.

use std::borrow::Cow;

use strum::EnumCount;

use super::time_parts::TimeParts;
use super::times::{FormatEvidence, ParsedTime, TimeKind, unix_unit};
use crate::error::{ColumnSample, excerpt};
use crate::graph::{ColumnSet, OptionalColumn};
use crate::ingest::options::OptionalRole;
use crate::ingest::row::Row;

/// For each optional column of the graph: the table's column that fills it, if any, and in which role.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::ingest) struct OptionalSources([Option<(OptionalRole, usize)>; OptionalColumn::COUNT]);

impl OptionalSources {
    /// Gives `column` the role, unless another already fills the same column of the graph.
    pub fn offer(&mut self, role: OptionalRole, column: usize) {
        self.0[role.fills() as usize].get_or_insert((role, column));
    }

    pub fn get(&self, filled: OptionalColumn) -> Option<(OptionalRole, usize)> {
        self.0[filled as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (OptionalRole, usize)> {
        self.0.iter().flatten().copied()
    }

    pub fn uses(&self, column: usize) -> bool {
        self.iter().any(|(_, used)| used == column)
    }

    pub fn present(&self) -> ColumnSet {
        ColumnSet::from_fn(|filled| self.get(filled).is_some())
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::ingest) enum TimeSets {
    /// `<[1, 5, 9]>`
    Instants,
    /// `<[1, 4]; [7, 9]>`
    Intervals,
}

/// A column that holds an attribute of an edge's source (`end` 0) or target (1).
#[derive(Clone, Debug)]
pub(in crate::ingest) struct AttributeSource {
    pub end: usize,
    pub name: String,
    pub column: usize,
}

/// Columns count from 0 here.
#[derive(Clone, Debug)]
pub(in crate::ingest) struct Layout {
    /// One for each column.
    pub names: Vec<Option<String>>,
    /// Each column as the user is shown it.
    pub columns: Vec<ColumnSample>,
    /// The header as it was written, which comes again where files were joined end to end.
    pub header: Option<Row>,
    pub delimiter: Option<String>,
    /// What a message calls a row.
    pub row_word: &'static str,
    pub source: usize,
    pub target: usize,
    pub time: usize,
    /// Set if the time has more columns than that one.
    pub time_parts: Option<TimeParts>,
    pub optional: OptionalSources,
    pub attributes: Vec<AttributeSource>,
    /// The column that makes each row an interval.
    pub interval_end: Option<usize>,
    pub kind: TimeKind,
    /// Whether at least half of the first rows have a time that can be read.
    pub has_readable_times: bool,
    /// Whether the first rows have years of two digits.
    pub has_short_years: bool,
    /// The zone of dates that name none, if it is not UTC.
    pub time_zone: Option<String>,
    /// What separates several nodes in a cell.
    pub split: Option<char>,
    /// Whether labels get the prefix of their end.
    pub is_bipartite: bool,
    /// Whether a cell of times is a set of them, as Gephi writes it.
    pub time_sets: Option<TimeSets>,
    /// Whether the table calls edges directed, undirected, or some of each.
    pub directions: Vec<bool>,
    /// Whether a row with more values than there are columns is a bad row: a stray delimiter has shifted it.
    pub is_rectangular: bool,
    /// Whether a row with fewer values is bad. Where blanks delimit, it is unknown which one is missing.
    pub rejects_short_rows: bool,
    /// Whether nodes are numbers, so that `NA` can only be a missing value.
    pub has_numbered_nodes: bool,
    /// The source or target column whose ids pandas has written as floats, such as `7.0`.
    pub float_id_column: Option<usize>,
}

impl Layout {
    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn has_names(&self) -> bool {
        self.names.iter().any(Option::is_some)
    }

    pub fn name(&self, column: usize) -> Option<&str> {
        self.names.get(column)?.as_deref()
    }

    pub fn uses(&self, column: usize) -> bool {
        [self.source, self.target, self.time].contains(&column)
            || self.time_parts.is_some_and(|parts| parts.uses(column))
            || self.optional.uses(column)
            || self.attributes.iter().any(|attribute| attribute.column == column)
    }

    /// The column that tells how long each edge takes, with its role.
    pub fn transitions(&self) -> Option<(OptionalRole, usize)> {
        self.optional.get(OptionalColumn::Transitions)
    }

    /// A column as a message names it.
    pub fn describe(&self, column: usize) -> String {
        self.name(column).map_or_else(|| (column + 1).to_string(), |name| format!("{:?}", excerpt(name)))
    }

    pub fn is_header(&self, row: &Row) -> bool {
        self.header.as_ref().is_some_and(|header| header.cells().eq(row.cells()))
    }

    /// The text of a time, from all its columns.
    pub fn time_text<'r>(&self, row: &'r Row, column: usize) -> Cow<'r, str> {
        match self.time_parts.filter(|_| column == self.time) {
            Some(parts) => parts.text(row).into(),
            None => row.get(column).into(),
        }
    }

    /// Notes what the times of `row` say about their format.
    pub fn add_time_evidence(&self, row: &Row, evidence: &mut FormatEvidence) {
        for column in [Some(self.time), self.transitions().map(|(_, column)| column)].into_iter().flatten() {
            evidence.add(row.line, &self.time_text(row, column));
        }
    }

    /// Whether two files of an archive are parts of one table.
    pub fn joins(&self, other: &Self) -> bool {
        let roles = |layout: &Self| [layout.source, layout.target, layout.time];
        let names = |layout: &Self| roles(layout).map(|column| layout.name(column).map(str::to_lowercase));
        let same_columns = match self.has_names() && other.has_names() {
            true => names(self) == names(other),
            false => roles(self) == roles(other) && self.width() == other.width(),
        };
        same_columns && self.kind == other.kind && self.optional.present() == other.optional.present()
    }

    /// Whether a file whose name speaks against it is surely a part of this table too: it has the same
    /// header, or without one the same shape and real dates.
    pub fn is_continued_by(&self, other: &Self, rows: &[Row]) -> bool {
        let is_dated = |row: &Row| {
            let time = ParsedTime::guess(&other.time_text(row, other.time));
            time.is_some_and(|time| time.kind == TimeKind::Date || unix_unit(time.value.whole).is_some())
        };
        let repeats_nodes = || {
            let sources: foldhash::HashSet<&str> = rows.iter().map(|row| row.get(other.source)).collect();
            sources.len() < rows.len()
                || rows.iter().any(|row| sources.contains(row.get(other.target)))
                || rows.len() < 8
        };
        self.joins(other)
            && self.names == other.names
            && (self.has_names() || (rows.first().is_some_and(is_dated) && repeats_nodes()))
    }
}

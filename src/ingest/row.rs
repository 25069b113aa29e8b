//! A row of text cells: what every format is turned into.

use std::fmt::Write;

use super::context::MAX_RECORD;
use crate::error::excerpt;

/// How R, pandas and databases write a missing value.
pub(super) const MISSING_VALUES: [&str; 10] =
    ["NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"];

pub(super) fn is_missing(cell: &str) -> bool {
    cell.is_empty() || MISSING_VALUES.contains(&cell)
}

/// In a cell that is a list, as JSON and Parquet have them, this precedes each member. An empty list has one.
pub(super) const LIST_MARK: char = '\u{1f}';

#[inline]
pub(super) fn is_list(cell: &str) -> bool {
    cell.starts_with(LIST_MARK)
}

/// The members of a cell that is a list, without the empty ones.
pub(super) fn list_members(cell: &str) -> Option<impl Iterator<Item = &str> + Clone> {
    let members = cell.strip_prefix(LIST_MARK)?.split(LIST_MARK);
    Some(members.map(trimmed).filter(|member| !member.is_empty()))
}

/// The start of a cell, for a message.
pub(super) fn shown(cell: &str) -> String {
    match list_members(cell) {
        Some(members) => excerpt(&format!("[{}]", members.take(40).collect::<Vec<_>>().join(", "))),
        None => excerpt(cell),
    }
}

/// A cell without the blanks around it.
#[inline(always)]
pub(super) fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => {
            cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'))
        }
    }
}

/// Cells without the blanks around them. A cell that is not there reads as empty.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// Where it starts in its file, from 1. For a format without lines, the number of the row.
    pub line: u64,
    text: String,
    ends: Vec<usize>,
}

impl Row {
    pub fn start(&mut self, line: u64) {
        self.line = line;
        self.text.clear();
        self.ends.clear();
    }

    pub fn push(&mut self, cell: &str) {
        self.text.push_str(trimmed(cell));
        self.ends.push(self.text.len());
    }

    /// Adds a cell in which NUL stands for whatever is not UTF-8.
    pub fn push_bytes(&mut self, cell: &[u8]) {
        match str::from_utf8(cell) {
            Ok(text) => self.push(text),
            Err(_) => self.push(&String::from_utf8_lossy(cell).replace('\u{fffd}', "\0")),
        }
    }

    pub fn push_value(&mut self, value: impl std::fmt::Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{value}");
        self.ends.push(self.text.len());
    }

    /// Adds one cell that is a list. `push` makes a cell of each member. The list ends early once it is longer
    /// than a row may be.
    pub fn push_list<T>(&mut self, members: impl Iterator<Item = T>, push: impl Fn(T, &mut Self)) {
        let start = self.text.len();
        let cells = self.len();
        self.text.push(LIST_MARK);
        for member in members {
            push(member, self);
            self.text.push(LIST_MARK);
            self.ends.truncate(cells);
            if self.text.len() - start > MAX_RECORD {
                break;
            }
        }
        self.ends.push(self.text.len());
    }

    /// Starts again with cells that come in any order. Of two for one column, the first counts.
    ///
    /// `Err` gives the column past the last, for a cell that has none. It goes there only if it comes first,
    /// so that a row of such cells is not taken for an empty one.
    pub fn scatter<V: AsRef<str>>(
        &mut self,
        line: u64,
        cells: impl Iterator<Item = (Result<usize, usize>, V)>,
    ) {
        let mut placed: Vec<Option<V>> = Vec::new();
        for (column, value) in cells {
            if let Some(column) = column.map_or_else(|past| placed.is_empty().then_some(past), Some) {
                placed.resize_with(placed.len().max(column + 1), || None);
                placed[column].get_or_insert(value);
            }
        }
        self.start(line);
        placed.iter().for_each(|cell| self.push(cell.as_ref().map_or("", V::as_ref)));
    }

    pub fn get(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        &self.text[column.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.get(column))
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        if self.text.is_empty() { 0 } else { self.ends.partition_point(|&end| end < self.text.len()) + 1 }
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.ends.as_slice())
    }

    /// The cells of `columns`, with spaces between them.
    pub fn joined(&self, columns: std::ops::Range<usize>) -> String {
        columns.map(|column| self.get(column)).collect::<Vec<_>>().join(" ")
    }
}

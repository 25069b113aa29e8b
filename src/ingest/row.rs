//! A row of text cells: what every format is turned into.

use std::fmt::Write;

/// How R, pandas and databases write a missing value.
pub(super) const MISSING_VALUES: [&str; 10] =
    ["NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"];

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
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
        self.text.push_str(cell.trim_matches(is_padding));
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

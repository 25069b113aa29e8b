//! The error of a bad row, with its place and its text.

use crate::error::{ColumnRef, Error, excerpt};
use crate::ingest::errors::invalid;
use crate::ingest::row::{Row, shown};
use crate::ingest::sniff::Layout;

impl Layout {
    pub(in crate::ingest::assemble) fn row_error(&self, row: &Row, column: usize, problem: &str) -> Error {
        let place = format!("{} {}, column {}", self.row_word, row.line, self.describe(column));
        let name = self.name(column).map(|name| ColumnRef::Name(excerpt(name)));
        invalid(format!("{place}: {problem}.")).with(|fault| {
            fault.line = Some(row.line);
            fault.column = Some(name.unwrap_or(ColumnRef::Position(column as u32 + 1)));
        })
    }

    /// For a cell whose `text` has a `problem`, or else is empty and so lacks its `content`.
    pub(in crate::ingest::assemble) fn cell_error(
        &self,
        row: &Row,
        column: usize,
        [content, text, problem]: [&str; 3],
    ) -> Error {
        match text {
            "" => self.missing_error(row, column, content),
            _ => self.row_error(row, column, &format!("{} {problem}", quoted(text))),
        }
    }

    pub(in crate::ingest::assemble) fn missing_error(
        &self,
        row: &Row,
        column: usize,
        content: &str,
    ) -> Error {
        self.row_error(row, column, &format!("the {content} is missing in {}", self.show(row)))
    }

    pub(in crate::ingest::assemble) fn show(&self, row: &Row) -> String {
        quoted(&row.cells().map(shown).collect::<Vec<_>>().join(self.delimiter.as_deref().unwrap_or(", ")))
    }
}

pub(in crate::ingest::assemble) fn quoted(text: &str) -> String {
    format!("{:?}", shown(text))
}

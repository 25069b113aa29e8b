//! The rows of a table of nodes, as attributes.

use super::assembler::{Assembler, with_columns};
use crate::error::{Error, Result, excerpt};
use crate::graph::{Attributes, Labels};
use crate::ingest::errors::invalid;
use crate::ingest::row::{Row, is_list};
use crate::ingest::sniff::NodeLayout;
use crate::ingest::warnings::{Warning, WarningCode};

/// A table of nodes that has been read.
pub(crate) struct NodeTable {
    /// As a part of a graph that has no nodes of its own, and replaces the attributes of its names.
    pub attributes: Attributes,
    pub warnings: Vec<Warning>,
}

impl Assembler<'_> {
    /// Starts a table of nodes with its first rows.
    pub(super) fn open_nodes(&mut self, layout: &NodeLayout, rows: &[Row]) -> Result<()> {
        self.columns.clone_from(&layout.columns);
        let (named, unnamed): (Vec<_>, Vec<_>) =
            (0..layout.names.len()).partition(|&column| !layout.names[column].is_empty());
        named.into_iter().for_each(|column| _ = self.attributes.declare(&layout.names[column]));
        let detail = "Columns without a name were not used. The option names gives them one.";
        self.warnings.add(WarningCode::UnusedColumns, unnamed.len() as u64 - 1, detail);
        let detail =
            format!("The labels were read from column {}. The option node picks another.", layout.label + 1);
        self.warnings.add(WarningCode::ColumnsGuessed, layout.is_guess.into(), detail);
        rows.iter().try_for_each(|row| self.push_node(layout, row))
    }

    pub(super) fn push_node(&mut self, layout: &NodeLayout, row: &Row) -> Result<()> {
        if let Some(error) = row_error(layout, row) {
            self.note_bad_rows(1, error, row);
            return self.count_rows(0, 1);
        }
        self.count_rows(u64::from(row.width() > 0), 0)?;
        let values = layout.names.iter().map(String::as_str).zip(row.cells());
        self.attributes.set(row.get(layout.label), values.filter(|(name, _)| !name.is_empty()))
    }

    pub fn finish_nodes(mut self) -> Result<NodeTable> {
        self.check_rows()?;
        self.note_ignored_attributes();
        let mut attributes = self.attributes.finish(&Labels::default())?;
        if attributes.is_empty() {
            let detail = "The table has no attributes. Each row needs a node's label and at least one value \
                          beside it. If the columns were not split, pass delimiter.";
            return Err(with_columns(invalid(detail), &self.columns));
        }
        attributes.columns.iter_mut().for_each(|column| column.replaces = true);
        Ok(NodeTable { attributes, warnings: self.warnings.finish() })
    }
}

fn row_error(layout: &NodeLayout, row: &Row) -> Option<Error> {
    let problem = if row.width() == 0 {
        return None;
    } else if row.get(layout.label).is_empty() || is_list(row.get(layout.label)) {
        "has no label".into()
    } else if row.width() > layout.names.len() {
        format!("has {} values, and the table has {} columns", row.width(), layout.names.len())
    } else if row.cells().any(|cell| cell.contains('\0')) {
        "is not valid text in the file's encoding, which the option encoding sets".into()
    } else {
        return None;
    };
    let shown = excerpt(&row.joined(0..row.width()));
    let detail = format!("{} {}: the row {shown:?} {problem}.", layout.row_word, row.line);
    Some(invalid(detail).with(|fault| fault.line = Some(row.line)))
}

//! What did not stop an upload, but deserves a look.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::error::excerpt;
use crate::graph::Attributes;

/// Something that did not stop the upload, but deserves a look.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Warning {
    /// The kind of warning.
    pub code: WarningCode,
    /// How many rows, columns or files it concerns.
    pub count: u64,
    /// What happened, and how to change it.
    pub detail: String,
}

/// The kind of a warning, for programs to branch on. As text it is in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum WarningCode {
    /// Edges from a node to itself were left out.
    SelfLoopsDropped,
    /// Bad rows were left out, as `on_error=skip` asks.
    RowsSkipped,
    /// Some columns hold neither a node nor a time.
    UnusedColumns,
    /// Each interval counts as one edge at its start.
    IntervalsAsEdges,
    /// Lines above the data were left out.
    LinesIgnored,
    /// Comments look like edges.
    RowsCommentedOut,
    /// Files of an archive held no edges.
    FilesIgnored,
    /// The columns of the nodes and the time are a guess.
    ColumnsGuessed,
    /// The text is not UTF-8, and its encoding is a guess.
    EncodingGuessed,
    /// Dates were read day first, though no row says so.
    DateOrderAssumed,
    /// Times were rounded to nine decimal places.
    TimesRounded,
    /// The times may be something else, or in mixed units.
    SuspectTimes,
    /// Some labels may not be the nodes that were meant.
    SuspectLabels,
    /// Some labels have attributes but no edge. They are kept for later appends, and not ranked.
    LabelsWithoutEdges,
    /// Parts of a list of nodes could not be used as attributes.
    AttributesIgnored,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.detail)
    }
}

impl Warning {
    /// The warning about a graph's labels that have attributes and no edge, if there are any.
    pub(crate) fn of_unmatched(attributes: &Attributes) -> Option<Self> {
        let (_, example) = attributes.unmatched.iter().next()?;
        let mut detail = format!(
            "Some labels, such as {:?}, have attributes but no edge. They are kept for later appends, and not ranked.",
            excerpt(example)
        );
        if let Some(name) = attributes.of_no_node() {
            detail += &format!(
                " No node has a value of {:?}: check that its labels are those of the edges.",
                excerpt(name)
            );
        }
        Some(Self { code: WarningCode::LabelsWithoutEdges, count: attributes.unmatched.len() as u64, detail })
    }
}

/// The warnings of one upload, one for each code.
#[derive(Debug, Default)]
pub(super) struct Warnings(pub Vec<Warning>);

impl Warnings {
    /// Adds to the count of `code`. The first detail stays.
    pub fn add(&mut self, code: WarningCode, count: u64, detail: impl Into<String>) {
        match self.0.iter_mut().find(|warning| warning.code == code) {
            Some(warning) => warning.count += count,
            None if count > 0 => self.0.push(Warning { code, count, detail: detail.into() }),
            None => {}
        }
    }
}

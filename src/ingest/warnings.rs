//! What did not stop an upload, but deserves a look.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::error::excerpt;
use crate::graph::AttributeOutline;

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
    /// Bad rows were left out, as `on_error=skip` asks, or rows with an empty list of nodes.
    RowsSkipped,
    /// Some columns hold neither a node nor a time.
    UnusedColumns,
    /// Each interval counts as one edge at its start.
    IntervalsAsEdges,
    /// Lines above the data were left out.
    LinesIgnored,
    /// Comments look like edges.
    RowsCommentedOut,
    /// Files of an archive, sheets of a workbook or lists of JSON were left out.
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
    /// The edges may lead both ways, or some of them the other way.
    SuspectDirection,
    /// Some rows may be no edges, such as those that mark the end of a contact.
    SuspectRows,
    /// Job parameters or options were given where they have no effect, such as beside the edges of JSON.
    ParametersIgnored,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.detail)
    }
}

impl Warning {
    /// Adds `count` more [`WarningCode::ParametersIgnored`] to the finished `warnings` of a file.
    pub(crate) fn add_ignored(warnings: &mut Vec<Self>, count: usize, detail: &str) {
        let mut all = Warnings(std::mem::take(warnings));
        all.add(WarningCode::ParametersIgnored, count as u64, detail);
        *warnings = all.0;
    }

    /// The warning about a graph's labels that have attributes and no edge, if there are any.
    pub(crate) fn of_unmatched(attributes: &AttributeOutline) -> Option<Self> {
        let example = attributes.first_unmatched.as_ref()?;
        let mut detail = format!(
            "Some labels, such as {:?}, have attributes but no edge. They are kept for later appends, and not ranked.",
            excerpt(example)
        );
        if let Some(name) = &attributes.of_no_node {
            detail += &format!(
                " No node has a value of {:?}: check that its labels are those of the edges.",
                excerpt(name)
            );
        }
        Some(Self { code: WarningCode::LabelsWithoutEdges, count: attributes.unmatched, detail })
    }
}

/// The warnings of one upload, one for each code.
#[derive(Debug, Default)]
pub(super) struct Warnings(pub Vec<Warning>);

impl Warnings {
    /// Adds to the count of `code`, and `detail` to its text unless that has it already.
    pub fn add(&mut self, code: WarningCode, count: u64, detail: impl AsRef<str>) {
        self.add_first(code, count, detail.as_ref(), "");
    }

    /// The same for a `finding` that may recur with many examples, of which the first is kept.
    pub fn add_first(&mut self, code: WarningCode, count: u64, finding: &str, example: impl fmt::Display) {
        /// The files of an archive can have thousands of findings.
        const MAX_DETAIL: usize = 4000;
        const MORE: &str = " There are more findings of this kind.";
        match self.0.iter_mut().find(|warning| warning.code == code) {
            _ if count == 0 => {}
            None => self.0.push(Warning { code, count, detail: format!("{finding}{example}") }),
            Some(Warning { count: total, detail, .. }) => {
                *total += count;
                if !detail.contains(finding) && !detail.ends_with(MORE) {
                    *detail +=
                        &if detail.len() < MAX_DETAIL { format!(" {finding}{example}") } else { MORE.into() };
                }
            }
        }
    }

    /// Adds the warnings about another table. One that an earlier table had too is not counted again.
    pub fn merge(&mut self, other: Self) {
        for Warning { code, count, detail } in other.0 {
            if !self.0.iter().any(|known| known.code == code && known.detail.contains(&detail)) {
                self.add(code, count, detail);
            }
        }
    }
}

/// The first rows can show that ids were rounded, and so can the labels of the whole graph.
pub(super) fn rounded_ids_detail(example: &str) -> String {
    format!(
        "Ids such as {} seem to have been rounded, which makes several nodes one. Export them again as text.",
        excerpt(example)
    )
}

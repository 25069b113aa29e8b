//! What did not stop an upload, but deserves a look.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::error::{Fix, Note, NoteCode, excerpt};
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
    /// Changes to the request, each of which gets past one finding of this warning.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fixes: Vec<Fix>,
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
    /// In a ranking that is not stored: the note [`NoteCode::SameTimeEdges`].
    SameTimeEdges,
    /// In a ranking that is not stored: the note [`NoteCode::PeriodEndsAtMidnight`].
    PeriodEndsAtMidnight,
    /// In a ranking that is not stored: the note [`NoteCode::AllTied`].
    AllTied,
}

/// A ranking that is not stored lists its job's notes among the warnings about its file.
impl From<Note> for Warning {
    fn from(Note { code, detail, fixes }: Note) -> Self {
        let code = match code {
            NoteCode::SameTimeEdges => WarningCode::SameTimeEdges,
            NoteCode::PeriodEndsAtMidnight => WarningCode::PeriodEndsAtMidnight,
            NoteCode::AllTied => WarningCode::AllTied,
        };
        Self { code, count: 1, detail, fixes }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.detail)
    }
}

impl Warning {
    /// Adds `count` more [`WarningCode::ParametersIgnored`] to the finished `warnings` of a file.
    pub(crate) fn add_ignored(warnings: &mut Vec<Self>, count: usize, detail: &str, fix: Option<Fix>) {
        let code = WarningCode::ParametersIgnored;
        let count = count as u64;
        match warnings.iter_mut().find(|warning| warning.code == code) {
            _ if count == 0 => {}
            None => warnings.push(Self { code, count, detail: detail.into(), fixes: Vec::from_iter(fix) }),
            Some(warning) => {
                warning.count += count;
                warning.detail += &format!(" {detail}");
                warning.fixes.extend(fix);
            }
        }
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
        Some(Self {
            code: WarningCode::LabelsWithoutEdges,
            count: attributes.unmatched,
            detail,
            fixes: Vec::new(),
        })
    }
}

/// The warnings of one upload, one for each code.
#[derive(Debug, Default)]
pub(super) struct Warnings(Vec<OpenWarning>);

/// What will be one warning.
#[derive(Debug)]
struct OpenWarning {
    code: WarningCode,
    count: u64,
    list: Vec<Finding>,
    /// Whether there were more than `list` could take.
    is_cut: bool,
}

#[derive(Debug)]
struct Finding {
    /// A finding with the same text as an earlier one is only counted.
    text: String,
    /// It follows the text.
    example: String,
    fixes: Vec<Fix>,
}

impl Warnings {
    /// Adds to the count of `code`, and `detail` to its text unless that has it already.
    pub fn add(&mut self, code: WarningCode, count: u64, detail: impl Into<String>) {
        self.add_with_fixes(code, count, detail, []);
    }

    /// The same for a finding that an option gets past.
    pub fn add_with_fixes(
        &mut self,
        code: WarningCode,
        count: u64,
        detail: impl Into<String>,
        fixes: impl IntoIterator<Item = Fix>,
    ) {
        let finding = Finding { text: detail.into(), example: String::new(), fixes: Vec::from_iter(fixes) };
        self.record(code, count, [finding]);
    }

    /// The same for a `finding` that may recur with many examples, of which the first is kept.
    pub fn add_first(&mut self, code: WarningCode, count: u64, finding: &str, example: impl fmt::Display) {
        let finding = Finding { text: finding.into(), example: example.to_string(), fixes: Vec::new() };
        self.record(code, count, [finding]);
    }

    /// Adds the warnings about another table. One that an earlier table had too is not counted again.
    pub fn merge(&mut self, other: Self) {
        for OpenWarning { code, count, list, .. } in other.0 {
            let repeats = |known: &OpenWarning| known.code == code && list.iter().all(|each| known.has(each));
            if !self.0.iter().any(repeats) {
                self.record(code, count, list);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn finish(self) -> Vec<Warning> {
        self.0.into_iter().map(OpenWarning::into_warning).collect()
    }

    fn record(&mut self, code: WarningCode, count: u64, findings: impl IntoIterator<Item = Finding>) {
        if count == 0 {
            return;
        }
        let place = self.0.iter().position(|known| known.code == code).unwrap_or_else(|| {
            self.0.push(OpenWarning { code, count: 0, list: Vec::new(), is_cut: false });
            self.0.len() - 1
        });
        self.0[place].count += count;
        findings.into_iter().for_each(|finding| self.0[place].push(finding));
    }
}

impl OpenWarning {
    fn has(&self, finding: &Finding) -> bool {
        self.list.iter().any(|known| known.text == finding.text)
    }

    fn push(&mut self, finding: Finding) {
        /// The files of an archive can have thousands of findings.
        const MAX_DETAIL_BYTES: usize = 4000;
        if self.has(&finding) {
            return;
        }
        let bytes: usize = self.list.iter().map(|known| known.text.len() + known.example.len() + 1).sum();
        if bytes <= MAX_DETAIL_BYTES {
            self.list.push(finding);
        } else {
            self.is_cut = true;
        }
    }

    fn into_warning(self) -> Warning {
        let mut sentences = Vec::new();
        let mut fixes: Vec<Fix> = Vec::new();
        for finding in self.list {
            sentences.push(finding.text + &finding.example);
            for fix in finding.fixes {
                if fixes.iter().all(|known| known.set != fix.set) {
                    fixes.push(fix);
                }
            }
        }
        sentences.extend(self.is_cut.then(|| "There are more findings of this kind.".into()));
        Warning { code: self.code, count: self.count, detail: sentences.join(" "), fixes }
    }
}

/// The first rows can show that ids were rounded, and so can the labels of the whole graph.
pub(super) fn rounded_ids_detail(example: &str) -> String {
    format!(
        "Ids such as {} seem to have been rounded, which makes several nodes one. Export them again as text.",
        excerpt(example)
    )
}

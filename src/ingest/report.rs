//! What a user is told about a reading: how the file was understood, and what deserves a look.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::options::Format;
use crate::error::{Choice, Code, Error};
use crate::graph::TimeUnit;

/// How a file was read. For an archive, how its first data file was.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct ReadAs {
    pub format: Format,
    /// The character encoding, for formats that are text.
    pub encoding: Option<String>,
    /// What separates the columns of delimited text. A space stands for any run of blanks.
    pub delimiter: Option<String>,
    /// Whether the file names its columns.
    pub header: bool,
    /// The position of the source column, from 1.
    pub source: u32,
    /// The position of the target column, from 1.
    pub target: u32,
    /// The position of the time column, from 1.
    pub time: u32,
    /// The position of the time of day, where it has a column apart from the date.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_of_day: Option<u32>,
    /// The position of the column of transition times, if one was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transition: Option<u32>,
    /// The position of the column of arrival times, if one was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrival: Option<u32>,
    /// How times were read, where they could be read in several ways: a value of the option `time_format`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_format: Option<String>,
    /// What plain numbers count, if the upload said so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<TimeUnit>,
    /// Whether the file itself calls its edges directed, if it says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub directed: Option<bool>,
    /// The sheet of the workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// Every column of the file, used or not.
    pub columns: Vec<ColumnSample>,
}

/// A column of the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct ColumnSample {
    /// From 1.
    pub position: u32,
    /// Its name in the header, if it has one.
    pub name: Option<String>,
    /// Its first few distinct values.
    pub examples: Vec<String>,
}

/// Something that did not stop the upload, but deserves a look.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Warning {
    pub code: WarningCode,
    /// How many rows, columns or files it concerns.
    pub count: u64,
    /// What happened, and how to change it.
    pub detail: String,
}

/// The kind of a warning, for programs to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum WarningCode {
    SelfLoopsDropped,
    RowsSkipped,
    UnusedColumns,
    IntervalsAsEdges,
    LinesIgnored,
    RowsCommentedOut,
    FilesIgnored,
    ColumnsGuessed,
    EncodingGuessed,
    DateOrderAssumed,
    TimesRounded,
    SuspectTimes,
    SuspectLabels,
}

/// The warnings of one reading, one for each code.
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

/// One reading of an ambiguous file, picked by `options`.
pub(super) fn choice<V: Into<serde_json::Value>>(
    options: impl IntoIterator<Item = (&'static str, V)>,
    preview: String,
) -> Choice {
    Choice {
        options: options.into_iter().map(|(name, value)| (name.into(), value.into())).collect(),
        preview,
    }
}

/// The refusal to choose among several readings.
pub(super) fn ambiguous(question: &str, choices: Vec<Choice>) -> Error {
    let advice = choices.iter().map(|choice| {
        let options = choice.options.iter().map(|(name, value)| match value.as_str() {
            Some(text) => format!("{name}={text}"),
            None => format!("{name}={value}"),
        });
        format!("{} ({})", options.collect::<Vec<_>>().join("&"), choice.preview)
    });
    let detail = format!("{question} Pass {}.", advice.collect::<Vec<_>>().join(" or "));
    Error::new(Code::AmbiguousInput, detail).with(|fault| fault.choices = Some(choices))
}

/// The first few of `names`, for a message.
pub(super) fn list(names: &[String]) -> String {
    const SHOWN: usize = 12;
    let more = if names.len() > SHOWN { ", …" } else { "" };
    format!("{}{more}", names[..names.len().min(SHOWN)].join(", "))
}

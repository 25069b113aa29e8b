//! What a user is told about how a file was read. It is stored with the graph, and guides its appends.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::options::{InputFormat, OptionalRole};
use crate::error::ColumnSample;
use crate::graph::TimeUnit;

/// How a file was read. For an archive, how its first data file was.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct ReadAs {
    pub format: InputFormat,
    /// The character encoding, for formats that are text.
    pub encoding: Option<String>,
    /// What separates the columns of delimited text. A space stands for any number of blanks.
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
    /// The columns of a time that is spread over them in another way, each as `PART:POSITION`, such as `year:3`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub time_parts: Vec<String>,
    /// The position of the column of transition times, if one was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transition: Option<u32>,
    /// The position of the column of arrival times, if one was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrival: Option<u32>,
    /// The position of the column of weights, if one was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<u32>,
    /// The columns that held attributes of the source, each as `NAME:POSITION`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub source_attributes: Vec<String>,
    /// The same for the target.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub target_attributes: Vec<String>,
    /// How times were read, where they could be read in several ways: a value of the option `time_format`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_format: Option<String>,
    /// The zone of dates that name none, if the upload or the file gave one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_zone: Option<String>,
    /// What separates several nodes in a cell, if the upload said so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub split: Option<String>,
    /// Whether the ids of sources and of targets were kept apart.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub bipartite: bool,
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

impl ReadAs {
    /// For a graph whose first file is not known: source, target and time, in that order.
    pub fn by_position() -> Self {
        Self { source: 1, target: 2, time: 3, ..Self::default() }
    }

    /// The position of the column that had `role`, from 1.
    pub(super) fn position(&self, role: OptionalRole) -> Option<u32> {
        match role {
            OptionalRole::Transition => self.transition,
            OptionalRole::Arrival => self.arrival,
            OptionalRole::Weight => self.weight,
        }
    }

    /// Whether the column of the source or the target had this name.
    pub(super) fn has_end_named(&self, name: &str) -> bool {
        let is_end = |column: &&ColumnSample| [self.source, self.target].contains(&column.position);
        self.columns.iter().filter(is_end).any(|column| column.name.as_deref() == Some(name))
    }

    pub(super) fn set_position(&mut self, role: OptionalRole, position: u32) {
        match role {
            OptionalRole::Transition => self.transition = Some(position),
            OptionalRole::Arrival => self.arrival = Some(position),
            OptionalRole::Weight => self.weight = Some(position),
        }
    }
}

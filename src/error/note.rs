//! What a job says about a result that is right, but may surprise.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::fix::Fix;

/// Why a result may not be the one that was meant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Note {
    /// The kind of note.
    pub code: NoteCode,
    /// What happened, and how to change it.
    pub detail: String,
    /// Changes to the job's parameters, each of which gets past this note.
    #[serde(default)]
    pub fixes: Vec<Fix>,
}

/// The kind of a note, for programs to branch on. As text it is in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum NoteCode {
    /// Times are coarse and `delta` was left at its default, so chains within one time were not counted.
    SameTimeEdges,
    /// `to` is a date with no time of day, and edges of that day were left out.
    PeriodEndsAtMidnight,
    /// Every node has the same score.
    AllTied,
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.detail)
    }
}

//! Graphs and their segments. The JSON in here is a stored format: only add to it.

use std::ops::RangeInclusive;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::error::{Code, Error, Result};
use crate::graph::{AttributeOutline, Summary, TimeUnit};
use crate::ingest::{ReadAs, Warning, WarningCode};
use crate::service::ids::{EntityTag, GraphId, WriteId};

/// One immutable version of a graph: the first segments of a lineage.
#[derive(Clone, Debug)]
pub(crate) struct Version {
    /// An upload and the appends to it. A replace or a trim starts another.
    pub lineage: WriteId,
    pub number: u64,
    pub summary: Summary,
}

#[derive(Clone, Debug)]
pub(crate) struct GraphRecord {
    pub id: GraphId,
    pub version: Version,
    pub etag: EntityTag,
    /// A trim keeps it, and a replace does not.
    pub created_at: Timestamp,
    pub origin: UploadInfo,
}

/// What a graph's uploads said beside their edges.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct UploadInfo {
    pub name: String,
    /// How the first file was read.
    pub read_as: ReadAs,
    /// The newest of each kind.
    pub warnings: Vec<Warning>,
    /// The names of the attributes.
    #[serde(default)]
    pub attributes: Vec<String>,
}

impl UploadInfo {
    /// Takes note of the graph's attributes after a write. Labels without edges get their warning when a table of
    /// nodes brings them, and keep it until they have edges.
    pub fn note_attributes(&mut self, attributes: &AttributeOutline, is_node_table: bool) {
        self.attributes = attributes.names.clone();
        let was_warned =
            self.warnings.extract_if(.., |warning| warning.code == WarningCode::LabelsWithoutEdges).count()
                > 0;
        self.warnings.extend(Warning::of_unmatched(attributes).filter(|_| is_node_table || was_warned));
    }
}

/// What a segment's file says of itself, so that it can become a graph again without the catalog.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SegmentNote {
    pub graph: String,
    pub lineage: String,
    pub directed: bool,
    pub unit: Option<TimeUnit>,
    /// Only in the first segment of a lineage.
    pub origin: Option<UploadInfo>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub merged: Option<MergeNote>,
}

impl SegmentNote {
    /// For a segment of `graph` that begins with the upload or append `first_write`.
    pub fn of(graph: &GraphRecord, first_write: &WriteId) -> Self {
        let Version { lineage, summary, .. } = &graph.version;
        Self {
            graph: graph.id.to_string(),
            lineage: lineage.to_string(),
            directed: summary.directed,
            unit: summary.unit,
            origin: (first_write == lineage).then(|| graph.origin.clone()),
            merged: None,
        }
    }
}

/// What the row of a merged segment says, and the segments that it was made of, through earlier merges too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MergeNote {
    pub first_version: u64,
    pub last_version: u64,
    pub first_write: String,
    pub replaces: Vec<String>,
}

/// A segment as the catalog holds it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SegmentRecord {
    pub id: WriteId,
    pub versions: RangeInclusive<u64>,
    /// The upload or append that its first version was: itself, unless it is merged.
    pub first_write: WriteId,
    /// Of its two files, or 0 if that is not known.
    pub bytes: u64,
}

impl SegmentRecord {
    /// The segment of one upload or append, before it has its version.
    pub fn new(id: WriteId, bytes: u64) -> Self {
        Self { first_write: id.clone(), id, versions: 1..=1, bytes }
    }

    pub fn version_count(&self) -> u64 {
        self.versions.end() + 1 - self.versions.start()
    }

    pub fn are_consecutive(segments: &[Self]) -> bool {
        segments.windows(2).all(|pair| pair[0].versions.end() + 1 == *pair[1].versions.start())
    }

    /// The same segment, as the one that follows `version`.
    pub fn after(&self, version: u64) -> Self {
        Self { versions: version + 1..=version + self.version_count(), ..self.clone() }
    }
}

/// The `If-Match` and `If-None-Match` of a write: each a list of entity tags, or `*`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Precondition {
    pub if_match: Option<String>,
    pub if_none_match: Option<String>,
}

impl Precondition {
    /// Holds while the graph has this tag.
    pub fn unchanged(etag: &EntityTag) -> Self {
        Self { if_match: Some(etag.to_string()), if_none_match: None }
    }

    /// `current` is the graph's entity tag, if it exists.
    pub fn check(&self, current: Option<&EntityTag>) -> Result<()> {
        // A proxy that compresses an answer makes its tag weak. It still names one version exactly.
        let matches = |tags: &String| {
            let mut tags = tags.split(',').map(|tag| tag.trim().trim_start_matches("W/").trim_matches('"'));
            current.is_some_and(|current| tags.any(|tag| tag == "*" || tag == current.as_str()))
        };
        let failure = match current {
            Some(etag) if self.if_match.as_ref().is_some_and(|tags| !matches(tags)) => {
                format!("If-Match does not hold: the graph's ETag is now \"{etag}\"")
            }
            None if self.if_match.is_some() => "If-Match does not hold: the graph does not exist".into(),
            Some(etag) if self.if_none_match.as_ref().is_some_and(matches) => {
                format!("If-None-Match does not hold: the graph exists, with the ETag \"{etag}\"")
            }
            _ => return Ok(()),
        };
        let detail = format!("{failure}. Nothing was changed. Read the graph again first.");
        Err(Error::new(Code::VersionMismatch, detail))
    }
}

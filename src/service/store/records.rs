//! Graphs and jobs as the catalog holds them. The JSON in here is a stored format: only add to it.

use std::ops::RangeInclusive;
use std::sync::Arc;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::files::FileKind;
use crate::centrality::Algorithm;
use crate::error::{Code, Error, Fault, Result};
use crate::graph::{AttributeOutline, Summary, TimeUnit};
use crate::ingest::{ReadAs, Warning, WarningCode};
use crate::params::{JobParams, JobSpec};
use crate::ranking::RankingRow;
use crate::service::ids::{GraphId, JobId, WriteId};
use crate::spread::SimulationSummary;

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
    /// The newest write, which makes an entity tag that is never used twice.
    pub etag: WriteId,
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
pub(super) struct SegmentNote {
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
pub(super) struct MergeNote {
    pub first_version: u64,
    pub last_version: u64,
    pub first_write: String,
    pub replaces: Vec<String>,
}

/// A segment as the catalog holds it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SegmentRecord {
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
    /// `current` is the graph's entity tag, if it exists.
    pub fn check(&self, current: Option<&WriteId>) -> Result<()> {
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
        Err(Error::new(
            Code::VersionMismatch,
            format!("{failure}. Nothing was changed. Read the graph again first."),
        ))
    }
}

/// Where a job is in its life. The last three are final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Canceled,
}

impl Status {
    pub const ALL: [Self; 5] = [Self::Queued, Self::Running, Self::Succeeded, Self::Failed, Self::Canceled];

    pub fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Succeeded => "succeeded",
            Self::Failed => "failed",
            Self::Canceled => "canceled",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|status| status.name() == name)
    }

    pub fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct JobRecord {
    pub id: JobId,
    pub graph: GraphId,
    pub version: Version,
    /// Resolved when the job was queued.
    pub params: Box<RawValue>,
    pub status: Status,
    pub progress: f64,
    /// The attempt that runs, or that succeeded.
    pub lease: Option<WriteId>,
    pub created_at: Timestamp,
    pub started_at: Option<Timestamp>,
    pub finished_at: Option<Timestamp>,
    pub result: Option<JobResult>,
    pub error: Option<Fault>,
    /// Attempts that ended in a storage error while the store was up.
    pub failures: u32,
    /// The leaderboard that it is a run of.
    pub leaderboard: Option<WriteId>,
}

/// A ranking that is kept current.
#[derive(Clone, Debug)]
pub(crate) struct LeaderboardRecord {
    pub id: WriteId,
    pub graph: GraphId,
    pub name: String,
    /// As they were given. Each run resolves them against its own version.
    pub params: JobParams,
    /// The newest run that succeeded.
    pub ranked: Option<Arc<JobRecord>>,
    /// The version and the error of a later run, if the newest failed.
    pub failed: Option<(u64, Fault)>,
}

impl LeaderboardRecord {
    /// Its parameters with their defaults for a graph, or as they were given if they do not suit it.
    pub fn params_for(&self, graph: &Summary) -> Result<Box<RawValue>> {
        JobSpec::resolve(&self.params, graph)
            .map_or_else(|_| self.params.to_given_json(), |spec| spec.params.to_json())
    }

    /// The versions of its ranking, and of a later run that failed.
    pub fn versions(&self) -> (Option<u64>, Option<u64>) {
        (
            self.ranked.as_ref().map(|run| run.version.number),
            self.failed.as_ref().map(|&(version, _)| version),
        )
    }
}

/// What is left to remove of a job whose row is gone.
pub(super) struct DeletedJob {
    pub lineage: WriteId,
    pub lease: Option<WriteId>,
    pub files: Vec<FileKind>,
}

/// How long a computation is expected to take. Each size has threads that larger work cannot use.
/// The numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WorkSize {
    Small = 0,
    Medium = 1,
    Large = 2,
}

impl WorkSize {
    pub fn of(seconds: f64) -> Self {
        match seconds {
            ..0.1 => Self::Small,
            ..3.0 => Self::Medium,
            _ => Self::Large,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct JobResult {
    pub algorithm: Option<Algorithm>,
    pub compute_seconds: f64,
    pub iterations: Option<u32>,
    pub estimate: bool,
    /// Whether the scores need wide numbers.
    pub wide: bool,
    /// The size of the timeline's file, if there is one.
    pub timeline_bytes: Option<u64>,
    /// Whether that file lists nodes by number. Before format 3 it was JSON with their labels.
    #[serde(default)]
    pub compact_timeline: bool,
    /// The size of the plan's file, if there is one.
    #[serde(default)]
    pub plan_bytes: Option<u64>,
    #[serde(default)]
    pub simulation: Option<SimulationSummary>,
    /// The first [`JobResult::TOP`] rows, so that the usual request reads no file.
    pub top: Vec<RankingRow>,
}

impl JobResult {
    pub const TOP: usize = 10;
}

impl JobRecord {
    /// The length of its texts that have no fixed bound.
    pub fn text_bytes(&self) -> usize {
        self.params.get().len()
            + self.result.iter().flat_map(|result| &result.top).map(RankingRow::text_bytes).sum::<usize>()
    }

    pub fn spec(&self) -> Result<JobSpec> {
        JobSpec::resolve(&JobParams::from_json(self.params.get().as_bytes())?, &self.version.summary)
    }

    /// The result and the name of its files, or why there is none.
    pub fn succeeded(&self) -> Result<(&JobResult, &WriteId)> {
        let advice = match (&self.result, &self.lease, &self.error) {
            (Some(result), Some(lease), _) => return Ok((result, lease)),
            (.., Some(fault)) => fault.detail.clone(),
            _ if self.status.has_ended() => "Queue it again.".into(),
            _ => format!("Wait for it with GET /v1/jobs/{}?wait=60.", self.id),
        };
        Err(Error::new(
            Code::NotReady,
            format!("The job has no result: its status is {}. {advice}", self.status.name()),
        ))
    }
}

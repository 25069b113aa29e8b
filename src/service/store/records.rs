//! Graphs and jobs as the catalog holds them. The JSON in here is a stored format: only add to it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::files::FileKind;
use crate::centrality::Algorithm;
use crate::error::{Code, Error, Fault, Result};
use crate::graph::{Attributes, Summary, TimeUnit};
use crate::ingest::{ReadAs, Warning, WarningCode};
use crate::params::{JobParams, JobSpec};
use crate::ranking::RankingRow;
use crate::service::ids::{GraphId, JobId, WriteId};
use crate::spread::SimulationSummary;

/// One immutable version of a graph: the first segments of a lineage.
#[derive(Clone, Debug)]
pub(crate) struct Version {
    /// An upload and the appends to it. A replace starts another.
    pub lineage: WriteId,
    pub number: u64,
    pub summary: Summary,
}

#[derive(Clone, Debug)]
pub(crate) struct GraphRecord {
    pub id: GraphId,
    pub version: Version,
    /// The newest segment, which makes an entity tag that is never used twice.
    pub etag: WriteId,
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
    pub fn note_attributes(&mut self, attributes: &Attributes, is_node_table: bool) {
        self.attributes = attributes.names().map(str::to_owned).collect();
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

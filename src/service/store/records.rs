//! Graphs and jobs as the catalog holds them. The JSON in here is a stored format: only add to it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use crate::centrality::Algorithm;
use crate::error::{Code, Error, Fault, Result};
use crate::graph::{Attributes, Summary};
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

/// The `If-Match` of a write.
#[derive(Clone, Debug, Default)]
pub(crate) struct Precondition(pub Option<String>);

impl Precondition {
    pub fn check(&self, current: Option<&GraphRecord>) -> Result<()> {
        let Some(tags) = &self.0 else { return Ok(()) };
        let mut tags = tags.split(',').map(|tag| tag.trim().trim_matches('"'));
        let state = match current {
            Some(graph) if tags.any(|tag| tag == "*" || tag == graph.etag.as_str()) => return Ok(()),
            Some(graph) => format!("the graph's ETag is now \"{}\"", graph.etag),
            None => "the graph does not exist".into(),
        };
        let detail =
            format!("If-Match does not hold: {state}. Nothing was changed. Read the graph again first.");
        Err(Error::new(Code::VersionMismatch, detail))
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
    /// The same for the plan.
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

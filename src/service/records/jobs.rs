//! Jobs and leaderboards. The JSON in here is a stored format, so a new field needs a default.

use std::sync::Arc;
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::graphs::Version;
use crate::centrality::Algorithm;
use crate::error::{Code, Error, Fault, Note, Result};
use crate::graph::Summary;
use crate::graph::arrays::bytes_of;
use crate::params::{JobParams, JobSpec};
use crate::parse;
use crate::ranking::{NodeRanking, RankingRow};
use crate::service::ids::{GraphId, JobId, WriteId};
use crate::spread::SimulationSummary;

/// Where a job is in its life. The last three are final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[derive(strum::EnumString, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "snake_case")]
pub(crate) enum Status {
    Queued,
    Running,
    Succeeded,
    Failed,
    Canceled,
}

impl Status {
    pub fn name(self) -> &'static str {
        self.into()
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
    /// As they were given. A job of an older release has none.
    pub given: Option<String>,
    pub status: Status,
    pub progress: f64,
    /// The attempt that runs, or that succeeded.
    pub lease: Option<WriteId>,
    pub created_at: Timestamp,
    pub started_at: Option<Timestamp>,
    pub finished_at: Option<Timestamp>,
    pub result: Option<JobResult>,
    /// The names of the outputs that it has once it has succeeded.
    pub outputs: Vec<String>,
    pub error: Option<Fault>,
    /// For a job that is deleted once nobody reads it.
    pub expiry: Option<Expiry>,
    /// Attempts that ended in a storage error while the store was up.
    pub failures: u32,
    /// The leaderboard that it is a refresh of.
    pub leaderboard: Option<WriteId>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Expiry {
    /// How long the job may go unread.
    pub lifetime: Duration,
    /// When a read was last recorded.
    pub read_at: Timestamp,
}

impl Expiry {
    /// Recording a read is a write, so it is done at most this many times in a lifetime. To make up for the reads that
    /// go unrecorded, a job is kept for one such part of its lifetime longer.
    pub const RECORDED_READS: u32 = 16;

    pub fn should_record_read(&self) -> bool {
        let unrecorded = Timestamp::now().duration_since(self.read_at).unsigned_abs();
        unrecorded > self.lifetime / Self::RECORDED_READS
    }
}

/// Picks the jobs that match all that is given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct JobFilter {
    pub graph: Option<GraphId>,
    pub status: Option<Status>,
    pub measure: Option<&'static str>,
    pub tag: Option<String>,
    pub skips_dashboard: bool,
}

impl JobFilter {
    pub fn parse(measure: Option<String>, tag: Option<String>) -> Result<Self> {
        let measure =
            measure.map(|name| parse::one_of("measure", &name, JobParams::measures())).transpose()?;
        Ok(Self { measure, tag: tag.map(|tag| parse::label("tag", &tag)).transpose()?, ..Self::default() })
    }
}

/// A ranking that is kept current.
#[derive(Clone, Debug)]
pub(crate) struct LeaderboardRecord {
    pub id: WriteId,
    pub graph: GraphId,
    pub name: String,
    /// As they were given. Each refresh resolves them against its own version.
    pub params: JobParams,
    /// The newest refresh that succeeded.
    pub ranked: Option<Arc<JobRecord>>,
    /// The version and the error of a later refresh, if the newest failed.
    pub failed: Option<(u64, Fault)>,
}

impl LeaderboardRecord {
    /// Its parameters with their defaults for a graph, or as they were given if they do not suit it.
    pub fn params_for(&self, graph: &Summary) -> Result<Box<RawValue>> {
        JobSpec::resolve(&self.params, graph)
            .map_or_else(|_| self.params.to_given_json(), |spec| spec.params.to_json())
    }

    /// The versions of its ranking, and of a later refresh that failed.
    pub fn versions(&self) -> (Option<u64>, Option<u64>) {
        (
            self.ranked.as_ref().map(|refresh| refresh.version.number),
            self.failed.as_ref().map(|&(version, _)| version),
        )
    }
}

/// What is left to remove of a job whose row is gone.
pub(crate) struct DeletedJob {
    pub lineage: WriteId,
    pub lease: Option<WriteId>,
    pub outputs: Vec<String>,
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
    /// False in a result from before file format 3, whose timeline is JSON with labels.
    #[serde(default)]
    pub compact_timeline: bool,
    #[serde(default)]
    pub notes: Vec<Note>,
    #[serde(default)]
    pub simulation: Option<SimulationSummary>,
    /// The first [`JobResult::TOP`] rows, so that the usual request reads no file.
    pub top: Vec<RankingRow>,
}

impl JobResult {
    pub const TOP: usize = 10;

    /// The number of the ranking's further numeric columns.
    pub fn column_count(&self) -> u64 {
        self.top.first().map_or(0, |row| row.columns.len() as u64)
    }

    /// The bytes of its ranking in memory. The nodes count although the loaded graph shares them, because the graph
    /// may leave memory first.
    pub fn ranking_bytes(&self, graph: &Summary) -> u64 {
        let columns = bytes_of::<f64>(graph.nodes * self.column_count());
        graph.node_bytes() + NodeRanking::memory(graph.nodes, self.wide) + columns
    }
}

impl JobRecord {
    /// The length of its texts that have no fixed bound.
    pub fn text_bytes(&self) -> usize {
        self.params.get().len()
            + self.given.as_ref().map_or(0, String::len)
            + self.result.iter().flat_map(|result| &result.top).map(RankingRow::text_bytes).sum::<usize>()
    }

    pub fn spec(&self) -> Result<JobSpec> {
        let spec =
            JobSpec::resolve(&JobParams::from_json(self.params.get().as_bytes())?, &self.version.summary)?;
        let Some(given) = &self.given else { return Ok(spec) };
        Ok(JobSpec { given: JobParams::from_json(given.as_bytes())?, ..spec })
    }

    /// The result and the name of its files, or why there is none.
    pub fn succeeded(&self) -> Result<(&JobResult, &WriteId)> {
        let advice = match (&self.result, &self.lease, &self.error) {
            (Some(result), Some(lease), _) => return Ok((result, lease)),
            (.., Some(fault)) => fault.detail.clone(),
            _ if self.status.has_ended() => "Queue it again.".into(),
            _ => format!("Wait for it with GET /v1/jobs/{}?wait=60.", self.id),
        };
        let detail = format!("The job has no result: its status is {}. {advice}", self.status.name());
        Err(Error::new(Code::NotReady, detail))
    }
}

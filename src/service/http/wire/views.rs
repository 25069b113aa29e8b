//! Graphs and jobs as they are served, which is not how they are stored.

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::{ETAG, LOCATION};
use axum::response::{IntoResponse, Response};
use jiff::Timestamp;
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::problem::Problem;
use crate::centrality::Algorithm;
use crate::error::Note;
use crate::graph::{Time, TimeUnit};
use crate::ingest::{ReadAs, Warning};
use crate::params::JobParams;
use crate::ranking::RankingRow;
use crate::service::app::App;
use crate::service::ids::{GraphId, JobId};
use crate::service::records::{GraphRecord, JobRecord, Page, Status};
use crate::spread::SimulationSummary;

/// A stored temporal graph.
#[derive(Serialize, ToSchema)]
#[schema(as = Graph)]
pub(crate) struct GraphView {
    id: GraphId,
    /// A label for people. By default the file's name in a form, else the id.
    #[schema(example = "contacts.csv")]
    name: String,
    /// Rises with every append, trim, replace and table of nodes.
    #[schema(example = 1)]
    version: u64,
    /// Whether edges run one way.
    directed: bool,
    /// Distinct labels, those with only self-loops included.
    #[schema(example = 1899)]
    nodes: u64,
    /// The rows kept: an undirected edge counts once.
    #[schema(example = 59835)]
    edges: u64,
    /// Whether edges have their own transition times.
    transitions: bool,
    /// Whether edges have weights.
    weighted: bool,
    /// The names of the node attributes.
    attributes: Vec<String>,
    time: TimeView,
    read_as: ReadAs,
    /// What the reader noticed; after appends, the newest of each kind.
    warnings: Vec<Warning>,
    /// When it was uploaded or last replaced.
    #[schema(format = DateTime)]
    created_at: String,
}

/// A graph's times: its `first` and `last` departure, its last arrival (`end`), and their resolution (`tick`).
#[derive(Serialize, ToSchema)]
#[schema(as = GraphTime, examples(json!({
    "first": 1082040961, "last": 1098777142, "end": 1098777143, "distinct": 58911, "unit": "s", "tick": 1
})))]
struct TimeView {
    first: Time,
    last: Time,
    end: Time,
    /// Distinct departure times.
    distinct: u64,
    #[schema(required)]
    unit: Option<TimeUnit>,
    tick: Time,
}

impl GraphView {
    /// What an empty first batch answers.
    pub fn uncreated(id: GraphId) -> Self {
        let zero = Time::ZERO;
        Self {
            name: id.to_string(),
            id,
            version: 0,
            directed: true,
            nodes: 0,
            edges: 0,
            transitions: false,
            weighted: false,
            attributes: Vec::new(),
            time: TimeView { first: zero, last: zero, end: zero, distinct: 0, unit: None, tick: Time::ONE },
            read_as: ReadAs::by_position(),
            warnings: Vec::new(),
            created_at: rfc_3339(Timestamp::now()),
        }
    }
}

impl From<GraphRecord> for GraphView {
    fn from(GraphRecord { id, version, origin, created_at, .. }: GraphRecord) -> Self {
        let summary = version.summary;
        Self {
            id,
            name: origin.name,
            version: version.number,
            directed: summary.directed,
            nodes: summary.nodes,
            edges: summary.edges,
            transitions: summary.columns.transitions,
            weighted: summary.columns.weights,
            attributes: origin.attributes,
            time: TimeView {
                first: summary.first,
                last: summary.last,
                end: summary.end,
                distinct: summary.times,
                unit: summary.unit,
                tick: summary.clock().tick(),
            },
            read_as: origin.read_as,
            warnings: origin.warnings,
            created_at: rfc_3339(created_at),
        }
    }
}

pub(crate) fn located(app: &App, graph: GraphRecord, status: StatusCode) -> Response {
    let location = [(LOCATION, format!("{}/v1/graphs/{}", app.config.base_path, graph.id))];
    (status, location, tagged(graph)).into_response()
}

pub(crate) fn tagged(graph: GraphRecord) -> Response {
    ([(ETAG, format!("\"{}\"", graph.etag))], Json(GraphView::from(graph))).into_response()
}

/// One computation on one version of a graph.
#[derive(Serialize, ToSchema)]
#[schema(as = Job)]
pub(crate) struct JobView {
    id: JobId,
    graph: GraphId,
    /// The version that the job was queued on.
    #[schema(example = 1)]
    graph_version: u64,
    status: Status,
    /// The part of the work that is done.
    #[schema(minimum = 0, maximum = 1)]
    progress: f64,
    /// The parameters that apply, with their defaults: itself a valid request.
    #[schema(value_type = JobParams)]
    params: Box<RawValue>,
    #[schema(format = DateTime)]
    created_at: String,
    #[schema(required, format = DateTime)]
    started_at: Option<String>,
    #[schema(required, format = DateTime)]
    finished_at: Option<String>,
    #[schema(required)]
    error: Option<Problem>,
    #[schema(required)]
    result: Option<ResultView>,
    /// What may surprise in its result. Empty until it has succeeded.
    notes: Vec<Note>,
    /// It is deleted once it has not been read for this many seconds. Left out if it does not expire.
    #[serde(skip_serializing_if = "Option::is_none")]
    expires: Option<f64>,
}

/// What a succeeded job found.
#[derive(Serialize, ToSchema)]
#[schema(as = JobResult)]
struct ResultView {
    #[schema(required)]
    algorithm: Option<Algorithm>,
    /// Without queueing, loading and storing.
    #[schema(example = 0.0011)]
    compute_seconds: f64,
    /// The iterations of `approx` or `max_length`.
    #[schema(required)]
    iterations: Option<u32>,
    /// Whether the scores come from a sample: of the source nodes, or of simulated runs.
    estimate: bool,
    /// With `measure=simulation`: how far the runs spread.
    #[serde(skip_serializing_if = "Option::is_none")]
    simulation: Option<SimulationSummary>,
    /// The first ten rows of the ranking.
    top: Vec<RankingRow>,
}

impl JobView {
    pub fn of(app: &App, job: &JobRecord) -> Self {
        Self {
            id: job.id.clone(),
            graph: job.graph.clone(),
            graph_version: job.version.number,
            status: job.status,
            progress: app.jobs.progress(job),
            params: job.params.clone(),
            created_at: rfc_3339(job.created_at),
            started_at: job.started_at.map(rfc_3339),
            finished_at: job.finished_at.map(rfc_3339),
            error: job.error.clone().map(Problem::from),
            notes: job.result.iter().flat_map(|result| result.notes.clone()).collect(),
            expires: job.expiry.map(|expiry| expiry.lifetime.as_secs_f64()),
            result: job.result.as_ref().map(|result| ResultView {
                algorithm: result.algorithm,
                compute_seconds: result.compute_seconds,
                iterations: result.iterations,
                estimate: result.estimate,
                simulation: result.simulation.clone(),
                top: result.top.clone(),
            }),
        }
    }
}

/// A page of a list.
#[derive(Serialize, ToSchema)]
pub(crate) struct List<T> {
    pub items: Vec<T>,
    /// Pass it as `after` for the next page; null on the last.
    #[schema(required)]
    pub next: Option<String>,
    /// The ids of the items on this page whose stored rows cannot be read. Left out if there are none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub damaged: Vec<String>,
}

impl<T> List<T> {
    pub fn of<R>(Page { items, damaged, next }: Page<R>, view: impl Fn(R) -> T) -> Self {
        damaged.iter().for_each(|(id, error)| tracing::error!(id, %error, "a row is left out of a list"));
        Self {
            items: items.into_iter().map(view).collect(),
            next,
            damaged: damaged.into_iter().map(|(id, _)| id).collect(),
        }
    }
}

/// Always with three decimals, so that the texts sort as the times do.
fn rfc_3339(instant: Timestamp) -> String {
    format!("{instant:.3}")
}

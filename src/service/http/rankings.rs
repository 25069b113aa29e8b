//! Rankings: of a job, of a graph's newest job, or of a file in one call.

use axum::extract::{Request, State};
use axum::http::HeaderMap;
use axum::response::Response;

use super::App;
use super::openapi::{DirectRankingParams, GraphPath, JobPath};
use super::query::{FromQuery, Query, QueryPairs};
use super::rows::{RankingRows, RowsQuery, respond};
use super::upload::{UploadOptions, receive_unstored};
use crate::error::{Code, Error, Result};
use crate::graph::arrays::bytes_of;
use crate::params::JobParams;
use crate::parse;
use crate::ranking::{CsvHeader, RankedId, RankingOutput, STREAM_BYTES, Selection};
use crate::service::ids::{GraphId, JobId};
use crate::service::jobs::DirectRanking;
use crate::service::store::{JobFilter, JobRecord, JobResult};
use crate::service::threads::blocking;

/// Read a job's ranking.
///
/// A job that has not succeeded answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/ranking", tag = "rankings", operation_id = "get_job_ranking", params(JobPath, RowsQuery),
    responses((status = 200, description = "The ranking.", content((RankingOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn of_job(
    State(app): State<App>,
    id: JobId,
    Query(rows): Query<RowsQuery>,
    headers: HeaderMap,
) -> Result<Response> {
    let job = app.store.job(&id).await?;
    ranking(&app, &job, rows, &headers).await
}

impl FromQuery for (JobFilter, RowsQuery) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let tag = given.take("tag", parse::label)?;
        let measure =
            given.one_of("measure", JobParams::measures())?.or(tag.is_none().then_some("temporal_walk"));
        Ok((JobFilter { measure, tag, ..JobFilter::default() }, RowsQuery::from_query(given)?))
    }
}

/// Read a graph's newest ranking.
///
/// That of its most recently queued job that has succeeded: a fixed URL for a dashboard of your own.
/// The jobs of walkrank's dashboard, which have the tag `dashboard`, count only if `tag` asks for them or no other job matches.
#[utoipa::path(get, path = "/v1/graphs/{id}/ranking", tag = "rankings", operation_id = "get_graph_ranking",
    params(
        GraphPath,
        ("measure" = Option<String>, Query, description = "The job's measure. Default: `temporal_walk`, or any with `tag`."),
        ("tag" = Option<String>, Query, description = "The job's tag."),
        RowsQuery),
    responses((status = 200, description = "The ranking.", content((RankingOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn of_graph(
    State(app): State<App>,
    id: GraphId,
    Query((filter, rows)): Query<(JobFilter, RowsQuery)>,
    headers: HeaderMap,
) -> Result<Response> {
    let Some(job) =
        app.store.catalog.newest_succeeded_job(JobFilter { graph: Some(id.clone()), ..filter }).await?
    else {
        app.store.graph(&id).await?;
        let detail = format!(
            "No job of this measure or tag has succeeded on {id}. Queue one: POST /v1/graphs/{id}/jobs."
        );
        return Err(Error::new(Code::NotFound, detail));
    };
    ranking(&app, &job, rows, &headers).await
}

async fn ranking(app: &App, job: &JobRecord, rows: RowsQuery, headers: &HeaderMap) -> Result<Response> {
    let (selection, format) = rows.into_parts(headers);
    let (output, rows) = stored_rows(app, job, selection).await?;
    respond(output, rows, format).await
}

/// The selected rows of a job's ranking, which hold their memory until they are dropped.
pub(super) async fn stored_rows(
    app: &App,
    job: &JobRecord,
    selection: Selection,
) -> Result<(RankingOutput, RankingRows)> {
    let nodes = job.version.summary.nodes;
    let output = RankingOutput {
        job: Some(job.id.to_string()),
        graph_version: Some(job.version.number),
        simulation: job.result.as_ref().and_then(|result| result.simulation.clone()),
        ..RankingOutput::new(job.params.clone(), nodes, &selection)
    };
    let needs_all = selection.is_filtered() || selection.with_attributes;
    if !needs_all && selection.offset.saturating_add(selection.k) <= JobResult::TOP {
        let top = job.succeeded()?.0.top.clone();
        let output = RankingOutput { csv_header: CsvHeader::of_rows(&top), ..output };
        return Ok((output, Box::new(top.into_iter().skip(selection.offset).take(selection.k))));
    }
    let (ranking, mut reservation) =
        app.store.load_ranking(job, selection.memory(nodes) + STREAM_BYTES).await?;
    let csv_header = selection.csv_header(&ranking);
    let ((places, matches), ranking) = blocking(move || Ok((selection.pick(&ranking)?, ranking))).await?;
    reservation = reservation.split(bytes_of::<RankedId>(places.len() as u64) + STREAM_BYTES);
    let rows = places.into_iter().map(move |(node, rank)| {
        let _reservation = &reservation;
        ranking.row(node, rank)
    });
    Ok((RankingOutput { matches, csv_header, ..output }, Box::new(rows)))
}

impl FromQuery for (UploadOptions, JobParams, RowsQuery) {
    /// `directed` is both an option and a parameter, and is taken as the option.
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let (options, mut params) = (UploadOptions::from_query(given)?, JobParams::default());
        for name in JobParams::names() {
            given.set(name, JobParams::is_node_set(name), |name, value| params.set(name, value))?;
        }
        Ok((options, params, RowsQuery::from_query(given)?))
    }
}

/// Rank a file in one call.
///
/// Upload options and job parameters go in the query. Nothing is stored, so `name` and `tag` only get a warning.
#[utoipa::path(post, path = "/v1/rank", tag = "rankings", operation_id = "rank", params(RowsQuery, UploadOptions, DirectRankingParams),
    responses((status = 200, description = "The ranking, with `read_as` and `warnings`.", content((RankingOutput = "application/json"), (String = "text/csv")),
        headers(("Walkrank-Warnings" = String, description = "With CSV, if there are any: the `warnings` as a JSON list in ASCII, of at most \
            3,000 bytes. Every warning is in it, and a `detail` that was cut short to fit ends in `…`.")))))]
pub(super) async fn rank(
    State(app): State<App>,
    Query((options, params, rows)): Query<(UploadOptions, JobParams, RowsQuery)>,
    request: Request,
) -> Result<Response> {
    let (selection, format) = rows.into_parts(request.headers());
    app.check_queue().await?;
    let upload = receive_unstored(&app, request, options, &params).await?;
    let DirectRanking { output, ranking, places, reservation } = app.rank(upload, params, selection).await?;
    let rows = places.into_iter().map(move |(node, rank)| {
        let _reservation = &reservation;
        ranking.row(node, rank)
    });
    respond(output, rows, format).await
}

//! Rankings: of a job, of a graph's newest job, or of a file in one call.

use axum::extract::{Request, State};
use axum::http::HeaderMap;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::error::{Code, Error, Result};
use crate::params::JobParams;
use crate::ranking::RankingOutput;
use crate::service::app::App;
use crate::service::http::wire::{
    DirectRankingParams, Queries, Query, RowsQuery, UploadOptions, receive_unstored, respond,
};
use crate::service::ids::{GraphId, JobId};
use crate::service::jobs::rank_directly;
use crate::service::records::JobFilter;

/// Read a job's ranking.
///
/// A job that has not succeeded answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/ranking", tag = "rankings", operation_id = "get_job_ranking", params(RowsQuery),
    responses((status = 200, description = "The ranking.", content((RankingOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn of_job(
    State(app): State<App>,
    id: JobId,
    Query(rows): Query<RowsQuery>,
    headers: HeaderMap,
) -> Result<Response> {
    let (selection, format) = rows.into_parts(&headers)?;
    let job = app.jobs.read(&id).await?;
    let (output, rows) = app.results.rows(&job, selection).await?;
    respond(output, rows, format).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct NewestQuery {
    /// The job's measure. Default: `temporal_walk`, or any with `tag`.
    measure: Option<String>,
    /// The job's tag.
    tag: Option<String>,
}

/// Read a graph's newest ranking.
///
/// That of its most recently queued job that has succeeded: a fixed URL for a dashboard of your own.
/// The jobs of walkrank's dashboard, which have the tag `dashboard`, count only if `tag` asks for them or no other job matches.
#[utoipa::path(get, path = "/v1/graphs/{id}/ranking", tag = "rankings", operation_id = "get_graph_ranking", params(NewestQuery, RowsQuery),
    responses((status = 200, description = "The ranking.", content((RankingOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn of_graph(
    State(app): State<App>,
    id: GraphId,
    Queries((NewestQuery { measure, tag }, rows)): Queries<(NewestQuery, RowsQuery)>,
    headers: HeaderMap,
) -> Result<Response> {
    let (selection, format) = rows.into_parts(&headers)?;
    let measure = measure.or_else(|| tag.is_none().then(|| "temporal_walk".into()));
    let filter = JobFilter { graph: Some(id.clone()), ..JobFilter::parse(measure, tag)? };
    let Some(job) = app.jobs.read_newest(filter).await? else {
        app.graphs.get(&id).await?;
        let detail = format!(
            "No job of this measure or tag has succeeded on {id}. Queue one: POST /v1/graphs/{id}/jobs."
        );
        return Err(Error::new(Code::NotFound, detail));
    };
    let (output, rows) = app.results.rows(&job, selection).await?;
    respond(output, rows, format).await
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
    // `directed` is both an option and a parameter, and is taken as the option.
    Queries((options, params, rows)): Queries<(UploadOptions, JobParams, RowsQuery)>,
    request: Request,
) -> Result<Response> {
    let (selection, format) = rows.into_parts(request.headers())?;
    app.pool.check_queue().await?;
    let upload = receive_unstored(&app, request, options, &params).await?;
    let (output, rows) = rank_directly(&app.pool, upload, params, selection).await?;
    respond(output, rows, format).await
}

//! Queueing, following, canceling and deleting jobs.

use std::time::Duration;

use axum::extract::State;
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use futures_util::StreamExt;
use serde::Deserialize;
use strum::VariantNames;
use utoipa::IntoParams;

use crate::error::Result;
use crate::params::JobParams;
use crate::parse;
use crate::service::app::App;
use crate::service::config::length_of_time;
use crate::service::http::middleware::ReadKey;
use crate::service::http::wire::{
    AtVersion, EventsQuery, JobView, List, NoQuery, Paging, ParamsInBody, Queries, Query, ServerEvent, Wait,
    event_stream,
};
use crate::service::ids::{GraphId, JobId};
use crate::service::jobs::{JobRequest, Reuse};
use crate::service::records::{JobFilter, Status};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct NewJobQuery {
    /// Answers with a queued, running or succeeded job of the same version and parameters, if there is one.
    /// The read key may ask for this, and gets a 403 if there is none.
    #[param(required = false, default = false)]
    reuse: bool,
    /// The job is deleted once it has not been read for this long, as `10m` or in seconds. Default: it is kept.
    /// A job that is reused keeps the longer of the two lifetimes.
    expires: Option<String>,
}

/// A shorter lifetime would take too many writes to keep up, and a longer one could overflow a stored time.
fn lifetime(text: &str) -> Result<Duration> {
    const CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);
    Ok(length_of_time("expires", text)?.clamp(Duration::from_secs(1), CENTURY))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct JobsQuery {
    /// Only the jobs of this graph.
    graph: Option<String>,
    /// Only the jobs with this status.
    #[param(value_type = Option<Status>, inline)]
    status: Option<String>,
    /// Only the jobs of this measure.
    measure: Option<String>,
    /// Only the jobs with this tag.
    tag: Option<String>,
}

/// Queue a job.
///
/// The body is a JSON object of job parameters, or empty, whatever its content type.
/// A bad parameter is refused before anything is queued.
#[utoipa::path(post, path = "/v1/graphs/{id}/jobs", tag = "jobs", operation_id = "create_job", params(Wait, NewJobQuery, AtVersion),
    request_body(content = JobParams, description = "Job parameters.", content_type = "application/json"),
    responses(
        (status = 202, description = "The job, which has not ended yet.", body = JobView, headers(("Location" = String, description = "Its URL."))),
        (status = 200, description = "With `wait`: the job, which has ended. With `reuse`: a job that was there already.", body = JobView)))]
pub(super) async fn create(
    State(app): State<App>,
    graph: GraphId,
    Queries((wait, query, at, _)): Queries<(Wait, NewJobQuery, AtVersion, ParamsInBody)>,
    read_key: Option<Extension<ReadKey>>,
    params: JobParams,
) -> Result<Response> {
    let reuse = match read_key {
        Some(_) => Reuse::Only,
        None if query.reuse => Reuse::IfPossible,
        None => Reuse::Never,
    };
    let lifetime = query.expires.as_deref().map(lifetime).transpose()?;
    let (mut job, is_new) =
        app.jobs.submit(graph, JobRequest { params, version: at.version, lifetime, reuse }).await?;
    if !wait.timeout().is_zero() {
        job = app.jobs.wait(&job.id, wait.timeout()).await?;
    }
    let status = if is_new && !job.status.has_ended() { StatusCode::ACCEPTED } else { StatusCode::OK };
    let location = format!("{}/v1/jobs/{}", app.config.base_path, job.id);
    Ok((status, [(LOCATION, location)], Json(JobView::of(&app, &job))).into_response())
}

/// List jobs.
///
/// The most recently queued comes first.
#[utoipa::path(get, path = "/v1/jobs", tag = "jobs", operation_id = "list_jobs", params(Paging, JobsQuery),
    responses((status = 200, description = "A page of jobs.", body = inline(List<JobView>))))]
pub(super) async fn list(
    State(app): State<App>,
    Queries((query, paging)): Queries<(JobsQuery, Paging)>,
) -> Result<Json<List<JobView>>> {
    let status =
        |name: String| name.parse().map_err(|_| parse::not_one_of("status", &name, Status::VARIANTS));
    let filter = JobFilter {
        graph: query.graph.map(|id| GraphId::parse("graph", &id)).transpose()?,
        status: query.status.map(status).transpose()?,
        ..JobFilter::parse(query.measure, query.tag)?
    };
    let page = app.jobs.list(&filter, paging.after()?, paging.limit).await?;
    Ok(Json(List::of(page, |job| JobView::of(&app, &job))))
}

/// Read a job.
///
/// A failed job is an answer like any other, with the reason in `error`.
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs", operation_id = "get_job", params(Wait),
    responses((status = 200, description = "The job.", body = JobView)))]
pub(super) async fn get(
    State(app): State<App>,
    id: JobId,
    Query(wait): Query<Wait>,
) -> Result<Json<JobView>> {
    let job = app.jobs.wait(&id, wait.timeout()).await?;
    Ok(Json(JobView::of(&app, &job)))
}

/// Cancel a job.
///
/// A running job stops within a second. One that has ended stays as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "jobs", operation_id = "cancel_job",
    responses((status = 200, description = "The job.", body = JobView)))]
pub(super) async fn cancel(State(app): State<App>, id: JobId, _: Query<NoQuery>) -> Result<Json<JobView>> {
    let job = app.jobs.cancel(id).await?;
    Ok(Json(JobView::of(&app, &job)))
}

/// Follow a job.
///
/// Server-sent events, each with the job as its data, until the job ends. The last has the id `ended`.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "jobs", operation_id = "follow_job", params(EventsQuery),
    responses((status = 200, description = "An event whenever the job has moved on.", content_type = "text/event-stream"),
        (status = 204, description = "With `Last-Event-ID: ended`, which makes an `EventSource` stop reconnecting.")))]
pub(super) async fn events(
    State(app): State<App>,
    id: JobId,
    _: Query<EventsQuery>,
    headers: HeaderMap,
) -> Result<Response> {
    const ENDED: &str = "ended";
    let job = app.jobs.read(&id).await?;
    if job.status.has_ended() && headers.get("last-event-id").is_some_and(|id| id == ENDED) {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    Ok(event_stream(app.jobs.follow(job).map(move |job| {
        Ok(ServerEvent {
            id: job.status.has_ended().then_some(ENDED),
            ..ServerEvent::of(&JobView::of(&app, &job))?
        })
    })))
}

/// Delete a job.
///
/// It stops if it is running, and its result is removed.
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "jobs", operation_id = "delete_job",
    responses((status = 204, description = "Deleted.")))]
pub(super) async fn delete(State(app): State<App>, id: JobId, _: Query<NoQuery>) -> Result<StatusCode> {
    app.jobs.delete(id).await?;
    Ok(StatusCode::NO_CONTENT)
}

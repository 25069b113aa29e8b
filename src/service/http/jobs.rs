//! Queueing, following, canceling and deleting jobs.

use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use utoipa::IntoParams;

use super::App;
use super::events::{EventsQuery, ServerEvent, event_stream};
use super::openapi::{GraphPath, JobPath};
use super::query::{FromQuery, Paging, Query, QueryPairs};
use super::views::{JobView, List};
use crate::error::{Error, Result};
use crate::params::JobParams;
use crate::parse;
use crate::service::ids::{GraphId, JobId};
use crate::service::store::{JobFilter, Status};

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Wait {
    /// Holds the answer until the job ends, for at most this many seconds.
    #[param(value_type = Option<f64>, minimum = 0, maximum = 300, example = 30)]
    pub wait: Duration,
}

impl FromQuery for Wait {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let seconds = given
            .take("wait", |name, text| parse::number(name, text, 0.0..=300.0, "from 0 to 300 seconds"))?;
        Ok(Self { wait: Duration::from_secs_f64(seconds.unwrap_or(0.0)) })
    }
}

/// The query of a new job, where people also try to put its parameters.
pub(super) struct NewJobQuery(Wait);

impl FromQuery for NewJobQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let wait = Wait::from_query(given)?;
        refuse_job_parameters(given).map(|()| Self(wait))
    }
}

pub(super) fn refuse_job_parameters(given: &QueryPairs) -> Result<()> {
    if let Some(name) = given.first_left().filter(|&name| JobParams::names().any(|known| known == name)) {
        let detail = format!("{name} is a job parameter. Put it in the body: {{\"{name}\":…}}.");
        return Err(Error::invalid_parameter(name, detail));
    }
    Ok(())
}

impl FromQuery for (JobFilter, Paging) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let filter = JobFilter {
            graph: given.take("graph", GraphId::parse)?,
            status: given.one_of("status", &Status::ALL.map(Status::name))?,
            measure: given.one_of("measure", JobParams::measures())?,
            tag: given.take("tag", parse::label)?,
            skips_dashboard: false,
        };
        Ok((filter, Paging::from_query(given)?))
    }
}

/// Queue a job.
///
/// The body is a JSON object of job parameters, or empty, whatever its content type.
/// A bad parameter is refused before anything is queued.
#[utoipa::path(post, path = "/v1/graphs/{id}/jobs", tag = "jobs", operation_id = "create_job", params(GraphPath, Wait),
    request_body(content = JobParams, description = "Job parameters.", content_type = "application/json"),
    responses(
        (status = 202, description = "The job, which has not ended yet.", body = JobView, headers(("Location" = String, description = "Its URL."))),
        (status = 200, description = "With `wait`: the job, which has ended.", body = JobView)))]
pub(super) async fn create(
    State(app): State<App>,
    graph: GraphId,
    Query(NewJobQuery(Wait { wait })): Query<NewJobQuery>,
    params: JobParams,
) -> Result<Response> {
    let mut job = Arc::new(app.clone().queue(graph, params).await?);
    if !wait.is_zero() {
        job = app.wait(&job.id, wait).await?;
    }
    let status = if job.status.has_ended() { StatusCode::OK } else { StatusCode::ACCEPTED };
    Ok((
        status,
        [(LOCATION, format!("{}/v1/jobs/{}", app.config.base_path, job.id))],
        Json(JobView::of(&app, &job)),
    )
        .into_response())
}

/// List jobs.
///
/// The most recently queued comes first.
#[utoipa::path(get, path = "/v1/jobs", tag = "jobs", operation_id = "list_jobs",
    params(
        Paging,
        ("graph" = Option<String>, Query, description = "Only the jobs of this graph."),
        ("status" = inline(Option<Status>), Query, description = "Only the jobs with this status."),
        ("measure" = Option<String>, Query, description = "Only the jobs of this measure."),
        ("tag" = Option<String>, Query, description = "Only the jobs with this tag.")),
    responses((status = 200, description = "A page of jobs.", body = inline(List<JobView>))))]
pub(super) async fn list(
    State(app): State<App>,
    Query((filter, paging)): Query<(JobFilter, Paging)>,
) -> Result<Json<List<JobView>>> {
    let page = app.store.catalog.jobs(&filter, paging.after.as_deref(), paging.limit).await?;
    Ok(Json(List::of(page, |job| JobView::of(&app, &job))))
}

/// Read a job.
///
/// A failed job is an answer like any other, with the reason in `error`.
#[utoipa::path(get, path = "/v1/jobs/{id}", tag = "jobs", operation_id = "get_job", params(JobPath, Wait),
    responses((status = 200, description = "The job.", body = JobView)))]
pub(super) async fn get(
    State(app): State<App>,
    id: JobId,
    Query(Wait { wait }): Query<Wait>,
) -> Result<Json<JobView>> {
    let job = app.wait(&id, wait).await?;
    Ok(Json(JobView::of(&app, &job)))
}

/// Cancel a job.
///
/// A running job stops within a second. One that has ended stays as it is.
#[utoipa::path(post, path = "/v1/jobs/{id}/cancel", tag = "jobs", operation_id = "cancel_job", params(JobPath),
    responses((status = 200, description = "The job.", body = JobView)))]
pub(super) async fn cancel(State(app): State<App>, id: JobId, _: Query<()>) -> Result<Json<JobView>> {
    let job = app.clone().cancel(id).await?;
    Ok(Json(JobView::of(&app, &job)))
}

/// Follow a job.
///
/// Server-sent events, each with the job as its data, until the job ends. The last has the id `ended`.
#[utoipa::path(get, path = "/v1/jobs/{id}/events", tag = "jobs", operation_id = "follow_job", params(JobPath, EventsQuery),
    responses((status = 200, description = "An event whenever the job has moved on.", content_type = "text/event-stream"),
        (status = 204, description = "With `Last-Event-ID: ended`, which makes an `EventSource` stop reconnecting.")))]
pub(super) async fn events(
    State(app): State<App>,
    id: JobId,
    _: Query<EventsQuery>,
    headers: HeaderMap,
) -> Result<Response> {
    const ENDED: &str = "ended";
    let job = app.store.job(&id).await?;
    if job.status.has_ended() && headers.get("last-event-id").is_some_and(|id| id == ENDED) {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    Ok(event_stream(app.clone().follow(job).map(move |job| {
        Ok(ServerEvent {
            id: job.status.has_ended().then_some(ENDED),
            ..ServerEvent::of(&JobView::of(&app, &job))?
        })
    })))
}

/// Delete a job.
///
/// It stops if it is running, and its result is removed.
#[utoipa::path(delete, path = "/v1/jobs/{id}", tag = "jobs", operation_id = "delete_job", params(JobPath),
    responses((status = 204, description = "Deleted.")))]
pub(super) async fn delete(State(app): State<App>, id: JobId, _: Query<()>) -> Result<StatusCode> {
    app.store.clone().delete_job(id).await?;
    Ok(StatusCode::NO_CONTENT)
}

//! What orchestrators and monitoring ask.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use prometheus_client::encoding::prometheus_text;
use serde::Serialize;
use tokio::time::timeout;
use utoipa::ToSchema;

use crate::error::{Code, Error, Result};
use crate::service::app::App;
use crate::service::metrics::Gauges;
use crate::service::threads::blocking;

const TIMEOUT: Duration = Duration::from_secs(3);

/// All is well.
#[derive(Serialize, ToSchema)]
pub(super) struct Health {
    #[schema(example = "ok")]
    status: &'static str,
}

/// Liveness.
///
/// Answers as long as the process does.
#[utoipa::path(get, path = "/healthz", tag = "service", responses((status = 200, description = "Alive.", body = Health)))]
pub(super) async fn health() -> Json<Health> {
    Json(Health { status: "ok" })
}

/// Readiness.
///
/// Answers 503 while the database or the file store is down, or the database is read-only.
#[utoipa::path(get, path = "/readyz", tag = "service", responses((status = 200, description = "Ready.", body = Health)))]
pub(super) async fn ready(State(app): State<App>) -> Result<Json<Health>> {
    let silent =
        |_| Error::new(Code::Unavailable, "The database or the file store does not answer. Try again soon.");
    timeout(TIMEOUT, app.ping()).await.map_err(silent)??;
    Ok(health().await)
}

/// Metrics.
///
/// Requests, the depth of the queue, job times and memory.
#[utoipa::path(get, path = "/metrics", tag = "service",
    responses((status = 200, description = "Prometheus text.", body = String, content_type = "text/plain")))]
pub(super) async fn metrics(State(app): State<App>) -> Result<impl IntoResponse> {
    let gauges = Gauges {
        queued_jobs: timeout(TIMEOUT, app.jobs.count_queued()).await.ok().and_then(Result::ok),
        running_jobs: app.jobs.count_running(),
        waiting_direct: app.pool.waiting(),
        running_direct: app.pool.running(),
        files_set_aside: app.maintenance.sweeper.files_set_aside(),
        reserved_bytes: app.budget.used(),
        limit_bytes: app.budget.limit,
    };
    Ok((
        [(CONTENT_TYPE, prometheus_text::CONTENT_TYPE)],
        blocking(move || app.metrics.render(&gauges)).await?,
    ))
}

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
    let queued = timeout(TIMEOUT, app.jobs.count_queued()).await.ok().and_then(Result::ok);
    let set_aside = app.maintenance.sweeper.files_set_aside();
    let levels = [
        ("jobs_queued", "Depth of the queue, over all replicas", queued),
        ("jobs_running", "Jobs that this process is running", Some(app.jobs.count_running())),
        ("direct_waiting", "Computations for one request that wait to start", Some(app.pool.waiting())),
        ("direct_running", "Computations for one request that are running", Some(app.pool.running())),
        ("files_set_aside", "Files that the catalog does not know, at the last sweep", Some(set_aside)),
        ("memory_reserved_bytes", "The part of memory_limit in use", Some(app.budget.used())),
        ("memory_limit_bytes", "The setting memory_limit", Some(app.budget.limit)),
    ];
    let text = blocking(move || app.metrics.render(&levels)).await?;
    Ok(([(CONTENT_TYPE, prometheus_text::CONTENT_TYPE)], text))
}

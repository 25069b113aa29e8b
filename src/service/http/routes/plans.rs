//! Reading a job's plan.

use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::error::Result;
use crate::job::PlanOutput;
use crate::ranking::OutputFormat;
use crate::service::app::App;
use crate::service::http::wire::{CSV, JSON, Query, streamed_answer, wants_csv};
use crate::service::ids::JobId;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct PlanQuery {
    /// `json`, or `csv` with a row for each strategy and pick. Default: by `Accept`, else JSON.
    #[param(pattern = "^(json|csv)$")]
    format: Option<String>,
    /// Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
    #[param(required = false, default = true)]
    escape: bool,
}

/// Read a job's plan.
///
/// For `simulation` jobs with `goal`: the nodes to stop, start or watch, and how they do beside each rival's.
#[utoipa::path(get, path = "/v1/jobs/{id}/plan", tag = "insights", operation_id = "get_plan", params(PlanQuery),
    responses((status = 200, description = "The plan and its rivals.", content((PlanOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn get(
    State(app): State<App>,
    id: JobId,
    Query(PlanQuery { format, escape }): Query<PlanQuery>,
    headers: HeaderMap,
) -> Result<Response> {
    let (format, content_type) = match wants_csv(format, &headers)? {
        true => (OutputFormat::Csv { escape }, CSV),
        false => (OutputFormat::Json, JSON),
    };
    let job = app.jobs.read(&id).await?;
    let (plan, reservation) = app.results.output::<PlanOutput>(&job).await?;
    Ok(streamed_answer(plan.write(format), content_type, reservation))
}

//! Reading a job's plan.

use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use utoipa::IntoParams;

use super::App;
use super::openapi::JobPath;
use super::query::{FromQuery, Query, QueryPairs};
use super::rows::{CSV, JSON, streamed, wants_csv};
use crate::error::{Error, Result};
use crate::job::PlanOutput;
use crate::parse;
use crate::ranking::OutputFormat;
use crate::service::ids::JobId;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct PlanQuery {
    /// `json`, or `csv` with a row for each strategy and pick. Default: by `Accept`, else JSON.
    #[param(value_type = Option<String>, pattern = "^(json|csv)$")]
    format: Option<&'static str>,
    /// Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
    #[param(required = false, default = true)]
    escape: bool,
}

impl FromQuery for PlanQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let format = given.one_of("format", &["json", "csv"])?;
        Ok(Self { format, escape: given.take("escape", parse::boolean)?.unwrap_or(true) })
    }
}

/// Read a job's plan.
///
/// For `simulation` jobs with `goal`: the nodes to stop, start or watch, and how they do beside each rival's.
#[utoipa::path(get, path = "/v1/jobs/{id}/plan", tag = "insights", operation_id = "get_plan", params(JobPath, PlanQuery),
    responses((status = 200, description = "The plan and its rivals.", content((PlanOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn get(
    State(app): State<App>,
    id: JobId,
    Query(PlanQuery { format, escape }): Query<PlanQuery>,
    headers: HeaderMap,
) -> Result<Response> {
    let (plan, reservation) = app.store.load_plan(&*app.store.job(&id).await?).await?.ok_or_else(|| {
        let detail =
            r#"This job has no plan. Queue one with a goal, such as {"measure":"simulation","goal":"stop"}."#;
        Error::invalid_parameter("goal", detail)
    })?;
    let (format, content_type) = match wants_csv(format, &headers) {
        true => (OutputFormat::Csv { escape }, CSV),
        false => (OutputFormat::Json, JSON),
    };
    let pieces = plan.write(format).inspect(move |_| {
        let _reservation = &reservation;
    });
    Ok(([(CONTENT_TYPE, content_type), (VARY, "accept")], streamed(pieces)).into_response())
}

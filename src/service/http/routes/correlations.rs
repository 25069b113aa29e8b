//! Comparing the rankings of jobs.

use axum::Json;
use axum::extract::State;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::error::{Error, Result};
use crate::parse;
use crate::ranking::TopSize;
use crate::service::app::App;
use crate::service::http::wire::{FromQuery, Queries, QueryPairs};
use crate::service::ids::JobId;
use crate::service::insights::Correlations;

const MAX_JOBS: usize = 32;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Comparison {
    /// Compares only the union of each pair's top nodes: a number, or a percentage such as `1%`.
    #[param(example = "1%")]
    top: Option<String>,
}

/// The parameter `jobs`, which may also be repeated.
pub(super) struct JobIds(Vec<JobId>);

impl FromQuery for JobIds {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let list = given.values("jobs", true)?.join(",");
        let ids: Vec<&str> = list.split(',').map(str::trim).filter(|id| !id.is_empty()).collect();
        if !(2..=MAX_JOBS).contains(&ids.len()) {
            let detail = format!("Name 2 to {MAX_JOBS} jobs to compare: ?jobs=A,B.");
            return Err(Error::invalid_parameter("jobs", detail));
        }
        ids.into_iter().map(JobId::parse).collect::<Result<_>>().map(Self)
    }
}

fn top_size(text: &str) -> Result<TopSize> {
    let name = "top";
    let top = match text.strip_suffix('%') {
        Some(percent) => parse::number(name, percent, f64::MIN_POSITIVE..=100.0, "").map(TopSize::Percent),
        None => parse::count(name, text, 1..=u64::MAX).map(TopSize::Count),
    };
    top.map_err(|_| parse::invalid(name, text, "a whole number from 1, or a percentage such as 1%"))
}

/// Compare rankings.
///
/// Kendall's tau-b and the overlap of the top nodes, for every pair of jobs. Nodes are matched by label.
#[utoipa::path(get, path = "/v1/correlations", tag = "insights", operation_id = "correlate",
    params(("jobs" = String, Query, description = "The ids of 2 to 32 succeeded jobs, with commas between."), Comparison),
    responses((status = 200, description = "The two matrices.", body = Correlations)))]
pub(super) async fn get(
    State(app): State<App>,
    Queries((JobIds(ids), query)): Queries<(JobIds, Comparison)>,
) -> Result<Json<Correlations>> {
    let top = query.top.as_deref().map(top_size).transpose()?;
    let mut jobs = Vec::new();
    for id in &ids {
        jobs.push(app.jobs.read(id).await?);
    }
    Ok(Json(app.insights.correlate(&jobs, top).await?))
}

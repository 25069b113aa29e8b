//! Comparing the rankings of jobs.

use axum::Json;
use axum::extract::State;
use utoipa::IntoParams;

use super::App;
use super::query::{FromQuery, Query, QueryPairs};
use crate::error::{Error, Result};
use crate::parse;
use crate::ranking::TopSize;
use crate::service::ids::JobId;
use crate::service::insights::Correlations;

const MAX_JOBS: usize = 32;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Comparison {
    /// The ids of 2 to 32 succeeded jobs, with commas between.
    #[param(value_type = String)]
    jobs: Vec<JobId>,
    /// Compares only the union of each pair's top nodes: a number, or a percentage such as `1%`.
    #[param(value_type = Option<String>, example = "1%")]
    top: Option<TopSize>,
}

impl FromQuery for Comparison {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let (list, top) = (given.all("jobs").join(","), given.take("top", top)?);
        let ids: Vec<&str> = list.split(',').map(str::trim).filter(|id| !id.is_empty()).collect();
        if !(2..=MAX_JOBS).contains(&ids.len()) {
            return Err(Error::invalid_parameter(
                "jobs",
                format!("Name 2 to {MAX_JOBS} jobs to compare: ?jobs=A,B."),
            ));
        }
        Ok(Self { jobs: ids.into_iter().map(JobId::parse).collect::<Result<_>>()?, top })
    }
}

fn top(name: &str, text: &str) -> Result<TopSize> {
    let top = match text.strip_suffix('%') {
        Some(percent) => parse::number(name, percent, f64::MIN_POSITIVE..=100.0, "").map(TopSize::Percent),
        None => parse::count(name, text, 1..=u64::MAX).map(TopSize::Count),
    };
    top.map_err(|_| parse::invalid(name, text, "a whole number from 1, or a percentage such as 1%"))
}

/// Compare rankings.
///
/// Kendall's tau-b and the overlap of the top nodes, for every pair of jobs. Nodes are matched by label.
#[utoipa::path(get, path = "/v1/correlations", tag = "insights", operation_id = "correlate", params(Comparison),
    responses((status = 200, description = "The two matrices.", body = Correlations)))]
pub(super) async fn get(
    State(app): State<App>,
    Query(query): Query<Comparison>,
) -> Result<Json<Correlations>> {
    Ok(Json(app.correlate(query.jobs, query.top).await?))
}

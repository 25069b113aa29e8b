//! Reading a graph's edges back.

use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::VARY;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::IntoParams;

use crate::error::{Error, Result};
use crate::insights::edges::{EdgeCursor, EdgeRow};
use crate::params::JobParams;
use crate::ranking::IntoJson;
use crate::service::app::App;
use crate::service::http::wire::{
    AtVersion, CSV, List, Queries, TimesQuery, bad_cursor, lazy_json, streamed_answer, wants_csv,
};
use crate::service::ids::GraphId;
use crate::service::threads::blocking;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct EdgesQuery {
    /// Only the edges that leave or reach the node with this label. It may be repeated.
    #[param(required = false)]
    node: Vec<String>,
    /// Only the edges that leave at or after this number or date.
    from: Option<String>,
    /// Only the edges that arrive at or before this number or date.
    to: Option<String>,
    /// Most edges in a page of JSON. Default: 100.
    #[param(minimum = 1, maximum = 1000)]
    limit: Option<u32>,
    /// The `next` of the page before.
    after: Option<String>,
    /// `json` for a page, or `csv` for all. Default: by `Accept`, else JSON.
    #[param(pattern = "^(json|csv)$")]
    format: Option<String>,
    /// Whether CSV puts a `'` before a label that a spreadsheet would run as a formula. That changes the label.
    #[param(required = false, default = false)]
    escape: bool,
}

/// List a graph's edges.
///
/// In order of time, and of upload at equal times. CSV has them all, in a form that can be uploaded again.
#[utoipa::path(get, path = "/v1/graphs/{id}/edges", tag = "graphs", operation_id = "list_edges", params(EdgesQuery, TimesQuery, AtVersion),
    responses((status = 200, description = "The edges.", content((inline(List<EdgeRow>) = "application/json"), (String = "text/csv")))))]
pub(super) async fn list(
    State(app): State<App>,
    id: GraphId,
    Queries((query, times, at)): Queries<(EdgesQuery, TimesQuery, AtVersion)>,
    headers: HeaderMap,
) -> Result<Response> {
    let is_csv = wants_csv(query.format, &headers)?;
    if is_csv && query.limit.is_some() {
        let detail =
            "limit has no effect on CSV, which has all the edges. Leave it out, or narrow from and to.";
        return Err(Error::invalid_parameter("limit", detail).or_leave_out());
    }
    let ends =
        [("from", &query.from), ("to", &query.to)].map(|(name, value)| Some((name, value.as_deref()?)));
    let period = JobParams::from_pairs(&Vec::from_iter(ends.into_iter().flatten()))?;
    let after =
        query.after.map(|after| EdgeCursor::parse(&after).ok_or_else(|| bad_cursor(&after))).transpose()?;
    let times = times.notation()?;
    let version = app.graphs.version(&id, at.version).await?;
    let (scan, held) = app.insights.edges(&version, query.node, &period, after, &times).await?;
    if is_csv {
        return Ok(streamed_answer(scan.into_csv(query.escape), CSV, held));
    }
    let limit = query.limit.unwrap_or(100) as usize;
    let page = blocking(move || Ok(scan.into_page(limit).into_json().holding(held)));
    Ok(([(VARY, "accept")], lazy_json(page.await?).await?).into_response())
}

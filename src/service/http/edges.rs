//! Reading a graph's edges back.

use axum::extract::State;
use axum::http::HeaderMap;
use axum::http::header::{CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use utoipa::IntoParams;

use super::App;
use super::insights::TimesQuery;
use super::openapi::GraphPath;
use super::query::{FromQuery, Query, QueryPairs};
use super::rows::{CSV, lazy_json, streamed, wants_csv};
use super::views::List;
use crate::error::{Error, Result};
use crate::insights::edges::{EdgeCursor, EdgeRow};
use crate::params::JobParams;
use crate::parse;
use crate::ranking::IntoJson;
use crate::service::ids::GraphId;
use crate::service::threads::blocking;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct EdgesQuery {
    /// Only the edges that leave or reach the node with this label. It may be repeated.
    #[param(required = false)]
    node: Vec<String>,
    /// Only the edges that leave at or after this number or date.
    from: Option<String>,
    /// Only the edges that arrive at or before this number or date.
    to: Option<String>,
    /// Most edges in a page of JSON.
    #[param(minimum = 1, maximum = 1000, default = 100)]
    limit: Option<u32>,
    /// The `next` of the page before.
    #[param(value_type = Option<String>)]
    after: Option<EdgeCursor>,
    /// `json` for a page, or `csv` for all. Default: by `Accept`, else JSON.
    #[param(value_type = Option<String>, pattern = "^(json|csv)$")]
    format: Option<&'static str>,
    /// Whether CSV puts a `'` before a label that a spreadsheet would run as a formula. That changes the label.
    #[param(required = false, default = false)]
    escape: bool,
}

impl FromQuery for (EdgesQuery, TimesQuery) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let cursor = |name: &str, text: &str| {
            EdgeCursor::parse(text)
                .ok_or_else(|| parse::invalid(name, text, "the value of next in the page before"))
        };
        let edges = EdgesQuery {
            node: given.all("node"),
            from: given.text("from")?,
            to: given.text("to")?,
            limit: given.count("limit", 1..=1000)?,
            after: given.take("after", cursor)?,
            format: given.one_of("format", &["json", "csv"])?,
            escape: given.take("escape", parse::boolean)?.unwrap_or(false),
        };
        Ok((edges, TimesQuery::from_query(given)?))
    }
}

/// List a graph's edges.
///
/// In order of time, and of upload at equal times. CSV has them all, in a form that can be uploaded again.
#[utoipa::path(get, path = "/v1/graphs/{id}/edges", tag = "graphs", operation_id = "list_edges", params(GraphPath, EdgesQuery, TimesQuery),
    responses((status = 200, description = "The edges.", content((inline(List<EdgeRow>) = "application/json"), (String = "text/csv")))))]
pub(super) async fn list(
    State(app): State<App>,
    id: GraphId,
    Query((query, times)): Query<(EdgesQuery, TimesQuery)>,
    headers: HeaderMap,
) -> Result<Response> {
    let is_csv = wants_csv(query.format, &headers);
    if is_csv && query.limit.is_some() {
        let detail =
            "limit has no effect on CSV, which has all the edges. Leave it out, or narrow from and to.";
        return Err(Error::invalid_parameter("limit", detail));
    }
    let ends =
        [("from", &query.from), ("to", &query.to)].map(|(name, value)| Some((name, value.as_deref()?)));
    let stretch = JobParams::from_pairs(&Vec::from_iter(ends.into_iter().flatten()))?;
    let (scan, held) = app.edges(&id, query.node, &stretch, query.after, &times.notation()?).await?;
    if is_csv {
        let pieces = scan.into_csv(query.escape).inspect(move |_| {
            let _held = &held;
        });
        return Ok(([(CONTENT_TYPE, CSV), (VARY, "accept")], streamed(pieces)).into_response());
    }
    let limit = query.limit.unwrap_or(100) as usize;
    let page = blocking(move || Ok(scan.into_page(limit).into_json().holding(held)));
    Ok(([(VARY, "accept")], lazy_json(page.await?).await?).into_response())
}

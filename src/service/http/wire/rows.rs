//! Which rows of a ranking a request wants, and the answer that holds them.

use axum::body::Body;
use axum::http::HeaderMap;
use axum::http::header::{ACCEPT, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use serde::Deserialize;
use utoipa::IntoParams;

use super::parameters::RowCount;
use super::warnings::{WARNINGS, header_value};
use crate::error::{Error, Result};
use crate::parse;
use crate::ranking::{LazyJson, OutputFormat, RankingOutput, RankingRow, Selection, parse_k};
use crate::service::threads::blocking;

pub(crate) const JSON: &str = "application/json";
pub(crate) const CSV: &str = "text/csv; charset=utf-8";

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct RowsQuery {
    /// How many rows, or `all`. Default: 10, or all that `node` names.
    #[param(value_type = Option<RowCount>, inline)]
    k: Option<String>,
    /// Rows to leave out first.
    #[param(required = false, minimum = 0)]
    #[serde(default)]
    offset: usize,
    /// Only the node with this label. It may be repeated.
    #[param(required = false)]
    node: Vec<String>,
    /// Only the nodes whose label or an attribute holds this text, whatever the case and accents.
    search: Option<String>,
    /// Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
    /// have one of the values of every name. Ranks stay as they are.
    #[param(required = false)]
    #[serde(rename = "where")]
    conditions: Vec<String>,
    /// Whether to leave out the nodes that score 0.
    #[param(required = false, default = false)]
    nonzero: bool,
    /// Whether CSV has a column for each attribute. JSON always has them.
    #[param(required = false, default = false)]
    attributes: bool,
    /// `json` or `csv`. Default: by `Accept`, else JSON.
    #[param(pattern = "^(json|csv)$")]
    format: Option<String>,
    /// Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
    #[param(required = false, default = true)]
    escape: bool,
}

impl RowsQuery {
    pub fn into_parts(self, headers: &HeaderMap) -> Result<(Selection, OutputFormat)> {
        let is_csv = wants_csv(self.format, headers)?;
        let k = row_count(self.k, &self.node)?;
        let selection = Selection {
            k,
            offset: self.offset,
            nodes: self.node,
            skips_unknown_nodes: false,
            search: self.search,
            conditions: self.conditions,
            nonzero: self.nonzero,
            with_attributes: is_csv && self.attributes,
        };
        Ok((selection, if is_csv { OutputFormat::Csv { escape: self.escape } } else { OutputFormat::Json }))
    }
}

/// The parameter `k`. By default it is 10, or the number of the `nodes` that were asked for if they are more.
pub(crate) fn row_count(k: Option<String>, nodes: &[String]) -> Result<usize> {
    k.map_or(Ok(nodes.len().max(10)), |k| parse_k("k", &k))
}

/// By the parameter `format`, or else by `Accept`.
pub(crate) fn wants_csv(format: Option<String>, headers: &HeaderMap) -> Result<bool> {
    let Some(format) = format else { return Ok(prefers_csv(headers)) };
    Ok(parse::one_of("format", &format, &["json", "csv"])? == "csv")
}

fn prefers_csv(headers: &HeaderMap) -> bool {
    let accept = headers.get(ACCEPT).and_then(|accept| accept.to_str().ok()).unwrap_or_default();
    let quality = |media_type: &str| {
        let mut range = accept.split(',').map(|range| range.split(';').map(str::trim));
        let mut options =
            range.find_map(|mut parts| parts.next()?.eq_ignore_ascii_case(media_type).then_some(parts))?;
        Some(options.find_map(|option| option.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
    };
    quality("text/csv").unwrap_or(0.0) > quality("application/json").unwrap_or(0.0)
}

/// A body whose pieces are written on blocking threads, one at a time as the client takes them.
fn streamed(pieces: impl Iterator<Item = Result<Vec<u8>>> + Send + 'static) -> Body {
    Body::from_stream(stream::try_unfold(pieces, |mut pieces| {
        blocking(move || Ok::<_, Error>(pieces.next().transpose()?.map(|piece| (piece, pieces))))
    }))
}

/// JSON or CSV that is streamed. `held` is dropped once it has been sent.
pub(crate) fn streamed_answer(
    pieces: impl Iterator<Item = Result<Vec<u8>>> + Send + 'static,
    content_type: &'static str,
    held: impl Send + 'static,
) -> Response {
    let pieces = pieces.inspect(move |_| {
        let _held = &held;
    });
    ([(CONTENT_TYPE, content_type), (VARY, "accept")], streamed(pieces)).into_response()
}

/// An answer of one piece gets its length. A longer one is streamed.
async fn body(pieces: impl Iterator<Item = Result<Vec<u8>>> + Send + 'static) -> Result<Body> {
    blocking(move || {
        let mut pieces = pieces.peekable();
        let first = pieces.next().transpose()?.unwrap_or_default();
        Ok(if pieces.peek().is_none() {
            first.into()
        } else {
            streamed([Ok(first)].into_iter().chain(pieces))
        })
    })
    .await
}

pub(crate) async fn lazy_json(json: LazyJson) -> Result<Response> {
    Ok(([(CONTENT_TYPE, JSON)], body(json.into_pieces()).await?).into_response())
}

pub(crate) async fn respond(
    output: RankingOutput,
    rows: impl ExactSizeIterator<Item = RankingRow> + Send + 'static,
    format: OutputFormat,
) -> Result<Response> {
    /// So few rows are not worth a change of thread.
    const FEW_ROWS: usize = 20;
    let not_in_body = output.warnings.as_deref().filter(|_| format != OutputFormat::Json);
    let warnings = not_in_body.and_then(header_value).map(|value| [(WARNINGS, value)]);
    let is_short = rows.len() <= FEW_ROWS;
    let pieces = output.write(rows, format);
    let body =
        if is_short { pieces.collect::<Result<Vec<_>>>()?.concat().into() } else { body(pieces).await? };
    let content_type = if format == OutputFormat::Json { JSON } else { CSV };
    Ok(([(CONTENT_TYPE, content_type), (VARY, "accept")], warnings, body).into_response())
}

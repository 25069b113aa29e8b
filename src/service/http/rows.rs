//! Which rows of a ranking a request wants, and the answer that holds them.

use axum::body::Body;
use axum::http::HeaderMap;
use axum::http::header::{ACCEPT, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use utoipa::IntoParams;

use super::openapi::RowCount;
use super::query::{FromQuery, QueryPairs};
use super::warnings::{self, WARNINGS};
use crate::error::{Error, Result};
use crate::parse;
use crate::ranking::{LazyJson, OutputFormat, RankingOutput, RankingRow, Selection, parse_k};
use crate::service::threads::blocking;

pub(super) const JSON: &str = "application/json";
pub(super) const CSV: &str = "text/csv; charset=utf-8";

pub(super) type RankingRows = Box<dyn ExactSizeIterator<Item = RankingRow> + Send>;

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct RowsQuery {
    /// How many rows, or `all`. Default: 10, or all that `node` names.
    #[param(value_type = Option<RowCount>, inline)]
    k: Option<usize>,
    /// Rows to leave out first.
    #[param(required = false, minimum = 0)]
    offset: usize,
    /// Only the node with this label. It may be repeated.
    #[param(required = false)]
    node: Vec<String>,
    /// Only the nodes whose label or an attribute holds this text, whatever the case and accents.
    search: Option<String>,
    /// Only the nodes with this attribute, as `role:NUR`, or without it, as `role:`. It may be repeated: a node must
    /// have one of the values of every name. Ranks stay as they are.
    #[param(required = false, rename = "where")]
    conditions: Vec<String>,
    /// Whether to leave out the nodes that score 0.
    #[param(required = false, default = false)]
    nonzero: bool,
    /// Whether CSV has a column for each attribute. JSON always has them.
    #[param(required = false, default = false)]
    attributes: bool,
    /// `json` or `csv`. Default: by `Accept`, else JSON.
    #[param(value_type = Option<String>, pattern = "^(json|csv)$")]
    format: Option<&'static str>,
    /// Whether CSV puts a `'` before text that a spreadsheet would run as a formula.
    #[param(required = false, default = true)]
    escape: bool,
}

impl FromQuery for RowsQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let offset = given.take("offset", |name, text| parse::count(name, text, 0..=u64::MAX))?;
        Ok(Self {
            k: given.take("k", parse_k)?,
            offset: offset.unwrap_or(0).try_into().unwrap_or(usize::MAX),
            node: given.all("node"),
            search: given.text("search")?,
            conditions: given.all("where"),
            nonzero: given.take("nonzero", parse::boolean)?.unwrap_or(false),
            attributes: given.take("attributes", parse::boolean)?.unwrap_or(false),
            format: given.one_of("format", &["json", "csv"])?,
            escape: given.take("escape", parse::boolean)?.unwrap_or(true),
        })
    }
}

impl RowsQuery {
    pub fn into_parts(self, headers: &HeaderMap) -> (Selection, OutputFormat) {
        let is_csv = wants_csv(self.format, headers);
        let k = self.k.unwrap_or(self.node.len().max(10));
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
        (selection, if is_csv { OutputFormat::Csv { escape: self.escape } } else { OutputFormat::Json })
    }
}

/// By the parameter `format`, or else by `Accept`.
pub(super) fn wants_csv(format: Option<&str>, headers: &HeaderMap) -> bool {
    format.map_or_else(|| prefers_csv(headers), |format| format == "csv")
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
pub(super) fn streamed(pieces: impl Iterator<Item = Result<Vec<u8>>> + Send + 'static) -> Body {
    Body::from_stream(stream::try_unfold(pieces, |mut pieces| {
        blocking(move || Ok::<_, Error>(pieces.next().transpose()?.map(|piece| (piece, pieces))))
    }))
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

pub(super) async fn lazy_json(json: LazyJson) -> Result<Response> {
    Ok(([(CONTENT_TYPE, JSON)], body(json.into_pieces()).await?).into_response())
}

pub(super) async fn respond(
    output: RankingOutput,
    rows: impl ExactSizeIterator<Item = RankingRow> + Send + 'static,
    format: OutputFormat,
) -> Result<Response> {
    /// So few rows are not worth a change of thread.
    const FEW_ROWS: usize = 20;
    let not_in_body = output.warnings.as_deref().filter(|_| format != OutputFormat::Json);
    let warnings = not_in_body.and_then(warnings::header_value).map(|value| [(WARNINGS, value)]);
    let (is_short, pieces) = (rows.len() <= FEW_ROWS, output.write(rows, format));
    let body =
        if is_short { pieces.collect::<Result<Vec<_>>>()?.concat().into() } else { body(pieces).await? };
    let content_type = if format == OutputFormat::Json { JSON } else { CSV };
    Ok(([(CONTENT_TYPE, content_type), (VARY, "accept")], warnings, body).into_response())
}

//! Which rows of a ranking a request wants, and the answer that holds them.

use axum::body::Body;
use axum::http::HeaderMap;
use axum::http::header::{ACCEPT, CONTENT_TYPE, VARY};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use utoipa::IntoParams;

use super::openapi::RowCount;
use super::query::{FromQuery, QueryPairs};
use crate::error::{Error, Result};
use crate::parse;
use crate::ranking::{OutputFormat, ROWS_PER_CHUNK, RankingOutput, RankingRow, Selection, parse_k};
use crate::service::threads::blocking;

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
    /// Only the nodes whose label holds this text, in any case.
    search: Option<String>,
    /// `json` or `csv`. Default: by `Accept`, else JSON.
    #[param(value_type = Option<String>, pattern = "^(json|csv)$")]
    format: Option<&'static str>,
    /// Whether CSV puts a `'` before a label that a spreadsheet would run as a formula.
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
            format: given.one_of("format", &["json", "csv"])?,
            escape: given.take("escape", parse::boolean)?.unwrap_or(true),
        })
    }
}

impl RowsQuery {
    pub fn into_parts(self, headers: &HeaderMap) -> (Selection, OutputFormat) {
        let is_csv = self.format.map_or_else(|| prefers_csv(headers), |format| format == "csv");
        let k = self.k.unwrap_or(self.node.len().max(10));
        let selection = Selection { k, offset: self.offset, nodes: self.node, search: self.search };
        (selection, if is_csv { OutputFormat::Csv { escape: self.escape } } else { OutputFormat::Json })
    }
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

/// A long ranking is written on blocking threads, a piece at a time as the client takes it.
pub(super) fn respond(
    output: RankingOutput,
    rows: impl ExactSizeIterator<Item = RankingRow> + Send + 'static,
    format: OutputFormat,
) -> Result<Response> {
    let is_short = rows.len() <= ROWS_PER_CHUNK / 16;
    let mut pieces = output.write(rows, format);
    let body = if is_short {
        Body::from(pieces.next().transpose()?.unwrap_or_default())
    } else {
        Body::from_stream(stream::try_unfold(pieces, |mut pieces| {
            blocking(move || Ok::<_, Error>(pieces.next().transpose()?.map(|piece| (piece, pieces))))
        }))
    };
    let content_type =
        if format == OutputFormat::Json { "application/json" } else { "text/csv; charset=utf-8" };
    Ok(([(CONTENT_TYPE, content_type), (VARY, "accept")], body).into_response())
}

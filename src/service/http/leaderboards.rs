//! Rankings that the service keeps current.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};
use tokio::time::Instant;
use utoipa::{IntoParams, ToSchema};

use super::App;
use super::events::{EventsQuery, ServerEvent, event_stream};
use super::extract::LeaderboardName;
use super::jobs::{Wait, refuse_job_parameters};
use super::openapi::{GraphPath, LeaderboardPath};
use super::problem::Problem;
use super::query::{FromQuery, Paging, Query, QueryPairs};
use super::rankings::stored_rows;
use super::rows::{RankingRows, RowsQuery, respond};
use super::views::List;
use crate::error::{Code, Error, Result};
use crate::graph::Summary;
use crate::params::JobParams;
use crate::parse;
use crate::ranking::{OutputFormat, RankingOutput, Selection};
use crate::service::ids::GraphId;
use crate::service::store::LeaderboardRecord;

/// How long a request tries for the rows of a ranking that keeps being replaced before they are read.
const READ_TIMEOUT: Duration = Duration::from_secs(30);

/// A ranking that follows its graph.
#[derive(Serialize, ToSchema)]
#[schema(as = Leaderboard)]
pub(super) struct LeaderboardView {
    #[schema(example = "top")]
    name: String,
    /// The parameters that apply, with their defaults for the graph as it is now: itself a valid request.
    #[schema(value_type = JobParams)]
    params: Box<RawValue>,
    /// The version that its newest ranking is of; null until it has one.
    #[schema(required)]
    graph_version: Option<u64>,
    /// Why the newest run failed, if it did.
    #[schema(required)]
    error: Option<Problem>,
}

impl LeaderboardView {
    fn of(board: &LeaderboardRecord, graph: &Summary) -> Result<Self> {
        let (params, graph_version) = (board.params_for(graph)?, board.versions().0);
        Ok(Self { name: board.name.clone(), params, graph_version, error: problem(board) })
    }
}

fn problem(board: &LeaderboardRecord) -> Option<Problem> {
    board.failed.clone().map(|(_, fault)| fault.into())
}

/// The query of a new leaderboard, which takes nothing.
pub(super) struct NewLeaderboardQuery;

impl FromQuery for NewLeaderboardQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        refuse_job_parameters(given).map(|()| Self)
    }
}

/// Keep a ranking current.
///
/// The body is job parameters, or empty. The graph is ranked with them now, and again after every append, trim and
/// replace. Other parameters under the same name start afresh; the same ones only try a failed run again.
#[utoipa::path(put, path = "/v1/graphs/{id}/leaderboards/{name}", tag = "leaderboards", operation_id = "put_leaderboard",
    params(GraphPath, LeaderboardPath),
    request_body(content = JobParams, description = "Job parameters, without `window` or `goal`.", content_type = "application/json"),
    responses((status = 201, description = "Created.", body = LeaderboardView), (status = 200, description = "Replaced.", body = LeaderboardView)))]
pub(super) async fn put(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    _: Query<NewLeaderboardQuery>,
    params: JobParams,
) -> Result<Response> {
    let status =
        if app.put_leaderboard(&graph, &name, params).await? { StatusCode::CREATED } else { StatusCode::OK };
    let (board, summary) =
        (app.store.leaderboard(&graph, &name).await?, app.store.graph(&graph).await?.version.summary);
    let location = [(LOCATION, format!("{}/v1/graphs/{graph}/leaderboards/{name}", app.config.base_path))];
    Ok((status, location, Json(LeaderboardView::of(&board, &summary)?)).into_response())
}

/// List a graph's leaderboards.
///
/// The most recently put comes first.
#[utoipa::path(get, path = "/v1/graphs/{id}/leaderboards", tag = "leaderboards", operation_id = "list_leaderboards", params(GraphPath, Paging),
    responses((status = 200, description = "A page of leaderboards.", body = inline(List<LeaderboardView>))))]
pub(super) async fn list(
    State(app): State<App>,
    graph: GraphId,
    Query(paging): Query<Paging>,
) -> Result<Json<List<LeaderboardView>>> {
    let summary = app.store.graph(&graph).await?.version.summary;
    let page = app.store.catalog.leaderboards(&graph, paging.after.as_deref(), paging.limit).await?;
    let List { items, next, damaged } = List::of(page, |board| LeaderboardView::of(&board, &summary));
    Ok(Json(List { items: items.into_iter().collect::<Result<_>>()?, next, damaged }))
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct VersionQuery {
    /// The ranking must be of this version of the graph, or of a later one.
    #[param(required = false, minimum = 0)]
    version: u64,
    /// Waits for such a ranking, for at most this many seconds.
    #[param(value_type = Option<f64>, minimum = 0, maximum = 300, example = 30)]
    wait: Duration,
}

impl FromQuery for (VersionQuery, RowsQuery) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let version =
            given.take("version", |name, text| parse::count(name, text, 0..=u64::MAX))?.unwrap_or(0);
        Ok((VersionQuery { version, wait: Wait::from_query(given)?.wait }, RowsQuery::from_query(given)?))
    }
}

/// Read a leaderboard.
///
/// Its newest ranking. It answers 409 while it has none, or none of `version` or later.
#[utoipa::path(get, path = "/v1/graphs/{id}/leaderboards/{name}", tag = "leaderboards", operation_id = "get_leaderboard",
    params(GraphPath, LeaderboardPath, VersionQuery, RowsQuery),
    responses((status = 200, description = "The ranking, with `error`.", content((RankingOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn get(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    Query((VersionQuery { version, wait }, rows)): Query<(VersionQuery, RowsQuery)>,
    headers: HeaderMap,
) -> Result<Response> {
    let ((selection, format), deadline) = (rows.into_parts(&headers), Instant::now() + wait);
    while Instant::now() < deadline + READ_TIMEOUT {
        let board = app.wait_for_leaderboard(&graph, &name, version, deadline - Instant::now()).await?;
        if let Some((output, rows)) = ranking_of(&app, &board, selection.clone()).await? {
            return respond(output, rows, format).await;
        }
    }
    let detail =
        "The leaderboard changes faster than its rows can be read here. Try again, or ask for the first ten.";
    Err(Error::new(Code::Unavailable, detail))
}

/// It has no rows if its first run has failed. `None` before that, and if a newer ranking has just replaced it.
async fn ranking_of(
    app: &App,
    board: &LeaderboardRecord,
    selection: Selection,
) -> Result<Option<(RankingOutput, RankingRows)>> {
    let (output, rows) = match &board.ranked {
        Some(run) => match stored_rows(app, run, selection).await {
            Err(_) if app.store.catalog.job(&run.id).await?.is_none() => return Ok(None),
            found => found?,
        },
        None if board.failed.is_some() => {
            (RankingOutput::new(board.params.to_given_json()?, 0, &selection), Box::new([].into_iter()) as _)
        }
        None => return Ok(None),
    };
    let error = to_raw_value(&problem(board)).map_err(Error::internal)?;
    Ok(Some((RankingOutput { job: None, error: Some(error), ..output }, rows)))
}

impl FromQuery for (EventsQuery, RowsQuery) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        Ok((EventsQuery::from_query(given)?, RowsQuery::from_query(given)?))
    }
}

/// Follow a leaderboard.
///
/// Server-sent events, each with a ranking in JSON as its data: now, and after each run, until it is deleted.
#[utoipa::path(get, path = "/v1/graphs/{id}/leaderboards/{name}/events", tag = "leaderboards", operation_id = "follow_leaderboard",
    params(GraphPath, LeaderboardPath, RowsQuery, EventsQuery),
    responses((status = 200, description = "An event for the newest ranking, whenever there is one.", content_type = "text/event-stream")))]
pub(super) async fn events(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    Query((_, rows)): Query<(EventsQuery, RowsQuery)>,
) -> Result<Response> {
    let (selection, OutputFormat::Json) = rows.into_parts(&HeaderMap::new()) else {
        return Err(Error::invalid_parameter("format", "Events are JSON. Leave format out."));
    };
    // Nodes come and go in a feed, and an `EventSource` gives up for good on an error.
    let selection = Selection { skips_unknown_nodes: true, ..selection };
    let board = app.store.leaderboard(&graph, &name).await?;
    if selection.is_filtered() {
        // An unknown attribute gets its error now, while there is still a status to give.
        ranking_of(&app, &board, selection.clone()).await?;
    }
    let events = app.clone().follow_leaderboard(graph, name).filter_map(move |board| {
        let (app, selection) = (app.clone(), selection.clone());
        async move { event(&app, &board, selection).await.transpose() }
    });
    Ok(event_stream(events))
}

async fn event(app: &App, board: &LeaderboardRecord, selection: Selection) -> Result<Option<ServerEvent>> {
    let Some((output, rows)) = ranking_of(app, board, selection).await? else { return Ok(None) };
    Ok(Some(ServerEvent { data: respond(output, rows, OutputFormat::Json).await?.into_body(), id: None }))
}

/// Delete a leaderboard.
///
/// A run that is under way stops.
#[utoipa::path(delete, path = "/v1/graphs/{id}/leaderboards/{name}", tag = "leaderboards", operation_id = "delete_leaderboard",
    params(GraphPath, LeaderboardPath), responses((status = 204, description = "Deleted.")))]
pub(super) async fn delete(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    _: Query<()>,
) -> Result<StatusCode> {
    app.store.clone().delete_leaderboard(graph, name).await?;
    Ok(StatusCode::NO_CONTENT)
}

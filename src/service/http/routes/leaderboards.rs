//! Rankings that the service keeps current.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::header::LOCATION;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use tokio::time::Instant;
use utoipa::{IntoParams, ToSchema};

use crate::error::{Code, Error, Result};
use crate::graph::Summary;
use crate::params::JobParams;
use crate::ranking::{OutputFormat, RankingOutput, Selection};
use crate::service::app::App;
use crate::service::http::wire::{
    EventsQuery, LeaderboardName, List, NoQuery, Paging, ParamsInBody, Problem, Queries, Query, RowsQuery,
    ServerEvent, Wait, event_stream, respond,
};
use crate::service::ids::GraphId;
use crate::service::records::LeaderboardRecord;
use crate::service::results::RankingRows;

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
    /// Why the newest refresh failed, if it did.
    #[schema(required)]
    error: Option<Problem>,
}

impl LeaderboardView {
    fn of(board: &LeaderboardRecord, graph: &Summary) -> Result<Self> {
        let params = board.params_for(graph)?;
        let graph_version = board.versions().0;
        Ok(Self { name: board.name.clone(), params, graph_version, error: problem(board) })
    }
}

fn problem(board: &LeaderboardRecord) -> Option<Problem> {
    board.failed.clone().map(|(_, fault)| fault.into())
}

/// Keep a ranking current.
///
/// The body is job parameters, or empty. The graph is ranked with them now, and again after every append, trim and
/// replace. Other parameters under the same name start afresh; the same ones only try a failed refresh again.
#[utoipa::path(put, path = "/v1/graphs/{id}/leaderboards/{name}", tag = "leaderboards", operation_id = "put_leaderboard",
    request_body(content = JobParams, description = "Job parameters, without `window` or `goal`.", content_type = "application/json"),
    responses((status = 201, description = "Created.", body = LeaderboardView), (status = 200, description = "Replaced.", body = LeaderboardView)))]
pub(super) async fn put(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    _: Query<ParamsInBody>,
    params: JobParams,
) -> Result<Response> {
    let status = if app.leaderboards.put(graph.clone(), name.clone(), params).await? {
        StatusCode::CREATED
    } else {
        StatusCode::OK
    };
    let board = app.leaderboards.get(&graph, &name).await?;
    let summary = app.graphs.get(&graph).await?.version.summary;
    let location = [(LOCATION, format!("{}/v1/graphs/{graph}/leaderboards/{name}", app.config.base_path))];
    Ok((status, location, Json(LeaderboardView::of(&board, &summary)?)).into_response())
}

/// List a graph's leaderboards.
///
/// The most recently put comes first.
#[utoipa::path(get, path = "/v1/graphs/{id}/leaderboards", tag = "leaderboards", operation_id = "list_leaderboards", params(Paging),
    responses((status = 200, description = "A page of leaderboards.", body = inline(List<LeaderboardView>))))]
pub(super) async fn list(
    State(app): State<App>,
    graph: GraphId,
    Query(paging): Query<Paging>,
) -> Result<Json<List<LeaderboardView>>> {
    let summary = app.graphs.get(&graph).await?.version.summary;
    let page = app.leaderboards.list(&graph, paging.after()?, paging.limit).await?;
    let List { items, next, damaged } = List::of(page, |board| LeaderboardView::of(&board, &summary));
    Ok(Json(List { items: items.into_iter().collect::<Result<_>>()?, next, damaged }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct VersionQuery {
    /// The ranking must be of this version of the graph, or of a later one.
    #[param(required = false, minimum = 0)]
    #[serde(default)]
    version: u64,
}

/// Read a leaderboard.
///
/// Its newest ranking. It answers 409 while it has none, or none of `version` or later.
#[utoipa::path(get, path = "/v1/graphs/{id}/leaderboards/{name}", tag = "leaderboards", operation_id = "get_leaderboard",
    params(VersionQuery, Wait, RowsQuery),
    responses((status = 200, description = "The ranking, with `error`.", content((RankingOutput = "application/json"), (String = "text/csv")))))]
pub(super) async fn get(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    Queries((VersionQuery { version }, wait, rows)): Queries<(VersionQuery, Wait, RowsQuery)>,
    headers: HeaderMap,
) -> Result<Response> {
    let (selection, format) = rows.into_parts(&headers)?;
    let deadline = Instant::now() + wait.timeout();
    while Instant::now() < deadline + READ_TIMEOUT {
        let board = app.leaderboards.wait(&graph, &name, version, deadline).await?;
        if let Some((output, rows)) = ranking_of(&app, &board, selection.clone()).await? {
            return respond(output, rows, format).await;
        }
    }
    let detail =
        "The leaderboard changes faster than its rows can be read here. Try again, or ask for the first ten.";
    Err(Error::new(Code::Unavailable, detail))
}

/// A leaderboard's rows with its error. `None` if it has no rows to give just now.
async fn ranking_of(
    app: &App,
    board: &LeaderboardRecord,
    selection: Selection,
) -> Result<Option<(RankingOutput, RankingRows)>> {
    let error = Some(to_raw_value(&problem(board)).map_err(Error::internal)?);
    Ok(app
        .leaderboards
        .rows(board, selection)
        .await?
        .map(|(output, rows)| (RankingOutput { error, ..output }, rows)))
}

/// Follow a leaderboard.
///
/// Server-sent events, each with a ranking in JSON as its data: now, and after each refresh, until it is deleted.
#[utoipa::path(get, path = "/v1/graphs/{id}/leaderboards/{name}/events", tag = "leaderboards", operation_id = "follow_leaderboard",
    params(RowsQuery, EventsQuery),
    responses((status = 200, description = "An event for the newest ranking, whenever there is one.", content_type = "text/event-stream")))]
pub(super) async fn events(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    Queries((_, rows)): Queries<(EventsQuery, RowsQuery)>,
) -> Result<Response> {
    let (selection, OutputFormat::Json) = rows.into_parts(&HeaderMap::new())? else {
        return Err(Error::invalid_parameter("format", "Events are JSON. Leave format out."));
    };
    // Nodes come and go in a feed, and an `EventSource` gives up for good on an error.
    let selection = Selection { skips_unknown_nodes: true, ..selection };
    let board = app.leaderboards.get(&graph, &name).await?;
    if selection.is_filtered() {
        // An unknown attribute gets its error now, while there is still a status to give.
        ranking_of(&app, &board, selection.clone()).await?;
    }
    let events = app.leaderboards.follow(graph, name).filter_map(move |board| {
        let app = app.clone();
        let selection = selection.clone();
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
/// A refresh that is under way stops.
#[utoipa::path(delete, path = "/v1/graphs/{id}/leaderboards/{name}", tag = "leaderboards", operation_id = "delete_leaderboard",
    responses((status = 204, description = "Deleted.")))]
pub(super) async fn delete(
    State(app): State<App>,
    graph: GraphId,
    LeaderboardName(name): LeaderboardName,
    _: Query<NoQuery>,
) -> Result<StatusCode> {
    app.leaderboards.delete(graph, name).await?;
    Ok(StatusCode::NO_CONTENT)
}

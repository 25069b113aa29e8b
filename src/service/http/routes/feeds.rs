//! A graph that changes: appending edges, trimming old ones, and following its versions.

use axum::Json;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::error::Result;
use crate::service::app::App;
use crate::service::http::wire::{
    EventsQuery, GraphView, IfMatch, Queries, Query, ServerEvent, UncheckedId, UploadOptions, event_stream,
    located, receive_batch, tagged,
};
use crate::service::ids::{GraphId, not_found};
use crate::service::records::Precondition;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct AppendQuery {
    /// Whether a graph that does not exist is created from these edges.
    #[param(required = false, default = false)]
    create: bool,
}

/// Add edges to a graph, in any time order and any format.
///
/// All are added or none. With `If-Match`, a retry cannot add them twice. An empty JSON list changes nothing.
#[utoipa::path(post, path = "/v1/graphs/{id}/edges", tag = "graphs", operation_id = "append_edges",
    params(UploadOptions, IfMatch, AppendQuery),
    responses((status = 200, description = "The graph. It has version 0 if an empty list left it uncreated.", body = GraphView),
        (status = 201, description = "With `create`: the new graph.", body = GraphView)))]
pub(super) async fn append(
    State(app): State<App>,
    UncheckedId(id): UncheckedId,
    Queries((AppendQuery { create }, options)): Queries<(AppendQuery, UploadOptions)>,
    condition: Precondition,
    request: Request,
) -> Result<Response> {
    let id =
        GraphId::parse("id", &id).map_err(|error| if create { error } else { not_found("graph", &id) })?;
    let base = if create { app.graphs.find(&id).await? } else { Some(app.graphs.get(&id).await?) };
    condition.check(base.as_ref().map(|base| &base.etag))?;
    Ok(match (receive_batch(&app, request, options, base.clone()).await?, base) {
        (Some(upload), Some(base)) => tagged(app.feeds.append(base, upload, condition).await?),
        (Some(upload), None) => match app.feeds.create_or_append(id, upload, condition).await? {
            (graph, true) => located(&app, graph, StatusCode::CREATED),
            (graph, false) => tagged(graph),
        },
        (None, Some(base)) => tagged(base),
        (None, None) => Json(GraphView::uncreated(id)).into_response(),
    })
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TrimQuery {
    /// The edges that leave earlier than this number or date are dropped. To drop all, delete the graph.
    #[param(example = "2")]
    before: String,
}

/// Drop a graph's oldest edges.
///
/// The nodes that then have none go too. To earlier jobs it is a replace.
#[utoipa::path(delete, path = "/v1/graphs/{id}/edges", tag = "graphs", operation_id = "trim_edges", params(TrimQuery, IfMatch),
    responses((status = 200, description = "The graph, with its version raised.", body = GraphView)))]
pub(super) async fn trim(
    State(app): State<App>,
    id: GraphId,
    Query(TrimQuery { before }): Query<TrimQuery>,
    condition: Precondition,
) -> Result<Response> {
    Ok(tagged(app.feeds.trim(id, before, condition).await?))
}

/// Follow a graph.
///
/// Server-sent events, each with the graph as its data: now, and as it changes, until it is deleted.
#[utoipa::path(get, path = "/v1/graphs/{id}/events", tag = "graphs", operation_id = "follow_graph", params(EventsQuery),
    responses((status = 200, description = "An event for the newest version, whenever there is one.", content_type = "text/event-stream")))]
pub(super) async fn events(State(app): State<App>, id: GraphId, _: Query<EventsQuery>) -> Result<Response> {
    app.graphs.get(&id).await?;
    Ok(event_stream(app.graphs.follow(id).map(|graph| ServerEvent::of(&GraphView::from(graph)))))
}

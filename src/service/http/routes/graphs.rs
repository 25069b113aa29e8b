//! Storing, reading, renaming and deleting graphs.

use axum::Json;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::Response;

use crate::error::Result;
use crate::service::app::App;
use crate::service::http::wire::{
    GraphChanges, GraphView, IfMatch, IfNoneMatch, List, NoQuery, Paging, Query, UploadOptions, located,
    receive, tagged,
};
use crate::service::ids::GraphId;
use crate::service::records::Precondition;

/// Store a graph under a generated id.
///
/// The file is read as it streams in. If a row is bad, nothing is stored.
#[utoipa::path(post, path = "/v1/graphs", tag = "graphs", operation_id = "create_graph", params(UploadOptions),
    responses((status = 201, description = "The graph.", body = GraphView,
        headers(("Location" = String, description = "Its URL."), ("ETag" = String, description = "For `If-Match`.")))))]
pub(super) async fn create(
    state: State<App>,
    options: Query<UploadOptions>,
    request: Request,
) -> Result<Response> {
    put(state, GraphId::generate(), options, Precondition::default(), request).await
}

/// Store a graph under this id, or replace the one that is there.
///
/// Earlier jobs keep their rankings, and queued ones still rank the graph that they were queued on.
#[utoipa::path(put, path = "/v1/graphs/{id}", tag = "graphs", operation_id = "put_graph", params(UploadOptions, IfMatch, IfNoneMatch),
    responses((status = 201, description = "Created.", body = GraphView), (status = 200, description = "Replaced.", body = GraphView)))]
pub(super) async fn put(
    State(app): State<App>,
    id: GraphId,
    Query(options): Query<UploadOptions>,
    condition: Precondition,
    request: Request,
) -> Result<Response> {
    // Checked again at the commit; this spares the client an upload in vain.
    app.graphs.check(&id, &condition).await?;
    let upload = receive(&app, request, options).await?;
    let (graph, replaced) = app.graphs.put(id, upload, condition).await?;
    Ok(located(&app, graph, if replaced { StatusCode::OK } else { StatusCode::CREATED }))
}

/// List graphs.
///
/// The most recently uploaded or replaced comes first.
#[utoipa::path(get, path = "/v1/graphs", tag = "graphs", operation_id = "list_graphs", params(Paging),
    responses((status = 200, description = "A page of graphs.", body = inline(List<GraphView>))))]
pub(super) async fn list(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<List<GraphView>>> {
    let page = app.graphs.list(paging.after()?, paging.limit).await?;
    Ok(Json(List::of(page, GraphView::from)))
}

/// Describe a graph.
///
/// Its size, its times, and how its file was read.
#[utoipa::path(get, path = "/v1/graphs/{id}", tag = "graphs", operation_id = "get_graph",
    responses((status = 200, description = "The graph.", body = GraphView,
        headers(("ETag" = String, description = "Changes with every write, and is never used twice.")))))]
pub(super) async fn get(State(app): State<App>, id: GraphId, _: Query<NoQuery>) -> Result<Response> {
    Ok(tagged(app.graphs.get(&id).await?))
}

/// Rename a graph.
///
/// Its version stays, and its `ETag` changes.
#[utoipa::path(patch, path = "/v1/graphs/{id}", tag = "graphs", operation_id = "rename_graph", params(IfMatch),
    request_body(content = GraphChanges, content_type = "application/json"),
    responses((status = 200, description = "The graph.", body = GraphView)))]
pub(super) async fn rename(
    State(app): State<App>,
    id: GraphId,
    _: Query<NoQuery>,
    condition: Precondition,
    changes: GraphChanges,
) -> Result<Response> {
    Ok(tagged(app.graphs.rename(id, changes.name, condition).await?))
}

/// Delete a graph.
///
/// Its leaderboards and jobs are canceled and removed.
#[utoipa::path(delete, path = "/v1/graphs/{id}", tag = "graphs", operation_id = "delete_graph", params(IfMatch),
    responses((status = 204, description = "Deleted.")))]
pub(super) async fn delete(
    State(app): State<App>,
    id: GraphId,
    _: Query<NoQuery>,
    condition: Precondition,
) -> Result<StatusCode> {
    app.graphs.delete(id, condition).await?;
    Ok(StatusCode::NO_CONTENT)
}

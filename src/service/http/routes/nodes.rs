//! Node attributes from a table of their own.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::response::Response;

use crate::error::Result;
use crate::graph::{Clock, Edges, Summary, TemporalGraph, join_nodes_memory};
use crate::ingest::{self, Limits, NodeTable, NodeTableOptions, ParsedFile};
use crate::service::app::App;
use crate::service::graphs::Upload;
use crate::service::http::wire::{GraphView, IfMatch, Query, read_whole, tagged};
use crate::service::ids::GraphId;
use crate::service::records::Precondition;

/// Give the nodes attributes.
///
/// The body is a table in any input format, with a label in each row and text beside it. It replaces the
/// attributes of its names. Labels with no edge are kept for later appends, and not ranked.
#[utoipa::path(put, path = "/v1/graphs/{id}/nodes", tag = "graphs", operation_id = "put_nodes", params(NodeTableOptions, IfMatch),
    responses((status = 200, description = "The graph, with its version raised.", body = GraphView)))]
pub(super) async fn put(
    State(app): State<App>,
    id: GraphId,
    Query(options): Query<NodeTableOptions>,
    condition: Precondition,
    request: Request,
) -> Result<Response> {
    let base = app.graphs.get(&id).await?;
    condition.check(Some(&base.etag))?;
    let summary = base.version.summary;
    let (read_nodes, _) = app.loader.node_reader(&base.version).await?;
    let upload = read_whole(&app, request, move |body, limits| {
        // The graph's nodes count as part of the upload. Reserved apart, they could be what it waits for.
        let reserve = |bytes: u64| (limits.reserve)(bytes.saturating_add(summary.node_bytes()));
        reserve(join_nodes_memory(&summary))?;
        let nodes = read_nodes()?;
        let limits = Limits { reserve: &reserve, ..*limits };
        let table = ingest::read_node_table(body, &options, &nodes.labels, &limits)?;
        Ok(as_append(table, &summary))
    });
    let upload = Upload { name: None, ..upload.await? };
    Ok(tagged(app.feeds.append(base, upload, condition).await?))
}

/// A table of nodes is stored as an append that has no edges.
fn as_append(NodeTable { attributes, warnings }: NodeTable, base: &Summary) -> ParsedFile {
    let mut edges = Edges::default();
    edges.optional.include(base.columns);
    let graph = TemporalGraph {
        labels: Arc::default(),
        attributes: Arc::new(attributes),
        edges,
        clock: Clock { decimals: 0, unit: base.unit },
        directed: base.directed,
    };
    ParsedFile { graph, read_as: Default::default(), warnings, unread_keys: Default::default() }
}

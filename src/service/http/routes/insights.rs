//! What lies behind a ranking: statistics, explanations, walks, groups, the network of top nodes, and timelines.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::error::Result;
use crate::insights::explanation::Explanation;
use crate::insights::groups::Groups;
use crate::insights::network::Network;
use crate::insights::stats::Stats;
use crate::insights::timeline::Timeline;
use crate::insights::walks::DrawnWalks;
use crate::params::JobParams;
use crate::service::app::App;
use crate::service::http::wire::{Queries, Query, RowCount, TimesQuery, lazy_json, row_count};
use crate::service::ids::{GraphId, JobId};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct StatsQuery {
    /// The transition time of every edge. Default: the edges' own, else one tick.
    delta: Option<String>,
    /// The most spans in `activity`.
    #[param(required = false, minimum = 1, maximum = 10000, default = 100)]
    buckets: u32,
}

/// Measure a graph.
///
/// The size of its line graph, counted without building it, and its activity over time.
#[utoipa::path(get, path = "/v1/graphs/{id}/stats", tag = "graphs", operation_id = "get_stats", params(StatsQuery),
    responses((status = 200, description = "The figures.", body = Stats)))]
pub(super) async fn stats(
    State(app): State<App>,
    id: GraphId,
    Query(query): Query<StatsQuery>,
) -> Result<Json<Stats>> {
    let params = JobParams::from_pairs(query.delta.as_deref().map(|delta| ("delta", delta)).as_slice())?;
    let version = app.graphs.get(&id).await?.version;
    Ok(Json(app.insights.stats(&version, &params, query.buckets).await?))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TopQuery {
    /// How many nodes, or `all`. Default: 10.
    #[param(value_type = Option<RowCount>, inline)]
    k: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ExplanationQuery {
    /// The node's label.
    node: String,
    /// The job's stretch of time is cut into at most this many spans for `times`.
    #[param(required = false, minimum = 1, maximum = 10000, default = 50)]
    buckets: u32,
}

/// Explain a node's score.
///
/// For `temporal_walk` jobs: where its walks come from, where they go, when, and how many go straight back.
/// After the graph has been replaced this answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/explanation", tag = "insights", operation_id = "explain", params(ExplanationQuery, TopQuery),
    responses((status = 200, description = "The score, split three ways.", body = Explanation)))]
pub(super) async fn explanation(
    State(app): State<App>,
    id: JobId,
    Queries((query, top)): Queries<(ExplanationQuery, TopQuery)>,
) -> Result<Response> {
    let k = row_count(top.k, &[])?;
    let job = app.jobs.read(&id).await?;
    lazy_json(app.insights.explain(&job, query.node, k, query.buckets).await?).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct WalksQuery {
    /// The node's label.
    node: String,
    /// How many walks.
    #[param(required = false, minimum = 1, maximum = 10000, default = 5)]
    k: u32,
    /// The same seed draws the same walks.
    #[param(required = false, minimum = 0, default = 0)]
    seed: u64,
}

/// Draw walks through a node.
///
/// For `temporal_walk` jobs: each walk is drawn in proportion to its part in the node's score.
/// After the graph has been replaced this answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/walks", tag = "insights", operation_id = "draw_walks", params(WalksQuery, TimesQuery),
    responses((status = 200, description = "The walks.", body = DrawnWalks)))]
pub(super) async fn walks(
    State(app): State<App>,
    id: JobId,
    Queries((query, times)): Queries<(WalksQuery, TimesQuery)>,
) -> Result<Response> {
    let job = app.jobs.read(&id).await?;
    lazy_json(app.insights.walks(&job, query.node, query.k, query.seed, &times.notation()?).await?).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct GroupsQuery {
    /// The name of an attribute.
    by: String,
    /// Only this many groups, those with the largest shares. Default: all.
    #[param(minimum = 1)]
    k: Option<usize>,
}

/// Add a job's scores up by an attribute.
///
/// Nodes have the attributes of the job's own version of the graph.
#[utoipa::path(get, path = "/v1/jobs/{id}/groups", tag = "insights", operation_id = "get_groups", params(GroupsQuery),
    responses((status = 200, description = "A group for each value.", body = Groups)))]
pub(super) async fn groups(
    State(app): State<App>,
    id: JobId,
    Query(query): Query<GroupsQuery>,
) -> Result<Response> {
    let job = app.jobs.read(&id).await?;
    lazy_json(app.insights.groups(&job, query.by, query.k.unwrap_or(usize::MAX)).await?).await
}

/// Read the network of the top nodes.
///
/// After the graph has been replaced this answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/network", tag = "insights", operation_id = "get_network", params(TopQuery),
    responses((status = 200, description = "The nodes and their links.", body = Network)))]
pub(super) async fn network(
    State(app): State<App>,
    id: JobId,
    Query(top): Query<TopQuery>,
) -> Result<Response> {
    let k = row_count(top.k, &[])?;
    let job = app.jobs.read(&id).await?;
    lazy_json(app.insights.network(&job, k).await?).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TimelineQuery {
    /// Only this node, where it is among those kept. It may be repeated.
    #[param(required = false)]
    node: Vec<String>,
}

/// Read a job's rolling windows.
///
/// For jobs with `window`. Each window holds only its top `keep` nodes.
#[utoipa::path(get, path = "/v1/jobs/{id}/timeline", tag = "insights", operation_id = "get_timeline",
    params(TopQuery, TimelineQuery, TimesQuery),
    responses((status = 200, description = "The windows, in order of time.", body = Timeline)))]
pub(super) async fn timeline(
    State(app): State<App>,
    id: JobId,
    Queries((top, query, times)): Queries<(TopQuery, TimelineQuery, TimesQuery)>,
) -> Result<Response> {
    let k = row_count(top.k, &query.node)?;
    let job = app.jobs.read(&id).await?;
    lazy_json(app.insights.timeline(&job, query.node, k, &times.notation()?).await?).await
}

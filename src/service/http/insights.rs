//! What lies behind a ranking: statistics, explanations, walks, groups, the network of top nodes, and timelines.

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use utoipa::IntoParams;

use super::App;
use super::openapi::{GraphPath, JobPath, RowCount};
use super::query::{FromQuery, Query, QueryPairs};
use super::rows::lazy_json;
use crate::error::Result;
use crate::insights::TimeNotation;
use crate::insights::explanation::Explanation;
use crate::insights::groups::Groups;
use crate::insights::network::Network;
use crate::insights::stats::Stats;
use crate::insights::timeline::Timeline;
use crate::insights::walks::DrawnWalks;
use crate::params::JobParams;
use crate::parse;
use crate::ranking::parse_k;
use crate::service::ids::{GraphId, JobId};

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TimesQuery {
    /// `number` for times in the graph's unit, or `iso` for ISO 8601 dates, which needs a graph with a unit.
    #[param(value_type = Option<String>, pattern = "^(number|iso)$", default = "number")]
    times: Option<String>,
    /// With `times=iso`: a zone such as `Europe/Berlin`, or an offset such as `-05:00`. Default: UTC.
    time_zone: Option<String>,
}

impl FromQuery for TimesQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        Ok(Self { times: given.text("times")?, time_zone: given.text("time_zone")? })
    }
}

impl TimesQuery {
    pub fn notation(&self) -> Result<TimeNotation> {
        TimeNotation::parse(self.times.as_deref(), self.time_zone.as_deref())
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct StatsQuery {
    /// The transition time of every edge. Default: the edges' own, else one tick.
    #[param(value_type = Option<String>)]
    delta: JobParams,
    /// The most spans in `activity`.
    #[param(required = false, minimum = 1, maximum = 10000, default = 100)]
    buckets: u32,
}

impl FromQuery for StatsQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let mut delta = JobParams::default();
        given.take("delta", |name, value| delta.set(name, value))?;
        Ok(Self { delta, buckets: given.count("buckets", 1..=10_000)?.unwrap_or(100) })
    }
}

/// Measure a graph.
///
/// The size of its line graph, counted without building it, and its activity over time.
#[utoipa::path(get, path = "/v1/graphs/{id}/stats", tag = "graphs", operation_id = "get_stats", params(GraphPath, StatsQuery),
    responses((status = 200, description = "The figures.", body = Stats)))]
pub(super) async fn stats(
    State(app): State<App>,
    id: GraphId,
    Query(query): Query<StatsQuery>,
) -> Result<Json<Stats>> {
    Ok(Json(app.stats(&id, &query.delta, query.buckets).await?))
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TopQuery {
    /// How many nodes, or `all`. Default: 10.
    #[param(value_type = Option<RowCount>, inline)]
    k: usize,
}

impl FromQuery for TopQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        Ok(Self { k: given.take("k", parse_k)?.unwrap_or(10) })
    }
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ExplanationQuery {
    /// The node's label.
    node: String,
    /// The job's stretch of time is cut into at most this many spans for `times`.
    #[param(required = false, minimum = 1, maximum = 10000, default = 50)]
    buckets: u32,
}

impl FromQuery for (ExplanationQuery, TopQuery) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let node = given.required("node", "Name the node to explain: ?node=LABEL.")?;
        let buckets = given.count("buckets", 1..=10_000)?.unwrap_or(50);
        Ok((ExplanationQuery { node, buckets }, TopQuery::from_query(given)?))
    }
}

/// Explain a node's score.
///
/// For `temporal_walk` jobs: where its walks come from, where they go, when, and how many go straight back.
/// After the graph has been replaced this answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/explanation", tag = "insights", operation_id = "explain", params(JobPath, ExplanationQuery, TopQuery),
    responses((status = 200, description = "The score, split three ways.", body = Explanation)))]
pub(super) async fn explanation(
    State(app): State<App>,
    id: JobId,
    Query((query, top)): Query<(ExplanationQuery, TopQuery)>,
) -> Result<Response> {
    lazy_json(app.explain(&id, query.node, top.k, query.buckets).await?).await
}

#[derive(IntoParams)]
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

impl FromQuery for (WalksQuery, TimesQuery) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let walks = WalksQuery {
            node: given.required("node", "Name the node that the walks pass: ?node=LABEL.")?,
            k: given.count("k", 1..=10_000)?.unwrap_or(5),
            seed: given.take("seed", |name, text| parse::count(name, text, 0..=u64::MAX))?.unwrap_or(0),
        };
        Ok((walks, TimesQuery::from_query(given)?))
    }
}

/// Draw walks through a node.
///
/// For `temporal_walk` jobs: each walk is drawn in proportion to its part in the node's score.
/// After the graph has been replaced this answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/walks", tag = "insights", operation_id = "draw_walks", params(JobPath, WalksQuery, TimesQuery),
    responses((status = 200, description = "The walks.", body = DrawnWalks)))]
pub(super) async fn walks(
    State(app): State<App>,
    id: JobId,
    Query((query, times)): Query<(WalksQuery, TimesQuery)>,
) -> Result<Response> {
    lazy_json(app.walks(&id, query.node, query.k, query.seed, &times.notation()?).await?).await
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct GroupsQuery {
    /// The name of an attribute.
    by: String,
    /// Only this many groups, those with the largest shares. Default: all.
    #[param(minimum = 1)]
    k: Option<u32>,
}

impl FromQuery for GroupsQuery {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        Ok(Self {
            by: given.required("by", "Name the attribute to group by: ?by=NAME.")?,
            k: given.count("k", 1..=u32::MAX)?,
        })
    }
}

/// Add a job's scores up by an attribute.
///
/// Nodes have the attributes of the job's own version of the graph.
#[utoipa::path(get, path = "/v1/jobs/{id}/groups", tag = "insights", operation_id = "get_groups", params(JobPath, GroupsQuery),
    responses((status = 200, description = "A group for each value.", body = Groups)))]
pub(super) async fn groups(
    State(app): State<App>,
    id: JobId,
    Query(query): Query<GroupsQuery>,
) -> Result<Response> {
    lazy_json(app.groups(&id, query.by, query.k.map_or(usize::MAX, |k| k as usize)).await?).await
}

/// Read the network of the top nodes.
///
/// After the graph has been replaced this answers 409.
#[utoipa::path(get, path = "/v1/jobs/{id}/network", tag = "insights", operation_id = "get_network", params(JobPath, TopQuery),
    responses((status = 200, description = "The nodes and their links.", body = Network)))]
pub(super) async fn network(
    State(app): State<App>,
    id: JobId,
    Query(top): Query<TopQuery>,
) -> Result<Response> {
    lazy_json(app.network(&id, top.k).await?).await
}

impl FromQuery for (Vec<String>, TopQuery, TimesQuery) {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let nodes = given.all("node");
        let k = given.take("k", parse_k)?.unwrap_or(nodes.len().max(10));
        Ok((nodes, TopQuery { k }, TimesQuery::from_query(given)?))
    }
}

/// Read a job's rolling windows.
///
/// For jobs with `window`. Each window holds only its top `keep` nodes.
#[utoipa::path(get, path = "/v1/jobs/{id}/timeline", tag = "insights", operation_id = "get_timeline",
    params(JobPath, TopQuery, ("node" = Option<Vec<String>>, Query, description = "Only this node, where it is among those kept. It may be repeated."), TimesQuery),
    responses((status = 200, description = "The windows, in order of time.", body = Timeline)))]
pub(super) async fn timeline(
    State(app): State<App>,
    id: JobId,
    Query((nodes, top, times)): Query<(Vec<String>, TopQuery, TimesQuery)>,
) -> Result<Response> {
    lazy_json(app.timeline(&id, nodes, top.k, &times.notation()?).await?).await
}

//! One file for each resource, and the table of their routes.

mod correlations;
mod edges;
mod feeds;
mod graphs;
mod insights;
mod jobs;
mod leaderboards;
mod nodes;
mod plans;
mod probes;
mod rankings;

use axum::routing::{get, post};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::wire::as_csv;
use crate::service::app::App;

/// Every route of the specification.
pub(super) fn api() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(rankings::rank))
        .routes(routes!(graphs::create, graphs::list))
        .routes(routes!(graphs::put, graphs::get, graphs::rename, graphs::delete))
        .routes(routes!(feeds::append, edges::list, feeds::trim))
        .routes(routes!(feeds::events))
        .routes(routes!(nodes::put))
        .routes(routes!(insights::stats))
        .routes(routes!(jobs::create))
        .routes(routes!(rankings::of_graph))
        .routes(routes!(leaderboards::list))
        .routes(routes!(leaderboards::put, leaderboards::get, leaderboards::delete))
        .routes(routes!(leaderboards::events))
        .routes(routes!(jobs::list))
        .routes(routes!(jobs::get, jobs::delete))
        .routes(routes!(jobs::cancel))
        .routes(routes!(jobs::events))
        .routes(routes!(rankings::of_job))
        .routes(routes!(insights::explanation))
        .routes(routes!(insights::walks))
        .routes(routes!(insights::groups))
        .routes(routes!(insights::network))
        .routes(routes!(insights::timeline))
        .routes(routes!(plans::get))
        .routes(routes!(correlations::get))
        .routes(routes!(probes::health))
        .routes(routes!(probes::ready))
        .routes(routes!(probes::metrics))
        .route("/v1/rank.csv", as_csv(post(rankings::rank)))
        .route("/v1/graphs/{id}/edges.csv", as_csv(get(edges::list)))
        .route("/v1/graphs/{id}/ranking.csv", as_csv(get(rankings::of_graph)))
        .route("/v1/graphs/{id}/leaderboards/{name}/ranking.csv", as_csv(get(leaderboards::get)))
        .route("/v1/jobs/{id}/ranking.csv", as_csv(get(rankings::of_job)))
        .route("/v1/jobs/{id}/plan.csv", as_csv(get(plans::get)))
}

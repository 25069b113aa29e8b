//! The HTTP interface. Handlers translate between requests and the service, and do nothing more.

mod access;
mod chunks;
mod correlations;
mod csv_routes;
mod drain;
mod edges;
mod events;
mod extract;
mod feeds;
mod file_body;
mod graphs;
mod insights;
mod jobs;
mod leaderboards;
mod nodes;
mod observe;
mod openapi;
mod pages;
mod plans;
mod prefix;
mod probes;
mod problem;
mod query;
mod rankings;
mod rows;
mod upload;
mod views;
mod warnings;

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::from_fn_with_state;
use axum::routing::{get, post};
use tower_http::catch_panic::CatchPanicLayer;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use super::Service;
pub(crate) use access::check_address;
use csv_routes::as_csv;
pub(crate) use openapi::openapi_yaml;

type App = Arc<Service>;

/// Every route of the specification.
fn api() -> OpenApiRouter<App> {
    OpenApiRouter::new()
        .routes(routes!(rankings::rank))
        .routes(routes!(graphs::create, graphs::list))
        .routes(routes!(graphs::put, graphs::get, graphs::delete))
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

pub(crate) fn router(app: App) -> Router {
    if app.config.base_path.is_empty() {
        return routes(app);
    }
    // A router's own layers run after it has picked the route, so this one goes around it.
    Router::new()
        .fallback_service(routes(app.clone()))
        .layer(from_fn_with_state(app, prefix::strip_base_path))
}

/// A request passes the layers from the last to the first.
fn routes(app: App) -> Router {
    Router::from(api())
        .route("/", get(pages::dashboard))
        .route("/assets/js/api/declarations.js", get(pages::declarations))
        .route("/assets/{*file}", get(pages::asset))
        .route("/docs", get(pages::docs))
        .route("/docs/", get(pages::docs))
        .route("/docs/{file}", get(pages::docs_asset))
        .route("/openapi.yaml", get(pages::specification))
        .fallback(problem::unknown_route)
        .method_not_allowed_fallback(problem::unknown_method)
        // Handlers bound their own bodies.
        .layer(DefaultBodyLimit::disable())
        .layer(CatchPanicLayer::custom(problem::panicked))
        .layer(from_fn_with_state(app.clone(), access::require_key))
        .layer(access::cors(app.clone()))
        .layer(from_fn_with_state(app.clone(), access::refuse_foreign))
        .layer(from_fn_with_state(app.clone(), drain::drain_unread_body))
        .layer(from_fn_with_state(app.clone(), observe::observe))
        .with_state(app)
}

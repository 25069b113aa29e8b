//! The routes of the API and the pages, inside their middleware.

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::middleware::from_fn_with_state;
use axum::routing::get;
use tower_http::catch_panic::CatchPanicLayer;

use super::middleware::{cors, drain_unread_body, observe, refuse_foreign, require_key, strip_base_path};
use super::pages;
use super::routes::api;
use super::wire::{answer_panic, unknown_method, unknown_route};
use crate::service::app::App;

pub(crate) fn router(app: App) -> Router {
    if app.config.base_path.is_empty() {
        return routes(app);
    }
    // A router's own layers run after it has picked the route, so this one goes around it.
    Router::new().fallback_service(routes(app.clone())).layer(from_fn_with_state(app, strip_base_path))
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
        .fallback(unknown_route)
        .method_not_allowed_fallback(unknown_method)
        // Handlers bound their own bodies.
        .layer(DefaultBodyLimit::disable())
        .layer(CatchPanicLayer::custom(answer_panic))
        .layer(from_fn_with_state(app.clone(), require_key))
        .layer(cors(app.clone()))
        .layer(from_fn_with_state(app.clone(), refuse_foreign))
        .layer(from_fn_with_state(app.clone(), drain_unread_body))
        .layer(from_fn_with_state(app.clone(), observe))
        .with_state(app)
}

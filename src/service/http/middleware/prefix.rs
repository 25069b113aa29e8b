//! `base_path`. A proxy may strip the prefix or pass it on, so requests are taken both ways.

use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};

use crate::service::app::App;

pub(crate) async fn strip_base_path(State(app): State<App>, mut request: Request, next: Next) -> Response {
    let base = &app.config.base_path;
    match request.uri().path_and_query().and_then(|whole| whole.as_str().strip_prefix(base)) {
        Some(rest) if rest.starts_with('/') => {
            if let Ok(uri) = rest.parse() {
                *request.uri_mut() = uri;
            }
        }
        // The dashboard's links are relative.
        Some(rest) if rest.is_empty() || rest.starts_with('?') => {
            return Redirect::temporary(&format!("{base}/{rest}")).into_response();
        }
        _ => {}
    }
    next.run(request).await
}

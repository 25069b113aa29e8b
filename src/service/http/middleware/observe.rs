//! For every request: an id, one line in the log, and the metrics.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::header::X_CONTENT_TYPE_OPTIONS;
use axum::http::{HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;

use crate::service::app::App;

pub(super) const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
/// The status that is logged for a client that disconnected before its answer, as in nginx.
const CLIENT_LEFT: u16 = 499;

/// Logs the request when it is dropped, which also happens when the client disconnects.
struct RequestLog {
    app: App,
    id: String,
    method: &'static str,
    /// Without the query, which could hold anything.
    path: String,
    route: Option<MatchedPath>,
    status: u16,
    start: Instant,
}

impl Drop for RequestLog {
    fn drop(&mut self) {
        let method = self.method;
        let status = self.status;
        let took = self.start.elapsed();
        self.app.metrics.request(
            method,
            self.route.as_ref().map_or("unknown", MatchedPath::as_str),
            status,
            took,
        );
        let ms = took.as_micros() as f64 / 1000.0;
        tracing::info!(request_id = %self.id, %method, path = self.path, status, ms, "request");
    }
}

pub(crate) async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    let methods = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
    let mut entry = RequestLog {
        app,
        id: given_id(&request).unwrap_or_else(|| format!("{:016x}", fastrand::u64(..))),
        method: methods.into_iter().find(|method| request.method() == *method).unwrap_or("OTHER"),
        path: request.uri().path().into(),
        route: request.extensions().get().cloned(),
        status: CLIENT_LEFT,
        start: Instant::now(),
    };
    let mut response =
        next.run(request).instrument(tracing::info_span!("request", request_id = %entry.id)).await;
    entry.status = response.status().as_u16();
    response.headers_mut().extend(HeaderValue::from_str(&entry.id).ok().map(|id| (REQUEST_ID, id)));
    response.headers_mut().insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

/// The id of a client or a proxy, if it is safe to log.
fn given_id(request: &Request) -> Option<String> {
    let id = request.headers().get(REQUEST_ID)?.to_str().ok()?;
    let is_plain = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
    (is_plain && (1..=128).contains(&id.len())).then(|| id.into())
}

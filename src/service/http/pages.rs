//! The dashboard, Swagger UI and the specification, all compiled into the binary.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock, OnceLock};

use axum::extract::State;
use axum::http::Uri;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{Html, IntoResponse, Response};
use utoipa_swagger_ui::Config;

use super::openapi::yaml_under;
use super::wire::no_such_page;
use crate::error::Result;
use crate::params;
use crate::service::app::App;
use crate::service::threads::blocking;

const DASHBOARD_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
    connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
/// Swagger UI sets styles inline.
const DOCS_POLICY: &str =
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

#[derive(rust_embed::Embed)]
#[folder = "web"]
struct Web;

pub(super) async fn dashboard() -> Result<Response> {
    web_file("index.html")
}

pub(super) async fn asset(uri: Uri) -> Result<Response> {
    web_file(uri.path().trim_start_matches("/assets/"))
}

fn web_file(name: &str) -> Result<Response> {
    let file = Web::get(name).ok_or_else(|| no_such_page(name))?;
    Ok(dashboard_file(name, file.data))
}

fn dashboard_file(name: &str, content: Cow<'static, [u8]>) -> Response {
    let content_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    let headers = [
        (CONTENT_TYPE, content_type),
        (CONTENT_SECURITY_POLICY, DASHBOARD_POLICY),
        (CACHE_CONTROL, "no-cache"),
    ];
    (headers, content).into_response()
}

/// The declarations of the job parameters, as the module that the dashboard builds its form from.
pub(super) async fn declarations() -> Response {
    static MODULE: LazyLock<String> =
        LazyLock::new(|| format!("export default {};\n", params::dashboard_json()));
    dashboard_file("declarations.js", MODULE.as_bytes().into())
}

pub(super) async fn docs(State(app): State<App>) -> impl IntoResponse {
    let page = include_str!("docs.html").replace("\"/docs/", &format!("\"{}/docs/", app.config.base_path));
    ([(CONTENT_SECURITY_POLICY, DOCS_POLICY)], Html(page))
}

pub(super) async fn docs_asset(State(app): State<App>, uri: Uri) -> Result<Response> {
    // The default validator is a site on the internet.
    let config = Config::new([format!("{}/openapi.yaml", app.config.base_path)])
        .use_base_layout()
        .validator_url("none");
    let file = utoipa_swagger_ui::serve(uri.path().trim_start_matches("/docs/"), Arc::new(config));
    let file = file.ok().flatten().ok_or_else(|| no_such_page(uri.path()))?;
    Ok(([(CONTENT_TYPE, file.content_type)], file.bytes).into_response())
}

pub(super) async fn specification(State(app): State<App>) -> Result<Response> {
    // A process has one `base_path`.
    static YAML: OnceLock<Result<String>> = OnceLock::new();
    let yaml = blocking(move || YAML.get_or_init(|| yaml_under(&app.config.base_path)).clone()).await?;
    Ok(([(CONTENT_TYPE, "application/yaml")], yaml).into_response())
}

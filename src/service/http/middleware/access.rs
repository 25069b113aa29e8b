//! Who may call: keys, and without a key, only the pages and programs of this machine.

use std::net::IpAddr;

use axum::extract::{MatchedPath, Request, State};
use axum::http::header::{AUTHORIZATION, ETAG, HOST, LOCATION, ORIGIN, RETRY_AFTER};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, Method};
use axum::middleware::Next;
use axum::response::Response;
use subtle::ConstantTimeEq;
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use super::observe::REQUEST_ID;
use crate::error::{Code, Error, Result};
use crate::parse;
use crate::service::app::App;
use crate::service::config::Config;
use crate::service::http::wire::WARNINGS;

const ACCESS_TOKEN: &str = "access_token";

/// Marks a request that would write, and was let through with the read key.
#[derive(Clone)]
pub(crate) struct ReadKey;

/// Refuses to serve everyone on the network by accident.
pub(crate) fn check_address(config: &Config) -> Result<()> {
    if config.listen.ip().is_loopback() || config.has_key() || config.allow_anonymous {
        return Ok(());
    }
    let detail = format!(
        "listen is {}, which other machines can reach, and no key is set. Set api_key, or allow_anonymous \
         if something else guards the service.",
        config.listen
    );
    Err(Error::invalid_parameter("listen", detail))
}

/// With no key, keeps a web page from using a visitor's own instance: directly (a foreign `Origin`),
/// or by pointing its own name at this machine (a foreign `Host`).
pub(crate) async fn refuse_foreign(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let config = &app.config;
    let headers = request.headers();
    if config.has_key() || matches!(request.uri().path(), "/healthz" | "/readyz") {
        return Ok(next.run(request).await);
    }
    if !config.allow_anonymous && headers.get(HOST).is_some_and(|host| !host.to_str().is_ok_and(is_loopback))
    {
        let detail =
            "With no key, the Host must be localhost or a loopback address. Set api_key or allow_anonymous.";
        return Err(Error::new(Code::Forbidden, detail));
    }
    if headers.get(ORIGIN).is_some_and(|origin| !may_call(config, origin, headers)) {
        let detail = "Pages of this Origin may not call the service. Add it to cors_origins.";
        return Err(Error::new(Code::Forbidden, detail));
    }
    Ok(next.run(request).await)
}

pub(crate) async fn require_key(
    State(app): State<App>,
    mut request: Request,
    next: Next,
) -> Result<Response> {
    let config = &app.config;
    if !config.has_key() || !needs_key(request.uri().path()) {
        return Ok(next.run(request).await);
    }
    let matches =
        |key: &Option<String>, token| key.as_ref().is_some_and(|key| key.as_bytes().ct_eq(token).into());
    let token = bearer_token(request.headers());
    // Only a stream of events takes a key in its query.
    let in_query = query_value(&request, ACCESS_TOKEN).filter(|_| is_event_stream(&request));
    let may_read = matches(&config.read_key, token)
        || in_query.as_ref().is_some_and(|token| matches(&config.read_key, token.as_bytes()));
    let may_write = matches(&config.api_key, token);
    if !may_write && !may_read {
        let detail = match (in_query, is_event_stream(&request)) {
            (Some(_), _) => {
                "access_token must be the read key. It takes no other, since proxies may log a URL."
            }
            (None, true) => {
                "The key is missing or wrong. Send it as \"Authorization: Bearer KEY\", or the read key as access_token."
            }
            (None, false) => "The key is missing or wrong. Send it as \"Authorization: Bearer KEY\".",
        };
        return Err(Error::new(Code::Unauthorized, detail));
    }
    if !may_write && !matches!(*request.method(), Method::GET | Method::HEAD) {
        if !asks_to_reuse_job(&request) {
            return Err(Error::new(Code::Forbidden, "The read key may only GET. Use api_key for this."));
        }
        request.extensions_mut().insert(ReadKey);
    }
    Ok(next.run(request).await)
}

pub(crate) fn needs_key(path: &str) -> bool {
    path.starts_with("/v1") || path == "/metrics"
}

fn bearer_token(headers: &HeaderMap) -> &[u8] {
    match headers.get(AUTHORIZATION).and_then(|value| value.as_bytes().split_at_checked("bearer ".len())) {
        Some((scheme, token)) if scheme.eq_ignore_ascii_case(b"bearer ") => token.trim_ascii(),
        _ => &[],
    }
}

fn is_event_stream(request: &Request) -> bool {
    request.extensions().get::<MatchedPath>().is_some_and(|route| route.as_str().ends_with("/events"))
}

fn asks_to_reuse_job(request: &Request) -> bool {
    let is_for_jobs = request
        .extensions()
        .get::<MatchedPath>()
        .is_some_and(|route| route.as_str() == "/v1/graphs/{id}/jobs");
    is_for_jobs
        && query_value(request, "reuse").is_some_and(|reuse| parse::boolean("reuse", &reuse).unwrap_or(false))
}

fn query_value(request: &Request, name: &str) -> Option<String> {
    let mut pairs = form_urlencoded::parse(request.uri().query()?.as_bytes());
    pairs.find(|(given, _)| given == name).map(|(_, value)| value.into_owned())
}

pub(crate) fn cors(app: App) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(AllowOrigin::predicate(move |origin, request| {
            may_call(&app.config, origin, &request.headers)
        }))
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE])
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([LOCATION, ETAG, RETRY_AFTER, REQUEST_ID, WARNINGS])
        .max_age(std::time::Duration::from_secs(600))
}

fn may_call(config: &Config, origin: &HeaderValue, headers: &HeaderMap) -> bool {
    let Ok(origin) = origin.to_str() else { return false };
    let authority = origin.strip_prefix("http://").or_else(|| origin.strip_prefix("https://"));
    let is_host = |authority: &str| {
        headers.get(HOST).is_some_and(|host| host.as_bytes().eq_ignore_ascii_case(authority.as_bytes()))
    };
    // Behind a proxy that rewrites Host, only the browser knows that the page is our own. A page cannot set this header.
    let is_own = headers.get("sec-fetch-site").is_some_and(|site| site == "same-origin");
    is_own
        || authority.is_some_and(|authority| is_host(authority) || is_loopback(authority))
        || config.cors_origins.iter().any(|allowed| allowed == "*" || allowed == origin)
}

/// Whether `host[:port]` can only mean this machine.
fn is_loopback(authority: &str) -> bool {
    let Some(parsed) = authority.parse::<Authority>().ok().filter(|_| !authority.contains('@')) else {
        return false;
    };
    let host = parsed.host().trim_matches(['[', ']']).to_ascii_lowercase();
    host == "localhost"
        || host.ends_with(".localhost")
        || host.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
}

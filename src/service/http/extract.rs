//! Ids, preconditions and job parameters out of a request, refused in our own error format.

use std::convert::Infallible;

use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::Method;
use axum::http::header::{IF_MATCH, IF_NONE_MATCH};
use axum::http::request::Parts;

use super::App;
use crate::error::{Code, Error, Result};
use crate::params::JobParams;
use crate::service::ids::{GraphId, JobId, not_found};
use crate::service::store::Precondition;

const MAX_PARAMS_BYTES: usize = 64 << 10;

/// An id that is not even UTF-8 is left as it was sent, to be refused like any other bad one.
async fn path_id(parts: &mut Parts) -> String {
    let id = Path::<String>::from_request_parts(parts, &()).await;
    id.map_or_else(|_| parts.uri.path().into(), |Path(id)| id)
}

impl FromRequestParts<App> for GraphId {
    type Rejection = Error;

    /// A bad id is a mistake to point out when it names a new graph, and otherwise names nothing.
    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        let id = path_id(parts).await;
        Self::parse("id", &id)
            .map_err(|error| if parts.method == Method::PUT { error } else { not_found("graph", &id) })
    }
}

impl FromRequestParts<App> for JobId {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        Self::parse(&path_id(parts).await)
    }
}

impl FromRequestParts<App> for Precondition {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, Infallible> {
        let tags = |header| {
            let lists = parts
                .headers
                .get_all(header)
                .iter()
                .map(|tags| String::from_utf8_lossy(tags.as_bytes()).into_owned());
            lists.reduce(|all, more| all + "," + &more)
        };
        Ok(Self { if_match: tags(IF_MATCH), if_none_match: tags(IF_NONE_MATCH) })
    }
}

impl FromRequest<App> for JobParams {
    type Rejection = Error;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        let body = axum::body::to_bytes(request.into_body(), MAX_PARAMS_BYTES);
        let body = super::upload::unless_stalled(app, body).await?.map_err(|_| {
            Error::new(
                Code::TooLarge,
                "Job parameters take at most 64 KiB. To upload a graph, PUT it to /v1/graphs/{id}.",
            )
        })?;
        Self::from_json(&body)
    }
}

//! Ids, preconditions and JSON bodies out of a request, refused in our own error format.

use std::collections::HashMap;
use std::convert::Infallible;

use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::Method;
use axum::http::header::{IF_MATCH, IF_NONE_MATCH};
use axum::http::request::Parts;
use bytes::Bytes;
use utoipa::ToSchema;

use super::upload::unless_stalled;
use crate::error::{Code, Error, Result, excerpt};
use crate::params::JobParams;
use crate::parse;
use crate::service::app::App;
use crate::service::ids::{GraphId, JobId, not_found};
use crate::service::records::Precondition;

const MAX_JSON_BYTES: usize = 64 << 10;

/// A part of the path. One that is not even UTF-8 is left as it was sent, to be refused like any other bad one.
async fn path_part(parts: &mut Parts, name: &str) -> String {
    let all = Path::<HashMap<String, String>>::from_request_parts(parts, &()).await;
    all.ok().and_then(|Path(mut all)| all.remove(name)).unwrap_or_else(|| parts.uri.path().into())
}

/// The id in the path, for a route that decides itself what a bad one means.
pub(crate) struct UncheckedId(pub String);

impl FromRequestParts<App> for UncheckedId {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, Infallible> {
        Ok(Self(path_part(parts, "id").await))
    }
}

pub(crate) struct LeaderboardName(pub String);

impl FromRequestParts<App> for LeaderboardName {
    type Rejection = Error;

    /// It has the form of a graph's id, and a bad one is refused in the same way.
    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        let name = path_part(parts, "name").await;
        match GraphId::parse("name", &name) {
            Ok(_) => Ok(Self(name)),
            Err(error) if parts.method == Method::PUT => Err(error),
            Err(_) => {
                Err(Error::new(Code::NotFound, format!("There is no leaderboard {:?}.", excerpt(&name))))
            }
        }
    }
}

impl FromRequestParts<App> for GraphId {
    type Rejection = Error;

    /// A bad id is a mistake to point out when it names a new graph, and otherwise names nothing.
    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        let id = path_part(parts, "id").await;
        Self::parse("id", &id)
            .map_err(|error| if parts.method == Method::PUT { error } else { not_found("graph", &id) })
    }
}

impl FromRequestParts<App> for JobId {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        Self::parse(&path_part(parts, "id").await)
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

async fn json_body(request: Request, app: &App) -> Result<Bytes> {
    let body = axum::body::to_bytes(request.into_body(), MAX_JSON_BYTES);
    let too_large = "This body may take at most 64 KiB. To upload a graph, PUT it to /v1/graphs/{id}.";
    unless_stalled(app, body).await?.map_err(|_| Error::new(Code::TooLarge, too_large))
}

impl FromRequest<App> for JobParams {
    type Rejection = Error;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        Self::from_json(&json_body(request, app).await?)
    }
}

/// What may be changed of a graph without touching its edges.
#[derive(ToSchema)]
pub(crate) struct GraphChanges {
    /// Its new name.
    #[schema(min_length = 1, max_length = 255, example = "Ward 3, March")]
    pub name: String,
}

impl FromRequest<App> for GraphChanges {
    type Rejection = Error;

    async fn from_request(request: Request, app: &App) -> Result<Self> {
        const ADVICE: &str = r#"Send an object such as {"name":"Ward 3"}."#;
        let malformed =
            |error| Error::new(Code::BadRequest, format!("The body is not a JSON object: {error}. {ADVICE}"));
        let fields: HashMap<String, serde_json::Value> =
            serde_json::from_slice(&json_body(request, app).await?).map_err(malformed)?;
        fields.keys().try_for_each(|field| parse::known_name(field, ["name"].into_iter()).map(drop))?;
        let name = fields.get("name").and_then(|name| name.as_str());
        let name = name.ok_or_else(|| {
            Error::invalid_parameter("name", format!("name must be given, as text. {ADVICE}"))
        })?;
        Ok(Self { name: parse::label("name", name)? })
    }
}

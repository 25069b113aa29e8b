//! Every failure as `application/problem+json` (RFC 9457).

use std::any::Any;

use axum::Json;
use axum::http::header::{CONTENT_TYPE, RETRY_AFTER, WWW_AUTHENTICATE};
use axum::http::{HeaderValue, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::{Code, Error, Fault, excerpt};

pub(crate) const PROBLEM_JSON: &str = "application/problem+json";

fn status(code: Code) -> StatusCode {
    match code {
        Code::BadRequest => StatusCode::BAD_REQUEST,
        Code::Unauthorized => StatusCode::UNAUTHORIZED,
        Code::Forbidden => StatusCode::FORBIDDEN,
        Code::NotFound => StatusCode::NOT_FOUND,
        Code::MethodNotAllowed => StatusCode::METHOD_NOT_ALLOWED,
        Code::NotReady | Code::Conflict => StatusCode::CONFLICT,
        Code::VersionMismatch => StatusCode::PRECONDITION_FAILED,
        Code::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
        Code::InvalidParameter | Code::InvalidGraph | Code::AmbiguousInput | Code::Diverges => {
            StatusCode::UNPROCESSABLE_ENTITY
        }
        Code::QueueFull => StatusCode::TOO_MANY_REQUESTS,
        Code::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        Code::Timeout => StatusCode::GATEWAY_TIMEOUT,
        Code::InsufficientMemory | Code::StorageFull => StatusCode::INSUFFICIENT_STORAGE,
    }
}

/// An error (RFC 9457). A failed job holds the same object.
#[derive(Serialize, ToSchema)]
#[schema(examples(json!({
    "title": "Unprocessable Entity", "status": 422, "code": "invalid_parameter", "param": "alpah",
    "detail": "\"alpah\" is not a parameter here. The nearest is alpha."
})))]
pub(crate) struct Problem {
    /// The name of the status.
    title: &'static str,
    /// The HTTP status.
    status: u16,
    #[serde(flatten)]
    fault: Fault,
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        let status = status(fault.code);
        Self { title: status.canonical_reason().unwrap_or_default(), status: status.as_u16(), fault }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        let code = self.code();
        if code == Code::Internal {
            tracing::error!(detail = self.fault().detail, "internal error");
        }
        let mut response =
            (status(code), [(CONTENT_TYPE, PROBLEM_JSON)], Json(Problem::from(*self.0))).into_response();
        match code {
            Code::Unauthorized => {
                response.headers_mut().insert(WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"))
            }
            Code::QueueFull | Code::Unavailable => {
                response.headers_mut().insert(RETRY_AFTER, HeaderValue::from(2))
            }
            _ => None,
        };
        response
    }
}

pub(crate) async fn unknown_route(uri: Uri) -> Error {
    no_such_page(uri.path())
}

pub(crate) fn no_such_page(path: &str) -> Error {
    Error::new(Code::NotFound, format!("There is nothing at {}. /docs lists the routes.", excerpt(path)))
}

pub(crate) async fn unknown_method(method: Method, uri: Uri) -> Error {
    let path = excerpt(uri.path());
    let method = excerpt(method.as_str());
    let detail = format!("{path} does not take {method}. The Allow header lists what it takes.");
    Error::new(Code::MethodNotAllowed, detail)
}

pub(crate) fn answer_panic(_: Box<dyn Any + Send>) -> Response {
    Error::internal("walkrank failed unexpectedly. Please report this as a bug.").into_response()
}

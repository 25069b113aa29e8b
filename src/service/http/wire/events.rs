//! Server-sent events, in the form that a browser's `EventSource` reads.

use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use utoipa::IntoParams;

use crate::error::{Error, Result};

/// After this long with no event, a comment keeps proxies from closing the connection.
const KEEP_ALIVE: Duration = Duration::from_secs(15);

/// The query that every stream takes. The middleware has checked it.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct EventsQuery {
    /// The read key, for an `EventSource`, which cannot send a header. No other key is taken here.
    #[allow(dead_code)] // The middleware reads it from the URL.
    access_token: Option<String>,
}

pub(crate) struct ServerEvent {
    /// JSON. It may be long, and is written as the client takes it.
    pub data: Body,
    /// What a client that reconnects sends as `Last-Event-ID`.
    pub id: Option<&'static str>,
}

impl ServerEvent {
    pub fn of(value: &impl Serialize) -> Result<Self> {
        Ok(Self { data: serde_json::to_vec(value).map_err(Error::internal)?.into(), id: None })
    }

    fn into_pieces(self) -> impl Stream<Item = Result<Bytes>> {
        // In JSON a line can only break between tokens.
        let in_one_line = |json: Bytes| match memchr::memchr2(b'\n', b'\r', &json) {
            Some(_) => json.iter().copied().filter(|byte| !b"\n\r".contains(byte)).collect(),
            None => json,
        };
        let end = self.id.map_or("\n\n".into(), |id| format!("\nid: {id}\n\n"));
        let data = self.data.into_data_stream().map_ok(in_one_line).map_err(Error::internal);
        stream::iter([Ok("data: ".into())]).chain(data).chain(stream::iter([Ok(end.into())]))
    }
}

/// An error breaks the connection off, so that a client makes another.
pub(crate) fn event_stream(events: impl Stream<Item = Result<ServerEvent>> + Send + 'static) -> Response {
    let pieces = stream::unfold(events.boxed(), |mut events| async move {
        let pieces = match tokio::time::timeout(KEEP_ALIVE, events.next()).await {
            Ok(event) => event?.map(|event| event.into_pieces().boxed()),
            Err(_) => Ok(stream::iter([Ok(":\n\n".into())]).boxed()),
        };
        Some((pieces, events))
    });
    let headers = [(CONTENT_TYPE, "text/event-stream"), (CACHE_CONTROL, "no-cache")];
    // Otherwise nginx holds events back until its buffer is full.
    (headers, [("x-accel-buffering", "no")], Body::from_stream(pieces.try_flatten())).into_response()
}

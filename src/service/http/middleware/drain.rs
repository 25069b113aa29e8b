//! Drains the body of a request that was refused early.
//!
//! A client that is still sending when the connection closes sees a reset and not the error.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use axum::body::{Body, BodyDataStream, Bytes, HttpBody};
use axum::extract::{Request, State};
use axum::http::header::EXPECT;
use axum::middleware::Next;
use axum::response::Response;
use futures_util::{Stream, StreamExt};
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

use crate::error::Result;
use crate::service::app::App;

const MAX_DURATION: Duration = Duration::from_secs(20);
const IDLE_TIMEOUT: Duration = Duration::from_secs(2);

pub(crate) async fn drain_unread_body(State(app): State<App>, request: Request, next: Next) -> Response {
    if request.body().is_end_stream() {
        return next.run(request).await;
    }
    // A client that sends `Expect: 100-continue` sends nothing until the body is read.
    let is_sending = !request.headers().contains_key(EXPECT);
    let stopping = app.stopping.clone();
    next.run(request.map(|body| {
        Body::from_stream(DrainOnDrop { rest: Some(body.into_data_stream()), is_sending, stopping })
    }))
    .await
}

/// A body whose unread rest is thrown away in the background when it is dropped.
struct DrainOnDrop {
    rest: Option<BodyDataStream>,
    is_sending: bool,
    stopping: CancellationToken,
}

impl Stream for DrainOnDrop {
    type Item = Result<Bytes, axum::Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.is_sending = true;
        let Some(rest) = &mut self.rest else { return Poll::Ready(None) };
        let chunk = ready!(rest.poll_next_unpin(context));
        if !matches!(chunk, Some(Ok(_))) {
            self.rest = None;
        }
        Poll::Ready(chunk)
    }
}

impl Drop for DrainOnDrop {
    fn drop(&mut self) {
        let Some(mut rest) = self.rest.take().filter(|_| self.is_sending) else { return };
        let drain = async move { while let Ok(Some(Ok(_))) = timeout(IDLE_TIMEOUT, rest.next()).await {} };
        tokio::spawn(self.stopping.clone().run_until_cancelled_owned(timeout(MAX_DURATION, drain)));
    }
}

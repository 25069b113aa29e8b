//! Accepting connections, and closing those whose client has gone quiet.
//!
//! `client_timeout` runs only while the service waits for the client: for a request's headers, or for room to write.
//! So a request that waits for a job, or a stream with no event to send, is not cut off.

use std::io::{self, IoSlice};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::Sleep;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::service::system::open_file_limit;

/// Connections leave this many open files, or else half of all, to the catalog and the stored files.
const OWN_FILES: u64 = 256;
const MAX_CONNECTIONS: u64 = 1 << 16;
/// The wait after `accept` fails, as it does at the system's own limits.
const ACCEPT_PAUSE: Duration = Duration::from_millis(100);

/// Serves until `stopping`, and then until the requests in flight have been answered.
pub(crate) async fn serve_connections(
    listener: TcpListener,
    router: Router,
    client_timeout: Duration,
    stopping: CancellationToken,
) {
    let most = open_file_limit()
        .map_or(MAX_CONNECTIONS, |limit| (limit - OWN_FILES.min(limit / 2)).min(MAX_CONNECTIONS));
    let slots = Arc::new(Semaphore::new(most as usize));
    let connections = TaskTracker::new();
    let accept = async || (Arc::clone(&slots).acquire_owned().await, listener.accept().await);
    while let Some((slot, accepted)) = stopping.run_until_cancelled(accept()).await {
        match accepted {
            Ok((stream, _)) => {
                let served = serve_one(stream, router.clone(), client_timeout, stopping.clone());
                connections.spawn(async move {
                    served.await;
                    drop(slot);
                });
            }
            Err(error) => {
                tracing::warn!(%error, "cannot accept a connection");
                tokio::time::sleep(ACCEPT_PAUSE).await;
            }
        }
    }
    drop(listener);
    connections.close();
    connections.wait().await;
}

async fn serve_one(stream: TcpStream, router: Router, timeout: Duration, stopping: CancellationToken) {
    stream.set_nodelay(true).ok();
    // Otherwise the kernel takes megabytes, and tells of no progress until a slow client has read a third of them.
    #[cfg(target_os = "linux")]
    socket2::SockRef::from(&stream).set_tcp_notsent_lowat(128 << 10).ok();
    let mut connection =
        pin!(http1::Builder::new().timer(TokioTimer::new()).header_read_timeout(timeout).serve_connection(
            TokioIo::new(WriteTimeout { stream, timeout, stalled: None }),
            TowerToHyperService::new(router)
        ));
    // A connection's errors are its client's affair.
    if stopping.run_until_cancelled(connection.as_mut()).await.is_none() {
        connection.as_mut().graceful_shutdown();
        connection.await.ok();
    }
}

/// A stream whose writes fail once they have made no progress for `timeout`.
struct WriteTimeout {
    stream: TcpStream,
    timeout: Duration,
    stalled: Option<Pin<Box<Sleep>>>,
}

impl WriteTimeout {
    fn watch(
        &mut self,
        context: &mut Context<'_>,
        write: Poll<io::Result<usize>>,
    ) -> Poll<io::Result<usize>> {
        if write.is_ready() {
            self.stalled = None;
            return write;
        }
        let timeout = self.timeout;
        let stalled = self.stalled.get_or_insert_with(|| Box::pin(tokio::time::sleep(timeout)));
        stalled.as_mut().poll(context).map(|()| {
            tracing::warn!("closing a connection whose client has stopped reading");
            Err(io::ErrorKind::TimedOut.into())
        })
    }
}

impl AsyncRead for WriteTimeout {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for WriteTimeout {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let write = Pin::new(&mut self.stream).poll_write_vectored(context, slices);
        self.watch(context, write)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

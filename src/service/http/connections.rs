//! Accepting connections, and closing those whose client has gone quiet.
//!
//! `client_timeout` runs only while the service waits for the client: for a request's headers, or for room to write.
//! So a request that waits for a job, or a stream with no event to send, is not cut off.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio_io_timeout::TimeoutWriter;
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
    let mut stream = TimeoutWriter::new(stream);
    stream.set_timeout(Some(timeout));
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(timeout);
    let mut connection =
        pin!(builder.serve_connection(TokioIo::new(Box::pin(stream)), TowerToHyperService::new(router)));
    // A connection's errors are its client's affair.
    if stopping.run_until_cancelled(connection.as_mut()).await.is_none() {
        connection.as_mut().graceful_shutdown();
        connection.await.ok();
    }
}

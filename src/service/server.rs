//! The process: its runtime and log, the listener, signals, and a clean exit.

use std::io::IsTerminal;
use std::net::SocketAddr;
use std::path::Path;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

use super::admin::{BackupReport, CheckReport, back_up, check_storage, import_folder, recover_graphs};
use super::app::Service;
use super::config::Config;
use super::http::{check_address, router, serve_connections};
use crate::error::{Error, Result};

/// How long requests in flight may take to finish once the service is asked to stop.
const GRACE: Duration = Duration::from_secs(20);
/// How long running jobs may then take to return to the queue.
const REQUEUE_TIMEOUT: Duration = Duration::from_secs(5);

/// Serves until a signal asks it to stop. `on_listening` gets the address once requests are accepted.
pub(crate) fn serve(config: Config, on_listening: impl FnOnce(SocketAddr)) -> Result<()> {
    check_address(&config)?;
    return_freed_memory();
    let runtime = runtime(&config)?;
    let served = runtime.block_on(listen(config, on_listening));
    // Computations have been told to stop, and nothing needs their answers.
    runtime.shutdown_background();
    served
}

/// Copies the data folder `from` to where `config` points, and returns the number of graphs.
pub(crate) fn import(from: &Path, config: &Config) -> Result<usize> {
    runtime(config)?.block_on(import_folder(from, config))
}

pub(crate) fn backup(folder: &Path, config: &Config) -> Result<BackupReport> {
    runtime(config)?.block_on(back_up(config, folder))
}

/// With `recover`, it first makes graphs of what is set aside, and tells that function what it does.
pub(crate) fn check(config: &Config, recover: Option<impl FnMut(String)>) -> Result<CheckReport> {
    runtime(config)?.block_on(async {
        if let Some(say) = recover {
            recover_graphs(config, say).await?;
        }
        check_storage(config).await
    })
}

/// Starts the log, on standard error, and a runtime.
fn runtime(config: &Config) -> Result<Runtime> {
    let log = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    let log = match config.json_logs {
        true => log.json().flatten_event(true).with_span_list(false).boxed(),
        false => log.with_ansi(std::io::stderr().is_terminal()).boxed(),
    };
    let levels = Targets::new().with_default(Level::ERROR).with_target("walkrank", Level::INFO);
    tracing_subscriber::registry().with(log.with_filter(levels)).try_init().map_err(Error::internal)?;
    Runtime::new().map_err(Error::internal)
}

async fn listen(config: Config, on_listening: impl FnOnce(SocketAddr)) -> Result<()> {
    let asked_to_stop = stop_signal().map_err(Error::internal)?;
    let listener = TcpListener::bind(config.listen).await.map_err(|error| {
        let detail =
            format!("Cannot listen on {}: {error}. Pick another address with --listen.", config.listen);
        Error::invalid_parameter("listen", detail)
    })?;
    let address = listener.local_addr().map_err(Error::internal)?;
    let service = Service::start(config).await?;
    on_listening(address);

    let server = serve_connections(
        listener,
        router(service.clone()),
        service.config.client_timeout,
        service.stopping.clone(),
    );
    let out_of_time = async {
        asked_to_stop.await;
        tracing::info!("stopping");
        service.stopping.cancel();
        if let Ok(asked_again) = stop_signal() {
            tokio::time::timeout(GRACE, asked_again).await.ok();
        }
    };
    tokio::select! {
        () = server => {}
        () = out_of_time => tracing::warn!("some requests did not finish"),
    }
    tokio::time::timeout(REQUEUE_TIMEOUT, service.stop()).await.ok();
    Ok(())
}

/// SIGTERM or Ctrl-C, from now on.
#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    // With a handler, a limit on file size fails the write and does not end the process.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

/// By default glibc keeps freed blocks of up to 32 MiB in each thread's arena, and the process
/// grows far past `memory_limit`. With a fixed threshold, large blocks go back to the system.
#[allow(unsafe_code)]
fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt only sets a parameter of the allocator, and no other thread exists yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
    }
}

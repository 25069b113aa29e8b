//! Runs work off a request's own task: on a blocking thread, or in a task that outlives the request.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinError;

use crate::error::{Code, Error, Result};
use crate::progress::Progress;

/// Runs slow work on a blocking thread. A panic in it becomes an error.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(panicked)?
}

/// Like [`time_limited`], and tells the work to stop if the caller goes away.
pub(crate) async fn stoppable<T: Send + 'static>(
    limit: Option<Duration>,
    work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
) -> Result<T> {
    struct StopOnDrop(Progress);
    impl Drop for StopOnDrop {
        fn drop(&mut self) {
            self.0.stop();
        }
    }
    let progress = Progress::default();
    let guard = StopOnDrop(progress.clone());
    time_limited(limit, &guard.0, move || work(&progress)).await
}

/// Runs the computation that reports to `progress`, and stops it after `max_job_time`. It returns when its thread has.
pub(crate) async fn time_limited<T: Send + 'static>(
    limit: Option<Duration>,
    progress: &Progress,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let Some(limit) = limit else { return blocking(work).await };
    let mut running = pin!(blocking(work));
    if let Ok(outcome) = tokio::time::timeout(limit, &mut running).await {
        return outcome;
    }
    progress.stop();
    running.await.ok();
    let detail = format!(
        "The computation ran longer than max_job_time, which is {limit:?}, and was stopped. Ask for less, or raise it."
    );
    Err(Error::new(Code::Timeout, detail))
}

/// Runs a write of `part` to its end even if the caller goes away, so that it is never left half done.
pub(crate) async fn detached<P, T: Send + 'static, F: Future<Output = Result<T>> + Send + 'static>(
    part: &Arc<P>,
    write: impl FnOnce(Arc<P>) -> F,
) -> Result<T> {
    tokio::spawn(write(Arc::clone(part))).await.map_err(panicked)?
}

fn panicked(error: JoinError) -> Error {
    Error::internal(format!("walkrank failed unexpectedly ({error}). Please report this as a bug."))
}

//! Runs work off a request's own task: on a blocking thread, or in a task that outlives the request.

use tokio::task::JoinError;

use crate::error::{Error, Result};
use crate::progress::Progress;

/// Runs slow work on a blocking thread. A panic in it becomes an error.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(panicked)?
}

/// Like [`blocking`], and tells the work to stop if the caller goes away.
pub(crate) async fn stoppable<T: Send + 'static>(
    work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
) -> Result<T> {
    struct StopOnDrop(Progress);
    impl Drop for StopOnDrop {
        fn drop(&mut self) {
            self.0.stop();
        }
    }
    let progress = Progress::default();
    let _guard = StopOnDrop(progress.clone());
    blocking(move || work(&progress)).await
}

/// Runs a write to its end even if the caller goes away, so that it is never left half done.
pub(crate) async fn detached<T: Send + 'static>(
    write: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    tokio::spawn(write).await.map_err(panicked)?
}

fn panicked(error: JoinError) -> Error {
    Error::internal(format!("walkrank failed unexpectedly ({error}). Please report this as a bug."))
}

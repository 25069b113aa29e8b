//! Lets a test fail any one step of storage. Outside tests it is nothing.

use crate::error::Result;

#[derive(Clone, Default)]
pub(crate) struct FaultInjector {
    /// The steps that still succeed, and the failure of the next.
    #[cfg(test)]
    pub armed: std::sync::Arc<std::sync::Mutex<Option<(usize, crate::error::Code)>>>,
    /// If it is set, that step does not fail: it cancels this, and never ends.
    #[cfg(test)]
    pub kill: std::sync::Arc<std::sync::Mutex<Option<tokio_util::sync::CancellationToken>>>,
}

impl FaultInjector {
    /// Runs a step, which a test may fail before it takes effect or after.
    pub async fn around<T>(&self, step: impl Future<Output = Result<T>>) -> Result<T> {
        self.point().await?;
        let done = step.await?;
        self.point().await?;
        Ok(done)
    }

    #[cfg(not(test))]
    async fn point(&self) -> Result<()> {
        Ok(())
    }

    #[cfg(test)]
    async fn point(&self) -> Result<()> {
        let due = {
            let mut armed = self.armed.lock().unwrap();
            let due = armed.take_if(|(left, _)| *left == 0);
            armed.iter_mut().for_each(|(left, _)| *left -= 1);
            due
        };
        let Some((_, code)) = due else { return Ok(()) };
        if self.kill.lock().unwrap().take().inspect(|killed| killed.cancel()).is_some() {
            std::future::pending::<()>().await;
        }
        Err(crate::error::Error::new(code, "An injected fault."))
    }
}

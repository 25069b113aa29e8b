//! Lets a test fail any one step of storage. Outside tests it is nothing.

use crate::error::Result;

#[derive(Clone, Default)]
pub(super) struct FaultInjector {
    /// The steps that still succeed, and the failure of the next.
    #[cfg(test)]
    pub armed: std::sync::Arc<std::sync::Mutex<Option<(usize, crate::error::Code)>>>,
}

impl FaultInjector {
    /// Runs a step, which a test may fail before it takes effect or after.
    pub async fn around<T>(&self, step: impl Future<Output = Result<T>>) -> Result<T> {
        self.point()?;
        let done = step.await?;
        self.point()?;
        Ok(done)
    }

    fn point(&self) -> Result<()> {
        #[cfg(test)]
        {
            let mut armed = self.armed.lock().unwrap();
            match armed.take() {
                Some((0, code)) => return Err(crate::error::Error::new(code, "An injected fault.")),
                Some((left, code)) => *armed = Some((left - 1, code)),
                None => {}
            }
        }
        Ok(())
    }
}

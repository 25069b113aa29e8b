//! Independent tasks on several threads, with results that do not depend on how many.
//!
//! Results are taken in the order of the tasks, so floats are always summed the same way.
//! The threads belong to one computation: a shared pool would let a long job starve the others.

use std::sync::{LazyLock, mpsc};
use std::thread;

use crate::error::{Error, Result};
use crate::progress::Progress;

/// Each thread holds state the size of the graph, so this bounds the memory.
const MAX_THREADS: usize = 16;

/// Results that a thread may have ready before they are taken.
pub(super) const RESULTS_AHEAD: usize = 4;

/// The steps of work, about a nanosecond each, that make it worth starting a thread, and passing a result
/// between threads.
const STEPS_PER_THREAD: usize = 200_000;
const STEPS_PER_TASK: usize = 2_000;

pub(crate) fn max_threads() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    CORES.min(MAX_THREADS)
}

pub(super) struct Tasks {
    pub count: usize,
    pub threads: usize,
}

impl Tasks {
    /// `count` tasks of about `steps` each, on as many threads as they are worth.
    pub fn new(count: usize, steps: usize) -> Self {
        let worth = if steps < STEPS_PER_TASK { 1 } else { count.saturating_mul(steps) / STEPS_PER_THREAD };
        Self { count, threads: worth.min(count).clamp(1, max_threads()) }
    }

    /// Each thread calls `start` once, and runs its tasks through the worker that this returns.
    /// The calling thread hands the results to `take`.
    pub fn run<T: Send, Worker: FnMut(usize) -> Result<T>>(
        &self,
        progress: &Progress,
        start: impl Fn() -> Worker + Sync,
        mut take: impl FnMut(usize, T),
    ) -> Result<()> {
        let mut take_all = |result_of: &mut dyn FnMut(usize) -> Result<T>| {
            (0..self.count).try_for_each(|task| {
                take(task, result_of(task)?);
                progress.report((task + 1) as f64 / self.count as f64)
            })
        };
        if self.threads == 1 {
            return take_all(&mut start());
        }
        thread::scope(|scope| {
            let mut results = Vec::new();
            for first in 0..self.threads {
                let (sender, receiver) = mpsc::sync_channel(RESULTS_AHEAD);
                let start = &start;
                let work = move || {
                    for result in (first..self.count).step_by(self.threads).map(start()) {
                        let failed = result.is_err();
                        // Sending fails once the calling thread has given up.
                        if sender.send(result).is_err() || failed {
                            break;
                        }
                    }
                };
                thread::Builder::new().spawn_scoped(scope, work).map_err(Error::internal)?;
                results.push(receiver);
            }
            take_all(&mut |task| results[task % self.threads].recv().map_err(Error::internal)?)
        })
    }
}

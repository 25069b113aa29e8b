//! Many runs on several threads.
//!
//! Which thread takes a run is left to chance, so workers must only add integers up. Effort is counted in
//! steps and never in seconds. Then the same seed gives the same digits on any number of threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;

use crate::error::{Error, Result};
use crate::progress::Progress;

/// A thread takes runs in chunks: about this many in all, and of at most this many runs.
const CHUNKS: u64 = 256;

/// Calls `work` for each number in `runs`, with one thread for each worker.
pub(super) fn each<W: Send>(
    workers: &mut [W],
    runs: Range<u64>,
    progress: &Progress,
    work: impl Fn(&mut W, u64) -> Result<()> + Sync,
) -> Result<()> {
    let count = runs.end - runs.start;
    let chunk = (count / CHUNKS).clamp(1, CHUNKS);
    let next = AtomicU64::new(runs.start);
    let take_chunks = &|worker: &mut W| loop {
        let first = next.fetch_add(chunk, Relaxed);
        if first >= runs.end {
            return Ok(());
        }
        progress.report((first - runs.start) as f64 / count as f64)?;
        (first..runs.end.min(first + chunk)).try_for_each(|number| work(worker, number))?;
    };
    let Some((own, others)) = workers.split_first_mut() else { return Ok(()) };
    thread::scope(|scope| {
        // If a thread cannot be started, the others take its share.
        let spawn = |worker| thread::Builder::new().spawn_scoped(scope, move || take_chunks(worker)).ok();
        let threads: Vec<_> = others.iter_mut().filter_map(spawn).collect();
        let finished = take_chunks(own);
        threads
            .into_iter()
            .try_for_each(|thread| thread.join().map_err(|_| Error::internal("A run panicked."))?)?;
        finished
    })
}

/// Asks for waves of runs until a budget is spent, since the cost of a run is not known beforehand.
///
/// `wave` makes the runs and returns the share of the budget that all so far have spent. The waves add up to
/// a number of runs within `limits`.
pub(super) fn in_waves(limits: Range<u64>, mut wave: impl FnMut(Range<u64>) -> Result<f64>) -> Result<()> {
    /// Early runs may have missed the rare large outbreaks, so the total grows by no more than this factor.
    const MAX_GROWTH: f64 = 4.0;
    /// A smaller wave is not worth its threads.
    const MIN_GROWTH: f64 = 1.2;
    let mut done = 0;
    let mut total = limits.start;
    while total > done {
        let growth = (1.0 / wave(done..total)?).min(MAX_GROWTH);
        done = total;
        if growth >= MIN_GROWTH {
            total = ((done as f64 * growth) as u64).min(limits.end);
        }
    }
    Ok(())
}

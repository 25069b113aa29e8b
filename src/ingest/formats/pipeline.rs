//! Parses parts of a file on several threads.
//!
//! The calling thread fills jobs and sends them to the parsers round-robin. One more thread collects them in
//! the same order, so nodes are numbered, and the first bad row is found, as if one thread had done it all.

use std::num::NonZero;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use crate::error::{Error, Result};

/// More would only wait for the thread that numbers the nodes.
const MAX_PARSERS: usize = 4;
/// Beside one for each parser: the job being filled, the one being collected, and one in between.
const EXTRA_JOBS: usize = 3;

fn parsers() -> usize {
    thread::available_parallelism().map_or(1, NonZero::get).min(MAX_PARSERS)
}

/// How many jobs exist at once. They are reused, with their buffers.
pub(super) fn jobs_in_flight() -> usize {
    parsers() + EXTRA_JOBS
}

/// Runs until `fill` says that it has no more, or `collect` fails.
pub(super) fn run<Job: Default + Send>(
    fill: impl FnMut(&mut Job) -> Result<bool>,
    parse: impl Fn(&mut Job) + Sync,
    collect: impl FnMut(&mut Job) -> Result<()> + Send,
) -> Result<()> {
    let parse = &parse;
    thread::scope(|scope| {
        let mut inboxes = Vec::new();
        let mut outboxes = Vec::new();
        for _ in 0..parsers() {
            let (inbox, filled) = channel::<Job>();
            let (parsed, outbox) = channel();
            let work = move |mut job| {
                parse(&mut job);
                parsed.send(job).is_ok()
            };
            thread::Builder::new()
                .spawn_scoped(scope, move || filled.into_iter().all(work))
                .map_err(Error::internal)?;
            inboxes.push(inbox);
            outboxes.push(outbox);
        }
        let (recycle, recycled) = channel();
        let collector =
            thread::Builder::new().spawn_scoped(scope, move || collect_all(&outboxes, &recycle, collect));
        let collector = collector.map_err(Error::internal)?;
        let free_jobs = std::iter::repeat_with(Job::default).take(jobs_in_flight()).chain(recycled);
        let distributed = distribute(free_jobs, fill, inboxes);
        // A bad row lies earlier in the file than whatever stopped the reading.
        collector.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(distributed)
    })
}

/// Stops early, and without an error of its own, if the collector has failed.
fn distribute<Job>(
    free_jobs: impl Iterator<Item = Job>,
    mut fill: impl FnMut(&mut Job) -> Result<bool>,
    inboxes: Vec<Sender<Job>>,
) -> Result<()> {
    for (mut job, inbox) in free_jobs.zip(inboxes.iter().cycle()) {
        if !fill(&mut job)? || inbox.send(job).is_err() {
            break;
        }
    }
    Ok(())
}

fn collect_all<Job>(
    outboxes: &[Receiver<Job>],
    recycle: &Sender<Job>,
    mut collect: impl FnMut(&mut Job) -> Result<()>,
) -> Result<()> {
    for mut job in outboxes.iter().cycle().map_while(|outbox| outbox.recv().ok()) {
        collect(&mut job)?;
        // The filling thread is gone once it has sent its last job.
        let _ = recycle.send(job);
    }
    Ok(())
}

//! Files as people have them, and what they must read as.

mod appends;
mod columns;
mod formats;
mod forms;
mod refusals;
mod times;
mod write;

use super::report::WarningCode;
use super::*;
use crate::progress::Progress;

/// Reads with options as in a query, under a limit of 8 MiB.
fn try_read_from(body: impl Read + Send, query: &str, first: Option<&Reading>) -> Result<Reading> {
    let options = fuzz::options(query)?;
    let (spool_dir, progress) = (&std::env::temp_dir(), &Progress::default());
    let limits = Limits { max_bytes: 8 << 20, spool_dir, progress, reserve: &|_| Ok(()) };
    match first {
        Some(first) => read_more(body, &options, &fuzz::precedent(first), &limits),
        None => read(body, &options, &limits),
    }
}

#[track_caller]
fn reading(file: impl AsRef<[u8]>, query: &str) -> Reading {
    match try_read_from(file.as_ref(), query, None) {
        Ok(reading) => reading,
        Err(error) => panic!("{error} in {:.300}", String::from_utf8_lossy(file.as_ref())),
    }
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>, query: &str) -> Error {
    match try_read_from(file.as_ref(), query, None) {
        Ok(reading) => panic!("read as {:.300}", listed(&reading.graph)),
        Err(error) => error,
    }
}

/// The edges in order of time, as `a>b@1 b>c@2`.
fn listed(Graph { labels, edges, clock, .. }: &Graph) -> String {
    let of_run = |(run, &time): (usize, &i64)| {
        edges.run(run).map(move |edge| {
            let [source, target] = [edges.sources[edge], edges.targets[edge]].map(|node| labels.get(node));
            format!("{source}>{target}@{}", clock.time(time))
        })
    };
    edges.times.iter().enumerate().flat_map(of_run).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn edges(file: impl AsRef<[u8]>) -> String {
    listed(&reading(file, "").graph)
}

fn warning(reading: &Reading, code: WarningCode) -> &Warning {
    reading.warnings.iter().find(|warning| warning.code == code).unwrap()
}

//! Files as people have them, and what they must read as.

mod appends;
mod attributes;
mod columns;
mod containers;
mod ends;
mod fast_paths;
mod fixes;
mod formats;
mod forms;
mod nodes;
mod refusals;
mod times;
mod weights;
mod write;

use super::*;
use crate::error::{Code, Error};
use crate::graph::{Summary, TemporalGraph};
use crate::job;
use crate::params::{JobParams, JobSpec};
use crate::ranking::RankingRow;

/// Reads with options as in a query, under a limit of 8 MiB. Also sees each fix of the answer work.
fn try_read_from(mut body: impl Read + Send, query: &str, first: Option<&ParsedFile>) -> Result<ParsedFile> {
    let options = fuzz::options(query)?;
    let mut file = Vec::new();
    let recording = context::ReadWith(|buffer: &mut [u8]| {
        body.read(buffer).inspect(|&length| file.extend_from_slice(&buffer[..length]))
    });
    let answer = read_with(recording, &options, first);
    for (detail, fixes) in messages(&answer) {
        for fix in fixes {
            body.by_ref().take(8 << 20).read_to_end(&mut file).unwrap();
            let fixed = read_with(&file[..], &options.with_fix(fix).unwrap(), first);
            let is_back = |&(other, fixes): &(&str, &[Fix])| other == detail || fixes.contains(fix);
            let is_worse = answer.is_ok() && fixed.is_err();
            assert!(
                !is_worse && !messages(&fixed).iter().any(is_back),
                "{detail} {fix:?} {:?}",
                messages(&fixed)
            );
            println!("fix sent: {fix:?}");
        }
    }
    answer
}

/// The sentence and the fixes of the error, or of each warning.
fn messages(answer: &Result<ParsedFile>) -> Vec<(&str, &[Fix])> {
    match answer {
        Ok(reading) => reading.warnings.iter().map(|each| (each.detail.as_str(), &each.fixes[..])).collect(),
        Err(error) => vec![(&error.fault().detail, error.fixes())],
    }
}

fn read_with(
    body: impl Read + Send,
    options: &ReadOptions,
    first: Option<&ParsedFile>,
) -> Result<ParsedFile> {
    let spool_dir = &std::env::temp_dir();
    let progress = &Progress::default();
    let limits =
        Limits { max_bytes: 8 << 20, max_memory: u64::MAX, spool_dir, progress, reserve: &|_| Ok(()) };
    match first {
        Some(first) => read_batch(body, options, Some(fuzz::append_base(first)), &limits).map(Option::unwrap),
        None => read(body, options, &limits),
    }
}

#[track_caller]
fn reading(file: impl AsRef<[u8]>, query: &str) -> ParsedFile {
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
fn listed(TemporalGraph { labels, edges, clock, .. }: &TemporalGraph) -> String {
    let of_moment = |(moment, &time): (usize, &i64)| {
        edges.moment(moment).map(move |edge| {
            let [source, target] = [edges.sources[edge], edges.targets[edge]].map(|node| labels.get(node));
            format!("{source}>{target}@{}", clock.time(time))
        })
    };
    edges.times.iter().enumerate().flat_map(of_moment).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn edges(file: impl AsRef<[u8]>) -> String {
    listed(&reading(file, "").graph)
}

/// The first 40 rows of a ranking.
fn top(graph: &TemporalGraph, params: &[(&str, &str)]) -> Vec<RankingRow> {
    let spec = JobSpec::resolve(&JobParams::from_pairs(params).unwrap(), &Summary::of(graph)).unwrap();
    let ranking = job::compute(graph, &spec, &Progress::default()).unwrap().ranking;
    ranking.top(40).into_iter().map(|(node, rank)| ranking.row(node, rank)).collect()
}

fn warning(reading: &ParsedFile, code: WarningCode) -> &Warning {
    reading.warnings.iter().find(|warning| warning.code == code).unwrap()
}

/// The text of all warnings, or of the refusal.
fn findings(file: impl AsRef<[u8]>, query: &str) -> String {
    match try_read_from(file.as_ref(), query, None) {
        Ok(reading) => String::from_iter(reading.warnings.iter().map(|warning| format!("{warning}\n"))),
        Err(error) => error.to_string(),
    }
}

/// The edges that each choice of an ambiguous file reads.
#[track_caller]
fn choices(file: &str) -> Vec<String> {
    let read = |choice: &crate::error::Choice| {
        let option = |(name, value)| format!("{name}={value}&").replace('"', "");
        listed(&reading(file, &String::from_iter(choice.options.iter().map(option))).graph)
    };
    let error = refusal(file, "");
    error.fault().choices.as_ref().unwrap_or_else(|| panic!("{error}")).iter().map(read).collect()
}

//! The entry point of the fuzz target.

use std::borrow::Cow;

use super::{Limits, Precedent, ReadOptions, join, read, read_more};
use crate::error::{Code, Error, Result};
use crate::graph::Graph;
use crate::progress::Progress;

/// Reads `data` under small limits, and then again as an append. A first line such as
/// `?time=3&on_error=skip` sets upload options.
///
/// # Panics
///
/// If the reader fails with an internal error or returns a graph that breaks its invariants.
pub fn fuzz_reader(data: &[u8]) {
    let (query, body) = split(data);
    let mut options = ReadOptions::default();
    if query
        .split('&')
        .filter_map(|pair| pair.split_once('='))
        .any(|(name, value)| options.set(name, value).is_err())
    {
        return;
    }
    if let Err(error) = read_twice(body, &options) {
        assert_ne!(error.code(), Code::Internal, "{error}");
    }
}

/// The options, and the file.
pub(super) fn split(data: &[u8]) -> (Cow<'_, str>, &[u8]) {
    match (data.first(), memchr::memchr(b'\n', data)) {
        (Some(b'?'), Some(end)) => (String::from_utf8_lossy(&data[1..end]), &data[end + 1..]),
        _ => ("".into(), data),
    }
}

fn read_twice(body: &[u8], options: &ReadOptions) -> Result<()> {
    let reserve =
        |bytes| if bytes > 64 << 20 { Err(Error::new(Code::InsufficientMemory, "")) } else { Ok(()) };
    let (spool_dir, progress) = (&std::env::temp_dir(), &Progress::default());
    let limits = Limits { max_bytes: 1 << 20, spool_dir, progress, reserve: &reserve };
    let first = read(body, options, &limits)?;
    let Graph { clock, directed, ref edges, .. } = first.graph;
    check(&first.graph);
    let precedent =
        Precedent { read_as: &first.read_as, clock, directed, transitions: edges.transitions.is_some() };
    let more = read_more(body, options, &precedent, &limits)?;
    check(&join(&[&first.graph, &more.graph])?);
    Ok(())
}

fn check(Graph { labels, edges, .. }: &Graph) {
    let distinct: std::collections::HashSet<&str> = labels.iter().map(|(_, label)| label).collect();
    assert_eq!(distinct.len(), labels.len());
    assert!(edges.times.is_sorted_by(|a, b| a < b) && edges.starts.is_sorted_by(|a, b| a < b));
    assert_eq!(
        (edges.starts.len(), edges.starts.last()),
        (edges.times.len() + 1, Some(&(edges.len() as u32)))
    );
    for (run, time) in edges.times.iter().enumerate() {
        for edge in edges.run(run) {
            let (source, target) = (edges.sources[edge], edges.targets[edge]);
            assert!(source != target && source.max(target).index() < labels.len());
            assert!(
                edges.transitions.as_ref().is_none_or(|all| time.checked_add_unsigned(all[edge]).is_some())
            );
        }
    }
}

//! The entry point of the fuzz target.

use std::borrow::Cow;

use super::append::AppendBase;
use super::assemble::ParsedFile;
use super::context::Limits;
use super::node_table::NodeTableOptions;
use super::options::ReadOptions;
use super::{read, read_batch, read_node_table};
use crate::error::{Code, Error, Result};
use crate::graph::{Labels, TemporalGraph, join};
use crate::progress::Progress;

/// Reads `data` under small limits, and then again as an append and as a table of nodes. A first line such as
/// `?time=3&on_error=skip` sets upload options.
///
/// # Panics
///
/// If the reader fails with an internal error or returns a graph that breaks its invariants.
pub fn fuzz_reader(data: &[u8]) {
    let (query, body) = split(data);
    let Ok(options) = options(&query) else { return };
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

pub(super) fn options(query: &str) -> Result<ReadOptions> {
    let mut options = ReadOptions::default();
    for (name, value) in query.split('&').filter_map(|pair| pair.split_once('=')) {
        options.set(name, value)?;
    }
    Ok(options)
}

pub(super) fn append_base(ParsedFile { graph, read_as, .. }: &ParsedFile) -> AppendBase<'_> {
    AppendBase {
        read_as,
        clock: graph.clock,
        directed: graph.directed,
        columns: graph.edges.optional.present(),
    }
}

fn read_twice(body: &[u8], options: &ReadOptions) -> Result<()> {
    let reserve =
        |bytes| if bytes > 64 << 20 { Err(Error::new(Code::InsufficientMemory, "")) } else { Ok(()) };
    let spool_dir = &std::env::temp_dir();
    let progress = &Progress::default();
    let limits = Limits { max_bytes: 1 << 20, max_memory: u64::MAX, spool_dir, progress, reserve: &reserve };
    let nodes = read_node_table(body, &NodeTableOptions::default(), &Labels::default(), &limits);
    assert!(nodes.err().is_none_or(|error| error.code() != Code::Internal));
    let first = read(body, options, &limits)?;
    check(&first.graph);
    if let Some(more) = read_batch(body, options, Some(append_base(&first)), &limits)? {
        check(&join(&[&first.graph, &more.graph])?);
    }
    Ok(())
}

fn check(TemporalGraph { labels, attributes, edges, .. }: &TemporalGraph) {
    assert!(
        attributes
            .columns
            .iter()
            .all(|column| column.codes.len() == labels.len() + attributes.unmatched.len())
    );
    assert!(edges.optional.weights.as_ref().is_none_or(|all| all.len() == edges.len()));
    let distinct: std::collections::HashSet<&str> = labels.iter().map(|(_, label)| label).collect();
    assert_eq!(distinct.len(), labels.len());
    assert!(edges.times.is_sorted_by(|a, b| a < b) && edges.starts.is_sorted_by(|a, b| a < b));
    assert_eq!(
        (edges.starts.len(), edges.starts.last()),
        (edges.times.len() + 1, Some(&(edges.len() as u32)))
    );
    for (moment, time) in edges.times.iter().enumerate() {
        for edge in edges.moment(moment) {
            let source = edges.sources[edge];
            let target = edges.targets[edge];
            assert!(source != target && source.max(target).index() < labels.len());
            assert!(
                edges
                    .optional
                    .transitions
                    .as_ref()
                    .is_none_or(|all| time.checked_add_unsigned(all[edge]).is_some())
            );
        }
    }
}

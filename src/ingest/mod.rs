//! From bytes to a graph, in four phases. Each imports only those before it, and the files beside this one.
//!
//! 1. [`container`] removes compression, archives and text encodings.
//! 2. [`sniff`] works out from a table's first rows what its columns are, and how its times are written.
//! 3. [`assemble`] turns rows into edges, numbers the nodes and sorts by time.
//! 4. [`formats`] has one reader for each format, which turns a file into rows for `assemble`.
//!
//! At run time the data flows from 1 through 4 to 3, which asks 2. This file connects them.

mod append;
mod assemble;
mod attributes;
mod container;
mod context;
mod delimiter;
mod errors;
mod formats;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod node_table;
mod options;
mod read_as;
mod row;
mod sniff;
#[cfg(test)]
mod tests;
mod time_format;
mod time_zone;
mod unread_keys;
mod warnings;

use std::fmt::Display;
use std::io::Read;

use crate::error::{Code, Error, Fix, Result};
use crate::graph::Labels;
use crate::progress::Progress;
pub(crate) use append::AppendBase;
use assemble::Assembler;
pub(crate) use assemble::{NodeTable, ParsedFile};
use container::{Content, FileConsumer, SkipReason};
pub(crate) use context::Limits;
use context::ReadContext;
pub(crate) use formats::edge_list::EDGE_LIST_OPTIONS;
pub(crate) use node_table::NodeTableOptions;
use node_table::NodeTableTask;
pub(crate) use options::ReadOptions;
pub(crate) use read_as::ReadAs;
pub(crate) use sniff::times::date_readings;
pub(crate) use time_zone::{named as named_time_zone, respell as respell_time_zone};
pub(crate) use unread_keys::PARAMETER_HOLDERS;
use warnings::Warnings;
pub use warnings::{Warning, WarningCode};

/// About what the reader takes before it has any edges.
pub(crate) const BUFFER_BYTES: u64 = 8 << 20;

/// A guess at the bytes that reading a file of `length` bytes takes beside [`BUFFER_BYTES`].
pub(crate) fn likely_memory(length: u64) -> u64 {
    /// Rows of short numbers take about their own size as edges, and as much again while those are sorted.
    const BYTES_PER_FILE_BYTE: u64 = 2;
    length.saturating_mul(BYTES_PER_FILE_BYTE)
}

/// Reads a file of any known format. The graph has at least one edge.
pub(crate) fn read(body: impl Read + Send, options: &ReadOptions, limits: &Limits<'_>) -> Result<ParsedFile> {
    read_rows(&ReadContext::new(options, None, limits), body)?.finish()
}

/// Reads a batch of a feed: the first, or more edges for `base`, as its first file was read where that fits.
///
/// The result holds only the new edges. If all are self-loops it has only nodes. It is `None` for an empty JSON list.
///
/// Its warnings have no fixes. The batch is stored by the time they are read, so sending it again would add it twice.
pub(crate) fn read_batch(
    body: impl Read + Send,
    options: &ReadOptions,
    base: Option<AppendBase<'_>>,
    limits: &Limits<'_>,
) -> Result<Option<ParsedFile>> {
    base.iter().try_for_each(|base| base.check_options(options))?;
    let mut context = ReadContext::new(options, base, limits);
    context.takes_empty_list = true;
    let assembler = read_rows(&context, body)?;
    if assembler.is_empty_list() {
        return Ok(None);
    }
    let mut parsed = assembler.finish()?;
    parsed.warnings.iter_mut().for_each(|warning| warning.fixes.clear());
    Ok(Some(parsed))
}

/// Reads a table of node attributes for a graph with these `labels`.
pub(crate) fn read_node_table(
    body: impl Read + Send,
    options: &NodeTableOptions,
    labels: &Labels,
    limits: &Limits<'_>,
) -> Result<NodeTable> {
    let mut context = ReadContext::new(&options.file, None, limits);
    context.node_table = Some(NodeTableTask { options, labels });
    read_rows(&context, body)?.finish_nodes()
}

/// Reads a file of the caller's own, which needs no limit on its size.
pub(crate) fn read_unlimited(body: impl Read + Send, options: &ReadOptions) -> Result<ParsedFile> {
    without_limits(|limits| read(body, options, limits))
}

/// Builds a graph from `(source, target, time)` values, under the [`EDGE_LIST_OPTIONS`].
/// Each edge also has a number for each of the `optional` columns, which are `weight` or `transition`.
pub(crate) fn read_edge_list(
    edges: impl Iterator<Item = (impl Display, impl Display, impl Display, impl IntoIterator<Item = f64>)>,
    optional: &[&str],
    options: ReadOptions,
) -> Result<ParsedFile> {
    without_limits(|limits| {
        let options = formats::edge_list::complete(options, optional);
        let mut context = ReadContext::new(&options, None, limits);
        context.is_edge_list = true;
        let mut assembler = Assembler::new(&context)?;
        formats::edge_list::read(edges, optional, &mut assembler)
            .map_err(|error| assembler.first_error(error))?;
        let mut parsed = assembler.finish()?;
        let is_possible = |fix: &Fix| fix.changes().all(|(name, _)| EDGE_LIST_OPTIONS.contains(&name));
        parsed.warnings.iter_mut().for_each(|warning| warning.fixes.retain(is_possible));
        Ok(parsed)
    })
}

/// Runs `read` with no limit on size or memory.
pub(crate) fn without_limits<T>(read: impl FnOnce(&Limits<'_>) -> T) -> T {
    let spool_dir = &std::env::temp_dir();
    let progress = &Progress::default();
    read(&Limits { max_bytes: u64::MAX, max_memory: u64::MAX, spool_dir, progress, reserve: &|_| Ok(()) })
}

fn read_rows<'a>(context: &'a ReadContext<'a>, body: impl Read) -> Result<Assembler<'a>> {
    context.options.check()?;
    let mut assembler = Assembler::new(context)?;
    let unpacked = container::unpack(body, context, &mut assembler);
    match context.check_streams().and(unpacked) {
        Ok(()) => Ok(assembler),
        Err(error) => Err(assembler.first_error(error)),
    }
}

impl FileConsumer for Assembler<'_> {
    fn read(&mut self, content: Content<'_, '_>, depth: usize) -> Result<()> {
        formats::read(content, depth, self)
    }

    fn set_member(&mut self, name: Option<String>, is_on_trial: bool) {
        self.member = name;
        self.is_on_trial = is_on_trial;
    }

    fn explain(&mut self, error: Error) -> (Error, Option<SkipReason>) {
        let is_of_the_file =
            matches!(error.code(), Code::InvalidGraph | Code::AmbiguousInput | Code::InvalidParameter);
        let failed_trial = (self.is_on_trial && is_of_the_file).then_some(SkipReason::OtherData);
        (self.locate(error), failed_trial.or(self.skip_reason.take()))
    }

    fn warnings(&mut self) -> &mut Warnings {
        &mut self.warnings
    }
}

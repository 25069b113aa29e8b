//! From bytes to a graph, in four steps.
//!
//! 1. `unpack` recognises the bytes by their content and peels off compression and archives.
//! 2. One reader per format turns them into rows of text cells.
//! 3. A `Table` looks at the first rows and decides which `columns` hold the edges.
//! 4. The `Sink` settles how `times` are written, and `build` numbers the nodes and sorts the edges.

mod archive;
mod backlog;
mod build;
mod columns;
mod conclude;
mod context;
mod decode;
mod edge;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod gexf;
mod json;
mod options;
mod parquet;
mod report;
mod row;
mod sink;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod times;
mod unpack;
mod xlsx;
mod xml;

use std::io::Read;

pub(crate) use build::{join, join_labels};
pub(crate) use context::Limits;
pub(crate) use options::ReadOptions;
pub(crate) use report::{ReadAs, Warning};
pub(crate) use times::date_readings;

use crate::error::{Code, Error, Result};
use crate::graph::{Clock, Graph};
use context::Context;
use sink::Sink;

/// A graph, and how its file was understood.
#[derive(Debug)]
pub(crate) struct Reading {
    pub graph: Graph,
    pub read_as: ReadAs,
    pub warnings: Vec<Warning>,
}

/// The graph that a file is added to.
#[derive(Clone, Copy)]
pub(crate) struct Precedent<'a> {
    pub read_as: &'a ReadAs,
    pub clock: Clock,
    pub directed: bool,
    /// Whether its edges have their own transition times.
    pub transitions: bool,
}

/// Reads a file of any known format. The graph has at least one edge.
pub(crate) fn read(body: impl Read + Send, options: &ReadOptions, limits: &Limits<'_>) -> Result<Reading> {
    read_in(&Context::new(options, None, limits), body)
}

/// Reads more edges for a graph, as its first file was read where that fits.
///
/// The result holds only the new edges, ready for [`join`]. If all are self-loops it has only nodes.
pub(crate) fn read_more(
    body: impl Read + Send,
    options: &ReadOptions,
    first: &Precedent<'_>,
    limits: &Limits<'_>,
) -> Result<Reading> {
    options.check_append(first)?;
    read_in(&Context::new(options, Some(*first), limits), body)
}

fn read_in(context: &Context<'_>, body: impl Read) -> Result<Reading> {
    context.options.check()?;
    let mut sink = Sink::new(context)?;
    let read = unpack::read(&mut context.body(body), 0, &mut sink);
    context.check_streams()?;
    read?;
    sink.finish()
}

/// A fault of the file as a whole.
fn invalid(detail: impl Into<String>) -> Error {
    Error::new(Code::InvalidGraph, detail)
}

/// A fault at a line of the file.
fn invalid_at(line: u64, detail: impl std::fmt::Display) -> Error {
    invalid(format!("line {line}: {detail}")).with(|fault| fault.line = Some(line))
}

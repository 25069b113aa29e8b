//! Parses blocks on several threads.
//!
//! The calling thread reads blocks and sends them to the parsers round-robin. Each parser makes a batch of
//! each of its blocks. One more thread collects the batches in the same order and adds them to the graph, so
//! nodes are numbered, and the first bad row is found, as if one thread had done it all.

use std::num::NonZero;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use super::blocks::{BLOCK, BlockReader, TextBlock, unclosed_quote};
use super::dialect::TextDialect;
use super::integers::IntegerRows;
use super::split::{Record, Records};
use crate::error::{Error, Result};
use crate::graph::arrays::bytes_of;
use crate::ingest::assemble::{Assembler, Batch, EdgeParser, LabelKey};
use crate::ingest::row::Row;
use crate::ingest::sniff::Layout;

/// More would only wait for the thread that numbers the nodes.
const MAX_PARSERS: usize = 4;
/// The shortest row is `a b 1` with its line end.
const MIN_ROW_BYTES: usize = 6;

/// Beside one for each parser: the job being read, the one being collected, and one in between.
const EXTRA_JOBS: usize = 3;

/// Buffers that are reused: they pass from the reading thread to a parser, to the collector, and back.
#[derive(Default)]
struct ParseJob {
    block: TextBlock,
    batch: Batch,
    commented_out: u64,
}

impl ParseJob {
    /// The most bytes: with rows that are as short as can be.
    fn memory(layout: &Layout) -> u64 {
        let (block, labels, rows) = (BLOCK as u64, BLOCK as u64, (BLOCK / MIN_ROW_BYTES) as u64);
        let edges =
            bytes_of::<([LabelKey; 2], i64)>(rows) + rows * layout.optional.present().bytes_per_edge();
        // The two labels again, and the value of each attribute.
        let attributes = match layout.attributes.len() as u64 {
            0 => 0,
            count => labels + count * block + bytes_of::<usize>(rows * (2 + count)),
        };
        block + labels + edges + attributes
    }
}

/// Reads `first` and all that is left of `blocks`. Returns how many comments looked like edges.
pub(super) fn read(
    first: TextBlock,
    blocks: &mut BlockReader<'_>,
    dialect: &TextDialect,
    parser: &EdgeParser,
    assembler: &mut Assembler<'_>,
) -> Result<u64> {
    let mut first = ParseJob { block: first, ..ParseJob::default() };
    if blocks.is_done() {
        parse(&mut first, dialect, parser)?;
        return assembler.add(&mut first.batch).map(|()| first.commented_out);
    }
    let parsers = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_PARSERS);
    let in_flight = parsers + EXTRA_JOBS;
    let _buffers = assembler.context.hold(in_flight as u64 * ParseJob::memory(&parser.layout))?;
    thread::scope(|scope| {
        let (mut inboxes, mut outboxes) = (Vec::new(), Vec::new());
        for _ in 0..parsers {
            let ((inbox, blocks), (batches, outbox)) = (channel::<ParseJob>(), channel());
            let parse = move |mut job| batches.send(parse(&mut job, dialect, parser).map(|()| job)).is_ok();
            let parser = thread::Builder::new().spawn_scoped(scope, move || blocks.into_iter().all(parse));
            parser.map_err(Error::internal)?;
            inboxes.push(inbox);
            outboxes.push(outbox);
        }
        let (recycle, recycled) = channel();
        let collector =
            thread::Builder::new().spawn_scoped(scope, move || collect(&outboxes, &recycle, assembler));
        let collector = collector.map_err(Error::internal)?;
        let free_jobs = std::iter::repeat_with(ParseJob::default).take(in_flight - 1).chain(recycled);
        let distributed = distribute(first, free_jobs, blocks, dialect, inboxes);
        // A bad row lies earlier in the file than whatever stopped the reading.
        let commented_out = collector.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        distributed.map(|()| commented_out)
    })
}

/// Stops early, and without an error of its own, if the collector has failed.
fn distribute(
    mut job: ParseJob,
    mut free_jobs: impl Iterator<Item = ParseJob>,
    blocks: &mut BlockReader<'_>,
    dialect: &TextDialect,
    inboxes: Vec<Sender<ParseJob>>,
) -> Result<()> {
    for inbox in inboxes.iter().cycle() {
        let Some(next_job) = inbox.send(job).ok().and_then(|()| free_jobs.next()) else { break };
        job = next_job;
        if !blocks.next(&mut job.block, dialect)? {
            break;
        }
    }
    Ok(())
}

fn collect(
    outboxes: &[Receiver<Result<ParseJob>>],
    recycle: &Sender<ParseJob>,
    assembler: &mut Assembler<'_>,
) -> Result<u64> {
    let mut commented_out = 0;
    for job in outboxes.iter().cycle().map_while(|outbox| outbox.recv().ok()) {
        let mut job = job?;
        assembler.add(&mut job.batch)?;
        commented_out += std::mem::take(&mut job.commented_out);
        // The reading thread is gone once it has sent its last block.
        let _ = recycle.send(job);
    }
    Ok(commented_out)
}

fn parse(job: &mut ParseJob, dialect: &TextDialect, parser: &EdgeParser) -> Result<()> {
    let ParseJob { block, batch, commented_out } = job;
    let integers = IntegerRows::new(dialect, parser);
    let (mut records, mut row) = (Records::new(block.text(), block.line, dialect), Row::default());
    loop {
        if let Some(integers) = integers.as_ref().filter(|_| batch.counts_whole_ticks()) {
            let before = batch.len();
            records.position = integers.read(block.text(), records.position, batch);
            records.line += (batch.len() - before) as u64;
        }
        match records.next(&mut row) {
            Some(Record::Row) => parser.read(&row, batch)?,
            Some(Record::Comment) => *commented_out += u64::from(dialect.looks_like_edge(&row)),
            Some(Record::Unclosed) => return Err(unclosed_quote(row.line)),
            None => return Ok(()),
        }
    }
}

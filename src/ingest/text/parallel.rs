//! Parses blocks on several threads.
//!
//! The calling thread reads and deals the blocks out in turn. Each parser makes a batch of each of its
//! blocks. One more thread collects the batches in the same turn and adds them to the graph, so
//! nodes are numbered, and the first bad row is found, as if one thread had done it all.

use std::num::NonZero;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use super::blocks::{BLOCK, Block, Blocks};
use super::dialect::Dialect;
use super::plain::Plain;
use super::split::{Record, Records};
use super::{looks_like_edge, unclosed};
use crate::error::{Error, Result};
use crate::ingest::build::Batch;
use crate::ingest::edge::EdgeReader;
use crate::ingest::row::Row;
use crate::ingest::sink::Sink;

/// More would only wait for the thread that numbers the nodes.
const MAX_PARSERS: usize = 4;
/// A block, and its batch if the rows are as short as can be.
const WORK_BYTES: usize = 6 * BLOCK;

/// Buffers that go round: from the reader to a parser, to the collector, and back.
#[derive(Default)]
struct Work {
    block: Block,
    batch: Batch,
    commented_out: u64,
}

/// Reads `first` and all that is left of `blocks`. Returns how many comments looked like edges.
pub(super) fn read(
    first: Block,
    blocks: &mut Blocks<'_>,
    dialect: &Dialect,
    reader: &EdgeReader,
    sink: &mut Sink<'_>,
) -> Result<u64> {
    let mut first = Work { block: first, ..Work::default() };
    if blocks.is_done() {
        parse(&mut first, dialect, reader)?;
        return sink.add(&mut first.batch).map(|()| first.commented_out);
    }
    let parsers = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_PARSERS);
    let in_flight = parsers + 3;
    let _buffers = sink.context.hold((in_flight * WORK_BYTES) as u64)?;
    thread::scope(|scope| {
        let (mut inboxes, mut outboxes) = (Vec::new(), Vec::new());
        for _ in 0..parsers {
            let ((inbox, blocks), (batches, outbox)) = (channel::<Work>(), channel());
            let parse =
                move |mut work| batches.send(parse(&mut work, dialect, reader).map(|()| work)).is_ok();
            let parser = thread::Builder::new().spawn_scoped(scope, move || blocks.into_iter().all(parse));
            parser.map_err(Error::internal)?;
            inboxes.push(inbox);
            outboxes.push(outbox);
        }
        let (recycle, recycled) = channel();
        let collector =
            thread::Builder::new().spawn_scoped(scope, move || collect(&outboxes, &recycle, sink));
        let collector = collector.map_err(Error::internal)?;
        let spares = std::iter::repeat_with(Work::default).take(in_flight - 1).chain(recycled);
        let dealt = deal(first, spares, blocks, dialect, inboxes);
        // A bad row lies earlier in the file than whatever stopped the reading.
        let commented_out = collector.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        dealt.map(|()| commented_out)
    })
}

/// Stops early, and without an error of its own, if the collector has failed.
fn deal(
    mut work: Work,
    mut spares: impl Iterator<Item = Work>,
    blocks: &mut Blocks<'_>,
    dialect: &Dialect,
    inboxes: Vec<Sender<Work>>,
) -> Result<()> {
    for inbox in inboxes.iter().cycle() {
        let Some(spare) = inbox.send(work).ok().and_then(|()| spares.next()) else { break };
        work = spare;
        if !blocks.next(&mut work.block, dialect)? {
            break;
        }
    }
    Ok(())
}

fn collect(outboxes: &[Receiver<Result<Work>>], recycle: &Sender<Work>, sink: &mut Sink<'_>) -> Result<u64> {
    let mut commented_out = 0;
    for work in outboxes.iter().cycle().map_while(|outbox| outbox.recv().ok()) {
        let mut work = work?;
        sink.add(&mut work.batch)?;
        commented_out += std::mem::take(&mut work.commented_out);
        // The reader is gone once it has dealt its last block.
        let _ = recycle.send(work);
    }
    Ok(commented_out)
}

fn parse(work: &mut Work, dialect: &Dialect, reader: &EdgeReader) -> Result<()> {
    let Work { block, batch, commented_out } = work;
    let plain = Plain::new(dialect, reader);
    let (mut records, mut row) = (Records::new(block.text(), block.line, dialect), Row::default());
    loop {
        if let Some(plain) = plain.as_ref().filter(|_| batch.counts_whole_ticks()) {
            let before = batch.len();
            records.position = plain.read(block.text(), records.position, batch);
            records.line += (batch.len() - before) as u64;
        }
        match records.next(&mut row) {
            Some(Record::Row) => reader.read(&row, batch)?,
            Some(Record::Comment) => *commented_out += u64::from(looks_like_edge(&row, dialect)),
            Some(Record::Unclosed) => return Err(unclosed(row.line)),
            None => return Ok(()),
        }
    }
}

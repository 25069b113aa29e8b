//! Reads delimited text or JSON in blocks, on the threads of a [`pipeline`].
//!
//! Only parsing can tell for sure where a record ends, so the end of each block is a guess. A block that
//! parses to its end proves the start of the next. When one does not, all that has been read from there on
//! is put back, and the format's own reader takes it on one thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::pipeline;
use super::stream::{BLOCK, TextBlock, TextStream, count_lines};
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::ingest::assemble::{Assembler, Batch, LabelKey};
use crate::ingest::context::MIN_ROW_BYTES;
use crate::ingest::sniff::Layout;

pub(super) trait BlockParser: Sync {
    /// Where the last whole record of `text` probably ends.
    fn guess_end(&self, text: &[u8]) -> Option<usize>;

    /// Adds the edges of the whole records that a block starts with, and returns their length. It may stop
    /// before any record.
    fn parse(&self, block: &TextBlock, batch: &mut Batch) -> Result<usize>;
}

#[derive(Default)]
struct BlockJob {
    block: TextBlock,
    batch: Batch,
    parsed: Option<Result<usize>>,
}

impl BlockJob {
    /// The most bytes: with rows that are as short as can be.
    fn memory(layout: &Layout) -> u64 {
        let block = BLOCK as u64;
        let labels = BLOCK as u64;
        let rows = (BLOCK / MIN_ROW_BYTES) as u64;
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

/// Reads from the start of a record, for as long as blocks parse to their end. Returns the offset of the
/// stream up to which another call is not worth its threads.
pub(super) fn read(
    stream: &mut TextStream<'_>,
    parser: &impl BlockParser,
    assembler: &mut Assembler<'_>,
) -> Result<u64> {
    let is_long = stream.peek(2 * BLOCK)?.len() >= 2 * BLOCK;
    let memory = assembler
        .layout()
        .filter(|_| is_long)
        .map(|layout| pipeline::jobs_in_flight() as u64 * BlockJob::memory(layout));
    let Some(memory) = memory.filter(|&memory| assembler.context.can_spare(memory)) else {
        return Ok(u64::MAX);
    };
    let _jobs = assembler.context.hold(memory)?;
    assembler.flush()?;
    // The text from the first record that was not parsed, and its line.
    let mut rest = None::<(Vec<u8>, u64)>;
    let has_stopped = AtomicBool::new(false);
    pipeline::run(
        |job: &mut BlockJob| {
            Ok(!has_stopped.load(Relaxed)
                && stream.next_block(&mut job.block, BLOCK, |text| parser.guess_end(text))?)
        },
        |job| job.parsed = (!has_stopped.load(Relaxed)).then(|| parser.parse(&job.block, &mut job.batch)),
        |BlockJob { block, batch, parsed }| {
            if let Some((text, _)) = &mut rest {
                text.extend_from_slice(block.text());
                return Ok(());
            }
            let (done, left) = block.text().split_at(parsed.take().unwrap_or(Ok(0))?);
            if !left.is_empty() {
                rest = Some((left.into(), block.line + count_lines(done)));
                has_stopped.store(true, Relaxed);
            }
            assembler.add(batch)
        },
    )?;
    let reached = stream.offset;
    if let Some((text, line)) = rest {
        stream.unread(&text, line);
    }
    Ok(reached.max(stream.offset + BLOCK as u64))
}

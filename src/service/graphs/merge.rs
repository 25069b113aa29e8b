//! Merging a graph's segments in the background, so that their number stays logarithmic in its size.
//!
//! A merge is a write like any other, whose commit swaps the rows of its inputs for its own and leaves their tombstones.
//! It changes no version: each can be cut out of the merged segment. Replicas need not agree on who merges, since a
//! commit whose inputs are gone fails.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::sync::Notify;
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;

use super::segments::{SegmentParts, Segments, lacks_segments};
use crate::error::Result;
use crate::graph::Segment;
use crate::service::budget::{MemoryBudget, Waiter};
use crate::service::catalog::GraphTable;
use crate::service::files::{Area, EDGES, Files, SEGMENT_FILES, codec};
use crate::service::gc::Collector;
use crate::service::ids::{GraphId, WriteId};
use crate::service::records::{GraphRecord, MergeNote, SegmentNote, SegmentRecord};
use crate::service::threads::blocking;

/// The fewest and the most segments of one merge.
pub(crate) const MIN_SEGMENTS: usize = 12;
const MAX_SEGMENTS: usize = 1000;
/// A segment is merged with those after it once it is at most this many times their size. So sizes fall steeply, and
/// loading a graph renumbers little of it.
const SIZE_RATIO: u64 = 3;
/// A merge takes no more than one part in this many of the memory.
const MEMORY_DIVISOR: u64 = 4;
/// How often all graphs are looked at, and a merge that failed is tried again.
const REVIEW_PERIOD: Duration = Duration::from_secs(60);

/// The graphs that have grown since they were last looked at.
#[derive(Default)]
pub(crate) struct MergeQueue {
    due: Mutex<HashSet<GraphId>>,
    wake: Notify,
}

impl MergeQueue {
    pub fn note(&self, graph: &GraphId) {
        self.due.lock().unwrap_or_else(PoisonError::into_inner).insert(graph.clone());
        self.wake.notify_one();
    }

    fn take(&self) -> HashSet<GraphId> {
        std::mem::take(&mut self.due.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub(crate) struct Merger {
    pub queue: Arc<MergeQueue>,
    graphs: GraphTable,
    segments: Segments,
    budget: Arc<MemoryBudget>,
    collector: Arc<Collector>,
}

impl Merger {
    pub fn new(
        graphs: GraphTable,
        segments: Segments,
        budget: Arc<MemoryBudget>,
        collector: Arc<Collector>,
    ) -> Self {
        Self { queue: Arc::default(), graphs, segments, budget, collector }
    }

    /// Merges until `stopping`, which lets the merge under way end.
    pub async fn keep_merging(&self, stopping: &CancellationToken) {
        while !stopping.is_cancelled() {
            let review = Instant::now() + REVIEW_PERIOD;
            let mut failed = HashSet::new();
            let split =
                stopping.run_until_cancelled(self.segments.table.graphs_with_segments(MIN_SEGMENTS)).await;
            split.into_iter().flatten().flatten().for_each(|graph| self.queue.note(&graph));
            while let Some(Ok(())) = stopping
                .run_until_cancelled(tokio::time::timeout_at(review, self.queue.wake.notified()))
                .await
            {
                for graph in self.queue.take() {
                    if failed.contains(&graph) || stopping.is_cancelled() {
                        continue;
                    }
                    match self.merge_due(&graph).await {
                        Ok(true) => self.queue.note(&graph),
                        Ok(false) => {}
                        Err(error) => {
                            tracing::warn!(%graph, %error, "cannot merge segments, and will try again");
                            failed.insert(graph);
                        }
                    }
                }
                if Instant::now() > review {
                    break;
                }
            }
        }
    }

    /// Makes one merge of a graph's segments if any is due, and says whether those have changed.
    pub async fn merge_due(&self, id: &GraphId) -> Result<bool> {
        let Some(graph) = self.graphs.find(id).await? else { return Ok(false) };
        let lineage = &graph.version.lineage;
        let versions = 0..=graph.version.number;
        let segments = self.segments.table.of_versions(lineage, versions.clone()).await?;
        if segments.len() < MIN_SEGMENTS {
            return Ok(false);
        }
        let sized: Vec<_> = stream::iter(segments.clone())
            .map(|segment| self.with_size(segment))
            .buffered(16)
            .try_collect()
            .await?;
        let most_bytes = self.budget.limit / MEMORY_DIVISOR / Segment::merge_memory(1);
        let Some(chosen) = choose(&Vec::from_iter(sized.iter().map(|segment| segment.bytes)), most_bytes)
        else {
            return Ok(false);
        };
        match self.merge(&graph, &sized[chosen]).await {
            // Its files went while they were read, by another replica's merge or with their graph.
            Err(_)
                if !self.segments.table.is_current(lineage).await?
                    || self.segments.table.of_versions(lineage, versions).await? != segments =>
            {
                Ok(true)
            }
            merged => merged,
        }
    }

    /// Fills in a segment's size, which the rows of older releases lack.
    async fn with_size(&self, mut segment: SegmentRecord) -> Result<SegmentRecord> {
        let files = &self.segments.files;
        if segment.bytes == 0 {
            for kind in SEGMENT_FILES {
                segment.bytes +=
                    files.size_of(&files.path(Area::Files, &segment.id.file(kind))).await?.unwrap_or(0);
            }
        }
        Ok(segment)
    }

    /// Merges consecutive segments, and says whether it did. It does not if the graph no longer has them.
    pub async fn merge(&self, graph: &GraphRecord, inputs: &[SegmentRecord]) -> Result<bool> {
        let [first, .., last] = inputs else { return Ok(false) };
        if !SegmentRecord::are_consecutive(inputs) {
            return Err(lacks_segments());
        }
        let memory = Segment::merge_memory(inputs.iter().map(|segment| segment.bytes).sum());
        let _reservation = self.budget.reserve(memory, Waiter::Request).await?;
        let stored = self.segments.clone();
        let records = inputs.to_vec();
        let parts = SegmentParts::All(graph.version.summary.columns);
        let read = move || records.iter().map(|record| stored.read(record, parts)).collect::<Result<_>>();
        let merged = Arc::new(blocking(move || Segment::merge(read()?)).await?);

        let write = WriteId::generate();
        let versions = *first.versions.start()..=*last.versions.end();
        let stored = self.segments.clone();
        let records = inputs.to_vec();
        let merge_note = MergeNote {
            first_version: *versions.start(),
            last_version: *versions.end(),
            first_write: first.first_write.to_string(),
            replaces: blocking(move || replaced_by(&stored.files, &records)).await?,
        };
        let note = SegmentNote { merged: Some(merge_note), ..SegmentNote::of(graph, &first.first_write) };
        let commit = async {
            let written = self.segments.write(&write, codec::write_segment(&merged, &note)?).await?;
            let record = SegmentRecord { versions, first_write: first.first_write.clone(), ..written };
            self.segments.table.replace(&graph.version.lineage, inputs, &record, None).await
        };
        let outcome = commit.await;
        if let Ok(true) = outcome {
            self.segments.writes.end(&write).await;
            self.collector.remove_segments(inputs).await;
        } else {
            self.segments.writes.discard(&write, None, &SEGMENT_FILES).await;
            // A commit can take effect and still report an error.
            if outcome.is_err() {
                self.collector.ask_for_sweep();
            }
        }
        outcome
    }
}

/// The ids of `inputs`, and of all that earlier merges made them of: a backup may bring those files back.
fn replaced_by(files: &Files, inputs: &[SegmentRecord]) -> Result<Vec<String>> {
    let mut ids = Vec::from_iter(inputs.iter().map(|segment| segment.id.to_string()));
    for segment in inputs.iter().filter(|segment| segment.version_count() > 1) {
        let note = codec::read_note(&mut files.read(&segment.id, EDGES)?)?;
        ids.extend(note.and_then(|note| note.merged).into_iter().flat_map(|merged| merged.replaces));
    }
    Ok(ids)
}

/// The segments to merge, from their sizes: the oldest range that is long enough, is not dominated by its first, and
/// has at most `most_bytes`.
fn choose(sizes: &[u64], most_bytes: u64) -> Option<Range<usize>> {
    (0..sizes.len()).find_map(|start| {
        let totals = sizes[start..].iter().take(MAX_SEGMENTS).scan(0, |total, size| {
            *total += size;
            Some(*total)
        });
        let (count, total) = (1..).zip(totals).take_while(|&(_, total)| total <= most_bytes).last()?;
        (count >= MIN_SEGMENTS && sizes[start] <= SIZE_RATIO * (total - sizes[start]))
            .then_some(start..start + count)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_segments_are_left_and_each_byte_is_written_a_few_times() {
        for (upload, most_bytes, most_segments) in
            [(1, u64::MAX, 20), (1 << 30, u64::MAX, 20), (1, 20_000, 50)]
        {
            let mut sizes = vec![upload];
            let mut written = 0;
            for _ in 0..100_000 {
                sizes.push(1);
                while let Some(chosen) = choose(&sizes, most_bytes) {
                    let merged = sizes.drain(chosen.clone()).sum();
                    sizes.insert(chosen.start, merged);
                    written += merged;
                    assert!(merged <= most_bytes);
                }
                assert!(sizes.len() <= most_segments, "{sizes:?}");
            }
            assert!(written < 25 * 100_000, "{written}");
        }
    }
}

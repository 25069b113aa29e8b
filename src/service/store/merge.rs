//! Merging a graph's segments in the background, so that their number stays logarithmic in its size.
//!
//! A merge is a write like any other, whose commit swaps the rows of its inputs for its own and leaves their tombstones.
//! It changes no version: each can be cut out of the merged segment. Replicas need not agree on who merges, since a
//! commit whose inputs are gone fails.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::sync::Notify;
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;

use super::files::{Area, FileKind};
use super::records::{GraphRecord, MergeNote, SegmentNote, SegmentRecord};
use super::segments::{SegmentParts, lacks_segments};
use super::{Store, codec};
use crate::error::Result;
use crate::graph::Segment;
use crate::service::budget::Waiter;
use crate::service::ids::{GraphId, WriteId};
use crate::service::threads::blocking;

/// The fewest and the most segments of one merge.
pub(super) const MIN_SEGMENTS: usize = 12;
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
pub(super) struct MergeQueue {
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

impl Store {
    /// Merges until `stopping`, which lets the merge under way end.
    pub async fn keep_merging(self: &Arc<Self>, stopping: &CancellationToken) {
        while !stopping.is_cancelled() {
            let (review, mut failed) = (Instant::now() + REVIEW_PERIOD, HashSet::new());
            let split = stopping.run_until_cancelled(self.catalog.graphs_with_segments(MIN_SEGMENTS)).await;
            split.into_iter().flatten().flatten().for_each(|graph| self.merges.note(&graph));
            while let Some(Ok(())) = stopping
                .run_until_cancelled(tokio::time::timeout_at(review, self.merges.wake.notified()))
                .await
            {
                for graph in self.merges.take() {
                    if failed.contains(&graph) || stopping.is_cancelled() {
                        continue;
                    }
                    match self.merge_due(&graph).await {
                        Ok(true) => self.merges.note(&graph),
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
    pub(super) async fn merge_due(self: &Arc<Self>, id: &GraphId) -> Result<bool> {
        let Some(graph) = self.catalog.graph(id).await? else { return Ok(false) };
        let (lineage, versions) = (&graph.version.lineage, 0..=graph.version.number);
        let segments = self.catalog.segments(lineage, versions.clone()).await?;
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
                if !self.catalog.is_current(lineage).await?
                    || self.catalog.segments(lineage, versions).await? != segments =>
            {
                Ok(true)
            }
            merged => merged,
        }
    }

    /// The rows of releases before merging lack it.
    async fn with_size(&self, mut segment: SegmentRecord) -> Result<SegmentRecord> {
        if segment.bytes == 0 {
            for kind in [FileKind::Labels, FileKind::Edges] {
                segment.bytes += self
                    .files
                    .size_of(&self.files.path(Area::Files, &kind.name(&segment.id)))
                    .await?
                    .unwrap_or(0);
            }
        }
        Ok(segment)
    }

    /// Merges consecutive segments, and says whether it did. It does not if the graph no longer has them.
    pub(super) async fn merge(
        self: &Arc<Self>,
        graph: &GraphRecord,
        inputs: &[SegmentRecord],
    ) -> Result<bool> {
        let [first, .., last] = inputs else { return Ok(false) };
        if !SegmentRecord::are_consecutive(inputs) {
            return Err(lacks_segments());
        }
        let memory = Segment::merge_memory(inputs.iter().map(|segment| segment.bytes).sum());
        let _reservation = self.budget.reserve(memory, Waiter::Request).await?;
        let (store, records, parts) =
            (Arc::clone(self), inputs.to_vec(), SegmentParts::All(graph.version.summary.columns));
        let read =
            move || records.iter().map(|record| store.read_segment(record, parts)).collect::<Result<_>>();
        let merged = Arc::new(blocking(move || Segment::merge(read()?)).await?);

        let (write, versions) = (WriteId::generate(), *first.versions.start()..=*last.versions.end());
        let (store, records) = (Arc::clone(self), inputs.to_vec());
        let merge_note = MergeNote {
            first_version: *versions.start(),
            last_version: *versions.end(),
            first_write: first.first_write.to_string(),
            replaces: blocking(move || store.replaced_by(&records)).await?,
        };
        let note = SegmentNote { merged: Some(merge_note), ..SegmentNote::of(graph, &first.first_write) };
        let commit = async {
            let written = self.write_segment(&write, codec::write_segment(&merged, &note)?).await?;
            let record = SegmentRecord { versions, first_write: first.first_write.clone(), ..written };
            self.catalog.replace_segments(&graph.version.lineage, inputs, &record, None).await
        };
        let outcome = commit.await;
        if let Ok(true) = outcome {
            self.end_write(&write).await;
            self.remove_segments(inputs).await;
        } else {
            self.discard(&write, None).await;
            // A commit can take effect and still report an error.
            self.cleanup.is_behind.fetch_or(outcome.is_err(), SeqCst);
        }
        outcome
    }

    /// The ids of `inputs`, and of all that earlier merges made them of: a backup may bring those files back.
    fn replaced_by(&self, inputs: &[SegmentRecord]) -> Result<Vec<String>> {
        let mut ids = Vec::from_iter(inputs.iter().map(|segment| segment.id.to_string()));
        for segment in inputs.iter().filter(|segment| segment.version_count() > 1) {
            let note = codec::read_note(&mut self.files.read(FileKind::Edges, &segment.id)?)?;
            ids.extend(note.and_then(|note| note.merged).into_iter().flat_map(|merged| merged.replaces));
        }
        Ok(ids)
    }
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
            let (mut sizes, mut written) = (vec![upload], 0);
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

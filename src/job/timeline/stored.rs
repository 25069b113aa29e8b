//! A timeline as it is held and stored: by node number, so that its size does not depend on the labels.

use std::fmt;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable, cast_slice};
use bytes::Bytes;
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{LabelIndex, Labels, NodeId, Scope, SectionReader, Summary, Time, hash_table_memory};
use crate::job::outputs::{Output, shared_bytes};
use crate::params::{JobSpec, Windows};
use crate::ranking::{CompactRow, RankingRow};

/// The ranking of one stretch of time. The first release stored a timeline as a JSON list of these.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Window {
    pub from: Time,
    pub to: Time,
    /// The edges that leave and arrive within the window, and that the job keeps.
    pub edges: u64,
    /// Its first nodes, as a job with this `from` and `to` ranks them.
    pub ranking: Vec<RankingRow>,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct WindowBounds {
    /// Each as in [`Time`].
    from: i128,
    to: i128,
    edges: u64,
    /// Where its rows end.
    end: u64,
}

#[derive(Debug, Default)]
pub(crate) struct StoredTimeline {
    windows: Vec<WindowBounds>,
    rows: Vec<CompactRow>,
}

impl StoredTimeline {
    pub(super) fn with_capacity(windows: usize, rows_each: usize) -> Self {
        Self { windows: Vec::with_capacity(windows), rows: Vec::with_capacity(windows * rows_each) }
    }

    /// The bytes of a job's timeline.
    pub fn memory(windows: &Windows, scope: &Scope, graph: &Summary) -> Result<u64> {
        let count = windows.count_in(scope, graph)? as u64;
        Ok(bytes_of::<WindowBounds>(count)
            + bytes_of::<CompactRow>(count * graph.nodes.min(windows.keep.into())))
    }

    pub(super) fn push(&mut self, from: Time, to: Time, edges: u64, rows: impl Iterator<Item = CompactRow>) {
        self.rows.extend(rows);
        self.windows.push(WindowBounds { from: from.0, to: to.0, edges, end: self.rows.len() as u64 });
    }

    /// Each window without its rows, and their positions.
    pub fn windows(&self) -> Vec<(Window, Range<usize>)> {
        let starts = [0].into_iter().chain(self.windows.iter().map(|window| window.end));
        let window = |(&WindowBounds { from, to, edges, end }, start): (_, u64)| {
            (
                Window { from: Time(from), to: Time(to), edges, ranking: Vec::new() },
                start as usize..end as usize,
            )
        };
        self.windows.iter().zip(starts).map(window).collect()
    }

    pub fn row(&self, position: usize) -> CompactRow {
        self.rows[position]
    }

    /// The most bytes that [`StoredTimeline::from_json`] takes beside its result: the labels that occur, and one window.
    pub fn json_memory(json_bytes: u64, graph: &Summary) -> u64 {
        let of_all_nodes = graph.label_bytes + hash_table_memory::<(NodeId, u32)>(graph.nodes as usize, 0);
        VEC_GROWTH * json_bytes.min(of_all_nodes)
    }

    /// Reads a list of [`Window`]s whose nodes are among `labels`, one window at a time.
    pub fn from_json(json: impl Read, labels: &Labels) -> io::Result<Self> {
        let mut reader = JsonWindows::default();
        let mut parser = serde_json::Deserializer::from_reader(json);
        parser.deserialize_seq(&mut reader).and_then(|()| parser.end())?;
        let JsonWindows { mut timeline, seen, .. } = reader;
        let numbers = labels.find_all(seen.iter().map(|(_, label)| label).collect::<Vec<_>>().into_iter());
        for row in &mut timeline.rows {
            row.node =
                numbers[row.node.index()].ok_or_else(|| io::Error::other("it names an unknown node"))?;
        }
        timeline.rows.shrink_to_fit();
        Ok(timeline)
    }
}

impl Output for StoredTimeline {
    const NAME: &str = "timeline";

    fn missing() -> Error {
        let detail = r#"This job has no timeline. Queue one with window, such as {"window":"1d"}."#;
        Error::invalid_parameter("window", detail)
    }

    fn into_sections(self) -> Result<Vec<Bytes>> {
        let timeline = Arc::new(self);
        Ok(vec![
            shared_bytes(&timeline, |timeline| cast_slice(&timeline.windows)),
            shared_bytes(&timeline, |timeline| cast_slice(&timeline.rows)),
        ])
    }

    fn read(file: &mut impl SectionReader) -> Result<Self> {
        Ok(Self { windows: file.next()?, rows: file.next()? })
    }

    fn reading_memory(_: u64, spec: &JobSpec, graph: &Summary) -> Result<u64> {
        Self::memory(&spec.windows.ok_or_else(Self::missing)?, &spec.scope, graph)
    }
}

/// Its rows number the nodes as they are `seen`.
#[derive(Default)]
struct JsonWindows {
    timeline: StoredTimeline,
    seen: Labels,
    index: LabelIndex,
}

impl<'de> Visitor<'de> for &mut JsonWindows {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of windows")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut windows: A) -> Result<(), A::Error> {
        let JsonWindows { timeline, seen, index } = self;
        while let Some(Window { from, to, edges, ranking }) = windows.next_element()? {
            let compact = |row: RankingRow| {
                CompactRow::of(index.find_or_add(seen, &row.node), row.rank, row.score, row.log10_score)
            };
            timeline.push(from, to, edges, ranking.into_iter().map(compact));
        }
        Ok(())
    }
}

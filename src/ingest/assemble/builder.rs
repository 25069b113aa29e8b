//! From batches of edges in the order of the upload to a graph: number the nodes, share one tick, sort by time.

use std::sync::Arc;

use super::numbering::NodeNumbering;
use super::rows::batch::Batch;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Clock, Edges, NodeId, TemporalGraph, arrays, sort, too_fine};
use crate::ingest::context::{MemoryHold, ReadContext};

/// A graph that grows by batches.
pub(super) struct GraphBuilder<'a> {
    nodes: NodeNumbering,
    /// In the order of the upload: the moments are not yet sorted, and several may have one time.
    edges: Edges,
    decimals: u8,
    pub self_loops: u64,
    /// The endpoints of the current batch, as node numbers.
    ends: Vec<NodeId>,
    /// Where its moments start.
    starts: Vec<u32>,
    memory: MemoryHold<'a>,
}

impl<'a> GraphBuilder<'a> {
    pub fn new(context: &'a ReadContext<'a>) -> Result<Self> {
        let nodes = NodeNumbering::default();
        let edges = Edges::default();
        Ok(Self {
            nodes,
            edges,
            decimals: 0,
            self_loops: 0,
            ends: Vec::new(),
            starts: Vec::new(),
            memory: context.hold(0)?,
        })
    }

    pub fn add(&mut self, batch: &mut Batch) -> Result<()> {
        let rows = batch.times.len();
        Edges::check_size(self.edges.len() + rows, self.nodes.len() + 2 * rows)?;
        let dense = self.nodes.dense_length_for(batch);
        let added = Edges::memory(rows as u64, rows as u64, batch.optional.present())
            + bytes_of::<[NodeId; 2]>(rows as u64);
        let edges = self.edges.bytes() + added + self.edges.growth_memory(rows);
        self.memory.resize(edges + self.nodes.memory_after(batch, dense))?;
        let decimals = self.decimals.max(batch.decimals);
        batch.refine(decimals).ok_or_else(|| too_fine(decimals))?;
        self.edges.refine_ticks(self.decimals, decimals)?;
        self.decimals = decimals;

        self.nodes.number(batch, dense, &mut self.ends);
        self.drop_self_loops(batch);
        self.add_moments(&mut batch.times);
        let Edges { sources, targets, optional, .. } = &mut self.edges;
        let ends = self.ends.as_chunks::<2>().0;
        arrays::extend(sources, ends.iter().map(|&[source, _]| source));
        arrays::extend(targets, ends.iter().map(|&[_, target]| target));
        optional.append(&batch.optional);
        Ok(())
    }

    fn drop_self_loops(&mut self, batch: &mut Batch) {
        let ends = self.ends.as_chunks_mut::<2>().0;
        batch.optional.keep_only(ends.iter().map(|[source, target]| source != target));
        let mut kept = 0;
        for row in 0..ends.len() {
            let [source, target] = ends[row];
            ends[kept] = [source, target];
            batch.times[kept] = batch.times[row];

            kept += usize::from(source != target);
        }
        self.self_loops += (ends.len() - kept) as u64;
        self.ends.truncate(2 * kept);
        batch.times.truncate(kept);
    }

    /// Adds the moments of edges that are about to be added, from their `times`, which it overwrites.
    fn add_moments(&mut self, times: &mut [i64]) {
        let Some(&first) = times.first() else { return };
        let before = self.edges.len() as u32;
        self.starts.resize(times.len() + 1, 0);
        // Branch-free: every edge writes the start of a moment, and the count advances only at a new time.
        // `!first` stands for any time other than `first`.
        let mut last = self.edges.times.last().copied().unwrap_or(!first);
        let mut moments = 0;
        for row in 0..times.len() {
            let time = times[row];
            times[moments] = time;
            self.starts[moments] = before + row as u32;
            moments += usize::from(time != last);
            last = time;
        }
        self.starts[moments] = before + times.len() as u32;
        self.edges.starts.pop();
        arrays::extend(&mut self.edges.times, times[..moments].iter().copied());
        arrays::extend(&mut self.edges.starts, self.starts[..=moments].iter().copied());
    }

    /// Whether the rows so far came in order of time.
    pub fn is_sorted(&self) -> bool {
        sort::is_sorted(&self.edges)
    }

    /// Whether a node has this label, which is not a plain number.
    pub fn has(&self, label: &str) -> bool {
        self.nodes.has_text(label)
    }

    /// The graph, directed and with no unit.
    pub fn finish(mut self, context: &ReadContext<'_>) -> Result<TemporalGraph> {
        let labels = self.nodes.into_labels();
        let mut edges = self.edges;
        if !sort::is_sorted(&edges) {
            self.memory.resize(labels.bytes() + edges.bytes() + sort::memory(&edges))?;
            sort::by_time(&mut edges, context.limits.progress)?;
        }
        edges.shrink_to_fit();
        let clock = Clock { decimals: self.decimals, unit: None };
        Ok(TemporalGraph {
            labels: Arc::new(labels),
            attributes: Arc::default(),
            edges,
            clock,
            directed: true,
        })
    }
}

//! From edges in the order of the upload to a graph: number the nodes, share one tick, sort by time.

mod batch;
mod column;
mod join;
mod nodes;
mod sort;

use std::sync::Arc;

pub(super) use batch::{Batch, Key, Tally};
pub(crate) use join::{join, join_labels};

use super::context::{Context, Held};
use super::invalid;
use crate::error::{Code, Error, Result};
use crate::graph::{Clock, Edges, Graph, NodeId};
use nodes::Nodes;

/// A graph that grows by batches.
pub(super) struct Builder<'a> {
    nodes: Nodes,
    /// In the order of the upload: the runs are not yet sorted, and several may have one time.
    edges: Edges,
    decimals: u8,
    pub self_loops: u64,
    /// The ends of the batch in hand, as node numbers.
    ends: Vec<NodeId>,
    /// Where its runs start.
    starts: Vec<u32>,
    memory: Held<'a>,
}

impl<'a> Builder<'a> {
    pub fn new(context: &'a Context<'a>) -> Result<Self> {
        let (nodes, edges) = (Nodes::default(), Edges::new(false));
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
        check_size(self.edges.len() + rows, self.nodes.len() + 2 * rows)?;
        let dense = self.nodes.dense_length_for(batch);
        let bytes = self.edges.bytes() + 28 * rows as u64 + self.nodes.bytes_after(batch, dense);
        self.memory.resize(bytes + column::scratch_bytes(&self.edges, rows))?;
        let decimals = self.decimals.max(batch.decimals);
        batch.refine(decimals).ok_or_else(|| too_fine(decimals))?;
        refine(&mut self.edges, self.decimals, decimals)?;
        self.decimals = decimals;

        self.nodes.number(batch, dense, &mut self.ends);
        self.drop_self_loops(batch);
        self.add_runs(&mut batch.times);
        let Edges { sources, targets, transitions, .. } = &mut self.edges;
        let ends = self.ends.as_chunks::<2>().0;
        column::extend(sources, ends.iter().map(|&[source, _]| source));
        column::extend(targets, ends.iter().map(|&[_, target]| target));
        if !batch.transitions.is_empty() {
            column::extend(transitions.get_or_insert_default(), batch.transitions.iter().copied());
        }
        Ok(())
    }

    fn drop_self_loops(&mut self, batch: &mut Batch) {
        let ends = self.ends.as_chunks_mut::<2>().0;
        let mut kept = 0;
        for row in 0..ends.len() {
            let [source, target] = ends[row];
            (ends[kept], batch.times[kept]) = ([source, target], batch.times[row]);
            if !batch.transitions.is_empty() {
                batch.transitions[kept] = batch.transitions[row];
            }
            kept += usize::from(source != target);
        }
        self.self_loops += (ends.len() - kept) as u64;
        self.ends.truncate(2 * kept);
        batch.times.truncate(kept);
        batch.transitions.truncate(kept);
    }

    /// Adds the runs of edges that are about to be added, from their `times`, which it overwrites.
    fn add_runs(&mut self, times: &mut [i64]) {
        let Some(&first) = times.first() else { return };
        let before = self.edges.len() as u32;
        self.starts.resize(times.len() + 1, 0);
        // Where a run ends is hard to predict, so every edge writes one, and the next may overwrite it.
        let (mut last, mut runs) = (self.edges.times.last().copied().unwrap_or(!first), 0);
        for row in 0..times.len() {
            let time = times[row];
            (times[runs], self.starts[runs]) = (time, before + row as u32);
            runs += usize::from(time != last);
            last = time;
        }
        self.starts[runs] = before + times.len() as u32;
        self.edges.starts.pop();
        column::extend(&mut self.edges.times, times[..runs].iter().copied());
        column::extend(&mut self.edges.starts, self.starts[..=runs].iter().copied());
    }

    /// Whether a node has this label.
    pub fn has(&self, label: &str) -> bool {
        self.nodes.has_text(label)
    }

    /// The graph, directed and with no unit.
    pub fn finish(mut self, context: &Context<'_>) -> Result<Graph> {
        let labels = self.nodes.into_labels();
        let mut edges = self.edges;
        if !sort::is_sorted(&edges) {
            self.memory.resize(labels.bytes() + edges.bytes() + sort::scratch_bytes(&edges))?;
            sort::by_time(&mut edges, context.limits.progress)?;
        }
        edges.sources.shrink_to_fit();
        edges.targets.shrink_to_fit();
        edges.times.shrink_to_fit();
        edges.starts.shrink_to_fit();
        edges.transitions.iter_mut().for_each(Vec::shrink_to_fit);
        let clock = Clock { decimals: self.decimals, unit: None };
        Ok(Graph { labels: Arc::new(labels), edges, clock, directed: true })
    }
}

fn check_size(edges: usize, nodes: usize) -> Result<()> {
    if edges > Edges::MAX || nodes >= u32::MAX as usize {
        let detail = format!("A graph holds at most {} edges. Split it by time.", Edges::MAX);
        return Err(Error::new(Code::TooLarge, detail));
    }
    Ok(())
}

/// Moves edges from a tick of 10^-`from` to a finer one.
fn refine(edges: &mut Edges, from: u8, to: u8) -> Result<()> {
    if from == to {
        return Ok(());
    }
    let factor = 10i64.pow((to - from).into());
    for run in 0..edges.times.len() {
        let span = edges.run(run);
        let transitions = edges.transitions.as_mut().map_or(&mut [][..], |all| &mut all[span]);
        scale(&mut edges.times[run], transitions, factor).ok_or_else(|| too_fine(to))?;
    }
    Ok(())
}

/// Multiplies a departure and the transition times that start at it, if every arrival still fits.
fn scale(time: &mut i64, transitions: &mut [u64], factor: i64) -> Option<()> {
    *time = time.checked_mul(factor)?;
    for transition in transitions {
        *transition = transition.checked_mul(factor as u64)?;
        time.checked_add_unsigned(*transition)?;
    }
    Some(())
}

fn too_fine(decimals: u8) -> Error {
    invalid(format!(
        "Some times have {decimals} decimal places, and others are too large to be kept that exactly in 64 bits. \
         Round the times, or count them from a later start."
    ))
}

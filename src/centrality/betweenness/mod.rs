//! Shortest-path betweenness: over pairs of nodes, the part of their fewest-edge paths that passes
//! through a node. Temporal as in Buß et al. (2020), static as in Freeman (1977), both by the
//! accumulation of Brandes (2001).
//!
//! List each node's arcs in time order. A path that arrives over some arc can go on with a suffix
//! of that list: the arcs that leave late enough. The static graph is the case where that suffix is
//! always the whole list, so one search serves both, and strict and non-strict paths alike.

mod count;
mod search;

use super::adjacency::Adjacency;
use super::measure::Sampling;
use super::parallel::{RESULTS_AHEAD, Tasks, max_threads};
use super::renumber::ActiveShape;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId, Score};
use crate::progress::Progress;
use search::{BrandesSearch, Hop};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Paths {
    Temporal,
    Static,
}

pub(super) fn memory(shape: ActiveShape) -> u64 {
    // Beside those that wait, a thread fills one result while another is being added up.
    const RESULTS_PER_THREAD: u64 = RESULTS_AHEAD as u64 + 2;
    let ActiveShape { nodes, arcs, .. } = shape;
    let sources_and_scores = bytes_of::<NodeId>(nodes) + bytes_of::<f64>(nodes);
    // A search that needs wide counts replaces the one with doubles, so only the larger counts.
    let thread =
        BrandesSearch::<Score>::memory(shape) + RESULTS_PER_THREAD * bytes_of::<(NodeId, f64)>(nodes);
    Adjacency::<Hop>::memory(nodes, arcs) + sources_and_scores + max_threads() as u64 * thread
}

/// The scores, and whether they are estimated from a sample.
pub(super) fn scores(
    edges: &EdgeView<'_>,
    paths: Paths,
    sampling: Option<Sampling>,
    progress: &Progress,
) -> Result<(Vec<f64>, bool)> {
    let graph = &match paths {
        Paths::Temporal => temporal_hops(edges, progress)?,
        Paths::Static => static_hops(edges, progress)?,
    };
    let mut sources = graph.senders();
    let senders = sources.len();
    if let Some(Sampling { samples, seed }) = sampling {
        fastrand::Rng::with_seed(seed).shuffle(&mut sources);
        sources.truncate(samples as usize);
        sources.sort_unstable();
    }
    // Freeman counts each pair of an undirected graph once; a temporal path is never its own reverse.
    let per_pair = if paths == Paths::Static && !edges.scope.directed { 0.5 } else { 1.0 };
    let scale = per_pair * senders as f64 / sources.len() as f64;

    let mut scores = vec![0.0; edges.nodes];
    let start = || {
        let sources = &sources;
        let mut searcher = AdaptiveSearch::Plain(BrandesSearch::new(graph));
        move |task: usize| searcher.dependencies(graph, sources[task], progress)
    };
    Tasks::new(sources.len(), 4 * graph.arcs.len()).run(progress, start, |_, dependencies| {
        for (node, dependency) in dependencies {
            scores[node.index()] += dependency;
        }
    })?;
    for score in scores.iter_mut().filter(|score| **score > 0.0) {
        *score = (*score * scale).max(f64::MIN_POSITIVE);
    }
    Ok((scores, sources.len() < senders))
}

fn temporal_hops(edges: &EdgeView<'_>, progress: &Progress) -> Result<Adjacency<Hop>> {
    let departures = Adjacency::new(edges, edges.scope.directed, progress, |arc| arc.time)?;
    Adjacency::new(edges, edges.scope.directed, progress, |arc| {
        let arrival = i128::from(arc.time) + i128::from(edges.transition(arc.edge));
        let missed = departures.of(arc.target).partition_point(|&time| i128::from(time) < arrival);
        Hop { target: arc.target, onward: departures.starts[arc.target.index()] + missed as u32 }
    })
}

fn static_hops(edges: &EdgeView<'_>, progress: &Progress) -> Result<Adjacency<Hop>> {
    let Adjacency { starts, arcs } = Adjacency::flatten(edges, edges.scope.directed, progress)?;
    let arcs = arcs.into_iter().map(|target| Hop { target, onward: starts[target.index()] }).collect();
    Ok(Adjacency { starts, arcs })
}

/// Counts paths in doubles until a source has too many, and in wide numbers from then on.
/// Both round alike, so a result does not depend on which sources came before it.
enum AdaptiveSearch {
    Plain(BrandesSearch<f64>),
    Wide(BrandesSearch<Score>),
}

impl AdaptiveSearch {
    fn dependencies(
        &mut self,
        graph: &Adjacency<Hop>,
        source: NodeId,
        progress: &Progress,
    ) -> Result<Vec<(NodeId, f64)>> {
        loop {
            let found = match self {
                Self::Plain(search) => search.dependencies(graph, source, progress)?,
                Self::Wide(search) => search.dependencies(graph, source, progress)?,
            };
            match found {
                Some(dependencies) => return Ok(dependencies),
                None => *self = Self::Wide(BrandesSearch::new(graph)),
            }
        }
    }
}

//! Walks among edges that take no time, which may circle for ever within one time.
//!
//! With M the adjacency matrix of such a block, the weight x that it brings to each node solves
//! x = b + α·Mᵀ·x, where b is what its arcs bring from earlier times. The series for x converges if
//! α·ρ(M) < 1, which [`divergence`] checks first. Where a few terms settle it, that is all;
//! otherwise each strongly connected [`component`] is solved in turn.

mod component;
pub(super) mod divergence;
mod graph;
mod krylov;
mod matrix;
mod radius;

use std::array::from_fn;

use super::number::{Attempt, Number};
use super::simd::LANES;
use crate::graph::NodeId;
use crate::progress::Progress;
use graph::BlockGraph;

/// The most terms of the series that are tried, and the largest alpha at which they can suffice.
const TERMS: usize = 32;
const SMALL_ALPHA: f64 = 0.25;

/// The series ends with a term below this share of every sum.
const SETTLED: f64 = 1e-14;

/// The vectors are by position in the graph's nodes, and padded with zeros to whole vectors.
pub(super) struct Block<N> {
    pub graph: BlockGraph,
    earlier: Vec<N>,
    brought: Vec<N>,
    /// What each arc out of a node brings in the next term of the series, and the sums of that.
    sent: Vec<N>,
    received: Vec<N>,
}

impl<N: Number> Block<N> {
    pub fn new() -> Self {
        let graph = BlockGraph::default();
        Self { graph, earlier: Vec::new(), brought: Vec::new(), sent: Vec::new(), received: Vec::new() }
    }

    /// What the nodes held before the loaded block, and what it brings them.
    #[inline(always)]
    pub fn solve(
        &mut self,
        alpha: f64,
        mut holds: impl FnMut(NodeId) -> N,
        progress: &Progress,
    ) -> Attempt<(&BlockGraph, &[N], &[N])> {
        let nodes = self.graph.nodes();
        let padded = nodes.len().next_multiple_of(LANES);
        if self.earlier.len() < padded {
            for vector in [&mut self.earlier, &mut self.brought, &mut self.sent, &mut self.received] {
                *vector = vec![N::ZERO; padded];
            }
        }
        for (earlier, &node) in self.earlier.iter_mut().zip(nodes) {
            progress.check()?;
            *earlier = holds(node);
        }
        if alpha > SMALL_ALPHA || !self.sum_series(N::of(alpha), padded, progress)? {
            self.solve_components(alpha, progress)?;
        }
        Ok((&self.graph, &self.earlier, &self.brought))
    }

    /// Whether the series has settled in `brought`.
    fn sum_series(&mut self, alpha: N, padded: usize, progress: &Progress) -> Attempt<bool> {
        let (brought, sent, received) =
            (&mut self.brought[..padded], &mut self.sent[..padded], &mut self.received[..padded]);
        for ((brought, sent), earlier) in lanes(brought).zip(lanes(sent)).zip(lanes(&mut self.earlier)) {
            (*brought, *sent) = ([N::ZERO; LANES], earlier.map(|held| N::ONE.plus(alpha.times(held))));
        }
        for _ in 0..TERMS {
            self.graph.each_arc(progress, |from, to| received[to] = received[to].plus(sent[from]))?;
            let mut growing = false;
            for ((brought, sent), received) in lanes(brought).zip(lanes(sent)).zip(lanes(received)) {
                let term = std::mem::replace(received, [N::ZERO; LANES]);
                let sum: [N; LANES] = from_fn(|lane| brought[lane].plus(term[lane]));
                (*brought, *sent) = (sum, term.map(|term| alpha.times(term)));
                growing |= (0..LANES)
                    .fold(false, |any, lane| any | term[lane].exceeds(sum[lane].times(N::of(SETTLED))));
            }
            if !growing {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn solve_components(&mut self, alpha: f64, progress: &Progress) -> Attempt<()> {
        let matrix = self.graph.matrix(progress)?;
        // It stays 0 for the component at hand, so that its inflow is what earlier ones send.
        let brought = &mut self.brought[..matrix.len()];
        brought.fill(N::ZERO);
        matrix.components(progress, |members, inner| {
            let values = &mut self.sent[..members.len()];
            for (value, member) in values.iter_mut().zip(members.iter().map(|&member| member as usize)) {
                progress.check()?;
                let sent = matrix.inflow(member, &self.earlier).plus(matrix.inflow(member, brought));
                *value = N::of(matrix.row(member).len() as f64).plus(N::of(alpha).times(sent)).in_range()?;
            }
            component::solve(inner, alpha, values, progress)?;
            members.iter().zip(values).for_each(|(&member, value)| brought[member as usize] = *value);
            Ok(())
        })
    }
}

#[inline(always)]
fn lanes<N>(values: &mut [N]) -> impl Iterator<Item = &mut [N; LANES]> {
    values.as_chunks_mut().0.iter_mut()
}

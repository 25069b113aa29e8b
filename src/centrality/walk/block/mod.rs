//! Walks among edges that take no time, which may circle for ever within one time.
//!
//! With M the adjacency matrix of such a block, the weight x that it adds to each node solves x = b +
//! α·Mᵀ·x, where b is what its arcs carry from earlier times. The Neumann series for x converges if α·ρ(M) <
//! 1, which [`divergence`] checks first. If a few terms of the series do not suffice, each strongly
//! connected [`component`] is solved in turn.

mod component;
pub(super) mod divergence;
mod graph;
mod krylov;
mod matrix;
mod radius;

use std::array::from_fn;

use super::number::{CountResult, Number};
use super::simd::LANES;
use crate::graph::arrays::bytes_of;
use crate::graph::{NodeId, Shape};
use crate::progress::Progress;
pub(super) use graph::BlockEdge;
use graph::BlockGraph;
use matrix::Matrix;

/// The most terms of the series that are tried, and the largest alpha at which they can suffice.
const TERMS: usize = 32;
const SMALL_ALPHA: f64 = 0.25;

/// The series ends with a term below this share of every sum.
const SERIES_TOLERANCE: f64 = 1e-14;

/// The vectors are by position in the graph's nodes, and padded with zeros to whole vectors.
pub(super) struct Block<N> {
    pub graph: BlockGraph,
    earlier: Vec<N>,
    block_sums: Vec<N>,
    /// For the next term of the series: the weight that each arc out of a node carries, and its sum by
    /// target.
    sent: Vec<N>,
    received: Vec<N>,
}

impl<N: Number> Block<N> {
    pub fn new() -> Self {
        let graph = BlockGraph::default();
        Self { graph, earlier: Vec::new(), block_sums: Vec::new(), sent: Vec::new(), received: Vec::new() }
    }

    /// The most bytes that solving a block of this shape takes.
    pub fn memory(shape: Shape, arcs: u64) -> u64 {
        if shape.edges == 0 {
            return 0;
        }
        let (members, on_cycles) = (shape.max_active_nodes(), shape.nodes.min(arcs));
        // `earlier`, `block_sums`, `sent` and `received`.
        let vectors = bytes_of::<[N; 4]>(members);
        BlockGraph::memory(shape, members)
            + Matrix::memory(members, arcs)
            + vectors
            + component::memory::<N>(on_cycles)
    }

    /// Returns the loaded block, each node's sum from earlier times, and x: what the block adds to it.
    #[inline(always)]
    pub fn solve(
        &mut self,
        alpha: f64,
        mut earlier_sum: impl FnMut(NodeId) -> N,
        progress: &Progress,
    ) -> CountResult<(&BlockGraph, &[N], &[N])> {
        let nodes = self.graph.nodes();
        let padded = nodes.len().next_multiple_of(LANES);
        if self.earlier.len() < padded {
            for vector in [&mut self.earlier, &mut self.block_sums, &mut self.sent, &mut self.received] {
                *vector = vec![N::ZERO; padded];
            }
        }
        for (earlier, &node) in self.earlier.iter_mut().zip(nodes) {
            progress.check()?;
            *earlier = earlier_sum(node);
        }
        if alpha > SMALL_ALPHA || !self.sum_series(N::of(alpha), padded, progress)? {
            self.solve_components(alpha, progress)?;
        }
        Ok((&self.graph, &self.earlier, &self.block_sums))
    }

    /// Sums the series into `block_sums`, and says whether it converged.
    fn sum_series(&mut self, alpha: N, padded: usize, progress: &Progress) -> CountResult<bool> {
        let (block_sums, sent, received) =
            (&mut self.block_sums[..padded], &mut self.sent[..padded], &mut self.received[..padded]);
        for ((sums, sent), earlier) in lanes(block_sums).zip(lanes(sent)).zip(lanes(&mut self.earlier)) {
            (*sums, *sent) = ([N::ZERO; LANES], earlier.map(|held| N::ONE.plus(alpha.times(held))));
        }
        for _ in 0..TERMS {
            self.graph.each_arc(progress, |from, to| received[to] = received[to].plus(sent[from]))?;
            let mut growing = false;
            for ((sums, sent), received) in lanes(block_sums).zip(lanes(sent)).zip(lanes(received)) {
                let term = std::mem::replace(received, [N::ZERO; LANES]);
                let sum: [N; LANES] = from_fn(|lane| sums[lane].plus(term[lane]));
                (*sums, *sent) = (sum, term.map(|term| alpha.times(term)));
                growing |= (0..LANES).fold(false, |any, lane| {
                    any | term[lane].exceeds(sum[lane].times(N::of(SERIES_TOLERANCE)))
                });
            }
            if !growing {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn solve_components(&mut self, alpha: f64, progress: &Progress) -> CountResult<()> {
        let matrix = self.graph.matrix(progress)?;
        // `block_sums` is still 0 for the component being solved, so its inflow counts only solved ones.
        let block_sums = &mut self.block_sums[..matrix.len()];
        block_sums.fill(N::ZERO);
        matrix.components(progress, |members, inner| {
            let values = &mut self.sent[..members.len()];
            for (value, member) in values.iter_mut().zip(members.iter().map(|&member| member as usize)) {
                progress.check()?;
                let sent = matrix.inflow(member, &self.earlier).plus(matrix.inflow(member, block_sums));
                *value = N::of(matrix.row(member).len() as f64).plus(N::of(alpha).times(sent)).in_range()?;
            }
            component::solve(inner, alpha, values, progress)?;
            members.iter().zip(values).for_each(|(&member, value)| block_sums[member as usize] = *value);
            Ok(())
        })
    }
}

#[inline(always)]
fn lanes<N>(values: &mut [N]) -> impl Iterator<Item = &mut [N; LANES]> {
    values.as_chunks_mut().0.iter_mut()
}

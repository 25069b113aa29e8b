//! Walks among edges that take no time, which may circle for ever within one time.
//!
//! With M the adjacency matrix of such a block, which sums the weights of its edges, the weight x that it
//! adds to each node solves x = b + α·Mᵀ·x, where b is what its arcs carry from earlier times. The Neumann
//! series for x converges if α·ρ(M) < 1, which [`divergence`] checks first. If a few terms of the series do
//! not suffice, each strongly connected [`component`] is solved in turn.

mod component;
pub(super) mod divergence;
mod graph;
mod krylov;
mod matrix;
mod radius;
mod search;

use std::array::from_fn;

use super::arithmetic::number::{CountError, CountResult, Number};
use super::arithmetic::simd::LANES;
use super::factors::Factors;
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId, Shape};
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
    pub fn memory(shape: Shape, arcs: u64, weighted: bool) -> u64 {
        if shape.edges == 0 {
            return 0;
        }
        let members = shape.max_active_nodes();
        let on_cycles = shape.nodes.min(arcs);
        // `earlier`, `block_sums`, `sent` and `received`.
        let vectors = bytes_of::<[N; 4]>(members);
        // The matrix, the copy of one component, and with weights a balanced copy of that.
        let matrices = Matrix::memory(members, arcs, weighted) * if weighted { 3 } else { 2 };
        BlockGraph::memory(shape, members)
            + matrices
            + search::memory(members)
            + vectors
            + component::memory::<N>(on_cycles)
    }

    /// Returns the loaded block, each node's sum from earlier times, and x: what the block adds to it.
    #[inline(always)]
    pub fn solve(
        &mut self,
        edges: &EdgeView<'_>,
        alpha: f64,
        factors: impl Factors,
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
        if alpha > SMALL_ALPHA || !self.sum_series(N::of(alpha), factors, padded, progress)? {
            self.solve_components(edges.weights(), alpha, factors, progress)?;
        }
        Ok((&self.graph, &self.earlier, &self.block_sums))
    }

    /// Sums the series into `block_sums`, and says whether it converged.
    fn sum_series(
        &mut self,
        alpha: N,
        factors: impl Factors,
        padded: usize,
        progress: &Progress,
    ) -> CountResult<bool> {
        let block_sums = &mut self.block_sums[..padded];
        let sent = &mut self.sent[..padded];
        let received = &mut self.received[..padded];
        for ((sums, sent), earlier) in lanes(block_sums).zip(lanes(sent)).zip(lanes(&mut self.earlier)) {
            *sums = [N::ZERO; LANES];
            *sent = earlier.map(|held| N::ONE.plus(alpha.times(held)));
        }
        if !factors.are_unit() {
            for ((sent, &held), &node) in sent.iter_mut().zip(&self.earlier).zip(self.graph.nodes()) {
                *sent = factors.leaving(node, alpha, held);
            }
        }
        for _ in 0..TERMS {
            self.graph.each_arc(progress, |from, to, edge| {
                received[to] = received[to].plus(factors.weigh(edge, sent[from]))
            })?;
            let mut growing = false;
            for ((sums, sent), received) in lanes(block_sums).zip(lanes(sent)).zip(lanes(received)) {
                let term = std::mem::replace(received, [N::ZERO; LANES]);
                let sum: [N; LANES] = from_fn(|lane| sums[lane].plus(term[lane]));
                *sums = sum;
                *sent = term.map(|term| factors.product(alpha, term));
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
    fn solve_components(
        &mut self,
        weights: Option<&[f64]>,
        alpha: f64,
        factors: impl Factors,
        progress: &Progress,
    ) -> CountResult<()> {
        // Within a solver, a double could underflow unnoticed.
        if !N::WIDE && !factors.are_unit() {
            return Err(CountError::OutOfRange);
        }
        let matrix = self.graph.matrix(weights, progress)?;
        let starting = &mut self.received[..matrix.len()];
        for (starting, &node) in starting.iter_mut().zip(self.graph.nodes()) {
            *starting = factors.leaving(node, N::ZERO, N::ZERO);
        }
        // `block_sums` is still 0 for the component being solved, so its inflow counts only solved ones.
        let block_sums = &mut self.block_sums[..matrix.len()];
        block_sums.fill(N::ZERO);
        matrix.components(progress, |members, inner| {
            let values = &mut self.sent[..members.len()];
            for (value, member) in values.iter_mut().zip(members.iter().map(|&member| member as usize)) {
                progress.check()?;
                let sent = matrix.inflow(member, &self.earlier).plus(matrix.inflow(member, block_sums));
                let new_walks = if factors.are_unit() {
                    N::of(matrix.row(member).len() as f64)
                } else {
                    matrix.inflow(member, starting)
                };
                *value = new_walks.plus(N::of(alpha).times(sent)).in_range()?;
            }
            component::solve(inner, alpha, values, progress)?;
            members.iter().zip(values).for_each(|(&member, value)| block_sums[member as usize] = *value);
            CountResult::Ok(())
        })?;
        // The series needs it to be 0.
        starting.fill(N::ZERO);
        Ok(())
    }
}

#[inline(always)]
fn lanes<N>(values: &mut [N]) -> impl Iterator<Item = &mut [N; LANES]> {
    values.as_chunks_mut().0.iter_mut()
}

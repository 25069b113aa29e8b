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

use super::arcs::strides;
use super::number::{Attempt, Number};
use crate::progress::Progress;
use graph::BlockGraph;

/// The most terms of the series that are tried, and the largest alpha at which they can suffice.
const TERMS: usize = 24;
const SMALL_ALPHA: f64 = 0.2;

/// The series ends with a term below this share of every sum.
const SETTLED: f64 = 1e-15;

/// The vectors are by position in the graph's nodes.
pub(super) struct Block<N> {
    pub graph: BlockGraph,
    /// What each node holds: from earlier arcs before [`Block::solve`], and from all after it.
    pub held: Vec<N>,
    brought: Vec<N>,
    term: Vec<N>,
    next: Vec<N>,
}

impl<N> Default for Block<N> {
    fn default() -> Self {
        Self {
            graph: BlockGraph::default(),
            held: Vec::new(),
            brought: Vec::new(),
            term: Vec::new(),
            next: Vec::new(),
        }
    }
}

impl<N: Number> Block<N> {
    pub fn solve(&mut self, alpha: f64, progress: &Progress) -> Attempt<()> {
        if alpha > SMALL_ALPHA || !self.sum_series(N::of(alpha), progress)? {
            self.solve_components(alpha, progress)?;
        }
        for (held, brought) in self.held.iter_mut().zip(&self.brought) {
            *held = held.plus(*brought).in_range()?;
        }
        Ok(())
    }

    /// Sets `brought` to b.
    fn start(&mut self, alpha: N, progress: &Progress) -> Attempt<()> {
        self.brought.clear();
        self.brought.resize(self.held.len(), N::ZERO);
        for stride in strides(self.graph.hops.len()) {
            progress.check()?;
            for hop in &self.graph.hops[stride] {
                let sum = &mut self.brought[hop.to as usize];
                *sum = sum.plus(N::ONE.plus(alpha.times(self.held[hop.from as usize])));
            }
        }
        Ok(())
    }

    /// Whether the series has settled in `brought`.
    fn sum_series(&mut self, alpha: N, progress: &Progress) -> Attempt<bool> {
        self.start(alpha, progress)?;
        self.term.clone_from(&self.brought);
        self.next.clear();
        self.next.resize(self.term.len(), N::ZERO);
        for _ in 0..TERMS {
            for stride in strides(self.graph.hops.len()) {
                progress.check()?;
                for hop in &self.graph.hops[stride] {
                    self.next[hop.to as usize] =
                        self.next[hop.to as usize].plus(self.term[hop.from as usize]);
                }
            }
            let mut growing = false;
            for ((sum, term), next) in self.brought.iter_mut().zip(&mut self.term).zip(&mut self.next) {
                *term = alpha.times(std::mem::replace(next, N::ZERO));
                *sum = sum.plus(*term);
                growing |= term.exceeds(sum.times(N::of(SETTLED)));
            }
            if !growing {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn solve_components(&mut self, alpha: f64, progress: &Progress) -> Attempt<()> {
        self.start(N::of(alpha), progress)?;
        let matrix = self.graph.matrix(progress)?;
        // `solved` is 0 for the component at hand, so that its inflow is what earlier ones send.
        let (solved, values) = (&mut self.next, &mut self.term);
        solved.clear();
        solved.resize(matrix.len(), N::ZERO);
        matrix.components(progress, |members, inner| -> Attempt<()> {
            values.clear();
            for &member in members {
                progress.check()?;
                let sent = N::of(alpha).times(matrix.inflow(member as usize, solved));
                values.push(self.brought[member as usize].plus(sent).in_range()?);
            }
            component::solve(inner, alpha, values, progress)?;
            members.iter().zip(&*values).for_each(|(&member, &value)| solved[member as usize] = value);
            Ok(())
        })?;
        std::mem::swap(&mut self.brought, &mut self.next);
        Ok(())
    }
}

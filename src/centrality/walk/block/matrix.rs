//! The adjacency matrix of a block.

use crate::centrality::walk::arithmetic::number::Number;
use crate::centrality::walk::order::arcs::strides;
use crate::error::Result;

use crate::graph::arrays::bytes_of;
use crate::progress::Progress;

/// A longer row is added by halves.
const SHORT_ROW: usize = 16;

/// Row `v` lists the nodes that send to `v`, once for each arc. The diagonal is empty.
pub(super) struct Matrix {
    pub starts: Vec<u32>,
    pub senders: Vec<u32>,
    /// The weight of each arc, unless all are 1.
    pub weights: Option<Vec<f64>>,
}

impl Matrix {
    pub fn memory(nodes: u64, arcs: u64, weighted: bool) -> u64 {
        bytes_of::<u32>(nodes + arcs) + if weighted { bytes_of::<f64>(arcs) } else { 0 }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, node: usize) -> &[u32] {
        &self.senders[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// The sender and the weight of each arc into `node`.
    pub fn entries(&self, node: usize) -> impl Iterator<Item = (usize, f64)> {
        let weight = |arc: usize| self.weights.as_ref().map_or(1.0, |weights| weights[arc]);
        (self.starts[node] as usize..self.starts[node + 1] as usize)
            .map(move |arc| (self.senders[arc] as usize, weight(arc)))
    }

    /// The weight that leads to `node`. It may be infinite.
    pub fn row_sum(&self, node: usize) -> f64 {
        self.entries(node).map(|(_, weight)| weight).sum()
    }

    /// The same arcs, with the weights `weight(sender, receiver, old weight)`.
    pub fn reweighted(&self, weight: impl Fn(usize, usize, f64) -> f64) -> Self {
        let mut weights = Vec::with_capacity(self.senders.len());
        let weight = &weight;
        for node in 0..self.len() {
            weights.extend(self.entries(node).map(|(sender, old)| weight(sender, node, old)));
        }
        Self { starts: self.starts.clone(), senders: self.senders.clone(), weights: Some(weights) }
    }

    /// `factor` times the matrix, with each node counted in units of its entry of `units`, which are above 0.
    /// If the product with `units` is near `units`, every weight is at most about 1, whatever their range was.
    pub fn balanced<N: Number>(&self, factor: f64, units: &[N]) -> Self {
        self.reweighted(|sender, node, weight| {
            N::of(factor).times(N::of(weight)).times(units[sender]).over(units[node])
        })
    }

    /// The sum of `values` over the nodes that send to `node`, each times the weight of its arc.
    #[inline]
    pub fn inflow<N: Number>(&self, node: usize, values: &[N]) -> N {
        let row = self.starts[node] as usize..self.starts[node + 1] as usize;
        match &self.weights {
            None => sum_at(&self.senders[row], values),
            Some(weights) => weighted_sum_at(&self.senders[row.clone()], &weights[row], values),
        }
    }

    /// Calls `visit(node, inflow)` for every node.
    #[inline]
    pub fn multiply<N: Number>(
        &self,
        values: &[N],
        progress: &Progress,
        mut visit: impl FnMut(usize, N),
    ) -> Result<()> {
        for stride in strides(0..self.len()) {
            progress.check()?;
            if self.weights.is_some() {
                stride.for_each(|node| visit(node, self.inflow(node, values)));
                continue;
            }
            for (node, row) in stride.clone().zip(self.starts[stride.start..].windows(2)) {
                visit(node, sum_at(&self.senders[row[0] as usize..row[1] as usize], values));
            }
        }
        Ok(())
    }

    /// Whether every arc has one back of the same weight, going by a 64-bit fingerprint of the arcs.
    pub fn is_symmetric(&self, progress: &Progress) -> Result<bool> {
        let mix = |bits: u64| fastrand::Rng::with_seed(bits).u64(..);
        let hash = |from: usize, to: usize, weight: f64| {
            mix(mix((from as u64) << 32 | to as u64) ^ weight.to_bits())
        };
        let mut balance = 0u64;
        for node in 0..self.len() {
            progress.check()?;
            for (sender, weight) in self.entries(node) {
                balance =
                    balance.wrapping_add(hash(sender, node, weight)).wrapping_sub(hash(node, sender, weight));
            }
        }
        Ok(balance == 0)
    }
}

/// Adds long rows by halves, so that a hub's sum is as accurate as a leaf's.
#[inline(always)]
fn sum_at<N: Number>(indices: &[u32], values: &[N]) -> N {
    if indices.len() <= SHORT_ROW {
        return indices.iter().fold(N::ZERO, |sum, &index| sum.plus(values[index as usize]));
    }
    sum_by_halves(indices, values)
}

#[inline(never)]
fn sum_by_halves<N: Number>(indices: &[u32], values: &[N]) -> N {
    let (first, second) = indices.split_at(indices.len() / 2);
    sum_at(first, values).plus(sum_at(second, values))
}

fn weighted_sum_at<N: Number>(indices: &[u32], weights: &[f64], values: &[N]) -> N {
    if indices.len() <= SHORT_ROW {
        let terms =
            indices.iter().zip(weights).map(|(&index, &weight)| N::of(weight).times(values[index as usize]));
        return terms.fold(N::ZERO, N::plus);
    }
    let half = indices.len() / 2;
    weighted_sum_at(&indices[..half], &weights[..half], values).plus(weighted_sum_at(
        &indices[half..],
        &weights[half..],
        values,
    ))
}

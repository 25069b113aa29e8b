//! The adjacency matrix of a block, and its strongly connected components.

use crate::centrality::walk::arcs::strides;
use crate::centrality::walk::number::Number;
use crate::error::{Error, Result};
use crate::graph::arrays::bytes_of;
use crate::progress::Progress;

/// Row `v` lists the nodes that send to `v`, once for each arc. The diagonal is empty.
pub(super) struct Matrix {
    pub starts: Vec<u32>,
    pub senders: Vec<u32>,
}

impl Matrix {
    /// The bytes of a matrix, of one component's copy, and of the search for components.
    pub fn memory(nodes: u64, arcs: u64) -> u64 {
        let matrix = bytes_of::<u32>(nodes + arcs);
        // `earliest`, `positions` and `left`, and the path.
        let search = bytes_of::<[u32; 3]>(nodes) + bytes_of::<Visit>(nodes);
        matrix + matrix + search
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn row(&self, node: usize) -> &[u32] {
        &self.senders[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// The sum of `values` over the nodes that send to `node`.
    #[inline]
    pub fn inflow<N: Number>(&self, node: usize, values: &[N]) -> N {
        sum_at(self.row(node), values)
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
            for (node, row) in stride.clone().zip(self.starts[stride.start..].windows(2)) {
                visit(node, sum_at(&self.senders[row[0] as usize..row[1] as usize], values));
            }
        }
        Ok(())
    }

    /// Whether every arc has one back, going by a 64-bit fingerprint of the arcs.
    pub fn is_symmetric(&self, progress: &Progress) -> Result<bool> {
        let hash = |from: u64, to: u64| fastrand::Rng::with_seed(from << 32 | to).u64(..);
        let mut balance = 0u64;
        for node in 0..self.len() {
            progress.check()?;
            for &sender in self.row(node) {
                let (from, to) = (sender.into(), node as u64);
                balance = balance.wrapping_add(hash(from, to)).wrapping_sub(hash(to, from));
            }
        }
        Ok(balance == 0)
    }

    /// Calls `visit(members, inner)` for each strongly connected component, after every component
    /// that sends to it. `inner` holds the arcs among the members, by their positions.
    ///
    /// This is Pearce's variant of Tarjan's search. It lists members as the search leaves them, so
    /// that a member comes after those that send to it, but for the arcs that close a cycle.
    pub fn components<E: From<Error>>(
        &self,
        progress: &Progress,
        mut visit: impl FnMut(&[u32], &Matrix) -> Result<(), E>,
    ) -> Result<(), E> {
        const DONE: u32 = u32::MAX;
        // 0 for a node not seen yet, else the earliest open node that it is known to reach.
        let mut earliest = vec![0; self.len()];
        let mut positions = vec![DONE; self.len()];
        let (mut path, mut left) = (Vec::with_capacity(self.len()), Vec::<u32>::with_capacity(self.len()));
        let mut inner = Matrix { starts: Vec::with_capacity(self.starts.len()), senders: Vec::new() };
        let mut seen = 0;
        let mut enter = |node: usize, earliest: &mut [u32]| {
            seen += 1;
            earliest[node] = seen;
            Visit { node: node as u32, number: seen, next: self.starts[node] }
        };
        for root in 0..self.len() {
            if earliest[root] == 0 {
                path.push(enter(root, &mut earliest));
            }
            while let Some(top) = path.last_mut() {
                progress.check()?;
                let node = top.node as usize;
                if top.next < self.starts[node + 1] {
                    let sender = self.senders[top.next as usize] as usize;
                    if earliest[sender] == 0 {
                        path.push(enter(sender, &mut earliest));
                    } else {
                        earliest[node] = earliest[node].min(earliest[sender]);
                        top.next += 1;
                    }
                    continue;
                }
                let number = top.number;
                path.pop();
                left.push(node as u32);
                if earliest[node] == number {
                    let first = left
                        .iter()
                        .rposition(|&other| earliest[other as usize] < number)
                        .map_or(0, |i| i + 1);
                    self.restrict(&left[first..], &mut positions, &mut inner, progress)?;
                    visit(&left[first..], &inner)?;
                    left.drain(first..).for_each(|member| earliest[member as usize] = DONE);
                }
            }
        }
        Ok(())
    }

    /// Fills `inner` with the arcs among `members`. `positions` is all `u32::MAX`, before and after.
    fn restrict(
        &self,
        members: &[u32],
        positions: &mut [u32],
        inner: &mut Matrix,
        progress: &Progress,
    ) -> Result<()> {
        (0..).zip(members).for_each(|(position, &member)| positions[member as usize] = position);
        inner.senders.clear();
        inner.senders.reserve_exact(members.iter().map(|&member| self.row(member as usize).len()).sum());
        inner.starts.clear();
        inner.starts.push(0);
        for &member in members {
            progress.check()?;
            let senders = self.row(member as usize).iter().map(|&sender| positions[sender as usize]);
            inner.senders.extend(senders.filter(|&position| position != u32::MAX));
            inner.starts.push(inner.senders.len() as u32);
        }
        members.iter().for_each(|&member| positions[member as usize] = u32::MAX);
        Ok(())
    }
}

/// A node on the path of the search, with the next of its senders to look at.
struct Visit {
    node: u32,
    number: u32,
    next: u32,
}

/// Adds long rows by halves, so that a hub's sum is as accurate as a leaf's.
#[inline(always)]
fn sum_at<N: Number>(indices: &[u32], values: &[N]) -> N {
    if indices.len() <= 16 {
        return indices.iter().fold(N::ZERO, |sum, &index| sum.plus(values[index as usize]));
    }
    sum_by_halves(indices, values)
}

#[inline(never)]
fn sum_by_halves<N: Number>(indices: &[u32], values: &[N]) -> N {
    let (first, second) = indices.split_at(indices.len() / 2);
    sum_at(first, values).plus(sum_at(second, values))
}

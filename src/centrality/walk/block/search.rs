//! The strongly connected components of a block's matrix.

use super::matrix::Matrix;
use crate::error::{Error, Result};
use crate::graph::arrays::bytes_of;
use crate::progress::Progress;

/// The bytes of [`Matrix::components`], beside its copy of one component.
pub(super) fn memory(nodes: u64) -> u64 {
    // `earliest`, `positions` and `left`, and the path.
    bytes_of::<[u32; 3]>(nodes) + bytes_of::<Visit>(nodes)
}

impl Matrix {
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
        let mut path = Vec::with_capacity(self.len());
        let mut left = Vec::<u32>::with_capacity(self.len());
        let mut inner = Matrix {
            starts: Vec::with_capacity(self.starts.len()),
            senders: Vec::new(),
            weights: self.weights.as_ref().map(|_| Vec::new()),
        };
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
        let arcs = members.iter().map(|&member| self.row(member as usize).len()).sum();
        inner.senders.reserve_exact(arcs);
        if let Some(weights) = &mut inner.weights {
            weights.clear();
            weights.reserve_exact(arcs);
        }
        inner.starts.clear();
        inner.starts.push(0);
        for &member in members {
            progress.check()?;
            let senders = self.row(member as usize).iter().map(|&sender| positions[sender as usize]);
            inner.senders.extend(senders.filter(|&position| position != u32::MAX));
            if let Some(weights) = &mut inner.weights {
                let inside =
                    self.entries(member as usize).filter(|&(sender, _)| positions[sender] != u32::MAX);
                weights.extend(inside.map(|(_, weight)| weight));
            }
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

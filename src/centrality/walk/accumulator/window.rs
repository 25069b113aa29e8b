//! The accumulator of `max_wait`: sums over a sliding window, with no subtraction.
//!
//! An expired deposit may be far larger than all that remain, so taking it off a sum would leave only
//! rounding error. Deposits therefore pass through a queue of two stacks. Those on the `recent` stack are in a
//! running sum. When the first of them expires, they all move to the `older` stack, and each notes
//! the sum of its node's later ones. That becomes the node's sum when it expires.
//!
//! All nodes share the two stacks, so these are read in order and hold at most two windows of deposits.

use bytemuck::Zeroable;

use super::decay::{Decay, DecayingSum};
use super::interface::Accumulator;
use crate::centrality::walk::arithmetic::number::Number;
use crate::centrality::walk::order::arcs::{LOOKAHEAD, strides};
use crate::graph::arrays::{bytes_of, prefetch, zeroed};
use crate::progress::Progress;

/// A node's sum over each stack.
#[derive(Clone, Copy, Zeroable)]
#[zeroable(bound = "N: Zeroable, D: Decay")]
struct WindowSums<N, D: Decay> {
    recent: DecayingSum<N, D>,
    older: DecayingSum<N, D>,
}

struct QueuedDeposit<N> {
    time: u64,
    /// On the recent stack its weight, and on the older one the sum of its node's later deposits there.
    value: N,
    node: u32,
}

pub(in crate::centrality::walk) struct WindowAccumulator<N, D: Decay> {
    sums: Vec<WindowSums<N, D>>,
    /// Both are in order of time.
    recent: Vec<QueuedDeposit<N>>,
    older: Vec<QueuedDeposit<N>>,
    /// How many of `older` have expired.
    expired: usize,
    /// Whether the two vectors have changed places since the sweep began.
    swapped: bool,
    lifetime: u64,
    decay: D,
    progress: Progress,
}

impl<N: Number, D: Decay> WindowAccumulator<N, D> {
    pub fn new(nodes: usize, arcs: usize, lifetime: u64, decay: D, progress: &Progress) -> Self {
        // Room takes memory only once it is used.
        let recent = Vec::with_capacity(arcs);
        let older = Vec::with_capacity(arcs);
        Self {
            sums: zeroed(nodes),
            recent,
            older,
            expired: 0,
            swapped: false,
            lifetime,
            decay,
            progress: progress.clone(),
        }
    }

    /// A deposit stays in one vector when the stacks swap, so together they never use room for more than all.
    pub fn memory(nodes: u64, arcs: u64) -> u64 {
        bytes_of::<WindowSums<N, D>>(nodes) + bytes_of::<QueuedDeposit<N>>(arcs)
    }

    #[inline(always)]
    fn expire(&mut self, now: u64) {
        let lifetime = self.lifetime;
        let has_expired = |deposit: &QueuedDeposit<N>| now - deposit.time >= lifetime;
        loop {
            match self.older.get(self.expired) {
                Some(deposit) if has_expired(deposit) => {
                    if let Some(coming) = self.older.get(self.expired + LOOKAHEAD) {
                        prefetch(&self.sums, coming.node as usize);
                    }
                    self.sums[deposit.node as usize].older.sum = deposit.value;
                    self.expired += 1;
                }
                None if self.recent.first().is_some_and(has_expired) => self.swap_stacks(),
                Some(_) | None => return,
            }
        }
    }

    /// Every older sum is 0 by now, since all of its deposits have expired.
    #[inline(never)]
    fn swap_stacks(&mut self) {
        std::mem::swap(&mut self.recent, &mut self.older);
        self.recent.clear();
        self.expired = 0;
        self.swapped = !self.swapped;
        // After a cancel the sums no longer matter: the sweep fails at the end of its batch.
        for stride in strides(0..self.older.len()).rev().take_while(|_| !self.progress.is_stopped()) {
            for index in stride.rev() {
                if let Some(coming) = self.older.get(index.wrapping_sub(LOOKAHEAD)) {
                    prefetch(&self.sums, coming.node as usize);
                }
                let deposit = &mut self.older[index];
                let WindowSums { recent, older } = &mut self.sums[deposit.node as usize];
                // Both sums now stand at the time of the node's last deposit.
                recent.sum = N::ZERO;
                older.since = recent.since;
                let weight = self.decay.between(deposit.value, D::since(deposit.time), older.since);
                deposit.value = older.sum;
                older.sum = older.sum.plus(weight);
            }
        }
    }
}

impl<N: Number, D: Decay> Accumulator<N> for WindowAccumulator<N, D> {
    #[inline(always)]
    fn deposit(&mut self, node: usize, _: usize, time: u64, weight: N) {
        self.sums[node].recent.deposit(self.decay, time, weight);
        self.recent.push(QueuedDeposit { time, value: weight, node: node as u32 });
    }

    #[inline(always)]
    fn read(&mut self, node: usize, _: usize, time: u64) -> N {
        self.expire(time);
        let WindowSums { recent, older } = self.sums[node];
        recent.read(self.decay, time).plus(older.read(self.decay, time))
    }

    fn clear(&mut self) {
        self.sums.fill(Zeroable::zeroed());
        // The next sweep then fills each vector as this one did, and touches no more memory.
        if self.swapped {
            std::mem::swap(&mut self.recent, &mut self.older);
        }
        self.recent.clear();
        self.older.clear();
        self.expired = 0;
        self.swapped = false;
    }

    #[inline(always)]
    fn prefetch(&self, node: usize) {
        prefetch(&self.sums, node);
    }
}

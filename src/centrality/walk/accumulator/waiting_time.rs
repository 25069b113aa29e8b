//! The accumulator for k(w) = 1 / (1 + w / time scale), which no single running sum can follow.
//!
//! Most nodes keep a list of their deposits, merged by time, and a read adds them up. A node whose list
//! would be long is one of the [`Hubs`], so a read costs at most a constant. Both hold doubles: k spans at
//! most 40 orders of magnitude, so wide numbers need only one exponent for each node.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;
use pulp::Arch;

use super::exponential_sum::ExponentialSum;
use super::hubs::Hubs;
use super::interface::Accumulator;
use crate::centrality::walk::arithmetic::number::{CountResult, Number, power_of_two};
use crate::centrality::walk::arithmetic::simd::vectorised;
use crate::centrality::walk::order::arcs::{Endpoints, LOOKAHEAD, TimeDirection, prefetch_node};
use crate::centrality::walk::order::event_order::EventOrder;
use crate::centrality::walk::order::events::{Event, ZeroTransitions};
use crate::graph::arrays::{bytes_of, prefetch, zeroed};
use crate::progress::Progress;

/// How far, in powers of two, a wide deposit may exceed its node's exponent.
const HEADROOM: f64 = 500.0;

/// The exponent of a node before its first deposit, which may be of any size.
const NO_EXPONENT: f64 = f64::MIN;

/// The deposits in a cache line, which a read takes at once.
const GROUP: usize = 4;

/// With this many times of deposit, a node's list would take longer to read than a hub's sums.
pub(in crate::centrality::walk) fn hub_threshold(offset: f64, longest: u64) -> usize {
    /// Reading this many deposits takes as long as updating one cache line of sums.
    const DEPOSITS_PER_LINE: usize = 24;
    DEPOSITS_PER_LINE * ExponentialSum::lines_for(offset, longest)
}

/// A node's deposits are `start..start + len`. If `len` is [`HUB`], the node is hub number `start`.
#[derive(Clone, Copy, Zeroable)]
struct DepositList {
    start: u32,
    len: u32,
}

const HUB: u32 = u32::MAX;

#[derive(Clone, Copy, Zeroable)]
struct Deposit {
    time: u64,
    weight: f64,
}

pub(in crate::centrality::walk) struct WaitingTimeAccumulator {
    lists: Vec<DepositList>,
    /// Padded with one entry before the first list and a group after the last, so that reads need no bounds
    /// cases.
    deposits: Vec<Deposit>,
    hubs: Hubs,
    /// By node, for wide numbers only.
    exponents: Vec<f64>,
    /// k(w) = `scale` / (`offset` + w), in ticks.
    scale: f64,
    offset: f64,
    arch: Arch,
}

impl WaitingTimeAccumulator {
    /// An accumulator with room for the deposits of `order`. `scale` is in ticks.
    pub fn new<N: Number>(
        order: &EventOrder<'_>,
        direction: TimeDirection,
        scale: f64,
        arch: Arch,
        progress: &Progress,
    ) -> CountResult<Self> {
        let offset = scale + order.slack();
        let longest = order.duration();
        let hub_threshold = hub_threshold(offset, longest);
        let mut lists = count_deposit_times(order, direction, progress)?;
        let mut deposits = 1;
        let mut hubs = 0;
        for list in &mut lists {
            let (taken, size, len) = match list.len {
                times if times as usize >= hub_threshold => (&mut hubs, 1, HUB),
                times => (&mut deposits, times, 0),
            };
            *list = DepositList { start: *taken, len };
            *taken += size;
        }
        Ok(Self {
            exponents: vec![NO_EXPONENT; if N::WIDE { lists.len() } else { 0 }],
            lists,
            deposits: zeroed(deposits as usize + GROUP),
            hubs: Hubs::new(hubs as usize, offset, longest, arch),
            scale,
            offset,
            arch,
        })
    }

    /// The most bytes, if `arcs` arrive at up to `times` times. A hub takes less than the deposits that it replaces.
    pub fn memory<N: Number>(nodes: u64, arcs: u64, times: u64) -> u64 {
        let by_node = bytes_of::<DepositList>(nodes) + if N::WIDE { bytes_of::<f64>(nodes) } else { 0 };
        let [min_threshold, max_threshold] = [0, u64::MAX].map(|longest| hub_threshold(0.0, longest) as u64);
        let longest_list = times.min(max_threshold);
        let tables = if times < min_threshold { 0 } else { ExponentialSum::memory() as u64 };
        by_node + bytes_of::<Deposit>(arcs.min(nodes * longest_list)) + tables
    }

    /// A wide weight as a double in the node's exponent, which rises if it must.
    fn align(&mut self, node: usize, (mantissa, exponent): (f64, f64)) -> f64 {
        if mantissa == 0.0 {
            return 0.0;
        }
        if exponent > self.exponents[node] + HEADROOM {
            let factor = power_of_two(self.exponents[node] - exponent);
            self.exponents[node] = exponent;
            match self.lists[node] {
                DepositList { start, len: HUB } => self.hubs.scale(start as usize, factor),
                DepositList { start, len } => {
                    let deposits = &mut self.deposits[start as usize..][..len as usize];
                    deposits.iter_mut().for_each(|deposit| deposit.weight *= factor);
                }
            }
        }
        mantissa * power_of_two(exponent - self.exponents[node])
    }

    /// Reads whole groups and drops what lies past the end, which is faster than a loop for the rest.
    #[inline(always)]
    fn read_list(&self, start: usize, len: usize, time: u64) -> f64 {
        let groups = self.deposits[start..][..(len / GROUP + 1) * GROUP].as_chunks::<GROUP>().0;
        let offset = self.offset;
        let [a, b, c, d] = vectorised(
            self.arch,
            #[inline(always)]
            move || {
                let mut total = [0.0; GROUP];
                let mut left = [0, 1, 2, 3].map(|lane| len as i64 - lane);
                for group in groups {
                    for (lane, deposit) in (*group).into_iter().enumerate() {
                        let share = deposit.weight / (offset + time.wrapping_sub(deposit.time) as f64);
                        total[lane] += f64::from_bits(share.to_bits() & if left[lane] > 0 { !0 } else { 0 });
                        left[lane] -= GROUP as i64;
                    }
                }
                total
            },
        );
        (a + c) + (b + d)
    }
}

impl<N: Number> Accumulator<N> for WaitingTimeAccumulator {
    #[inline(always)]
    fn deposit(&mut self, node: usize, _: usize, time: u64, weight: N) {
        let weight = if N::WIDE { self.align(node, weight.split()) } else { weight.split().0 };
        let DepositList { start, len } = self.lists[node];
        if len == HUB {
            return self.hubs.deposit(start as usize, time, weight);
        }
        let end = (start + len) as usize;
        let last = self.deposits[end - 1];
        let merges = (len > 0) & (last.time == time);
        let weight = select_unpredictable(merges, last.weight + weight, weight);
        self.deposits[end - usize::from(merges)] = Deposit { time, weight };
        self.lists[node].len += u32::from(!merges);
    }

    #[inline(always)]
    fn read(&mut self, node: usize, _: usize, time: u64) -> N {
        let sum = match self.lists[node] {
            DepositList { start, len: HUB } => self.hubs.read(start as usize, time),
            DepositList { start, len } => self.read_list(start as usize, len as usize, time),
        };
        N::join(sum * self.scale, if N::WIDE { self.exponents[node] } else { 0.0 })
    }

    fn clear(&mut self) {
        self.lists.iter_mut().filter(|list| list.len != HUB).for_each(|list| list.len = 0);
        self.hubs.clear();
        self.exponents.fill(NO_EXPONENT);
    }

    #[inline(always)]
    fn prefetch(&self, node: usize) {
        prefetch(&self.lists, node);
    }

    /// Hubs and lists get the same prefetches, since a mispredicted branch costs more than a useless
    /// prefetch.
    #[inline(always)]
    fn prefetch_entries(&self, node: usize, event: Event) {
        let DepositList { start, len } = self.lists[node];
        let is_hub = len == HUB;
        self.hubs.prefetch(select_unpredictable(is_hub, start, 0) as usize);
        let end = select_unpredictable(is_hub, 1, start.wrapping_add(len)) as usize;
        prefetch(&self.deposits, end - 1);
        if event == Event::Arrive {
            return prefetch(&self.deposits, end);
        }
        let start = select_unpredictable(is_hub, 1, start) as usize;
        (0..4).for_each(|group| prefetch(&self.deposits, (end + GROUP - 1).min(start + group * GROUP)));
    }
}

/// For each node, as its list's `len`, the number of distinct times at which arcs arrive.
fn count_deposit_times(
    order: &EventOrder<'_>,
    direction: TimeDirection,
    progress: &Progress,
) -> CountResult<Vec<DepositList>> {
    let mut lists: Vec<DepositList> = zeroed(order.edges.nodes);
    let ends = Endpoints::heads(order.edges, direction);
    // The times are numbered from 1, and `start` holds the number of the node's latest.
    let mut now = None;
    let mut number = 0;
    order.for_each_batch(direction, ZeroTransitions::ArriveFirst, progress, &mut |spans| {
        for (span, time) in spans.iter().filter_map(|span| Some((span, span.arrival()?))) {
            number += u32::from(now.replace(time) != Some(time));
            for (_, nodes) in ends.columns() {
                for edge in span.edges(direction) {
                    prefetch_node(&lists, nodes, direction.ahead(edge, LOOKAHEAD));
                    let list = &mut lists[nodes[edge].index()];
                    *list = DepositList { start: number, len: list.len + u32::from(list.start != number) };
                }
            }
        }
        Ok(())
    })?;
    Ok(lists)
}

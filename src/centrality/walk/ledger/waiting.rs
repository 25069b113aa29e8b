//! The ledger for k(w) = 1 / (1 + w / time scale), which no single running sum can follow.
//!
//! A *quiet* node keeps its deposits, merged by time, and a read adds them up. A *busy* node is one
//! of the [`Hubs`], so that neither costs more than a constant. Both hold doubles: k spans at most
//! 40 orders of magnitude, so wide numbers need only one exponent for each node.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;
use pulp::Arch;

use super::Ledger;
use super::exponentials::Exponentials;
use super::hubs::Hubs;
use crate::centrality::walk::arcs::{Ends, LOOKAHEAD, Way, fetch};
use crate::centrality::walk::number::{Attempt, Number, power_of_two};
use crate::centrality::walk::route::Route;
use crate::centrality::walk::simd::vectorised;
use crate::centrality::walk::tape::{Event, Instants};
use crate::graph::memory::{prefetch, zeroed};
use crate::progress::Progress;

/// How far, in powers of two, a wide deposit may exceed its node's exponent.
const HEADROOM: f64 = 500.0;

/// The deposits in a cache line, which a read takes at once.
const GROUP: usize = 4;

/// With this many times of deposit, a node's list would take longer to read than a hub's sums.
pub(in crate::centrality::walk) fn busy_from(offset: f64, longest: u64) -> usize {
    24 * Exponentials::lines_for(offset, longest)
}

/// A quiet node's deposits are `start..start + len`. A busy node is hub number `start`.
#[derive(Clone, Copy, Zeroable)]
struct Account {
    start: u32,
    len: u32,
}

const BUSY: u32 = u32::MAX;

#[derive(Clone, Copy, Zeroable)]
struct Deposit {
    time: u64,
    weight: f64,
}

pub(in crate::centrality::walk) struct Waiting {
    accounts: Vec<Account>,
    /// With one spare before the first account, and a group after the last.
    deposits: Vec<Deposit>,
    hubs: Hubs,
    /// By node, for wide numbers only.
    exponents: Vec<f64>,
    /// k(w) = `scale` / (`offset` + w), in ticks.
    scale: f64,
    offset: f64,
    arch: Arch,
}

impl Waiting {
    /// A ledger with room for the deposits of `route`. `scale` is in ticks.
    pub fn new<N: Number>(
        route: &Route<'_>,
        way: Way,
        scale: f64,
        arch: Arch,
        progress: &Progress,
    ) -> Attempt<Self> {
        let (offset, longest) = (scale + route.slack(), route.duration());
        let busy_from = busy_from(offset, longest);
        let mut accounts = count_deposit_times(route, way, progress)?;
        let (mut deposits, mut hubs) = (1, 0);
        for account in &mut accounts {
            let (taken, size, len) = match account.len {
                times if times as usize >= busy_from => (&mut hubs, 1, BUSY),
                times => (&mut deposits, times, 0),
            };
            *account = Account { start: *taken, len };
            *taken += size;
        }
        Ok(Self {
            exponents: zeroed(if N::WIDE { accounts.len() } else { 0 }),
            accounts,
            deposits: zeroed(deposits as usize + GROUP),
            hubs: Hubs::new(hubs as usize, offset, longest, arch),
            scale,
            offset,
            arch,
        })
    }

    /// The most bytes beside 8 or 16 for each node, if `arcs` arrive at up to `times` times.
    /// A hub takes less than the deposits that it stands for.
    pub fn memory(nodes: u64, arcs: u64, times: u64) -> u64 {
        let longest_list = times.min(busy_from(0.0, u64::MAX) as u64);
        let tables = if times < busy_from(0.0, 0) as u64 { 0 } else { Exponentials::memory() as u64 };
        arcs.min(nodes * longest_list) * size_of::<Deposit>() as u64 + tables
    }

    /// A wide weight as a double in the node's exponent, which rises if it must.
    fn align(&mut self, node: usize, (mantissa, exponent): (f64, f64)) -> f64 {
        if exponent > self.exponents[node] + HEADROOM {
            let factor = power_of_two(self.exponents[node] - exponent);
            self.exponents[node] = exponent;
            match self.accounts[node] {
                Account { start, len: BUSY } => self.hubs.scale(start as usize, factor),
                Account { start, len } => {
                    let deposits = &mut self.deposits[start as usize..][..len as usize];
                    deposits.iter_mut().for_each(|deposit| deposit.weight *= factor);
                }
            }
        }
        mantissa * power_of_two(exponent - self.exponents[node])
    }

    /// Reads whole groups and drops what lies past the end, which is faster than a loop for the rest.
    #[inline(always)]
    fn read_quiet(&self, start: usize, len: usize, time: u64) -> f64 {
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

impl<N: Number> Ledger<N> for Waiting {
    #[inline(always)]
    fn deposit(&mut self, node: usize, time: u64, weight: N) {
        let weight = if N::WIDE { self.align(node, weight.split()) } else { weight.split().0 };
        let Account { start, len } = self.accounts[node];
        if len == BUSY {
            return self.hubs.deposit(start as usize, time, weight);
        }
        let end = (start + len) as usize;
        let last = self.deposits[end - 1];
        let merges = (len > 0) & (last.time == time);
        let weight = select_unpredictable(merges, last.weight + weight, weight);
        self.deposits[end - usize::from(merges)] = Deposit { time, weight };
        self.accounts[node].len += u32::from(!merges);
    }

    #[inline(always)]
    fn read(&mut self, node: usize, time: u64) -> N {
        let sum = match self.accounts[node] {
            Account { start, len: BUSY } => self.hubs.read(start as usize, time),
            Account { start, len } => self.read_quiet(start as usize, len as usize, time),
        };
        N::join(sum * self.scale, if N::WIDE { self.exponents[node] } else { 0.0 })
    }

    fn clear(&mut self) {
        self.accounts.iter_mut().filter(|account| account.len != BUSY).for_each(|account| account.len = 0);
        self.hubs.clear();
        self.exponents.fill(0.0);
    }

    #[inline(always)]
    fn expect(&self, node: usize) {
        prefetch(&self.accounts, node);
    }

    /// The same fetches for every node, since a wrongly guessed branch costs more than a useless one.
    #[inline(always)]
    fn expect_soon(&self, node: usize, event: Event) {
        let Account { start, len } = self.accounts[node];
        let busy = len == BUSY;
        self.hubs.expect(select_unpredictable(busy, start, 0) as usize);
        let end = select_unpredictable(busy, 1, start.wrapping_add(len)) as usize;
        prefetch(&self.deposits, end - 1);
        if event == Event::Arrive {
            return prefetch(&self.deposits, end);
        }
        let start = select_unpredictable(busy, 1, start) as usize;
        (0..4).for_each(|group| prefetch(&self.deposits, (end + GROUP - 1).min(start + group * GROUP)));
    }
}

/// For each node, as its account's `len`, the number of distinct times at which arcs arrive.
fn count_deposit_times(route: &Route<'_>, way: Way, progress: &Progress) -> Attempt<Vec<Account>> {
    let mut accounts: Vec<Account> = zeroed(route.edges.nodes);
    let ends = Ends::arriving(route.edges, way);
    // The times are numbered from 1, and `start` holds the number of the node's latest.
    let (mut now, mut number) = (None, 0);
    route.play(way, Instants::ArriveFirst, progress, &mut |spans| {
        for (span, time) in spans.iter().filter_map(|span| Some((span, span.arrival()?))) {
            number += u32::from(now.replace(time) != Some(time));
            for (_, nodes) in ends.columns() {
                for edge in span.edges(way) {
                    fetch(&accounts, nodes, way.ahead(edge, LOOKAHEAD));
                    let account = &mut accounts[nodes[edge].index()];
                    *account =
                        Account { start: number, len: account.len + u32::from(account.start != number) };
                }
            }
        }
        Ok(())
    })?;
    Ok(accounts)
}

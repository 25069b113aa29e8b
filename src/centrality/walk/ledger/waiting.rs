//! The ledger for k(w) = 1 / (1 + w / time scale), which no single running sum can follow.
//!
//! A *quiet* node keeps its deposits, merged by time, and a read adds them up. A *busy* node keeps
//! [`Exponentials`], so that neither costs more than a constant. Both hold doubles: k spans at most
//! 40 orders of magnitude, so wide numbers need only one exponent for each node.

use bytemuck::Zeroable;
use pulp::Arch;

use super::Ledger;
use super::exponentials::Exponentials;
use crate::centrality::walk::arcs::{Ends, LOOKAHEAD, Way, fetch};
use crate::centrality::walk::number::{Attempt, Number, power_of_two};
use crate::centrality::walk::route::Route;
use crate::centrality::walk::simd::{LANES, vectorised};
use crate::centrality::walk::tape::{Event, Instants};
use crate::graph::memory::{prefetch, zeroed};
use crate::progress::Progress;

/// With this many times of deposit, a node's list would take longer to read than exponential sums.
pub(in crate::centrality::walk) fn busy_from(offset: f64, longest: f64) -> usize {
    Exponentials::terms(offset, longest)
}

/// How far, in powers of two, a wide deposit may exceed its node's exponent.
const HEADROOM: f64 = 500.0;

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

/// What a busy node keeps beside its sums, so that many edges at one time cost as much as one.
#[derive(Clone, Copy, Default)]
struct Hub {
    /// The time that the sums stand at.
    since: u64,
    /// Deposited at `since`, and not in the sums yet.
    fresh: f64,
    last_read: Option<(u64, f64)>,
}

pub(in crate::centrality::walk) struct Waiting {
    accounts: Vec<Account>,
    deposits: Vec<Deposit>,
    hubs: Vec<Hub>,
    sums: Vec<f64>,
    /// By node, for wide numbers only.
    exponents: Vec<f64>,
    exponentials: Exponentials,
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
        let (offset, longest) = (scale + route.slack(), route.duration() as f64);
        let terms = Exponentials::terms(offset, longest);
        let busy_from = busy_from(offset, longest);
        let mut accounts = count_deposit_times(route, way, progress)?;
        let (mut deposits, mut hubs) = (0, 0);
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
            deposits: zeroed(deposits as usize),
            hubs: vec![Hub::default(); hubs as usize],
            sums: zeroed(hubs as usize * terms),
            exponentials: if hubs > 0 { Exponentials::new(offset, longest) } else { Exponentials::default() },
            scale,
            offset,
            arch,
        })
    }

    fn sums_of(&self, hub: u32) -> std::ops::Range<usize> {
        hub as usize * self.exponentials.len()..(hub as usize + 1) * self.exponentials.len()
    }

    /// A wide weight as a double in the node's exponent, which rises if it must.
    fn align(&mut self, node: usize, (mantissa, exponent): (f64, f64)) -> f64 {
        if exponent > self.exponents[node] + HEADROOM {
            let factor = power_of_two(self.exponents[node] - exponent);
            self.exponents[node] = exponent;
            let Account { start, len } = self.accounts[node];
            if len == BUSY {
                let sums = self.sums_of(start);
                self.sums[sums].iter_mut().for_each(|sum| *sum *= factor);
                self.hubs[start as usize].fresh *= factor;
            } else {
                let deposits = &mut self.deposits[start as usize..(start + len) as usize];
                deposits.iter_mut().for_each(|deposit| deposit.weight *= factor);
            }
        }
        mantissa * power_of_two(exponent - self.exponents[node])
    }

    fn deposit_at_hub(&mut self, number: u32, time: u64, weight: f64) {
        let sums = self.sums_of(number);
        let (hub, sums) = (&mut self.hubs[number as usize], &mut self.sums[sums]);
        if time > hub.since {
            let (wait, fresh) = ((time - hub.since) as f64, hub.fresh);
            vectorised(
                self.arch,
                #[inline(always)]
                || self.exponentials.advance(sums, fresh, wait),
            );
            (hub.since, hub.fresh) = (time, 0.0);
        }
        (hub.fresh, hub.last_read) = (hub.fresh + weight, None);
    }

    fn read_hub(&mut self, number: u32, time: u64) -> f64 {
        let sums = &self.sums[self.sums_of(number)];
        let hub = &mut self.hubs[number as usize];
        if let Some((_, value)) = hub.last_read.filter(|&(at, _)| at == time) {
            return value;
        }
        let wait = (time - hub.since) as f64;
        let older = vectorised(
            self.arch,
            #[inline(always)]
            || self.exponentials.read(sums, wait),
        );
        hub.last_read.insert((time, older + hub.fresh / (self.offset + wait))).1
    }

    #[inline(always)]
    fn read_quiet(&self, deposits: &[Deposit], time: u64) -> f64 {
        let offset = self.offset;
        let share = move |deposit: &Deposit| deposit.weight / (offset + (time - deposit.time) as f64);
        let (vectors, rest) = deposits.as_chunks::<LANES>();
        let rest = rest.iter().fold(0.0, |sum, deposit| sum + share(deposit));
        if vectors.is_empty() {
            return rest;
        }
        rest + vectorised(
            self.arch,
            #[inline(always)]
            move || {
                let mut total = [0.0; LANES];
                for vector in vectors {
                    for lane in 0..LANES {
                        total[lane] += share(&vector[lane]);
                    }
                }
                total.iter().sum::<f64>()
            },
        )
    }
}

impl<N: Number> Ledger<N> for Waiting {
    #[inline(always)]
    fn deposit(&mut self, node: usize, time: u64, weight: N) {
        let weight = if N::WIDE { self.align(node, weight.split()) } else { weight.split().0 };
        let Account { start, len } = self.accounts[node];
        if len == BUSY {
            return self.deposit_at_hub(start, time, weight);
        }
        let end = (start + len) as usize;
        if len > 0 && self.deposits[end - 1].time == time {
            self.deposits[end - 1].weight += weight;
        } else {
            self.deposits[end] = Deposit { time, weight };
            self.accounts[node].len += 1;
        }
    }

    #[inline(always)]
    fn read(&mut self, node: usize, time: u64) -> N {
        let sum = match self.accounts[node] {
            Account { start, len: BUSY } => self.read_hub(start, time),
            Account { start, len } => self.read_quiet(&self.deposits[start as usize..][..len as usize], time),
        };
        N::join(sum * self.scale, if N::WIDE { self.exponents[node] } else { 0.0 })
    }

    fn clear(&mut self) {
        self.accounts.iter_mut().filter(|account| account.len != BUSY).for_each(|account| account.len = 0);
        self.hubs.fill(Hub::default());
        self.sums.fill(0.0);
        self.exponents.fill(0.0);
    }

    #[inline(always)]
    fn expect(&self, node: usize) {
        prefetch(&self.accounts, node);
    }

    #[inline(always)]
    fn expect_soon(&self, node: usize, event: Event) {
        let Account { start, len } = self.accounts[node];
        if len == BUSY {
            prefetch(&self.hubs, start as usize);
            return self.sums_of(start).step_by(LANES).for_each(|term| prefetch(&self.sums, term));
        }
        let (start, end) = (start as usize, (start + len) as usize);
        prefetch(&self.deposits, end.wrapping_sub(1));
        if event == Event::Arrive {
            return prefetch(&self.deposits, end);
        }
        // Eight deposits are two cache lines.
        for deposit in (start..end).step_by(8) {
            prefetch(&self.deposits, deposit);
            prefetch(&self.deposits, deposit + 4);
        }
    }
}

/// For each node, as its account's `len`, the number of distinct times at which arcs arrive.
fn count_deposit_times(route: &Route<'_>, way: Way, progress: &Progress) -> Attempt<Vec<Account>> {
    let mut accounts: Vec<Account> = zeroed(route.edges.nodes);
    let ends = Ends::arriving(route.edges, way);
    // The times are numbered from 1, and `start` holds the number of the node's latest.
    let (mut now, mut number) = (None, 0);
    route.play(way, Instants::ArriveFirst, progress, &mut |spans| {
        for span in spans.iter().filter(|span| span.event == Event::Arrive) {
            number += u32::from(now.replace(span.time) != Some(span.time));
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

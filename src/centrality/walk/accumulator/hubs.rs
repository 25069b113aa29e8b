//! The hubs of the `waiting_time` accumulator: nodes with so many deposits that they keep an
//! [`ExponentialSum`] in their place.

use bytemuck::Zeroable;
use pulp::Arch;

use super::exponential_sum::{CacheLine, ExponentialSum};
use crate::centrality::walk::arithmetic::simd::{sum_lanes, vectorised};
use crate::graph::arrays::{prefetch, zeroed};

/// What a hub keeps beside its sums, so that many edges at one time cost as much as one.
#[derive(Clone, Copy, Zeroable)]
struct Hub {
    /// The time that the sums were last decayed to, and their total at that time.
    since: u64,
    older: f64,
    /// Deposited at `since`, and not in the sums yet.
    fresh: f64,
    /// The sums are 0 from this line on.
    surviving: usize,
}

pub(super) struct Hubs {
    hubs: Vec<Hub>,
    sums: Vec<CacheLine>,
    exponentials: ExponentialSum,
    offset: f64,
    arch: Arch,
}

impl Hubs {
    /// `count` hubs that weigh a wait w, of up to `longest` ticks, by 1 / (`offset` + w).
    pub fn new(count: usize, offset: f64, longest: u64, arch: Arch) -> Self {
        let exponentials =
            if count > 0 { ExponentialSum::new(offset, longest) } else { ExponentialSum::default() };
        Self { hubs: zeroed(count), sums: zeroed(count * exponentials.lines()), exponentials, offset, arch }
    }

    #[inline(always)]
    pub fn deposit(&mut self, hub: usize, time: u64, weight: f64) {
        self.at(hub, time).fresh += weight;
    }

    #[inline(always)]
    pub fn read(&mut self, hub: usize, time: u64) -> f64 {
        let Hub { older, fresh, .. } = *self.at(hub, time);
        older + fresh / self.offset
    }

    /// Multiplies everything that the hub holds.
    pub fn scale(&mut self, hub: usize, factor: f64) {
        let lines = self.exponentials.lines();
        self.sums[hub * lines..][..lines].iter_mut().for_each(|line| line.scale(factor));
        self.hubs[hub].older *= factor;
        self.hubs[hub].fresh *= factor;
    }

    pub fn clear(&mut self) {
        self.hubs.fill(Hub::zeroed());
        self.sums.fill(CacheLine::zeroed());
    }

    #[inline(always)]
    pub fn prefetch(&self, hub: usize) {
        prefetch(&self.hubs, hub);
    }

    #[inline(always)]
    fn at(&mut self, number: usize, time: u64) -> &mut Hub {
        let hub = &mut self.hubs[number];
        let exponentials = &self.exponentials;
        if time > hub.since {
            let wait = time - hub.since;
            let fresh = hub.fresh;
            let surviving = exponentials.surviving(wait);
            let sums = &mut self.sums[number * exponentials.lines()..][..surviving.max(hub.surviving)];
            let lanes = vectorised(
                self.arch,
                #[inline(always)]
                move || exponentials.advance(sums, fresh, wait),
            );
            *hub = Hub { since: time, older: sum_lanes(lanes), fresh: 0.0, surviving };
        }
        hub
    }
}

//! Makes the runs of a simulation, and counts the nodes that they reach.

use super::hazards::Hazards;
use super::model::{SimulationParams, SimulationSummary};
use super::network::ContactNetwork;
use super::outbreak::Outbreak;
use super::random::{Purpose, Series};
use super::runs;
use super::tally::Tally;
use crate::centrality::max_threads;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Scope, Shape};
use crate::progress::Progress;

/// A network with a chance of transmission: all that a run needs.
pub(crate) struct Simulator<'a> {
    pub(super) network: &'a ContactNetwork,
    pub(super) hazards: Hazards,
    pub(super) transmission: f64,
    threads: usize,
}

/// What one thread's runs have reached.
struct ReachCounter<'a> {
    outbreak: Outbreak<'a>,
    by_node: Vec<u32>,
    sizes: Tally,
    has_spread: bool,
}

impl<'a> Simulator<'a> {
    pub(super) fn at(
        network: &'a ContactNetwork,
        transmission: f64,
        threads: usize,
        progress: &Progress,
    ) -> Result<Self> {
        Ok(Self { network, hazards: Hazards::new(network, transmission, progress)?, transmission, threads })
    }

    /// The most bytes that a network, its simulator and [`Simulator::chances`] take, beside the view.
    pub fn memory(shape: Shape, scope: &Scope, params: &SimulationParams) -> u64 {
        let thread = Outbreak::memory(shape.nodes) + bytes_of::<u32>(shape.nodes);
        ContactNetwork::memory(shape, scope, params)
            + Hazards::memory(shape, scope)
            + max_threads() as u64 * thread
            + bytes_of::<f64>(shape.nodes)
    }

    /// The share of runs that reach each node, and the mean number of nodes that a run reaches.
    pub fn chances(&self, progress: &Progress) -> Result<(Vec<f64>, SimulationSummary)> {
        let nodes = self.network.nodes();
        let SimulationParams { runs, seed, .. } = self.network.params;
        let series = Series::new(seed, Purpose::Report);
        let worker = |outbreak| ReachCounter {
            outbreak,
            by_node: vec![0; nodes],
            sizes: Tally::default(),
            has_spread: false,
        };
        let mut counters = self.workers(progress, worker);
        runs::each(&mut counters, 0..runs.into(), progress, |counter, number| {
            let started = counter.outbreak.run(series.run(number))?;
            counter.outbreak.reached().iter().for_each(|node| counter.by_node[node.index()] += 1);
            counter.sizes.add(counter.outbreak.size());
            counter.has_spread |= counter.outbreak.size() > started;
            Ok(())
        })?;
        let count = |node: usize| counters.iter().map(|counter| counter.by_node[node]).sum::<u32>();
        let chances = (0..nodes).map(|node| f64::from(count(node)) / f64::from(runs)).collect();
        let sizes: Tally = counters.iter().map(|counter| counter.sizes).sum();
        let note = "Nothing spread: no run reached a node beyond those that it started at.";
        let summary = SimulationSummary {
            transmission: self.transmission,
            runs,
            reached: sizes.mean(),
            error: sizes.error(),
            note: counters.iter().all(|counter| !counter.has_spread).then(|| note.into()),
        };
        Ok((chances, summary))
    }

    /// One worker for each thread, each with an outbreak of its own that stops when `progress` does.
    pub(super) fn workers<'s, W>(
        &'s self,
        progress: &Progress,
        worker: impl Fn(Outbreak<'s>) -> W,
    ) -> Vec<W> {
        (0..self.threads)
            .map(|_| worker(Outbreak::new(self.network, &self.hazards, progress.clone())))
            .collect()
    }
}

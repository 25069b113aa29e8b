//! Chooses a plan's nodes, round by round, within a budget of steps.
//!
//! Each round estimates the gain of every node that has an edge. The best then race against the next nodes of the
//! default rankings.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use foldhash::HashSet;

use super::coverage::{self, Coverage};
use super::objective::{Objective, total_steps};
use super::objectives::objectives;
use super::race::Race;
use crate::centrality::max_threads;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{NodeId, NodeSet};
use crate::progress::Progress;
use crate::spread::random::{Purpose, Series};

use crate::spread::model::Goal;
use crate::spread::runs;
use crate::spread::simulator::Simulator;

/// The effort of choosing grows with `runs`, from this many.
const MIN_EFFORT: u64 = 1000;
/// The steps of all rounds together, for each of those runs.
const STEPS_PER_RUN: f64 = 1e5;
/// Where runs are cheap, a part of a round needs no more than this many for each of `runs`, or for each node.
const RUNS_PER_RUN: u64 = 2;
const RUNS_PER_NODE: u64 = 20;
/// The nodes with the best estimated gains that enter a race.
const SHORTLIST: usize = 12;
/// A round picks one node for every this many that have been picked, and at least one.
const PICKED_PER_PICK: usize = 16;
/// The share of the progress that the rounds take.
const ROUNDS_PROGRESS: f64 = 0.85;

/// How many nodes each round picks.
fn batches(picks: usize) -> impl Iterator<Item = usize> {
    let mut picked = 0;
    std::iter::from_fn(move || {
        let batch = (picked / PICKED_PER_PICK).max(1).min(picks - picked);
        picked += batch;
        (batch > 0).then_some(batch)
    })
}

pub(super) fn memory(nodes: u64, picks: u64) -> u64 {
    let keeps_ranges = batches(picks as usize).any(|batch| batch > 1);
    Coverage::memory(nodes, max_threads() as u64, keeps_ranges) + bytes_of::<bool>(nodes)
}

/// The best `picks` nodes that it can find, in order, and none that is `barred`.
///
/// `rankings` are other such strategies, at least one. They offer nodes in each round, and since greed can mislead,
/// one that does better in the end wins.
pub(crate) fn choose(
    simulator: &Simulator<'_>,
    goal: Goal,
    picks: usize,
    rankings: &[Vec<NodeId>],
    barred: Option<&NodeSet>,
    progress: &Progress,
) -> Result<Vec<NodeId>> {
    let greedy = Greedy::new(simulator, goal, picks, barred, progress).pick(
        picks,
        rankings,
        &progress.part(0.0, ROUNDS_PROGRESS),
    )?;
    let params = simulator.network.params;
    let race = Race {
        goal,
        objectives: &mut objectives(simulator, goal, progress),
        series: Series::new(params.seed, Purpose::Validate),
        options: distinct([&[greedy], rankings].concat()),
        quiet: &progress.part(0.0, 0.0),
    };
    race.against_first(u64::from(params.runs).max(MIN_EFFORT), &progress.part(ROUNDS_PROGRESS, 1.0))
}

fn distinct(mut options: Vec<Vec<NodeId>>) -> Vec<Vec<NodeId>> {
    let mut seen = HashSet::default();
    options.retain(|option| seen.insert(option.clone()));
    options
}

struct Greedy<'a> {
    goal: Goal,
    seed: u64,
    /// By node: whether it is picked or barred.
    is_taken: Vec<bool>,
    objectives: Vec<Box<dyn Objective + 'a>>,
    /// The budget of each half of a round: estimating the gains, and the race.
    steps: f64,
    max_runs: u64,
    /// It can be stopped, and reports nothing.
    quiet: Progress,
}

impl<'a> Greedy<'a> {
    fn new(
        simulator: &'a Simulator<'_>,
        goal: Goal,
        picks: usize,
        barred: Option<&NodeSet>,
        progress: &Progress,
    ) -> Self {
        let network = simulator.network;
        let effort = u64::from(network.params.runs).max(MIN_EFFORT);
        let max_runs = (RUNS_PER_RUN * effort).max(RUNS_PER_NODE * network.population.active.len() as u64);
        Self {
            goal,
            seed: network.params.seed,
            is_taken: (0..network.nodes() as u32)
                .map(|node| barred.is_some_and(|barred| barred.has(NodeId(node))))
                .collect(),
            objectives: objectives(simulator, goal, progress),
            steps: STEPS_PER_RUN * effort as f64 / (2 * batches(picks).count()) as f64,
            max_runs: max_runs.min(1 << 26),
            quiet: progress.part(0.0, 0.0),
        }
    }

    fn pick(mut self, picks: usize, rankings: &[Vec<NodeId>], progress: &Progress) -> Result<Vec<NodeId>> {
        let mut picked = Vec::with_capacity(picks);
        let rounds = batches(picks).count();
        for (round, batch) in (0..).zip(batches(picks)) {
            progress.report(f64::from(round) / rounds as f64)?;
            let mut options = self.best_estimates(round, batch)?;
            // Each ranking offers its next nodes, and the first also fills up a batch that is short.
            options.extend(rankings.iter().map(|_| Vec::new()));
            let fillers = std::iter::repeat_n(&rankings[0], options.len() - rankings.len()).chain(rankings);
            for (option, filler) in options.iter_mut().zip(fillers) {
                let mut in_option = HashSet::from_iter(option.iter().copied());
                let unpicked =
                    filler.iter().filter(|&&node| !self.is_taken[node.index()] && in_option.insert(node));
                let missing = batch - option.len();
                option.extend(unpicked.take(missing));
            }
            let race = Race {
                goal: self.goal,
                objectives: &mut self.objectives,
                series: Series::new(self.seed, Purpose::Race { round }),
                options: distinct(options),
                quiet: &self.quiet,
            };
            let winner = race.by_halving(self.steps, self.max_runs)?;
            self.objectives.iter_mut().for_each(|objective| objective.add_picks(&winner));
            winner.iter().for_each(|node| self.is_taken[node.index()] = true);
            picked.extend(winner);
        }
        Ok(picked)
    }

    /// Options for the next `batch` picks: a shortlist of single nodes, or one batch that may be short.
    fn best_estimates(&mut self, round: u32, batch: usize) -> Result<Vec<Vec<NodeId>>> {
        /// One run may take this share of the steps.
        const RUN_SHARE: f64 = 1.0 / 16.0;
        let series = Series::new(self.seed, Purpose::Gains { round });
        let steps_before = total_steps(&self.objectives);
        let recorded = AtomicU64::new(0);
        let capacity = coverage::capacity(self.is_taken.len() as u64);
        let coverage = || Coverage::new(self.is_taken.len(), (batch > 1).then_some(&recorded));
        let mut workers: Vec<_> =
            self.objectives.iter_mut().map(|objective| (objective, coverage())).collect();
        let max_steps = (RUN_SHARE * self.steps) as u64;
        runs::in_waves(coverage::MIN_RUNS..self.max_runs, |wave| {
            let lengths: Vec<usize> = workers.iter().map(|(_, coverage)| coverage.len()).collect();
            runs::each(&mut workers, wave, &self.quiet, |(objective, coverage), number| {
                objective.record_gains(series.run(number), max_steps, coverage)
            })?;
            // Which runs still fitted depends on the threads, so a wave that overflows is dropped whole.
            if recorded.load(Relaxed) > capacity {
                workers.iter_mut().zip(lengths).for_each(|((_, coverage), len)| coverage.truncate(len));
            }
            let steps = workers.iter().map(|(objective, _)| objective.steps()).sum::<u64>() - steps_before;
            // Aiming at less than the capacity makes that rare.
            Ok((steps as f64 / self.steps).max(recorded.load(Relaxed) as f64 / (0.8 * capacity as f64)))
        })?;
        let coverages: Vec<Coverage<'_>> = workers.into_iter().map(|(_, coverage)| coverage).collect();
        Ok(match batch {
            1 => coverage::best_totals(&coverages, SHORTLIST, &self.is_taken)
                .into_iter()
                .map(|node| vec![node])
                .collect(),
            _ => vec![coverage::best_cover(&coverages, batch, &self.is_taken)],
        })
    }
}

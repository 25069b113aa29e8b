//! `transmission=auto`: a chance at which the spread neither dies out nor reaches everyone whatever is done.
//!
//! It narrows a bracket by interpolating in the logarithm of the hazard. Each try makes only as many runs as it needs
//! to tell on which side of the target it is.

use super::hazards::hazard_of;
use super::model::Transmission;
use super::network::ContactNetwork;
use super::random::{Purpose, Series};
use super::runs;
use super::simulator::Simulator;
use super::tally::Tally;
use crate::centrality::max_threads;
use crate::error::Result;
use crate::progress::Progress;

/// Of the further nodes that a run reaches at a chance of 1.
const TARGET_SHARE: f64 = 0.25;
/// A mean is measured to this relative standard error, unless that takes more steps or runs than below.
const PRECISION: f64 = 0.01;
const MAX_STEPS: f64 = 2e8;
const MIN_RUNS: u64 = 128;
/// The most runs are this many for each node that can start one, within these limits.
const RUNS_PER_NODE: u64 = 64;
const MAX_RUNS: (u64, u64) = (1 << 14, 1 << 22);
/// A mean that is this many standard errors from the target is surely on that side.
const CERTAIN_ERRORS: f64 = 4.0;
/// The chance is rounded so that it, or its distance from 1, has this many significant digits.
const DIGITS: usize = 3;
/// About how many chances are tried, for the progress.
const USUAL_TRIES: f64 = 8.0;

/// `None` if nothing spreads even at a chance of 1.
fn transmission(network: &ContactNetwork, threads: usize, progress: &Progress) -> Result<Option<f64>> {
    let quiet = progress.part(0.0, 0.0);
    let measure = |chance, wanted_error: &dyn Fn(&Tally) -> f64, least_deviation| {
        further_nodes(
            &Simulator::at(network, chance, threads, &quiet)?,
            wanted_error,
            least_deviation,
            &quiet,
        )
    };
    let most = measure(1.0, &|tally| PRECISION * tally.mean(), 0.0)?;
    let target = TARGET_SHARE * most.mean();
    if target == 0.0 {
        return Ok(None);
    }
    let mut tries = 1.0;
    let compare = |chance| {
        progress.report(tries / (tries + USUAL_TRIES / 2.0))?;
        tries += 1.0;
        let wanted_error =
            |tally: &Tally| (PRECISION * target).max((tally.mean() - target).abs() / CERTAIN_ERRORS);
        // Early runs may have missed the rare large outbreaks, and then their own deviation is far too small.
        let tally = measure(chance, &wanted_error, TARGET_SHARE * most.deviation())?;
        let is_near = (tally.mean() - target).abs() <= (PRECISION * target).max(tally.error() / 2.0);
        Ok(if is_near { 1.0 } else { tally.mean() / target })
    };
    search(first_guess(network), compare).map(Some)
}

/// The nodes that runs reach beside their starting nodes, over enough runs for the error that is wanted.
fn further_nodes(
    simulator: &Simulator<'_>,
    wanted_error: &dyn Fn(&Tally) -> f64,
    least_deviation: f64,
    progress: &Progress,
) -> Result<Tally> {
    let series = Series::new(simulator.network.params.seed, Purpose::Calibrate);
    let mut workers = simulator.workers(progress, |outbreak| (outbreak, Tally::default()));
    let mut tally = Tally::default();
    let max_runs =
        (RUNS_PER_NODE * simulator.network.population.active.len() as u64).clamp(MAX_RUNS.0, MAX_RUNS.1);
    runs::in_waves(MIN_RUNS..max_runs, |wave| {
        runs::each(&mut workers, wave.clone(), progress, |(outbreak, further), number| {
            let started = outbreak.run(series.run(number))?;
            further.add(outbreak.size() - started);
            Ok(())
        })?;
        tally = workers.iter().map(|&(_, further)| further).sum();
        let steps: u64 = workers.iter().map(|(outbreak, _)| outbreak.steps).sum();
        let error = tally.deviation().max(least_deviation) / (wave.end as f64).sqrt();
        // Where both are 0, nothing has spread yet: `max` passes over the NaN, and the runs go on.
        Ok((steps as f64 / MAX_STEPS).max((wanted_error(&tally) / error).powi(2)))
    })?;
    Ok(tally)
}

/// The hazard at which the mean node has a few hits.
fn first_guess(network: &ContactNetwork) -> f64 {
    const HITS: f64 = 4.0;
    let contacts = network.contacts.arcs.len() as f64;
    let mean_weight =
        network.weights.as_ref().map_or(1.0, |all| all.iter().map(|weight| weight / contacts).sum());
    HITS * network.population.active.len() as f64 / contacts / mean_weight
}

/// The chance at which `share_of_target` gives 1, or else the least one found at which it gives more.
fn search(guess: f64, mut share_of_target: impl FnMut(f64) -> Result<f64>) -> Result<f64> {
    /// A try keeps this part of the bracket from either end, so that the bracket always shrinks.
    const INSET: f64 = 0.1;
    let least = f64::MIN_POSITIVE;
    let most = hazard_of(1f64.next_down());
    // Each end of the bracket is a chance with its share.
    let mut below = (0.0, 0.0);
    let mut above = (1.0, 1.0 / TARGET_SHARE);
    let mut hazard = guess;
    let mut factor = 4.0;
    loop {
        let chance = rounded(hazard.clamp(least, most));
        if chance <= below.0 || chance >= above.0 {
            return Ok(above.0);
        }
        match share_of_target(chance)? {
            1.0 => return Ok(chance),
            share if share < 1.0 => below = (chance, share),
            share => above = (chance, share),
        }
        let low = hazard_of(below.0);
        let high = hazard_of(above.0);
        let between = |part: f64| low.powf(1.0 - part) * high.powf(part);
        hazard = match (below.0, above.0) {
            (0.0, _) => high / factor,
            (_, 1.0) => low * factor,
            _ => {
                let hazard = between(((1.0 - below.1) / (above.1 - below.1)).clamp(INSET, 1.0 - INSET));
                if [below.0, above.0].contains(&rounded(hazard)) { between(0.5) } else { hazard }
            }
        };
        factor *= factor;
    }
}

/// The chance of a hazard, in few digits.
fn rounded(hazard: f64) -> f64 {
    let nines = (hazard * std::f64::consts::LOG10_E) as usize;
    let chance = -(-hazard).exp_m1();
    format!("{chance:.*e}", DIGITS - 1 + nines).parse().unwrap_or(chance)
}

impl<'a> Simulator<'a> {
    /// Finds the chance if it is `auto`. `None` if nothing can spread then.
    pub fn new(network: &'a ContactNetwork, progress: &Progress) -> Result<Option<Self>> {
        Self::on_threads(network, max_threads(), progress)
    }

    pub(super) fn on_threads(
        network: &'a ContactNetwork,
        threads: usize,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let transmission = match network.params.transmission {
            Transmission::Given(chance) => Some(chance),
            Transmission::Auto => transmission(network, threads, progress)?,
        };
        transmission.map(|chance| Self::at(network, chance, threads, progress)).transpose()
    }
}

//! Finds the best of a few sets of picks, by running them all on the same random numbers.

use std::ops::Range;

use super::objective::{Objective, total_steps};
use crate::error::Result;
use crate::graph::NodeId;
use crate::progress::Progress;
use crate::spread::model::Goal;
use crate::spread::random::Series;
use crate::spread::runs;
use crate::spread::tally::Tally;

/// The fewest runs before an option leaves a race.
const MIN_HEAT_RUNS: u64 = 16;

/// Sets of picks to compare. Each comes on top of the picks that the objectives hold.
pub(super) struct Race<'a, 'o> {
    pub goal: Goal,
    pub objectives: &'a mut [Box<dyn Objective + 'o>],
    pub series: Series,
    pub options: Vec<Vec<NodeId>>,
    /// It can be stopped, and reports nothing.
    pub quiet: &'a Progress,
}

/// What an option has reached over some runs.
#[derive(Clone, Copy, Default)]
struct Standing {
    reached: Tally,
    /// Its differences from the first option, plus [`Standing::OFFSET`].
    differences: Tally,
}

impl Standing {
    /// Makes a difference of two counts of nodes unsigned.
    const OFFSET: u32 = 1 << 31;

    fn merge(&mut self, other: &Self) {
        self.reached = [self.reached, other.reached].into_iter().sum();
        self.differences = [self.differences, other.differences].into_iter().sum();
    }
}

impl Race<'_, '_> {
    /// Successive halving within `steps`: each heat has the same budget, and the worse half leaves after it.
    /// A heat of two has at most `max_runs`, and one of more has fewer. Ties go to the earlier option.
    pub fn by_halving(mut self, steps: f64, max_runs: u64) -> Result<Vec<NodeId>> {
        let budget = steps / f64::from(self.options.len().next_power_of_two().ilog2());
        let mut standings = vec![Standing::default(); self.options.len()];
        let mut done = 0;
        while self.options.len() > 1 {
            let steps_before = total_steps(self.objectives);
            let first = done;
            let max_runs = (2 * max_runs / self.options.len() as u64).max(MIN_HEAT_RUNS);
            runs::in_waves(MIN_HEAT_RUNS..max_runs, |wave| {
                done = first + wave.end;
                self.run(first + wave.start..done, &mut standings)?;
                Ok((total_steps(self.objectives) - steps_before) as f64 / budget)
            })?;
            let mut field: Vec<_> = self.options.drain(..).zip(standings).collect();
            field.sort_by(|(_, one), (_, other)| {
                self.goal.best_first(one.reached.mean(), other.reached.mean())
            });
            field.truncate(field.len().div_ceil(2));
            (self.options, standings) = field.into_iter().unzip();
        }
        Ok(self.options.pop().unwrap_or_default())
    }

    /// The first option, unless another beats it by a margin that a report of `runs` runs could show.
    /// A challenger leaves as soon as it surely does not.
    pub fn against_first(mut self, runs: u64, progress: &Progress) -> Result<Vec<NodeId>> {
        /// In standard errors of such a report.
        const MARGIN: f64 = 0.5;
        const CERTAIN_ERRORS: f64 = 4.0;
        /// The first wave is this many times smaller than all. With fewer runs, rare differences could be missed.
        const FIRST_WAVE: u64 = 8;
        let goal = self.goal;
        let mut standings = vec![Standing::default(); self.options.len()];
        let lead = |one: &Standing, first: &Standing| {
            let margin = MARGIN * first.reached.deviation() / (runs as f64).sqrt();
            goal.advantage(one.reached.mean(), first.reached.mean()) - margin
        };
        runs::in_waves(runs.div_ceil(FIRST_WAVE)..runs, |wave| {
            progress.report(wave.start as f64 / runs as f64)?;
            self.run(wave, &mut standings)?;
            let first = standings[0];
            let may_win = |one: &Standing| lead(one, &first) + CERTAIN_ERRORS * one.differences.error() > 0.0;
            let field = self.options.drain(..).zip(standings.drain(..)).enumerate();
            let field: Vec<_> = field
                .filter(|(index, (_, one))| *index == 0 || may_win(one))
                .map(|(_, entry)| entry)
                .collect();
            (self.options, standings) = field.into_iter().unzip();
            Ok(if self.options.len() > 1 { 0.5 } else { 1.0 })
        })?;
        let leads =
            standings.iter().map(|one| lead(one, &standings[0])).enumerate().filter(|&(_, lead)| lead > 0.0);
        let best = leads.max_by(|(_, one), (_, other)| one.total_cmp(other));
        Ok(self.options.swap_remove(best.map_or(0, |(index, _)| index)))
    }

    fn run(&mut self, runs: Range<u64>, standings: &mut [Standing]) -> Result<()> {
        let series = self.series;
        let options = &self.options;
        let worker =
            |objective| (objective, vec![0; options.len()], vec![Standing::default(); options.len()]);
        let mut workers: Vec<_> = self.objectives.iter_mut().map(worker).collect();
        runs::each(&mut workers, runs, self.quiet, |(objective, reached, standings), number| {
            objective.compare(series.run(number), options, reached)?;
            for (standing, &own) in standings.iter_mut().zip(&*reached) {
                standing.reached.add(own);
                standing.differences.add(Standing::OFFSET.wrapping_add(own).wrapping_sub(reached[0]));
            }
            Ok(())
        })?;
        for (.., own) in &workers {
            standings.iter_mut().zip(own).for_each(|(all, own)| all.merge(own));
        }
        Ok(())
    }
}

//! F and B for every arc: what explaining a score and drawing its walks both start from.

use crate::centrality::measure::{Counting, Step, Walk};
use crate::centrality::walk::arithmetic::number::{CountResult, Number, or_in_wide_numbers};
use crate::centrality::walk::counter::WalkCounter;
use crate::centrality::walk::counter::{DOUBLES_PROGRESS, counter_for};
use crate::centrality::walk::memory;
use crate::centrality::walk::order::arcs::TimeDirection;
use crate::error::Result;
use crate::graph::{EdgeView, Scope, Score, Scores, Shape};
use crate::progress::Progress;

/// The weights of a job's walks, which are kept so that asking about another node needs no sweep of the graph.
#[derive(Debug)]
pub(crate) struct WalkWeights {
    pub(in crate::centrality::walk) params: Walk,
    ending: SideWeights,
    starting: SideWeights,
}

/// F or B.
#[derive(Debug)]
pub(in crate::centrality::walk) struct SideWeights {
    pub by_arc: Scores,
    /// If walks were counted one length at a time, the most arcs in those that were.
    pub longest: Option<u32>,
}

impl WalkWeights {
    pub fn new(edges: &EdgeView<'_>, params: &Walk, progress: &Progress) -> Result<Self> {
        let counter = counter_for(edges, params, progress)?;
        or_in_wide_numbers(
            Self::count_in::<f64>(&counter, params, &progress.part(0.0, DOUBLES_PROGRESS)),
            || Self::count_in::<Score>(&counter, params, &progress.part(DOUBLES_PROGRESS, 1.0)),
        )
    }

    /// The most bytes that [`WalkWeights::new`] needs.
    pub fn memory(shape: Shape, scope: &Scope, params: &Walk) -> u64 {
        memory::both_sides_memory(shape, scope, params)
    }

    /// The bytes that it keeps.
    pub fn bytes(&self) -> u64 {
        (self.ending.by_arc.as_bytes().len() + self.starting.by_arc.as_bytes().len()) as u64
    }

    /// F going forward, and B going backward, with the step that they were counted under.
    pub(in crate::centrality::walk) fn side(&self, direction: TimeDirection) -> (&SideWeights, Step) {
        match direction {
            TimeDirection::Forward => (&self.ending, self.params.incoming),
            TimeDirection::Backward => (&self.starting, self.params.outgoing),
        }
    }

    /// One side counted again, with walks of at most `max_length` arcs.
    pub(in crate::centrality::walk) fn shortened(
        &self,
        edges: &EdgeView<'_>,
        direction: TimeDirection,
        max_length: u32,
        progress: &Progress,
    ) -> Result<SideWeights> {
        let step = self.side(direction).1;
        let counting = Counting { max_length: Some(max_length), ..self.params.counting };
        let counter = WalkCounter::new(edges, counting, step.alpha, &[step.weighting], progress)?;
        or_in_wide_numbers(SideWeights::count::<f64>(&counter, direction, step, progress), || {
            SideWeights::count::<Score>(&counter, direction, step, progress)
        })
    }

    fn count_in<N: Number>(
        counter: &WalkCounter<'_>,
        params: &Walk,
        progress: &Progress,
    ) -> CountResult<Self> {
        let (ending, starting) = counter.run_both::<N, _, _>(
            progress,
            |progress| SideWeights::count::<N>(counter, TimeDirection::Forward, params.incoming, progress),
            |progress| SideWeights::count::<N>(counter, TimeDirection::Backward, params.outgoing, progress),
        )?;
        Ok(Self { params: *params, ending, starting })
    }
}

impl SideWeights {
    fn count<N: Number>(
        counter: &WalkCounter<'_>,
        direction: TimeDirection,
        step: Step,
        progress: &Progress,
    ) -> CountResult<Self> {
        let counts = counter.count::<N>(direction, step, progress)?;
        let longest = counts.iterations.map(|iterations| iterations + 1);
        let weights = counts.into_weights(counter.factors(direction), progress)?;
        weights.iter().try_for_each(|weight| weight.in_range().map(drop))?;
        Ok(Self { by_arc: N::into_scores(weights), longest })
    }
}

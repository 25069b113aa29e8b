//! The order in which a sweep meets departures and arrivals.
//!
//! It is handed out in batches of [`EventSpan`]s. The direction of time and the edges' transition times are
//! dealt with here, so that the caller sees a clock that starts at 0 and only rises.

use super::arcs::{TimeDirection, strides};
use super::events::{Event, EventBatcher, EventSpan, ZeroTransitions};
use crate::centrality::walk::arithmetic::number::CountResult;
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Delta, EdgeView, Scope, Shape, TransitionTicks};
use crate::progress::Progress;

pub(in crate::centrality::walk) struct EventOrder<'a> {
    pub edges: &'a EdgeView<'a>,
    /// Each edge's arrival in ticks after the first departure, and the edges in that order. Both are empty
    /// unless the edges have their own transition times.
    arrivals: Vec<u64>,
    by_arrival: Vec<u32>,
}

impl<'a> EventOrder<'a> {
    pub fn new(edges: &'a EdgeView<'a>, progress: &Progress) -> Result<Self> {
        let mut arrivals = Vec::new();
        if let TransitionTicks::Own(transitions) = edges.transition_ticks() {
            arrivals.reserve_exact(edges.len());
            for (time, moment) in edges.moments() {
                progress.check()?;
                let departure = time.abs_diff(edges.times[0]);
                arrivals.extend(transitions[moment].iter().map(|transition| departure + transition));
            }
        }
        Ok(Self { edges, by_arrival: sorted_positions(&arrivals, progress)?, arrivals })
    }

    /// The bytes of the arrivals, and of their order twice while it is sorted.
    pub fn memory(shape: Shape, scope: &Scope) -> u64 {
        let sorted = if scope.delta == Delta::Own { shape.edges } else { 0 };
        bytes_of::<u64>(sorted) + bytes_of::<[u32; 2]>(sorted)
    }

    /// No event is later than this.
    pub fn duration(&self) -> u64 {
        match (self.by_arrival.last(), &*self.edges.times) {
            (Some(&edge), _) => self.arrivals[edge as usize],
            (None, [first, .., last]) => last.abs_diff(*first).saturating_add(1),
            (None, _) => 1,
        }
    }

    /// The fraction of a tick by which every wait is longer than the events' times show.
    pub fn slack(&self) -> f64 {
        if let TransitionTicks::Uniform { slack, .. } = self.edges.transition_ticks() { slack } else { 0.0 }
    }

    /// Hands every event to `handle`, but perhaps not the arrivals after the last departure.
    pub fn for_each_batch(
        &self,
        direction: TimeDirection,
        zero_transitions: ZeroTransitions,
        progress: &Progress,
        handle: &mut dyn FnMut(&[EventSpan]) -> CountResult<()>,
    ) -> CountResult<()> {
        let mut batcher = EventBatcher::new(self.edges.len(), progress, handle);
        match self.edges.transition_ticks() {
            TransitionTicks::Uniform { ticks, .. } => {
                self.push_uniform(direction, ticks, zero_transitions, &mut batcher)?
            }
            TransitionTicks::Own(_) => self.push_own(direction, zero_transitions, &mut batcher)?,
        }
        batcher.flush()
    }

    /// With one transition time, edges arrive in the order in which they left.
    fn push_uniform(
        &self,
        direction: TimeDirection,
        ticks: u64,
        zero_transitions: ZeroTransitions,
        batcher: &mut EventBatcher<'_>,
    ) -> CountResult<()> {
        let times = &*self.edges.times;
        let starts = &*self.edges.starts;
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else { return Ok(()) };
        let moments = times.iter().zip(starts).zip(&starts[1..]);
        let base = starts[0];
        let leaving = |origin: i64| {
            move |((time, start), end): ((&i64, &u32), &u32)| EventSpan {
                event: Event::Leave,
                time: time.abs_diff(origin),
                start: start - base,
                end: end - base,
            }
        };
        match direction {
            TimeDirection::Forward => {
                batcher.push_moments(moments.map(leaving(first)), ticks, zero_transitions)
            }
            TimeDirection::Backward => {
                batcher.push_moments(moments.rev().map(leaving(last)), ticks, zero_transitions)
            }
        }
    }

    fn push_own(
        &self,
        direction: TimeDirection,
        zero_transitions: ZeroTransitions,
        batcher: &mut EventBatcher<'_>,
    ) -> CountResult<()> {
        let edges = self.edges;
        let in_block =
            |edge: usize| zero_transitions == ZeroTransitions::AsBlock && edges.transition(edge) == 0;
        let moments = || edges.moments().map(|(time, moment)| (time.abs_diff(edges.times[0]), moment));
        let blocks = moments().filter(|(_, moment)| moment.clone().any(in_block));
        let departures = moments().flat_map(|(time, moment)| moment.map(move |edge| (time, edge..edge + 1)));
        let arrivals = self.by_arrival.iter().map(|&edge| edge as usize);
        let arrivals = arrivals.map(|edge| (self.arrivals[edge], edge..edge + 1));

        let duration = self.duration();
        let span = |event| {
            move |(time, edges): (u64, std::ops::Range<usize>)| {
                let time = if direction == TimeDirection::Forward { time } else { duration - time };
                EventSpan { event, time, start: edges.start as u32, end: edges.end as u32 }
            }
        };
        let leave = span(Event::Leave);
        let arrive = span(Event::Arrive);
        let block = span(Event::Block);
        match direction {
            TimeDirection::Forward => {
                batcher.merge(departures.map(leave), arrivals.map(arrive), blocks.map(block), in_block)
            }
            TimeDirection::Backward => {
                let leaving = arrivals.rev().map(leave);
                let arriving = departures.rev().map(arrive);
                batcher.merge(leaving, arriving, blocks.rev().map(block), in_block)
            }
        }
    }
}

/// The positions of `keys` in ascending order, by a radix sort, which can be stopped on the way.
fn sorted_positions(keys: &[u64], progress: &Progress) -> Result<Vec<u32>> {
    const BITS: usize = 8;
    let mut order: Vec<u32> = (0..keys.len() as u32).collect();
    let mut next = vec![0; keys.len()];
    let used = u64::BITS - keys.iter().fold(0, |all, key| all | key).leading_zeros();
    for shift in (0..used).step_by(BITS) {
        let digit = |key: u64| (key >> shift) as usize % (1 << BITS);
        let mut places = [0; 1 << BITS];
        keys.iter().for_each(|&key| places[digit(key)] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        for stride in strides(0..keys.len()) {
            progress.check()?;
            for &position in &order[stride] {
                let place = &mut places[digit(keys[position as usize])];
                next[*place] = position;
                *place += 1;
            }
        }
        std::mem::swap(&mut order, &mut next);
    }
    Ok(order)
}

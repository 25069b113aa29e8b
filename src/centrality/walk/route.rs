//! The order in which a sweep meets departures and arrivals.
//!
//! A route is played as batches of [`Span`]s. Everything about time is settled here: which way it
//! runs, and when an edge arrives. Whoever plays a route sees a clock that starts at 0 and only rises.

use super::arcs::{Way, strides};
use super::number::Attempt;
use super::tape::{Event, Instants, Span, Tape};
use crate::error::Result;
use crate::graph::{EdgeView, Transit};
use crate::progress::Progress;

pub(super) struct Route<'a> {
    pub edges: &'a EdgeView<'a>,
    /// The rest is empty unless the edges have their own transitions. Ticks after the first departure.
    arrivals: Vec<u64>,
    by_arrival: Vec<u32>,
}

impl<'a> Route<'a> {
    pub fn new(edges: &'a EdgeView<'a>, progress: &Progress) -> Result<Self> {
        let mut arrivals = Vec::new();
        if let Transit::Own(transitions) = &edges.transit {
            arrivals.reserve_exact(edges.len());
            for (time, run) in edges.runs() {
                progress.check()?;
                let departure = time.abs_diff(edges.times[0]);
                arrivals.extend(transitions[run].iter().map(|transition| departure + transition));
            }
        }
        Ok(Self { edges, by_arrival: sorted_positions(&arrivals, progress)?, arrivals })
    }

    /// No time on the route's clock is later than this.
    pub fn duration(&self) -> u64 {
        match (self.by_arrival.last(), &*self.edges.times) {
            (Some(&edge), _) => self.arrivals[edge as usize],
            (None, [first, .., last]) => last.abs_diff(*first).saturating_add(1),
            (None, _) => 1,
        }
    }

    /// The fraction of a tick that every wait has on top of what the route's clock shows.
    pub fn slack(&self) -> f64 {
        if let Transit::Uniform { slack, .. } = self.edges.transit { slack } else { 0.0 }
    }

    /// Hands every event to `player`, but perhaps not the arrivals after the last departure.
    pub fn play(
        &self,
        way: Way,
        instants: Instants,
        progress: &Progress,
        player: &mut dyn FnMut(&[Span]) -> Attempt<()>,
    ) -> Attempt<()> {
        let mut tape = Tape::new(self.edges.len(), progress, player);
        match self.edges.transit {
            Transit::Uniform { ticks, .. } => self.play_uniform(way, ticks, instants, &mut tape)?,
            Transit::Own(_) => self.play_own(way, instants, &mut tape)?,
        }
        tape.flush()
    }

    /// With one transition time, edges arrive in the order in which they left.
    fn play_uniform(&self, way: Way, ticks: u64, instants: Instants, tape: &mut Tape<'_>) -> Attempt<()> {
        let (times, starts) = (&*self.edges.times, &*self.edges.starts);
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else { return Ok(()) };
        let runs = times.iter().zip(starts).zip(&starts[1..]);
        let base = starts[0];
        let leaving = |origin: i64| {
            move |((time, start), end): ((&i64, &u32), &u32)| Span {
                event: Event::Leave,
                time: time.abs_diff(origin),
                start: start - base,
                end: end - base,
            }
        };
        match way {
            Way::Forward => tape.trail(runs.map(leaving(first)), ticks, instants),
            Way::Backward => tape.trail(runs.rev().map(leaving(last)), ticks, instants),
        }
    }

    fn play_own(&self, way: Way, instants: Instants, tape: &mut Tape<'_>) -> Attempt<()> {
        let edges = self.edges;
        let in_block = |edge: usize| instants == Instants::Together && edges.transition(edge) == 0;
        let runs = || edges.runs().map(|(time, run)| (time.abs_diff(edges.times[0]), run));
        let blocks = runs().filter(|(_, run)| run.clone().any(in_block));
        let departures = runs().flat_map(|(time, run)| run.map(move |edge| (time, edge..edge + 1)));
        let arrivals = self.by_arrival.iter().map(|&edge| edge as usize);
        let arrivals = arrivals.map(|edge| (self.arrivals[edge], edge..edge + 1));

        let duration = self.duration();
        let span = |event| {
            move |(time, edges): (u64, std::ops::Range<usize>)| {
                let time = if way == Way::Forward { time } else { duration - time };
                Span { event, time, start: edges.start as u32, end: edges.end as u32 }
            }
        };
        let (leave, arrive, block) = (span(Event::Leave), span(Event::Arrive), span(Event::Block));
        match way {
            Way::Forward => {
                tape.merge(departures.map(leave), arrivals.map(arrive), blocks.map(block), in_block)
            }
            Way::Backward => {
                let (leaving, arriving) = (arrivals.rev().map(leave), departures.rev().map(arrive));
                tape.merge(leaving, arriving, blocks.rev().map(block), in_block)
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

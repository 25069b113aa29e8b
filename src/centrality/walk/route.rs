//! The order in which a sweep meets departures and arrivals.
//!
//! A route is played as batches of [`Span`]s. Everything about time is settled here: which way it
//! runs, and when an edge arrives. Whoever plays a route sees a clock that starts at 0 and only rises.

use super::arcs::{STRIDE, Way, strides};
use super::number::Attempt;
use crate::error::Result;
use crate::graph::{EdgeView, Transit};
use crate::progress::Progress;

/// Spans in a batch: few enough to stay in the first cache.
const BATCH: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Leave,
    Arrive,
    /// The edges that take no time leave and arrive together. The span's other edges do not count.
    Block,
}

/// Something that happens to the edges `start..end` at once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub event: Event,
    pub time: u64,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The edges, in the order in which a sweep this way comes to them.
    #[inline(always)]
    pub fn edges(&self, way: Way) -> impl Iterator<Item = usize> {
        let (start, end) = (self.start as usize, self.end as usize);
        (start..end).map(move |edge| if way == Way::Forward { edge } else { start + end - 1 - edge })
    }
}

/// How to play the edges that take no time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Instants {
    /// As a block, when what they bring depends on each other.
    Together,
    /// They arrive before they leave, when what they bring is known.
    ArriveFirst,
}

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
            (None, [first, .., last]) => last.abs_diff(*first),
            (None, _) => 0,
        }
    }

    /// The fraction of a tick that every wait has on top of what the route's clock shows.
    pub fn slack(&self) -> f64 {
        if let Transit::Uniform { slack, .. } = self.edges.transit { slack } else { 0.0 }
    }

    /// Hands every event to `player`, but for the arrivals after the last departure.
    pub fn play(
        &self,
        way: Way,
        instants: Instants,
        progress: &Progress,
        player: &mut dyn FnMut(&[Span]) -> Attempt<()>,
    ) -> Attempt<()> {
        let total = 2.0 * self.edges.len() as f64;
        let mut tape =
            Tape { spans: Vec::with_capacity(BATCH), waiting: 0, played: 0, total, progress, player };
        match self.edges.transit {
            Transit::Uniform { ticks, .. } => self.play_uniform(way, ticks, instants, &mut tape)?,
            Transit::Own(_) => self.play_own(way, instants, &mut tape)?,
        }
        tape.flush()
    }

    /// With one transition time, edges arrive in the order in which they left.
    fn play_uniform(&self, way: Way, ticks: u64, instants: Instants, tape: &mut Tape<'_>) -> Attempt<()> {
        let (times, starts) = (&*self.edges.times, &*self.edges.starts);
        let origin = if way == Way::Forward { times.first() } else { times.last() }.map_or(0, |&time| time);
        let departure = |step: usize| {
            let run = if way == Way::Forward { step } else { times.len() - 1 - step };
            let (start, end) = (starts[run] - starts[0], starts[run + 1] - starts[0]);
            Span { event: Event::Leave, time: times[run].abs_diff(origin), start, end }
        };
        let mut arrived = 0;
        for step in 0..times.len() {
            let leaving = departure(step);
            if ticks == 0 && instants == Instants::Together {
                tape.push(Span { event: Event::Block, ..leaving })?;
                continue;
            }
            while arrived < step + usize::from(ticks == 0) {
                let left = departure(arrived);
                if leaving.time - left.time < ticks {
                    break;
                }
                tape.push(Span { event: Event::Arrive, time: left.time + ticks, ..left })?;
                arrived += 1;
            }
            tape.push(leaving)?;
        }
        Ok(())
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

/// Gathers spans into batches, and reports progress after each.
struct Tape<'a> {
    spans: Vec<Span>,
    /// Counts of edges in spans.
    waiting: usize,
    played: usize,
    total: f64,
    progress: &'a Progress,
    player: &'a mut dyn FnMut(&[Span]) -> Attempt<()>,
}

impl Tape<'_> {
    #[inline(always)]
    fn push(&mut self, mut span: Span) -> Attempt<()> {
        while (span.end - span.start) as usize > STRIDE && span.event != Event::Block {
            self.spans.push(Span { end: span.start + STRIDE as u32, ..span });
            self.waiting += STRIDE;
            self.flush()?;
            span.start += STRIDE as u32;
        }
        self.spans.push(span);
        self.waiting += (span.end - span.start) as usize * (1 + usize::from(span.event == Event::Block));
        if self.spans.len() >= BATCH || self.waiting >= STRIDE { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Attempt<()> {
        (self.player)(&self.spans)?;
        self.spans.clear();
        self.played += std::mem::take(&mut self.waiting);
        Ok(self.progress.report(self.played as f64 / self.total.max(1.0))?)
    }

    /// At each time: the arrivals, then the block, then the departures.
    fn merge(
        &mut self,
        leaving: impl Iterator<Item = Span>,
        arriving: impl Iterator<Item = Span>,
        blocks: impl Iterator<Item = Span>,
        in_block: impl Fn(usize) -> bool,
    ) -> Attempt<()> {
        let mut arriving = arriving.filter(|span| !in_block(span.start as usize)).peekable();
        let mut blocks = blocks.peekable();
        for departure in leaving {
            while let Some(arrival) = arriving.next_if(|arrival| arrival.time <= departure.time) {
                self.push(arrival)?;
            }
            if let Some(block) = blocks.next_if(|block| block.time == departure.time) {
                self.push(block)?;
            }
            if !in_block(departure.start as usize) {
                self.push(departure)?;
            }
        }
        Ok(())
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
        for stride in strides(keys.len()) {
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

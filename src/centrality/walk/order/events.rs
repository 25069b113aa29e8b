//! Departures and arrivals, merged into one order of time and handed over in batches.

use super::arcs::{TimeDirection, strides};
use crate::centrality::walk::arithmetic::number::CountResult;
use crate::progress::{Progress, STRIDE};

/// Spans in a batch: few enough to stay in the L1 cache.
const BATCH: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::centrality::walk) enum Event {
    Leave,
    Arrive,
    /// The edges leave, and arrive one tick later.
    LeaveAndArrive,
    /// The edges that take no time leave and arrive together. The span's other edges do not count.
    Block,
}

/// Something that happens to the edges `start..end` at once.
#[derive(Clone, Copy, Debug)]
pub(in crate::centrality::walk) struct EventSpan {
    pub event: Event,
    pub time: u64,
    pub start: u32,
    pub end: u32,
}

impl EventSpan {
    /// Whether the edges leave at the span's time, outside a block.
    #[inline(always)]
    pub fn leaves(&self) -> bool {
        matches!(self.event, Event::Leave | Event::LeaveAndArrive)
    }

    /// When the edges arrive, if they do so outside a block.
    #[inline(always)]
    pub fn arrival(&self) -> Option<u64> {
        match self.event {
            Event::Arrive => Some(self.time),
            Event::LeaveAndArrive => Some(self.time.saturating_add(1)),
            Event::Leave | Event::Block => None,
        }
    }

    /// The edges, in the order in which a sweep in this direction meets them.
    #[inline(always)]
    pub fn edges(&self, direction: TimeDirection) -> impl Iterator<Item = usize> {
        let first = if direction == TimeDirection::Forward { self.start } else { self.end - 1 };
        (0..(self.end - self.start) as usize).map(move |distance| direction.ahead(first as usize, distance))
    }
}

/// How to order the events of edges whose transition time is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::centrality::walk) enum ZeroTransitions {
    /// As one block, where the weights of their walks depend on each other.
    AsBlock,
    /// Arrivals before departures, where the weights of their walks are already known.
    ArriveFirst,
}

type BatchHandler<'a> = &'a mut dyn FnMut(&[EventSpan]) -> CountResult<()>;

/// Gathers spans into batches, and reports progress after each.
pub(in crate::centrality::walk) struct EventBatcher<'a> {
    spans: Vec<EventSpan>,
    /// For progress: the departures and arrivals in this batch, in earlier ones, and in all.
    pending: usize,
    handled: usize,
    total: usize,
    progress: &'a Progress,
    handle: BatchHandler<'a>,
}

impl<'a> EventBatcher<'a> {
    pub fn new(edges: usize, progress: &'a Progress, handle: BatchHandler<'a>) -> Self {
        Self { spans: Vec::with_capacity(BATCH), pending: 0, handled: 0, total: 2 * edges, progress, handle }
    }

    /// Pushes moments that all take `ticks`, so that they arrive in the order in which they left.
    #[inline(never)]
    pub fn push_moments(
        &mut self,
        mut leaving: impl Iterator<Item = EventSpan> + Clone,
        ticks: u64,
        zero_transitions: ZeroTransitions,
    ) -> CountResult<()> {
        match (ticks, zero_transitions) {
            (0, ZeroTransitions::AsBlock) => {
                leaving.try_for_each(|moment| self.push(EventSpan { event: Event::Block, ..moment }))
            }
            // The usual case: each moment has arrived by the next.
            (1, _) => {
                leaving.try_for_each(|moment| self.push(EventSpan { event: Event::LeaveAndArrive, ..moment }))
            }
            _ => {
                let arrival = |moment: EventSpan| {
                    Some(EventSpan { event: Event::Arrive, time: moment.time.checked_add(ticks)?, ..moment })
                };
                self.merge(leaving.clone(), leaving.map_while(arrival), std::iter::empty(), |_| false)
            }
        }
    }

    /// At each time: the arrivals, then the block, then the departures.
    pub fn merge(
        &mut self,
        leaving: impl Iterator<Item = EventSpan>,
        arriving: impl Iterator<Item = EventSpan>,
        blocks: impl Iterator<Item = EventSpan>,
        in_block: impl Fn(usize) -> bool,
    ) -> CountResult<()> {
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

    #[inline(always)]
    fn push(&mut self, span: EventSpan) -> CountResult<()> {
        let len = (span.end - span.start) as usize;
        if len > STRIDE && span.event != Event::Block {
            return self.push_in_pieces(span.event, span.time, span.start, span.end);
        }
        self.spans.push(span);
        self.pending +=
            if matches!(span.event, Event::LeaveAndArrive | Event::Block) { 2 * len } else { len };
        if self.spans.len() >= BATCH || self.pending >= STRIDE { self.flush() } else { Ok(()) }
    }

    /// It takes the fields and not the span, which lets [`EventBatcher::push`] keep the span in registers.
    #[cold]
    fn push_in_pieces(&mut self, event: Event, time: u64, start: u32, end: u32) -> CountResult<()> {
        let span = EventSpan { event, time, start, end };
        let departure = span.leaves().then_some((Event::Leave, span.time));
        for (event, time) in departure.into_iter().chain(span.arrival().map(|time| (Event::Arrive, time))) {
            for piece in strides(start as usize..end as usize) {
                self.push(EventSpan { event, time, start: piece.start as u32, end: piece.end as u32 })?;
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> CountResult<()> {
        (self.handle)(&self.spans)?;
        self.spans.clear();
        self.handled += std::mem::take(&mut self.pending);
        Ok(self.progress.report(self.handled as f64 / self.total.max(1) as f64)?)
    }
}

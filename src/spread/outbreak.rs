//! One run of the spread.
//!
//! If nodes stay infectious for ever, an earlier arrival only opens more of a node's contacts. So no order of
//! time is needed: each node draws its hits from its last contact backward, and draws on whenever it is reached
//! earlier. Such an outbreak can also be extended, by a new starting node or by unblocking one.
//!
//! If nodes recover, an earlier arrival can also close contacts, and nodes are taken in order of time.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::hazards::Hazards;
use super::model::StartTime;
use super::network::{Contact, ContactNetwork};
use super::random::{Run, Stream};
use crate::error::Result;
use crate::graph::NodeId;
use crate::graph::arrays::{VEC_GROWTH, bytes_of, prefetch};
use crate::progress::Progress;

/// The rank of arrival of a starting node. No contact can reach it before it starts.
const AT_START: u32 = 0;
const NEVER: u32 = u32::MAX;

/// Hits are drawn this many at a time before they are followed, so that their cache misses overlap.
const BATCH: usize = 256;

/// The cost of beginning a run or a trial, and of reaching a node, in steps. A step is one hit.
const RUN_STEPS: u64 = 8;
const NODE_STEPS: u64 = 4;

/// What is known of a node once something has arrived at it.
#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Infection {
    /// The node that the earliest arrival came from. A starting node is its own.
    source: NodeId,
    /// The position of its first contact after that arrival.
    onward: u32,
    /// One past the position of its latest hit that has not been followed. It is due if this is above `onward`.
    next_hit: u32,
    stream: Stream,
}

/// The state of one thread. The alignment keeps those of two threads off one cache line.
#[repr(align(128))]
pub(super) struct Outbreak<'a> {
    pub network: &'a ContactNetwork,
    hazards: &'a Hazards,
    progress: Progress,
    run: Run,
    /// The tick at which the starting nodes are reached, unless each has its own.
    start_tick: Option<i64>,
    /// By node: the rank of its earliest arrival.
    arrivals: Vec<u32>,
    states: Vec<Infection>,
    /// By node. A blocked node takes note of arrivals, but is not reached and passes nothing on.
    blocked: Vec<bool>,
    reached: Vec<NodeId>,
    /// The blocked nodes at which something has arrived.
    held: Vec<NodeId>,
    /// The nodes that have a hit due, if they never recover.
    due: VecDeque<NodeId>,
    /// The nodes yet to be followed, by arrival, if they do. Entries that were overtaken stay until they come up.
    by_arrival: BinaryHeap<Reverse<(u32, NodeId)>>,
    /// Positions with their sources.
    hits: [(u32, NodeId); BATCH],
    /// Those of them that arrive before anything else has.
    early_hits: [(Contact, NodeId); BATCH],
    is_trial: bool,
    /// What each node that a trial has changed was before.
    journal: Vec<(NodeId, u32, Infection)>,
    is_in_journal: Vec<bool>,
    /// The work done so far, over all runs.
    pub steps: u64,
}

impl<'a> Outbreak<'a> {
    pub fn new(network: &'a ContactNetwork, hazards: &'a Hazards, progress: Progress) -> Self {
        let nodes = network.nodes();
        Self {
            network,
            hazards,
            progress,
            run: Run::default(),
            start_tick: None,
            arrivals: vec![NEVER; nodes],
            states: bytemuck::zeroed_vec(nodes),
            blocked: vec![false; nodes],
            reached: Vec::new(),
            held: Vec::new(),
            due: VecDeque::new(),
            by_arrival: BinaryHeap::new(),
            hits: [Default::default(); BATCH],
            early_hits: [Default::default(); BATCH],
            is_trial: false,
            journal: Vec::new(),
            is_in_journal: vec![false; nodes],
            steps: 0,
        }
    }

    /// The most bytes that it takes without trials.
    pub fn memory(nodes: u64) -> u64 {
        let lists = 2 * bytes_of::<NodeId>(nodes) + bytes_of::<(u32, NodeId)>(2 * nodes);
        bytes_of::<(u32, Infection)>(nodes) + VEC_GROWTH * lists
    }

    /// The most bytes that [`Outbreak::try_start`] adds.
    pub fn trial_memory(nodes: u64) -> u64 {
        VEC_GROWTH * bytes_of::<(NodeId, u32, Infection)>(nodes)
    }

    /// A whole run, from the known cases or else from a random node. Returns the number of starting nodes reached.
    pub fn run(&mut self, run: Run) -> Result<u32> {
        let population = &self.network.population;
        let drawn = || population.active.get(run.origin(population.active.len()));
        let starts = population.cases.as_deref().or_else(|| drawn().map(std::slice::from_ref));
        self.run_from(run, starts.unwrap_or_default())
    }

    pub fn run_from(&mut self, run: Run, starts: &[NodeId]) -> Result<u32> {
        self.reached
            .drain(..)
            .chain(self.held.drain(..))
            .for_each(|node| self.arrivals[node.index()] = NEVER);
        let population = &self.network.population;
        self.start_tick = (self.network.params.start == StartTime::Random)
            .then(|| run.tick(population.first, population.last));
        self.run = run;
        self.steps += RUN_STEPS;
        starts.iter().for_each(|&node| self.start_at(node));
        let started = self.size();
        self.spread().map(|()| started)
    }

    /// Whether extending a run gives what running it afresh would.
    pub fn can_extend(&self) -> bool {
        self.network.infectious_ticks.is_none()
    }

    /// Extends the run by more starting nodes. Unless it [can extend](Self::can_extend), a node that is now reached
    /// earlier keeps what it passed on before, and the result is an estimate.
    pub fn add_starts(&mut self, starts: &[NodeId]) -> Result<()> {
        starts.iter().for_each(|&node| self.start_at(node));
        self.spread()
    }

    /// Shows `inspect` the nodes that [`Outbreak::add_starts`] would add, and leaves the run as it was.
    pub fn try_start<T>(&mut self, starts: &[NodeId], inspect: impl FnOnce(&[NodeId]) -> T) -> Result<T> {
        let size = self.reached.len();
        self.steps += RUN_STEPS;
        self.is_trial = true;
        self.add_starts(starts)?;
        self.is_trial = false;
        let found = inspect(&self.reached[size..]);
        self.reached.truncate(size);
        for (node, arrival, state) in self.journal.drain(..) {
            self.arrivals[node.index()] = arrival;
            self.states[node.index()] = state;
            self.is_in_journal[node.index()] = false;
        }
        Ok(found)
    }

    /// For the runs that follow.
    pub fn set_blocked(&mut self, nodes: &[NodeId], is_blocked: bool) {
        nodes.iter().for_each(|node| self.blocked[node.index()] = is_blocked);
    }

    /// Extends the run through the nodes that are no longer blocked. Only if it [can extend](Self::can_extend).
    pub fn resume(&mut self) -> Result<()> {
        for node in self.held.extract_if(.., |node| !self.blocked[node.index()]) {
            let state = &self.states[node.index()];
            self.reached.push(node);
            self.due.extend((state.next_hit > state.onward).then_some(node));
        }
        self.spread()
    }

    pub fn reached(&self) -> &[NodeId] {
        &self.reached
    }

    pub fn size(&self) -> u32 {
        self.reached.len() as u32
    }

    /// Whether something has arrived at the node, blocked or not.
    pub fn has_arrived(&self, node: NodeId) -> bool {
        self.arrivals[node.index()] != NEVER
    }

    /// The node through which a reached node was reached, unless the run started there.
    pub fn source_of(&self, node: NodeId) -> Option<NodeId> {
        Some(self.states[node.index()].source).filter(|&source| source != node)
    }

    /// When a node was reached: the first tick at or after that, and the part of a tick by which it was earlier.
    pub fn time_of(&self, node: NodeId) -> (i128, f64) {
        match self.arrivals[node.index()] {
            AT_START => {
                (self.start_tick.unwrap_or(self.network.population.first_edges[node.index()]).into(), 0.0)
            }
            arrival => (self.network.arrival_tick(arrival), self.network.slack),
        }
    }

    fn start_at(&mut self, node: NodeId) {
        if self.arrivals[node.index()] != AT_START && !self.network.population.is_excluded(node) {
            let positions = self.network.positions(node);
            let onward = self
                .start_tick
                .map_or(positions.start, |tick| self.network.end_before(positions, tick.into()));
            self.arrive(node, AT_START, onward, node);
        }
    }

    /// A node's stream follows the end of its positions, which nodes without contacts cannot change.
    #[inline(always)]
    fn stream_of(&self, node: NodeId) -> (Stream, u32) {
        let end = self.network.positions(node).end;
        (self.run.stream(end), end)
    }

    /// Records an arrival that is earlier than any so far.
    #[inline(always)]
    fn arrive(&mut self, node: NodeId, arrival: u32, onward: u32, source: NodeId) {
        let earlier = self.arrivals[node.index()];
        let mut state = self.states[node.index()];
        if self.is_trial && !std::mem::replace(&mut self.is_in_journal[node.index()], true) {
            self.journal.push((node, earlier, state));
        }
        let is_blocked = self.blocked[node.index()];
        if earlier == NEVER {
            if is_blocked { &mut self.held } else { &mut self.reached }.push(node);
            self.steps += NODE_STEPS;
        }
        if self.can_extend() {
            if earlier == NEVER {
                (state.stream, state.onward) = self.stream_of(node);
                state.next_hit = self.hazards.hit_before(state.onward, node, self.network, &mut state.stream);
            }
            if !is_blocked & (state.next_hit <= state.onward) & (state.next_hit > onward) {
                self.due.push_back(node);
            }
        } else if !is_blocked {
            self.by_arrival.push(Reverse((arrival, node)));
        }
        self.arrivals[node.index()] = arrival;
        self.states[node.index()] = Infection { source, onward, ..state };
    }

    fn spread(&mut self) -> Result<()> {
        match self.network.infectious_ticks {
            None => self.spread_for_ever(),
            Some(mean) => self.spread_until_recovery(mean),
        }
    }

    fn spread_for_ever(&mut self) -> Result<()> {
        while !self.due.is_empty() {
            let mut count = 0;
            while let Some(&node) = self.due.front().filter(|_| count < BATCH) {
                let mut state = self.states[node.index()];
                count = self.draw_hits(node, &mut state, count);
                self.states[node.index()] = state;
                if state.next_hit <= state.onward {
                    self.due.pop_front();
                }
            }
            self.follow_hits(count)?;
        }
        Ok(())
    }

    fn spread_until_recovery(&mut self, mean_ticks: f64) -> Result<()> {
        while let Some(Reverse((arrival, node))) = self.by_arrival.pop() {
            if arrival != self.arrivals[node.index()] {
                continue;
            }
            let mut state = self.states[node.index()];
            let (tick, slack) = self.time_of(node);
            let (mut stream, end) = self.stream_of(node);
            let infectious = (stream.exponential() * mean_ticks - slack).floor();
            let recovery = tick + 1 + if infectious < 0.0 { -1 } else { i128::from(infectious as u64) };
            let end = self.network.end_before(state.onward..end, recovery);
            state.next_hit = self.hazards.hit_before(end, node, self.network, &mut stream);
            state.stream = stream;
            while state.next_hit > state.onward {
                let count = self.draw_hits(node, &mut state, 0);
                self.follow_hits(count)?;
                if self.by_arrival.len() > 2 * self.arrivals.len() {
                    self.by_arrival
                        .retain(|&Reverse((arrival, node))| arrival == self.arrivals[node.index()]);
                }
            }
        }
        Ok(())
    }

    /// Adds the node's due hits to the first `count` of the batch, as far as they fit. Returns the new count.
    #[inline(always)]
    fn draw_hits(&mut self, node: NodeId, state: &mut Infection, mut count: usize) -> usize {
        while state.next_hit > state.onward && count < BATCH {
            let position = state.next_hit - 1;
            prefetch(&self.network.contacts.arcs, position as usize);
            self.hits[count] = (position, node);
            count += 1;
            state.next_hit = self.hazards.hit_before(position, node, self.network, &mut state.stream);
        }
        count
    }

    /// A node's hits were drawn latest first. Following them in reverse improves fewer arrivals twice.
    fn follow_hits(&mut self, count: usize) -> Result<()> {
        let contacts = self.network.contacts.arcs.as_slice();
        let arrivals = self.arrivals.as_slice();
        // Whether a hit comes early enough is a toss-up, so they are filtered without a branch.
        let mut early = 0;
        for &(position, source) in self.hits[..count].iter().rev() {
            let contact = contacts[position as usize];
            self.early_hits[early % BATCH] = (contact, source);
            early += usize::from(contact.arrival < arrivals[contact.target.index()]);
        }
        for (contact, _) in &self.early_hits[..early] {
            prefetch(&self.states, contact.target.index());
            prefetch(&self.network.contacts.starts, contact.target.index());
        }
        for index in 0..early {
            let (contact, source) = self.early_hits[index];
            if contact.arrival < self.arrivals[contact.target.index()] {
                self.arrive(contact.target, contact.arrival, contact.onward, source);
            }
        }
        self.steps += count as u64;
        self.progress.check()
    }
}

//! Draws walks through a node, each in proportion to its part in the node's score.
//!
//! The arc e out of the node is drawn in proportion to held_middle(e)·B(e), and the arc before it in
//! proportion to F·k. Each side then grows away from the node. At an arc it stops with the chance that
//! the walk of that arc alone has in F, and else draws the arc before it in proportion to α·F·k.
//!
//! All walks take their next step together, so that one pass over the edges finds the arcs for all.

use fastrand::Rng;

use super::star::Star;
use super::weights::WalkWeights;
use crate::centrality::adjacency::each_arc;
use crate::centrality::measure::{Step, Walk};
use crate::centrality::walk::accumulator::after_wait;
use crate::centrality::walk::arithmetic::number::Number;
use crate::centrality::walk::factors::WalkStarts;
use crate::centrality::walk::order::arcs::{Endpoints, TimeDirection};
use crate::error::Result;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{EdgeView, NodeId, NodeSet, Scope, Score, Scores, Shape, Time};
use crate::progress::Progress;

/// The most arcs that a side keeps.
pub(crate) const MAX_SIDE: usize = 20;

/// An edge of a walk, in the direction in which the walk takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WalkEdge {
    pub source: NodeId,
    pub target: NodeId,
    /// In the view.
    pub edge: usize,
}

/// Both sides are in order of time.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DrawnWalk {
    pub incoming: Vec<WalkEdge>,
    pub outgoing: Vec<WalkEdge>,
    /// Whether a side had more arcs than it keeps.
    pub is_cut: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct ArcAt {
    arc: u32,
    time: i64,
}

/// One side of a walk while it grows.
struct GrowingSide {
    rng: Rng,
    /// From the node outward.
    arcs: Vec<ArcAt>,
    has_stopped: bool,
}

pub(crate) struct WalkDraw<'a> {
    pub weights: &'a WalkWeights,
    /// The view that the weights were made from.
    pub edges: &'a EdgeView<'a>,
    pub progress: &'a Progress,
}

impl WalkDraw<'_> {
    /// The most bytes that drawing `count` walks through a node with `degree` edges takes.
    pub fn memory(count: u64, degree: u64, shape: Shape, scope: &Scope, params: &Walk) -> u64 {
        let counting_again =
            if params.counting.is_iterative() { WalkWeights::memory(shape, scope, params) } else { 0 };
        let candidates = VEC_GROWTH
            * (bytes_of::<(NodeId, ArcAt)>(shape.arcs(scope))
                + bytes_of::<(Option<ArcAt>, Score)>(shape.edges));
        let sides = VEC_GROWTH * bytes_of::<[[(ArcAt, WalkEdge); MAX_SIDE + 1]; 2]>(count);
        Star::memory(degree, shape, scope, params)
            + NodeSet::memory(shape.nodes)
            + counting_again
            + candidates
            + sides
    }

    /// `count` walks, or none for a score of 0. A larger count adds to the walks of a smaller one.
    pub fn through(&self, node: NodeId, count: usize, seed: u64) -> Result<Vec<DrawnWalk>> {
        let terms = Star::new(self.weights, self.edges, node).terms(TimeDirection::Forward, self.progress)?;
        let first = Lottery::new(
            terms.iter().map(|term| (ArcAt { arc: term.arc as u32, time: term.time }, term.weight)),
        );
        let mut seeds = Rng::with_seed(seed);
        let mut incoming = Vec::new();
        let mut outgoing = Vec::new();
        for _ in 0..count {
            let Some(arc) = first.draw(&mut seeds) else { return Ok(Vec::new()) };
            for sides in [&mut incoming, &mut outgoing] {
                sides.push(GrowingSide { rng: seeds.fork(), arcs: vec![arc], has_stopped: false });
            }
        }
        // The step across the node has no alpha, and no walk stops there.
        let across = Step { alpha: 1.0, weighting: self.weights.params.middle };
        let ending = &self.weights.side(TimeDirection::Forward).0.by_arc;
        self.step(&mut incoming, TimeDirection::Forward, across, ending, |_| false)?;
        incoming.iter_mut().for_each(|side| _ = side.arcs.remove(0));

        self.grow(&mut incoming, TimeDirection::Forward)?;
        self.grow(&mut outgoing, TimeDirection::Backward)?;
        let walk = |(incoming, outgoing): (&GrowingSide, &GrowingSide)| DrawnWalk {
            incoming: incoming.arcs.iter().take(MAX_SIDE).rev().map(|&arc| self.walk_edge(arc)).collect(),
            outgoing: outgoing.arcs.iter().take(MAX_SIDE).map(|&arc| self.walk_edge(arc)).collect(),
            is_cut: incoming.arcs.len().max(outgoing.arcs.len()) > MAX_SIDE,
        };
        Ok(incoming.iter().zip(&outgoing).map(walk).collect())
    }

    /// Grows sides of one arc until they stop, or have one more than they keep.
    fn grow(&self, sides: &mut [GrowingSide], direction: TimeDirection) -> Result<()> {
        let (side, step) = self.weights.side(direction);
        let starts = WalkStarts::nodes_of(self.edges, direction);
        let max_length = self.weights.params.counting.max_length.or(side.longest);
        for length in 1..=MAX_SIDE as u32 {
            let room = max_length.map(|most| most - length);
            if room == Some(0) || sides.iter().all(|side| side.has_stopped) {
                break;
            }
            // Under a limit on length, the next arc weighs only those of its walks that still fit.
            let shortened = room.filter(|&room| side.longest.is_some_and(|longest| room < longest));
            let shortened = shortened
                .map(|room| self.weights.shortened(self.edges, direction, room, self.progress))
                .transpose()?;
            let walks = &shortened.as_ref().unwrap_or(side).by_arc;
            self.step(sides, direction, step, walks, |node| starts.is_none_or(|starts| starts.has(node)))?;
        }
        Ok(())
    }

    /// Adds an arc to each side, or stops it. Forward, that is an arc before its last.
    fn step(
        &self,
        sides: &mut [GrowingSide],
        direction: TimeDirection,
        step: Step,
        walks: &Scores,
        may_stop: impl Fn(NodeId) -> bool,
    ) -> Result<()> {
        let tail = |last: ArcAt| NodeId(Endpoints::tails(self.edges, direction).of(last.arc as usize) as u32);
        let growing = sides.iter_mut().filter(|side| !side.has_stopped);
        let mut growing: Vec<_> = growing.filter_map(|side| Some((*side.arcs.last()?, side))).collect();
        growing.sort_by_key(|&(last, _)| last);
        let arriving = self.arcs_into(
            &NodeSet::new(self.edges.nodes, growing.iter().map(|&(last, _)| tail(last))),
            direction,
        )?;

        for alike in growing.chunk_by_mut(|a, b| a.0 == b.0) {
            self.progress.check()?;
            let last = alike[0].0;
            let node = tail(alike[0].0);
            let from = arriving.partition_point(|&(head, _)| head < node);
            let candidates =
                arriving[from..].iter().take_while(|&&(head, _)| head == node).filter_map(|&(_, arc)| {
                    let wait = self.wait(arc, last, direction)?;
                    let weight =
                        after_wait(step.weighting, walks.at(arc.arc as usize), || wait.to_f64(), 1.0);
                    Some((Some(arc), weight.times(Score::of(step.alpha))))
                });
            let lottery =
                Lottery::new(may_stop(node).then_some((None, Score::ONE)).into_iter().chain(candidates));
            for (_, side) in alike {
                let drawn = lottery.draw(&mut side.rng).flatten();
                side.has_stopped = drawn.is_none();
                side.arcs.extend(drawn);
            }
        }
        Ok(())
    }

    /// The arcs that lead to `nodes` in this direction, each with its head, in order of that and then of arc.
    fn arcs_into(&self, nodes: &NodeSet, direction: TimeDirection) -> Result<Vec<(NodeId, ArcAt)>> {
        let heads = Endpoints::heads(self.edges, direction);
        let mut found = Vec::new();
        each_arc(self.edges, true, self.progress, |edge| {
            heads.each(edge.edge, |arc, head| {
                if nodes.has(NodeId(head as u32)) {
                    found.push((NodeId(head as u32), ArcAt { arc: arc as u32, time: edge.time }));
                }
            });
        })?;
        found.sort_unstable();
        Ok(found)
    }

    /// The wait between two arcs that meet at a node, if a walk may take both. Forward, `next` is the earlier.
    fn wait(&self, next: ArcAt, last: ArcAt, direction: TimeDirection) -> Option<Time> {
        let (earlier, later) = if direction == TimeDirection::Forward { (next, last) } else { (last, next) };
        let first = self.walk_edge(earlier);
        let second = self.walk_edge(later);
        let counting = self.weights.params.counting;
        let wait = self.edges.clock.time(later.time) - self.edges.arrival(earlier.time, first.edge);
        let is_in_time = wait >= Time::ZERO && counting.max_wait.is_none_or(|max_wait| wait <= max_wait);
        (is_in_time && (counting.backtracking || first.source != second.target)).then_some(wait)
    }

    fn walk_edge(&self, ArcAt { arc, .. }: ArcAt) -> WalkEdge {
        let [tails, heads] =
            [Endpoints::tails, Endpoints::heads].map(|ends| ends(self.edges, TimeDirection::Forward));
        let [source, target] = [tails, heads].map(|ends| NodeId(ends.of(arc as usize) as u32));
        WalkEdge { source, target, edge: tails.edge(arc as usize) }
    }
}

/// Choices with the running sum of their weights.
struct Lottery<T>(Vec<(T, Score)>);

impl<T: Copy> Lottery<T> {
    fn new(choices: impl Iterator<Item = (T, Score)>) -> Self {
        let running = choices.filter(|&(_, weight)| weight != Score::ZERO).scan(
            Score::ZERO,
            |sum, (choice, weight)| {
                *sum = sum.plus(weight);
                Some((choice, *sum))
            },
        );
        Self(running.collect())
    }

    /// `None` if no choice weighs anything.
    fn draw(&self, rng: &mut Rng) -> Option<T> {
        let ((_, total), others) = self.0.split_last()?;
        let point = total.times(Score::of(rng.f64()));
        Some(self.0[others.partition_point(|(_, sum)| !sum.exceeds(point))].0)
    }
}

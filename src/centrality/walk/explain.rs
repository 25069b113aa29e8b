//! Splits a node's score by where its walks come from, where they go, and when.
//!
//! The score is Σ held_middle(e)·B(e) over the arcs out of the node, and also Σ F(e)·ahead_middle(e)
//! over the arcs into it. Grouping these terms by neighbour or by time splits it exactly.

use std::collections::BTreeMap;

use super::arcs::{Endpoints, TimeDirection, strides};
use super::counter::WalkCounter;
use super::number::{CountResult, Number, or_in_wide_numbers};
use super::recurrence::OneStep;
use super::sweep::Sweeper;
use super::{DOUBLES_PROGRESS, counter_for, memory};
use crate::centrality::measure::Walk;
use crate::error::Result;
use crate::graph::arrays::{bytes_of, zeroed};
use crate::graph::{EdgeView, NodeId, Scope, Score, Shape, Time};
use crate::progress::Progress;

/// Each list adds up to 1, or all are empty for a score of 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shares {
    pub sources: Vec<(NodeId, f64)>,
    pub targets: Vec<(NodeId, f64)>,
    /// By distinct time of departure, ascending.
    pub times: Vec<(Time, f64)>,
}

impl Shares {
    /// The bytes of the two lists of neighbours, in a graph of this many nodes.
    pub fn memory(nodes: u64) -> u64 {
        bytes_of::<[(NodeId, f64); 2]>(nodes)
    }
}

/// Every arc's share in the scores of its two nodes, so that explaining a node needs no sweep.
#[derive(Debug)]
pub(crate) struct Explainer {
    of_tail: Vec<f64>,
    of_head: Vec<f64>,
}

impl Explainer {
    pub fn new(edges: &EdgeView<'_>, params: &Walk, progress: &Progress) -> Result<Self> {
        let counter = counter_for(edges, params, progress)?;
        or_in_wide_numbers(
            Self::count_in::<f64>(&counter, params, &progress.part(0.0, DOUBLES_PROGRESS)),
            || Self::count_in::<Score>(&counter, params, &progress.part(DOUBLES_PROGRESS, 1.0)),
        )
    }

    /// The most bytes that [`Explainer::new`] needs.
    pub fn memory(shape: Shape, scope: &Scope, params: &Walk) -> u64 {
        memory::explainer_memory(shape, scope, params)
    }

    /// The bytes that it keeps.
    pub fn bytes(&self) -> u64 {
        (size_of_val(&*self.of_tail) + size_of_val(&*self.of_head)) as u64
    }

    /// `edges` is the view that this was made from.
    pub fn explain(&self, edges: &EdgeView<'_>, node: NodeId) -> Shares {
        let (tails, heads) = (
            Endpoints::tails(edges, TimeDirection::Forward),
            Endpoints::heads(edges, TimeDirection::Forward),
        );
        let (mut sources, mut targets, mut times) = (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        let pairs = edges.sources.iter().zip(&*edges.targets).enumerate();
        for (edge, _) in pairs.filter(|&(_, (&source, &target))| source == node || target == node) {
            let run = edges.starts.partition_point(|&start| (start - edges.starts[0]) as usize <= edge) - 1;
            tails.each(edge, |arc, tail| {
                if tail == node.index() {
                    add(&mut targets, NodeId(heads.of(arc) as u32), self.of_tail[arc]);
                    add(&mut times, edges.clock.time(edges.times[run]), self.of_tail[arc]);
                } else {
                    add(&mut sources, NodeId(tail as u32), self.of_head[arc]);
                }
            });
        }
        Shares {
            sources: Vec::from_iter(sources),
            targets: Vec::from_iter(targets),
            times: Vec::from_iter(times),
        }
    }

    fn count_in<N: Number>(
        counter: &WalkCounter<'_>,
        params: &Walk,
        progress: &Progress,
    ) -> CountResult<Self> {
        let weights = |direction, step, progress: &Progress| {
            counter.count::<N>(direction, step, progress)?.into_weights(progress)
        };
        let (ending, starting) = counter.run_both::<N, _, _>(
            &progress.part(0.0, 0.6),
            |progress| weights(TimeDirection::Forward, params.incoming, progress),
            |progress| weights(TimeDirection::Backward, params.outgoing, progress),
        )?;
        let (of_tail, of_head) = counter.run_both::<N, _, _>(
            &progress.part(0.6, 1.0),
            |progress| shares(counter, TimeDirection::Forward, params, [&ending, &starting], progress),
            |progress| shares(counter, TimeDirection::Backward, params, [&starting, &ending], progress),
        )?;
        Ok(Self { of_tail, of_head })
    }
}

fn add<K: Ord>(shares: &mut BTreeMap<K, f64>, key: K, share: f64) {
    if share > 0.0 {
        *shares.entry(key).or_default() += share;
    }
}

/// Each arc's share in the score of its tail in this direction, from the weights of the walks `before` and
/// `after` that node.
fn shares<N: Number>(
    counter: &WalkCounter<'_>,
    direction: TimeDirection,
    params: &Walk,
    [before, after]: [&[N]; 2],
    progress: &Progress,
) -> CountResult<Vec<f64>> {
    let mut held = zeroed(before.len());
    Sweeper::new(&counter.order, direction, params.middle, progress)?
        .sweep(OneStep { given: before, held: &mut held }, &progress.part(0.0, 0.7))?;
    let scores = counter.totals(direction, &held, |arc| after[arc], &progress.part(0.7, 1.0))?;
    let ends = counter.tails(direction);
    let mut shares = Vec::with_capacity(held.len());
    for stride in strides(0..held.len()) {
        progress.check()?;
        shares.extend(stride.map(|arc| match held[arc].times(after[arc]) {
            term if term == N::ZERO => 0.0,
            term => term.over(scores[ends.of(arc)]),
        }));
    }
    Ok(shares)
}

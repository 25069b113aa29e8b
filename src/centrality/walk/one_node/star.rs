//! One node's edges, and each of their terms in its score.
//!
//! The score is Σ held_middle(e)·B(e) over the arcs out of the node, and also Σ F(e)·ahead_middle(e)
//! over the arcs into it. Given F and B, either takes one sweep over the node's edges alone.

use foldhash::{HashMap, HashMapExt};

use super::weights::WalkWeights;
use crate::centrality::measure::Walk;
use crate::centrality::walk::arithmetic::number::{
    CountError, CountResult, Number, check_range, or_in_wide_numbers,
};
use crate::centrality::walk::memory;
use crate::centrality::walk::order::arcs::{Endpoints, TimeDirection};
use crate::centrality::walk::order::event_order::EventOrder;
use crate::centrality::walk::recurrence::OneStep;
use crate::centrality::walk::rules::StepRules;
use crate::centrality::walk::sweep::Sweeper;
use crate::error::Result;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{EdgeView, NodeId, Scope, Score, Scores, Shape, hash_table_memory};
use crate::progress::Progress;

pub(in crate::centrality::walk) struct Star<'a> {
    weights: &'a WalkWeights,
    centre: NodeId,
    /// The centre's edges, and the position of each in the whole view, which has `whole_len` edges.
    edges: EdgeView<'static>,
    positions: Vec<usize>,
    whole_len: usize,
    /// The neighbour of each edge, numbered below `neighbour_count`.
    neighbours: Vec<u32>,
    neighbour_count: u32,
}

/// An arc at the centre, with the weight of the walks that pass the centre by it.
#[derive(Clone, Copy)]
pub(in crate::centrality::walk) struct ScoreTerm {
    /// In the whole view.
    pub arc: usize,
    pub time: i64,
    pub neighbour: NodeId,
    pub weight: Score,
}

impl<'a> Star<'a> {
    /// `edges` is the view that `weights` were made from.
    pub fn new(weights: &'a WalkWeights, edges: &EdgeView<'_>, centre: NodeId) -> Self {
        let mut positions = Vec::new();
        let mut neighbours = Vec::new();
        let mut numbers = HashMap::new();
        for (edge, (&source, &target)) in edges.sources.iter().zip(&*edges.targets).enumerate() {
            if source == centre || target == centre {
                let unused = numbers.len() as u32;
                neighbours
                    .push(*numbers.entry(if source == centre { target } else { source }).or_insert(unused));
                positions.push(edge);
            }
        }
        Self {
            weights,
            centre,
            edges: edges.pick(&positions),
            positions,
            whole_len: edges.len(),
            neighbours,
            neighbour_count: numbers.len() as u32,
        }
    }

    /// The most bytes for a centre with `degree` edges in a graph of this shape, one list of terms included.
    pub fn memory(degree: u64, whole: Shape, scope: &Scope, params: &Walk) -> u64 {
        // Each neighbour may have a copy of the centre.
        let shape = Shape { nodes: 2 * degree, edges: degree, times: degree, ..whole };
        let lists = VEC_GROWTH
            * (bytes_of::<(usize, u32)>(degree)
                + EdgeView::copy_memory(shape)
                + bytes_of::<ScoreTerm>(degree));
        let neighbours = hash_table_memory::<(NodeId, u32)>(degree as usize, 0);
        let given = bytes_of::<[NodeId; 2]>(degree) + bytes_of::<Score>(shape.arcs(scope));
        lists + neighbours + given + memory::wide_sweep_memory(shape, scope, params.counting, params.middle)
    }

    /// The terms above 0 of the arcs that leave the centre in this direction, in order of time.
    pub fn terms(&self, direction: TimeDirection, progress: &Progress) -> Result<Vec<ScoreTerm>> {
        self.terms_with(direction, |_| 0, progress)
    }

    /// The same going forward, but of only the walks that leave to the neighbour that they came from.
    pub fn returning_terms(&self, progress: &Progress) -> Result<Vec<ScoreTerm>> {
        if !self.weights.params.counting.backtracking {
            return Ok(Vec::new());
        }
        // If each neighbour has a copy of the centre to itself, a walk can only go back.
        self.terms_with(TimeDirection::Forward, |neighbour| neighbour, progress)
    }

    /// `centre_for(neighbour)` numbers the copy of the centre that the neighbour's edges touch.
    fn terms_with(
        &self,
        direction: TimeDirection,
        centre_for: impl Fn(u32) -> u32,
        progress: &Progress,
    ) -> Result<Vec<ScoreTerm>> {
        let edges = &self.edges;
        let count = self.neighbour_count;
        let number = |(&node, &neighbour): (&NodeId, &u32)| {
            NodeId(if node == self.centre { count + centre_for(neighbour) } else { neighbour })
        };
        let columns = [&edges.sources, &edges.targets]
            .map(|nodes| nodes.iter().zip(&self.neighbours).map(number).collect());
        let star = edges.with_endpoints(2 * count as usize, columns);
        let walks = &self.weights.side(direction).0.by_arc;
        let in_doubles = match walks {
            Scores::Plain(walks) => self.held(&star, direction, |arc| walks[arc], progress),
            Scores::Wide(_) => Err(CountError::OutOfRange),
        };
        let held =
            or_in_wide_numbers(in_doubles, || self.held(&star, direction, |arc| walks.at(arc), progress))?;

        let tails = Endpoints::tails(edges, direction);
        let heads = Endpoints::heads(edges, direction);
        let onward = &self.weights.side(direction.reversed()).0.by_arc;
        let mut terms = Vec::new();
        for (time, moment) in edges.moments() {
            for edge in moment {
                tails.each(edge, |arc, tail| {
                    let weight = held.at(arc).times(onward.at(self.in_whole(arc)));
                    if tail == self.centre.index() && weight != Score::ZERO {
                        let neighbour = NodeId(heads.of(arc) as u32);
                        terms.push(ScoreTerm { arc: self.in_whole(arc), time, neighbour, weight });
                    }
                });
            }
        }
        Ok(terms)
    }

    /// `held_middle` for each arc of `star`, from the `walks` of each arc of the whole view.
    fn held<N: Number>(
        &self,
        star: &EdgeView<'_>,
        direction: TimeDirection,
        walks: impl Fn(usize) -> N,
        progress: &Progress,
    ) -> CountResult<Scores> {
        let Walk { middle, counting, .. } = self.weights.params;
        let arcs = Endpoints::tails(star, direction).arcs();
        let given: Vec<N> = (0..arcs).map(|arc| walks(self.in_whole(arc))).collect();
        let order = EventOrder::new(star, progress)?;
        let mut held = vec![N::ZERO; arcs];
        let rules = StepRules::new(&order, counting, &[middle], progress)?;
        Sweeper::new(&order, &rules, direction, middle, progress)?
            .sweep(OneStep { given: &given, held: &mut held }, progress)?;
        check_range(&held, 1.0)?;
        Ok(N::into_scores(held))
    }

    fn in_whole(&self, arc: usize) -> usize {
        match arc.checked_sub(self.positions.len()) {
            None => self.positions[arc],
            Some(edge) => self.whole_len + self.positions[edge],
        }
    }
}

pub(in crate::centrality::walk) fn total(terms: &[ScoreTerm]) -> Score {
    terms.iter().fold(Score::ZERO, |sum, term| sum.plus(term.weight))
}

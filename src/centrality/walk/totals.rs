//! From the two sides' counts to scores: C(v) = Σ held_middle(e)·B(e) over the arcs e out of v.

use std::ops::Range;

use super::arithmetic::number::{CountResult, Number, check_range};
use super::counter::{WalkCounter, WalkCounts};
use super::factors::{Factors, UnitFactors};
use super::order::arcs::{LOOKAHEAD, TimeDirection, prefetch_node, strides};
use crate::graph::arrays::zeroed;
use crate::progress::Progress;

/// From this many arcs, the scores are summed in two halves. This depends on size alone, and never on the
/// number of threads, since it changes the rounding.
const ARCS_FOR_TWO_SUMS: usize = 1 << 19;

pub(super) fn scores<N: Number>(
    counter: &WalkCounter<'_>,
    held: &[N],
    outgoing: &WalkCounts<N>,
    progress: &Progress,
) -> CountResult<Vec<N>> {
    let edges = counter.order.edges.len();
    let factors = counter.factors(TimeDirection::Backward);

    let sum = |edges, progress: &Progress| match !N::WIDE && factors.are_unit() {
        true => sum_terms(counter, edges, held, outgoing, UnitFactors, progress),
        false => sum_terms(counter, edges, held, outgoing, factors, progress),
    };
    let (scores, max_weight) = if N::WIDE || held.len() < ARCS_FOR_TWO_SUMS {
        sum(0..edges, progress)?
    } else {
        let ((mut scores, max_weight), (later, other)) = counter.run_both::<N, _, _>(
            progress,
            |progress| sum(0..edges / 2, progress),
            |progress| sum(edges / 2..edges, progress),
        )?;
        scores.iter_mut().zip(later).for_each(|(score, later)| *score = score.plus(later));
        (scores, max_weight.larger(other))
    };
    check_range(&scores, max_weight.split().0)?;
    Ok(scores)
}

/// The scores from some of the edges, and the largest B among them.
fn sum_terms<N: Number>(
    counter: &WalkCounter<'_>,
    edges: Range<usize>,
    held: &[N],
    outgoing: &WalkCounts<N>,
    factors: impl Factors,
    progress: &Progress,
) -> CountResult<(Vec<N>, N)> {
    let mut scores: Vec<N> = zeroed(counter.order.edges.nodes);
    let weight = outgoing.weights(factors);
    let mut max_weight = N::ONE;
    for stride in strides(edges.clone()) {
        progress.report((stride.start - edges.start) as f64 / edges.len() as f64)?;
        for (first, nodes) in counter.tails(TimeDirection::Forward).columns() {
            for edge in stride.clone() {
                prefetch_node(&scores, nodes, edge + LOOKAHEAD);

                let score = &mut scores[nodes[edge].index()];
                let weight = weight(first + edge);
                *score = score.plus(factors.term(held[first + edge], weight));
                max_weight = max_weight.larger(weight);
            }
        }
    }
    Ok((scores, max_weight))
}

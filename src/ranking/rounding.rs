//! Scores as they are compared: rounded to 12 significant digits.

use std::f64::consts::LOG10_2;
use std::sync::LazyLock;

use crate::graph::{NodeId, Score, Scores};

/// The smallest number of 12 digits, and how many such numbers there are.
const FIRST: u64 = 100_000_000_000;
const PER_DECADE: u64 = 9 * FIRST;

/// Added to the 12 digits before the rest is cut off.
///
/// With a decimal alpha, scores are short decimals, and many end in a 5 at the 13th digit. Exactly
/// one half would round those up or down by the order in which they were summed. A little more
/// rounds them all up, and leaves the boundary where no short decimal lies.
const ROUNDING_OFFSET: f64 = 0.503_55;

/// Scores that round to the same value differ by less than this fraction of either.
const TIE_TOLERANCE: f64 = 2e-11;

/// 1e-308 to 1e309, the last being infinite.
static POWERS_OF_TEN: LazyLock<[f64; 618]> =
    LazyLock::new(|| std::array::from_fn(|decade| 10f64.powf(decade as f64 - 308.0)));

/// A score rounded to 12 significant digits. A higher score never rounds to a lower value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RoundedScore {
    /// 0 within the range of a double. Outside it, this orders as the binary exponent does.
    band: i64,
    digits: u64,
}

impl RoundedScore {
    pub const ZERO: Self = Self { band: i64::MIN, digits: 0 };

    #[inline]
    pub fn of(scores: &Scores, node: NodeId) -> Self {
        match scores {
            Scores::Plain(scores) => Self::plain(scores[node.index()]),
            Scores::Wide(scores) => {
                let score = scores[node.index()];
                score.value().map_or_else(|| Self::wide(score), Self::plain)
            }
        }
    }

    #[inline]
    fn plain(score: f64) -> Self {
        if score == 0.0 {
            return Self::ZERO;
        }
        let powers = &*POWERS_OF_TEN;
        let exponent = (score.to_bits() >> 52) as i32 - 1023;
        let at_least = (f64::from(exponent) * LOG10_2 + 308.0) as usize;
        let decade = at_least + usize::from(score >= powers[at_least + 1]);
        // Digits that round up to the next power of ten land on the first value of its decade.
        Self { band: 0, digits: decade as u64 * PER_DECADE + round(score / powers[decade]) }
    }

    /// Outside the range of a double, it is the mantissa that is rounded.
    fn wide(score: Score) -> Self {
        let (digits, exponent) = match round(score.mantissa) {
            digits if digits == 2 * FIRST && score.exponent.abs() < 1e15 => (FIRST, score.exponent + 1.0),
            digits => (digits, score.exponent),
        };
        let size = exponent.abs().to_bits() as i64;
        Self { band: if exponent < 0.0 { -size } else { size }, digits }
    }
}

/// The first 12 digits of a number from 1 to 10.
#[inline]
fn round(number: f64) -> u64 {
    (number * FIRST as f64 + ROUNDING_OFFSET) as i64 as u64
}

/// Finds the nodes whose rounded score may reach that of one node, far faster than rounding every score.
#[derive(Clone, Copy)]
pub(super) struct ScoreFilter<'a> {
    scores: &'a Scores,
    /// The lowest plain score, or the lowest exponent of a wide one, that passes.
    lowest: f64,
    node: NodeId,
}

impl<'a> ScoreFilter<'a> {
    /// Passes every node whose rounded score is at least that of `node`, and few others.
    pub fn at(scores: &'a Scores, node: NodeId) -> Self {
        let lowest = match scores {
            Scores::Plain(scores) => scores[node.index()] * (1.0 - TIE_TOLERANCE),
            Scores::Wide(scores) => magnitude(scores[node.index()]) - 1.0,
        };
        Self { scores, lowest, node }
    }

    /// The first node that passes, from number `start` on. One with exactly the score of the filter's own
    /// node passes only if `tie_passes` says so.
    #[inline]
    pub fn next(self, start: usize, tie_passes: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        match self.scores {
            Scores::Plain(scores) => self.scan(scores, start, |score| score, tie_passes),
            Scores::Wide(scores) => self.scan(scores, start, magnitude, tie_passes),
        }
    }

    #[inline]
    fn scan<S: Copy + PartialEq>(
        self,
        scores: &[S],
        start: usize,
        size: impl Fn(S) -> f64,
        tie_passes: impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let tie = scores[self.node.index()];
        (scores[start..].iter().zip(start as u32..))
            .find(|&(&score, node)| size(score) >= self.lowest && (score != tie || tie_passes(NodeId(node))))
            .map(|(_, node)| NodeId(node))
    }
}

#[inline]
fn magnitude(score: Score) -> f64 {
    if score.mantissa == 0.0 { f64::NEG_INFINITY } else { score.exponent }
}

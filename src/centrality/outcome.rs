//! What a measure returns.

use super::measure::Algorithm;
use crate::graph::Scores;

/// The scores of a measure, and how they were reached.
#[derive(Debug)]
pub(crate) struct Outcome {
    pub scores: Scores,
    /// For the measures that count walks. Never [`Algorithm::Auto`].
    pub algorithm: Option<Algorithm>,
    pub iterations: Option<u32>,
    /// Whether the scores come from a sample of the source nodes.
    pub estimate: bool,
}

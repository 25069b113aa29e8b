//! From a graph and parameters to scores: one file or folder for each measure.

mod measure;
pub(crate) mod walk;

pub(crate) use measure::{Algorithm, Counting, Direction, Katz, Measure, Sampling, Step, Walk, Weighting};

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

//! Loads what an answer of [`crate::insights`] needs, reserves its memory, and calls it.
//!
//! The memory stays reserved until the answer has been read.

mod answers;
mod correlations;
mod walks;

pub(crate) use answers::Insights;
pub(crate) use correlations::Correlations;

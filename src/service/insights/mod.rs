//! Loads what an answer of [`crate::insights`] needs, reserves its memory, and calls it.
//!
//! Each reserves its memory until its answer has been read. Those that compute do so on the pool for direct work, beside the jobs.

mod answers;
mod correlations;
mod walks;

pub(crate) use correlations::Correlations;

//! Runs a [`JobSpec`](crate::params::JobSpec) to its outputs: a ranking, and perhaps a timeline or a plan.

mod compute;
mod effort;
mod findings;
mod notes;
mod outputs;
mod plan;
mod scoring;
mod simulate;
mod timeline;

pub(crate) use compute::{check, compute, memory, needs_check, reading_memory};
pub(crate) use effort::seconds;
pub(crate) use findings::Findings;
pub(crate) use outputs::{Output, shared_bytes};
pub(crate) use plan::{PlanOutput, StrategyOutput};
pub(crate) use timeline::StoredTimeline;

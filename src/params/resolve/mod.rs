//! From parameters and a graph's summary to a checked [`JobSpec`](super::spec::JobSpec), or to an error with fixes.

mod fixes;
mod job;
mod plan;
mod ranking;
pub(super) mod resolver;
mod rivals;

pub(crate) use rivals::PLAN_NAME;

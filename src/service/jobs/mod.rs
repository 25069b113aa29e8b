//! A job's life: checked, queued in the catalog, claimed by a worker, computed and stored.
//!
//! On tokio's threads are one dispatcher and a task for each claimed job, which only wait and talk to the catalog.
//! Each computation has a blocking thread. `workers` jobs run at once, and a few quick ones beside them.

mod admission;
mod direct;
mod dispatch;
mod requests;
mod worker;

pub(crate) use admission::{Admission, Demand};
pub(crate) use direct::rank_directly;
pub(crate) use requests::{JobRequest, Jobs, Reuse};
pub(crate) use worker::Worker;

//! Finds the time and the two ends by the values, where no name tells.
//!
//! The published layouts are `u v t` (SNAP), `t i j …` (SocioPatterns) and `u v weight t` (KONECT).
//! Dates and Unix times are recognised by their form. Among small numbers, `u v t` holds unless the
//! values contradict it, and where they fit two layouts the user is asked.

mod candidates;
mod ends;
mod pairs;
mod time;

pub(super) use candidates::preview;
pub(super) use ends::ends;
pub(in crate::ingest::sniff) use pairs::pairing;
pub(in crate::ingest::sniff) use time::may_lead_with_time;
pub(super) use time::{time, which_time};

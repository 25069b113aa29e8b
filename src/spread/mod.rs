//! Simulated spreading over a graph's edges, and plans of whom to stop, start or watch.
//!
//! A node that is reached stays infectious for a time. An edge that leaves it within that time passes the
//! spread on by chance, and reaches its target on arrival. A node is reached once, at the earliest arrival.

mod calibrate;
mod hazards;
mod jumps;
mod model;
mod network;
mod outbreak;
pub(crate) mod plan;
mod population;
mod random;
mod runs;
mod simulator;
mod tally;
#[cfg(test)]
mod tests;

pub use model::SimulationSummary;
pub(crate) use model::{Goal, SimulationParams, StartTime, Transmission, decimals_for};
pub(crate) use network::ContactNetwork;
pub(crate) use population::Population;
pub(crate) use simulator::Simulator;

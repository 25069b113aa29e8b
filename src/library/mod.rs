//! The public Rust interface. It wraps the internal types, so that those stay free to change.

mod attributes;
mod edge;
mod graph;
mod insights;
mod node;
mod parameters;
mod plan;
mod progress;
mod ranking;
mod time;
pub mod values;

pub use edge::Edge;
pub use graph::Graph;
pub use insights::{Explanation, Group, Link, Network, Stats, Walk};
pub use node::RankedNode;
pub use parameters::Parameters;
pub use plan::{Plan, Strategy};
pub use progress::Progress;
pub use ranking::{RankedNodes, Ranking};
pub use time::Time;

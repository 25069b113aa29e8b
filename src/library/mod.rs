//! The public Rust interface. It wraps the internal types, so that those stay free to change.

mod graph;
mod plan;
mod ranking;

pub use graph::Graph;
pub use plan::{Plan, Strategy};
pub use ranking::{RankedNode, RankedNodes, Ranking};

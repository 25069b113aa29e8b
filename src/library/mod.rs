//! The public Rust interface. It wraps the internal types, so that those stay free to change.

mod graph;
mod ranking;

pub use graph::Graph;
pub use ranking::{RankedNode, RankedNodes, Ranking};

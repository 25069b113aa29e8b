//! Finds who spreads things in a network of timestamped contacts or messages.

mod centrality;
mod error;
mod graph;
mod ingest;
mod progress;
mod ranking;
mod timeline;

pub use error::Error;
pub use graph::Graph;

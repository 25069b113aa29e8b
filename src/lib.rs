//! Finds who spreads things in a network of timestamped contacts or messages, by temporal walk
//! centrality (Oettershagen, Mutzel and Kriege, WWW 2022).
//!
//! walkrank is mainly an HTTP service and a command. As a library it reads a graph, computes a
//! measure and ranks the scores; `default-features = false` leaves the service out.
//!
//! ```
//! let file = "ana ben 1\nben cem 2\nben dia 3\n";
//! let graph = walkrank::Graph::read(file.as_bytes(), &[])?;
//! let top = graph.rank(&[("alpha", "0.1")])?.top(1);
//! assert_eq!((top[0].node.as_str(), top[0].score), ("ben", Some(2.0)));
//! # Ok::<(), walkrank::Error>(())
//! ```

// Part of the core is called only by the service.
#![cfg_attr(not(feature = "service"), allow(dead_code, unused_imports))]

mod centrality;
mod error;
mod graph;
mod ingest;
mod library;
mod params;
mod progress;
mod ranking;
mod timeline;

pub use error::Error;
pub use graph::Graph;
pub use library::{RankedNode, Ranking};

#[cfg(feature = "service")]
mod cli;
#[cfg(feature = "service")]
mod config;
#[cfg(feature = "service")]
mod http;
#[cfg(feature = "service")]
mod jobs;
#[cfg(feature = "service")]
mod metrics;
#[cfg(feature = "service")]
mod report;
#[cfg(feature = "service")]
mod store;
#[cfg(feature = "service")]
mod task;

#[cfg(feature = "service")]
pub use cli::main;
#[cfg(fuzzing)]
pub use ingest::fuzz::fuzz_reader;

//! Finds who spreads things in a network of timestamped contacts or messages, by temporal walk
//! centrality (Oettershagen, Mutzel and Kriege, WWW 2022).
//!
//! walkrank is mainly an HTTP service and a command. As a library it builds a [`Graph`] from a file
//! or from edges, ranks its nodes, explains their scores, and plans whom to stop, start or watch.
//! Options and parameters have the names and values that they have over HTTP, as pairs of
//! strings or as typed [`Parameters`]. `default-features = false` leaves the service out.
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

// A new measure, weighting or algorithm must fail to compile wherever it is not handled.
#[warn(clippy::wildcard_enum_match_arm)]
mod centrality;
#[cfg(feature = "service")]
mod cli;
mod error;
mod graph;
mod ingest;
mod insights;
mod job;
mod library;
#[warn(clippy::wildcard_enum_match_arm)]
mod params;
mod parse;
mod progress;
mod ranking;
#[cfg(feature = "service")]
mod service;
mod spread;
mod time;

#[cfg(feature = "service")]
pub use cli::main;
pub use error::{Code as ErrorCode, Error, Fix, Note, NoteCode};
#[cfg(fuzzing)]
pub use ingest::fuzz::fuzz_reader;
pub use ingest::{Warning, WarningCode};
pub use library::{
    Edge, Explanation, Graph, Group, Link, Network, Parameters, Plan, Progress, RankedNode, RankedNodes,
    Ranking, Stats, Strategy, Time, Walk, values,
};
pub use spread::SimulationSummary as Simulation;
pub use spread::plan::CurvePoint;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct ReadmeDoctests;

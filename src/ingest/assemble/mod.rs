//! Phase 3: from rows to a graph.
//!
//! A format pushes rows into a [`TableReader`], which samples the first of them for `sniff`. The
//! [`Assembler`] then has an [`EdgeParser`] turn rows into a [`Batch`] of edges, and the [`builder`]
//! numbers their nodes and appends them. At the end the edges are sorted by time, and [`finalize`]
//! decides the graph's unit and direction, and adds its [`doubts`]. Node [`attributes`] are collected beside the edges, by label.

mod assembler;
mod attributes;
mod bad_rows;
mod builder;
mod doubts;
mod finalize;
mod node_rows;
mod numbering;
mod other_readings;
mod pending;
mod rows;
mod table;

pub(super) use assembler::Assembler;
pub(crate) use finalize::ParsedFile;
pub(crate) use node_rows::NodeTable;
pub(super) use rows::batch::{Batch, LabelKey};
pub(super) use rows::edge_parser::EdgeParser;
pub(super) use table::TableReader;

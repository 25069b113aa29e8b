//! From one row to its edges, or to the error of a bad row. This runs on any thread.

pub(super) mod batch;
pub(super) mod edge_parser;
pub(super) mod node_cell;
pub(super) mod plain_edge;
pub(super) mod row_error;
pub(super) mod time_parser;
pub(super) mod weight;

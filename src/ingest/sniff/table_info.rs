//! What a format knows about its table before any row is looked at.

use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;

/// What a format knows about its table.
#[derive(Clone, Default)]
pub(in crate::ingest) struct TableInfo {
    pub format: InputFormat,
    pub delimiter: Option<String>,
    pub sheet: Option<String>,
    /// The names of the columns, in a format that keeps them apart from the rows.
    pub names: Vec<String>,
    /// Comments above the rows, one of which may be a header.
    pub comments: Vec<Row>,
    /// Whether positions count rows, in a format that has no lines.
    pub counts_rows: bool,
    pub banner: Option<Banner>,
    /// The zone that the file gives for its dates.
    pub time_zone: Option<String>,
}

/// The first line of a file of KONECT or Matrix Market. Its third column is a weight.
#[derive(Clone, Copy)]
pub(in crate::ingest) struct Banner {
    pub directed: bool,
    pub is_bipartite: bool,
    /// Whether the first row gives the size of a matrix.
    pub has_size_line: bool,
}

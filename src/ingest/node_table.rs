//! What a user says about a table of nodes, and what its reader knows of the graph.

use super::options::ReadOptions;
use crate::error::{Error, Result};
use crate::graph::Labels;
use crate::parse;

/// How to read a table of nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeTableOptions {
    /// The column of the labels, by name or by position from 1.
    pub(super) node: Option<String>,
    /// The names of the other columns, separated by commas.
    pub(super) names: Option<String>,
    pub(super) file: ReadOptions,
}

impl NodeTableOptions {
    /// Its own two, and the upload options that are not about edges.
    pub const NAMES: [&str; 8] =
        ["node", "names", "input_format", "delimiter", "encoding", "header", "sheet", "on_error"];

    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        match parse::known_option(name, value, Self::NAMES.into_iter())? {
            "node" => self.node = Some(value.trim().into()),
            "names" => self.names = Some(value.into()),
            name => self.file.set(name, value)?,
        }
        Ok(())
    }
}

/// A table of nodes that is being read for a graph with these `labels`.
#[derive(Clone, Copy)]
pub(super) struct NodeTableTask<'a> {
    pub options: &'a NodeTableOptions,
    pub labels: &'a Labels,
}

impl NodeTableTask<'_> {
    /// For a file that names each value itself.
    pub fn refuse_names(self) -> Result<()> {
        let detail = "names has no effect on this file, which names its attributes itself. Leave it out.";
        self.options
            .names
            .as_ref()
            .map_or(Ok(()), |_| Err(Error::invalid_parameter("names", detail).or_leave_out()))
    }

    /// How many distinct nodes of the graph `cells` name. It reads every label.
    pub fn count_nodes<'t>(self, cells: impl Iterator<Item = &'t str> + Clone) -> usize {
        self.labels.find_all(cells).into_iter().flatten().collect::<foldhash::HashSet<_>>().len()
    }
}

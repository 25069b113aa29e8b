//! What the commands that take a file share: its flags, reading it, and the job parameters beside it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::flags::{flag, switch};
use super::messages::{self, NODE_TABLE_OPTION};
use super::progress::bar;
use crate::error::{Error, Result};
use crate::graph::{TemporalGraph, add_attributes};
use crate::ingest::{NodeTable, NodeTableOptions, ParsedFile, ReadOptions, Warning};
use crate::params::{JobParams, ProperPlaces, Property};
use crate::{ingest, params, parse};

const AS_FLAGS: ProperPlaces = ProperPlaces {
    job_parameters: "are flags, which --help lists",
    upload_options: "are flags, such as --time-unit ms",
};

pub(super) fn as_flag(property: &Property) -> Arg {
    let flag = flag(&property.name, &property.help);
    let flag = if property.is_repeatable { flag.action(ArgAction::Append) } else { flag };
    if property.is_boolean { switch(flag) } else { flag }
}

/// For a command that can print CSV.
pub(super) fn escape_flag() -> Arg {
    switch(flag(
        "escape",
        "Whether CSV guards labels that a spreadsheet would run as a formula [default: true]",
    ))
}

/// Adds the file, and the flags for reading the file and a table of its nodes.
pub(super) fn with_file(command: Command) -> Command {
    let table_options = format!(
        "How to read it, as names=class,sex; may be repeated [{}]",
        NodeTableOptions::NAMES.join(", ")
    );
    let file = Arg::new("file").value_name("FILE").required(true).value_parser(value_parser!(PathBuf));
    command
        .next_help_heading(None)
        .arg(file.help("The graph; - is standard input"))
        .next_help_heading("Reading")
        .arg(
            Arg::new("undirected")
                .long("undirected")
                .help("Edges lead both ways: the same as --directed false")
                .action(ArgAction::SetTrue)
                .conflicts_with("directed"),
        )
        .args(params::upload_options().iter().map(as_flag))
        .next_help_heading("Node attributes")
        .arg(
            flag("node_table", "A table with a node's label in each row, and then its attributes")
                .value_name("FILE"),
        )
        .arg(
            flag("node_table_option", &table_options)
                .value_name("NAME=VALUE")
                .action(ArgAction::Append)
                .requires("node_table"),
        )
}

/// The flags of a command that has [`with_file`].
#[derive(Clone, Copy)]
pub(super) struct Flags<'a> {
    pub arguments: &'a ArgMatches,
}

impl<'a> Flags<'a> {
    /// None for a flag that the command does not have.
    pub fn all(self, name: &str) -> impl Iterator<Item = &'a String> + use<'a> {
        self.arguments.try_get_many::<String>(name).ok().flatten().into_iter().flatten()
    }

    pub fn given(self, name: &str) -> Option<&'a str> {
        self.all(name).next().map(String::as_str)
    }

    pub fn escape(self) -> Result<bool> {
        parse::boolean("escape", self.given("escape").unwrap_or("true"))
    }

    pub fn job_params(self) -> Result<JobParams> {
        let mut params = JobParams::default();
        for name in JobParams::names() {
            self.all(name).try_for_each(|value| params.set(name, value))?;
        }
        if self.arguments.get_flag("undirected") {
            params.set("directed", "false")?;
        }
        Ok(params)
    }

    /// Reads the file with its table of nodes, and prints the warnings.
    pub fn read_graph(self) -> Result<ParsedFile> {
        let mut options = ReadOptions::default();
        for name in params::upload_option_names() {
            self.all(name).try_for_each(|value| options.set(name, value))?;
        }
        if self.arguments.get_flag("undirected") {
            options.directed = Some(false);
        }
        let path = self.arguments.get_one::<PathBuf>("file").cloned().unwrap_or_default();
        let mut parsed = read("file", &path, |file| ingest::read_unlimited(file, &options))?;
        params::warn_of_misplaced(&mut parsed, AS_FLAGS);
        messages::print_warnings(&parsed.warnings, self.arguments);
        if let Some(path) = self.given("node_table") {
            let mut warnings =
                add_node_table(&mut parsed.graph, Path::new(path), &self.node_table_options()?)?;
            for warning in &mut warnings {
                warning.fixes = messages::fixes_of_node_table(&warning.fixes);
            }
            messages::print_warnings(&warnings, self.arguments);
            parsed.warnings.extend(warnings);
        }
        Ok(parsed)
    }

    fn node_table_options(self) -> Result<NodeTableOptions> {
        let mut options = NodeTableOptions::default();
        for option in self.all("node_table_option") {
            let (name, value) = option
                .split_once('=')
                .ok_or_else(|| parse::invalid(NODE_TABLE_OPTION, option, "NAME=VALUE"))?;
            options.set(name, value).map_err(messages::of_node_table)?;
        }
        Ok(options)
    }
}

fn add_node_table(
    graph: &mut TemporalGraph,
    path: &Path,
    options: &NodeTableOptions,
) -> Result<Vec<Warning>> {
    let NodeTable { attributes, mut warnings } = read("node_table", path, |file| {
        ingest::without_limits(|limits| ingest::read_node_table(file, options, &graph.labels, limits))
            .map_err(messages::of_node_table)
    })?;
    add_attributes(graph, &attributes);
    warnings.extend(Warning::of_unmatched(&graph.attributes.outline()));
    Ok(warnings)
}

/// Opens the file that `argument` names, and shows how far `parse` has read it.
fn read<T>(
    argument: &str,
    path: &Path,
    parse: impl FnOnce(&mut (dyn Read + Send)) -> Result<T>,
) -> Result<T> {
    let unreadable = |why: &dyn std::fmt::Display| {
        Error::invalid_parameter(argument, format!("Cannot read {path:?}: {why}."))
    };
    let (file, size): (Box<dyn Read + Send>, u64) = if path == Path::new("-") {
        (Box::new(std::io::stdin()), 0)
    } else if path.is_dir() {
        return Err(unreadable(&"it is a folder"));
    } else {
        let file = File::open(path).map_err(|error| unreadable(&error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), size)
    };
    let bar =
        bar(size, if size > 0 { "reading {wide_bar} {bytes}/{total_bytes}" } else { "reading {bytes}" });
    let parsed = parse(&mut bar.wrap_read(file));
    bar.finish_and_clear();
    parsed
}

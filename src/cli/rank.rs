//! `walkrank rank FILE`: the reader and the measures of the service, with no server.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use indicatif::{ProgressBar, ProgressStyle};

use super::{flag, note, print, switch, table};
use crate::error::{Error, Result};
use crate::graph::{Nodes, Summary, TemporalGraph, join_nodes};
use crate::ingest::{NodeTable, NodeTableOptions, ParsedFile, ReadOptions, Warning};
use crate::params::{JobParams, JobSpec, Property};
use crate::progress::Progress;
use crate::ranking::{OutputFormat, RankingOutput, Selection, parse_k};
use crate::{ingest, params, parse, ranking};

const REDRAW: Duration = Duration::from_millis(100);

pub(super) fn command() -> Command {
    let as_flag = |property: &Property| {
        let flag = flag(&property.name, &property.help);
        let flag = if property.is_repeatable { flag.action(ArgAction::Append) } else { flag };
        if property.is_boolean { switch(flag) } else { flag }
    };
    let table_options = format!(
        "How to read it, as names=class,sex; may be repeated [{}]",
        NodeTableOptions::NAMES.join(", ")
    );
    Command::new("rank")
        .about("Rank a file with no server")
        .arg(
            Arg::new("file")
                .value_name("FILE")
                .required(true)
                .value_parser(value_parser!(PathBuf))
                .help("The graph; - is standard input"),
        )
        .arg(flag("k", "How many rows, or all [default: 10]").short('k'))
        .arg(flag("node", "Only this node; may be repeated").action(ArgAction::Append))
        .arg(
            flag("where", "Only the nodes with this attribute, as role:NUR; may be repeated")
                .action(ArgAction::Append),
        )
        .arg(switch(flag("attributes", "Whether CSV has a column for each attribute [default: false]")))
        .arg(
            flag("format", "[default: table on a terminal, else csv]").value_parser(["table", "csv", "json"]),
        )
        .arg(flag(
            "escape",
            "Whether CSV guards labels that a spreadsheet would run as a formula [default: true]",
        ))
        .next_help_heading("Reading")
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
        .next_help_heading("Ranking")
        .args(params::unstored_parameters().iter().map(as_flag))
}

pub(super) fn run(arguments: &ArgMatches) -> Result<()> {
    let all = |name: &str| arguments.try_get_many::<String>(name).ok().flatten().into_iter().flatten();
    let given = |name: &str| all(name).next().map(String::as_str);
    let (mut options, mut params) = (ReadOptions::default(), JobParams::default());
    for name in params::upload_option_names() {
        all(name).try_for_each(|value| options.set(name, value))?;
    }
    for name in JobParams::names() {
        all(name).try_for_each(|value| params.set(name, value))?;
    }
    let nodes: Vec<String> = all("node").cloned().collect();
    let k = given("k").map_or(Ok(nodes.len().max(10)), |k| parse_k("k", k))?;
    let escape = parse::boolean("escape", given("escape").unwrap_or("true"))?;
    let with_attributes = parse::boolean("attributes", given("attributes").unwrap_or("false"))?;
    let selection = Selection {
        k,
        nodes,
        conditions: all("where").cloned().collect(),
        with_attributes,
        ..Selection::default()
    };

    let path = arguments.get_one::<PathBuf>("file").cloned().unwrap_or_default();
    let ParsedFile { mut graph, read_as, mut warnings } =
        read("file", &path, |file| ingest::read_unlimited(file, &options))?;
    if let Some(path) = given("node_table") {
        let mut options = NodeTableOptions::default();
        for option in all("node_table_option") {
            let (name, value) = option
                .split_once('=')
                .ok_or_else(|| parse::invalid("node_table_option", option, "NAME=VALUE"))?;
            options.set(name, value)?;
        }
        warnings.extend(add_node_table(&mut graph, Path::new(path), &options)?);
    }
    warnings.iter().for_each(|warning| note(format_args!("warning: {}", warning.detail)));
    let summary = Summary::of(&graph);
    let spec = JobSpec::resolve_unstored(&params, &summary)?;
    let ranking = with_progress(|progress| ranking::rank(&graph, &spec, progress))?;

    let (places, matches) = selection.pick(&ranking)?;
    let rows = places.into_iter().map(|(node, rank)| ranking.row(node, rank));
    let output = RankingOutput::new(spec.params.to_json()?, summary.nodes, &selection);
    let output = RankingOutput {
        matches,
        read_as: Some(read_as),
        warnings: Some(warnings),
        csv_attributes: selection.csv_attributes(&ranking),
        ..output
    };
    match given("format").unwrap_or(if std::io::stdout().is_terminal() { "table" } else { "csv" }) {
        "table" => {
            print([Ok(table::render(&rows.collect::<Vec<_>>(), ranking.attributes(), &summary).into_bytes())])
        }
        "csv" => print(output.write(rows, OutputFormat::Csv { escape })),
        _ => print(output.write(rows, OutputFormat::Json).chain([Ok(b"\n".into())])),
    }
}

fn add_node_table(
    graph: &mut TemporalGraph,
    path: &Path,
    options: &NodeTableOptions,
) -> Result<Vec<Warning>> {
    let NodeTable { attributes, mut warnings } = read("node_table", path, |file| {
        ingest::without_limits(|limits| ingest::read_node_table(file, options, &graph.labels, limits))
    })?;
    graph.attributes =
        join_nodes(&[&graph.nodes(), &Nodes { attributes: attributes.into(), ..Nodes::default() }])
            .attributes;
    warnings.extend(Warning::of_unmatched(&graph.attributes));
    Ok(warnings)
}

/// Opens the file that `argument` names, and shows how far `parse` has read it.
fn read<T>(
    argument: &str,
    path: &Path,
    parse: impl FnOnce(&mut (dyn Read + Send)) -> Result<T>,
) -> Result<T> {
    let unreadable = |why: &dyn std::fmt::Display| {
        Error::invalid_parameter(argument, format!("Cannot read {}: {why}.", path.display()))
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

/// It draws only when standard error is a terminal.
fn bar(length: u64, template: &str) -> ProgressBar {
    ProgressBar::new(length)
        .with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()))
}

fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    const STEPS: u64 = 1000;
    let (progress, (done, has_ended)) = (Progress::default(), mpsc::channel::<()>());
    std::thread::scope(|scope| {
        let progress = &progress;
        scope.spawn(move || {
            let bar = bar(STEPS, "ranking {wide_bar} {percent}%");
            while has_ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((progress.fraction() * STEPS as f64) as u64);
            }
            bar.finish_and_clear();
        });
        let _done = done;
        work(progress)
    })
}

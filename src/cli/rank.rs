//! `walkrank rank FILE`: the reader and the measures of the service, with no server.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use indicatif::{ProgressBar, ProgressStyle};

use super::{flag, note, print, table};
use crate::error::{Error, Result};
use crate::graph::Summary;
use crate::ingest::{ParsedFile, ReadOptions};
use crate::params::{JobParams, JobSpec, Property};
use crate::progress::Progress;
use crate::ranking::{OutputFormat, RankingOutput, Selection, parse_k};
use crate::{ingest, params, parse, ranking};

const REDRAW: Duration = Duration::from_millis(100);

pub(super) fn command() -> Command {
    let as_flag = |property: &Property| {
        let flag = flag(&property.name, &property.help);
        if property.is_boolean { flag.num_args(0..=1).default_missing_value("true") } else { flag }
    };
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
            flag("format", "[default: table on a terminal, else csv]").value_parser(["table", "csv", "json"]),
        )
        .arg(flag(
            "escape",
            "Whether CSV guards labels that a spreadsheet would run as a formula [default: true]",
        ))
        .next_help_heading("Reading")
        .args(params::upload_options().iter().map(as_flag))
        .next_help_heading("Ranking")
        .args(params::unstored_parameters().iter().map(as_flag))
}

pub(super) fn run(arguments: &ArgMatches) -> Result<()> {
    let given = |name: &str| arguments.try_get_one::<String>(name).ok().flatten().map(String::as_str);
    let (mut options, mut params) = (ReadOptions::default(), JobParams::default());
    for name in params::upload_option_names() {
        given(name).map(|value| options.set(name, value)).transpose()?;
    }
    for name in JobParams::names() {
        given(name).map(|value| params.set(name, value)).transpose()?;
    }
    let nodes: Vec<String> = arguments.get_many("node").into_iter().flatten().cloned().collect();
    let k = given("k").map_or(Ok(nodes.len().max(10)), |k| parse_k("k", k))?;
    let escape = parse::boolean("escape", given("escape").unwrap_or("true"))?;
    let selection = Selection { k, nodes, ..Selection::default() };

    let path = arguments.get_one::<PathBuf>("file").cloned().unwrap_or_default();
    let ParsedFile { graph, read_as, warnings } = read(&path, &options)?;
    warnings.iter().for_each(|warning| note(format_args!("warning: {}", warning.detail)));
    let summary = Summary::of(&graph);
    let spec = JobSpec::resolve_unstored(&params, &summary)?;
    let ranking = with_progress(|progress| ranking::rank(&graph, &spec, progress))?;

    let (places, matches) = selection.pick(&ranking)?;
    let rows = places.into_iter().map(|(node, rank)| ranking.row(node, rank));
    let output = RankingOutput::new(spec.params.to_json()?, summary.nodes, &selection);
    let output = RankingOutput { matches, read_as: Some(read_as), warnings: Some(warnings), ..output };
    match given("format").unwrap_or(if std::io::stdout().is_terminal() { "table" } else { "csv" }) {
        "table" => print([Ok(table::render(&rows.collect::<Vec<_>>(), &summary).into_bytes())]),
        "csv" => print(output.write(rows, OutputFormat::Csv { escape })),
        _ => print(output.write(rows, OutputFormat::Json).chain([Ok(b"\n".into())])),
    }
}

fn read(path: &Path, options: &ReadOptions) -> Result<ParsedFile> {
    let unreadable = |why: &dyn std::fmt::Display| {
        Error::invalid_parameter("file", format!("Cannot read {}: {why}.", path.display()))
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
    let parsed = ingest::read_unlimited(bar.wrap_read(file), options);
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

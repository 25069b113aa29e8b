//! `walkrank explain`, `walks`, `network`, `groups` and `stats`: the routes of those names, for a file.

mod tables;

use std::sync::Arc;

use clap::{Arg, Command};

use super::flags::flag;
use super::input::{Flags, as_flag, with_file};
use super::output::{print_json, print_text};
use super::progress::with_progress;
use super::rank;
use crate::error::Result;
use crate::graph::{Summary, TemporalGraph};
use crate::insights::{self, MOST_ITEMS, RankedGraph, TimeNotation, TimeWriter};
use crate::params::JobSpec;
use crate::ranking::{IntoJson, parse_k};
use crate::{params, parse};

/// Only `temporal_walk` has explanations and walks, so their commands lack the choice of a measure and the parameters of others.
const NOT_FOR_WALKS: [&str; 10] = [
    "measure",
    "direction",
    "damping",
    "beta",
    "samples",
    "transmission",
    "infectious_for",
    "start",
    "runs",
    "seed",
];

pub(super) fn explain_command() -> Command {
    let own = [
        flag("node", "The node to explain").required(true),
        flag("k", "How many sources and targets, or all").short('k').default_value("10"),
        flag("buckets", "The most spans of time").default_value("50"),
    ];
    command("explain", "Split a node's score by neighbour and by time", own, |name| {
        !NOT_FOR_WALKS.contains(&name)
    })
}

pub(super) fn explain(flags: Flags<'_>) -> Result<()> {
    let k = parse_k("k", value(flags, "k"))?;
    let buckets = count(flags, "buckets")?;
    let input = Input::read(flags)?;
    let ranked = input.rank(flags)?;
    let answer =
        with_progress("explaining", |progress| ranked.explain(value(flags, "node"), k, buckets, progress))?;
    show(flags, answer, |answer| tables::explanation(answer, &input.dates()))
}

pub(super) fn walks_command() -> Command {
    let own = [
        flag("node", "The node that the walks pass").required(true),
        flag("k", "How many walks").short('k').default_value("5"),
        // Under the id `seed` it would be taken for the job's parameter.
        flag("seed", "The same seed draws the same walks")
            .id("walk_seed")
            .value_name("seed")
            .default_value("0"),
        flag(
            "times",
            "number, or iso for dates in the zone of --time-zone [default: dates in a table, if times are dates]",
        ),
    ];
    command("walks", "Draw walks through a node", own, |name| !NOT_FOR_WALKS.contains(&name))
}

pub(super) fn walks(flags: Flags<'_>) -> Result<()> {
    let k = count(flags, "k")?;
    let seed = parse::count("seed", value(flags, "walk_seed"), 0..=u64::MAX)?;
    let input = Input::read(flags)?;
    let times = match flags.given("times") {
        None if !is_json(flags) => input.dates(),
        times => TimeNotation::parse(times, input.time_zone.filter(|_| times == Some("iso")))?
            .writer(&input.summary)?,
    };
    let ranked = input.rank(flags)?;
    let answer =
        with_progress("drawing", |progress| ranked.walks(value(flags, "node"), k, seed, times, progress))?;
    show(flags, answer, tables::walks)
}

pub(super) fn network_command() -> Command {
    let own = [flag("k", "How many nodes, or all").short('k').default_value("10")];
    command("network", "List the top nodes and the links among them", own, |_| true)
}

pub(super) fn network(flags: Flags<'_>) -> Result<()> {
    let k = parse_k("k", value(flags, "k"))?;
    let input = Input::read(flags)?;
    let ranked = input.rank(flags)?;
    let answer = with_progress("linking", |progress| ranked.network(k, progress))?;
    show(flags, answer, |answer| tables::network(answer, &input.graph.attributes, &input.summary))
}

pub(super) fn groups_command() -> Command {
    let own = [
        flag("by", "The name of an attribute").required(true),
        flag("k", "How many groups, or all").short('k').default_value("all"),
    ];
    command("groups", "Add the scores up by an attribute", own, |_| true)
}

pub(super) fn groups(flags: Flags<'_>) -> Result<()> {
    let k = parse_k("k", value(flags, "k"))?;
    let by = value(flags, "by");
    let input = Input::read(flags)?;
    // An unknown attribute is refused before the time that ranking takes.
    input.graph.attributes.column("by", by)?;
    let answer = insights::groups::groups(input.rank(flags)?.ranking, by, k)?;
    show(flags, answer, |answer| tables::groups(answer, by))
}

pub(super) fn stats_command() -> Command {
    let own = [flag("buckets", "The most spans of time").default_value("100")];
    command("stats", "Measure a file's activity, its usual wait and its line graph", own, |name| {
        name == "delta"
    })
}

pub(super) fn stats(flags: Flags<'_>) -> Result<()> {
    let buckets = count(flags, "buckets")?;
    let input = Input::read(flags)?;
    let answer = with_progress("measuring", |progress| {
        insights::stats::stats(&input.graph, &input.spec.scope, buckets, progress)
    })?;
    show(flags, answer, |answer| tables::stats(&answer, &input.summary, &input.dates()))
}

/// A command with its `own` flags, those of reading a file, and the job parameters that it `takes`.
fn command(
    name: &'static str,
    about: &'static str,
    own: impl IntoIterator<Item = Arg>,
    takes: fn(&str) -> bool,
) -> Command {
    let format = flag("format", "A table for people, or JSON as over HTTP")
        .value_parser(["table", "json"])
        .default_value("table");
    let parameters = params::unstored_parameters();
    let parameters = parameters.iter().filter(|parameter| takes(&parameter.name)).map(as_flag);
    with_file(Command::new(name).about(about).args(own).arg(format))
        .next_help_heading("Ranking")
        .args(parameters)
}

/// The file, and the job that the flags describe.
struct Input<'a> {
    graph: Arc<TemporalGraph>,
    summary: Summary,
    spec: JobSpec,
    /// Dates are written in the zone that they were read in.
    time_zone: Option<&'a str>,
}

impl<'a> Input<'a> {
    fn read(flags: Flags<'a>) -> Result<Self> {
        let params = flags.job_params()?;
        let graph = Arc::new(flags.read_graph()?.graph);
        let summary = Summary::of(&graph);
        let spec = JobSpec::resolve_unstored(&params, &summary)?;
        Ok(Self { graph, summary, spec, time_zone: flags.given("time_zone") })
    }

    fn rank(&self, flags: Flags<'_>) -> Result<RankedGraph> {
        let ranking = rank::compute(flags, &self.graph, &self.spec)?.ranking;
        Ok(RankedGraph::new(Arc::clone(&self.graph), self.spec.clone(), ranking))
    }

    /// For a table: dates if the graph's times are dates, and otherwise numbers.
    fn dates(&self) -> TimeWriter {
        TimeNotation::parse(Some("iso"), self.time_zone)
            .and_then(|iso| iso.writer(&self.summary))
            .unwrap_or_default()
    }
}

/// Of a flag that is required or has a default.
fn value<'a>(flags: Flags<'a>, name: &str) -> &'a str {
    flags.given(name).unwrap_or_default()
}

/// A number of spans or of walks.
fn count(flags: Flags<'_>, name: &str) -> Result<u32> {
    parse::count(name, value(flags, name), 1..=MOST_ITEMS.into()).map(|count| count as u32)
}

fn is_json(flags: Flags<'_>) -> bool {
    value(flags, "format") == "json"
}

fn show<T: IntoJson>(flags: Flags<'_>, answer: T, table: impl FnOnce(T) -> String) -> Result<()> {
    if is_json(flags) { print_json(answer.into_json().into_pieces()) } else { print_text(table(answer)) }
}

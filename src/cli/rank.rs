//! `walkrank rank FILE`: the reader and the measures of the service, with no server.

use std::io::IsTerminal;

use clap::{ArgAction, Command};

use super::flags::{flag, switch};
use super::input::{Flags, as_flag, escape_flag, with_file};
use super::messages::{self, note};
use super::output::{print, print_json, print_text};
use super::progress::with_progress;
use super::{help, table};
use crate::error::Result;
use crate::graph::{Summary, TemporalGraph};
use crate::ingest::ParsedFile;
use crate::job::{self, Findings};
use crate::params::JobSpec;
use crate::ranking::{OutputFormat, RankingOutput, Selection, parse_k};
use crate::{params, parse};

pub(super) fn command() -> Command {
    let command = Command::new("rank")
        .about("Rank a file with no server")
        .after_help(help::measures_and_examples())
        .arg(flag("k", "How many rows, or all [default: 10]").short('k'))
        .arg(flag("node", "Only this node; may be repeated").action(ArgAction::Append))
        .arg(
            flag("where", "Only the nodes with this attribute, as role:NUR; may be repeated")
                .action(ArgAction::Append),
        )
        .arg(switch(flag("nonzero", "Whether to leave out the nodes that score 0 [default: false]")))
        .arg(switch(flag("attributes", "Whether CSV has a column for each attribute [default: false]")))
        .arg(
            flag("format", "[default: table on a terminal, else csv]").value_parser(["table", "csv", "json"]),
        )
        .arg(escape_flag());
    with_file(command).next_help_heading("Ranking").args(params::unstored_parameters().iter().map(as_flag))
}

pub(super) fn run(flags: Flags<'_>) -> Result<()> {
    let params = flags.job_params()?;
    let escape = flags.escape()?;
    let nodes: Vec<String> = flags.all("node").cloned().collect();
    let selection = Selection {
        k: flags.given("k").map_or(Ok(nodes.len().max(10)), |k| parse_k("k", k))?,
        nodes,
        conditions: flags.all("where").cloned().collect(),
        nonzero: parse::boolean("nonzero", flags.given("nonzero").unwrap_or("false"))?,
        with_attributes: parse::boolean("attributes", flags.given("attributes").unwrap_or("false"))?,
        ..Selection::default()
    };

    let ParsedFile { graph, read_as, mut warnings, .. } = flags.read_graph()?;
    let summary = Summary::of(&graph);
    let spec = JobSpec::resolve_unstored(&params, &summary)?;
    let Findings { ranking, simulation, notes, .. } = compute(flags, &graph, &spec)?;
    warnings.extend(notes.into_iter().map(Into::into));

    let (places, matches) = selection.pick(&ranking)?;
    let spread = simulation.as_ref().map(table::spread).unwrap_or_default();
    let output = RankingOutput {
        matches,
        read_as: Some(read_as),
        warnings: Some(warnings),
        simulation,
        csv_header: selection.csv_header(&ranking),
        ..RankingOutput::new(spec.params.to_json()?, summary.nodes, &selection)
    };
    let attributes = ranking.nodes().attributes;
    let rows = places.into_iter().map(move |(node, rank)| ranking.row(node, rank));
    match flags.given("format").unwrap_or(if std::io::stdout().is_terminal() { "table" } else { "csv" }) {
        "table" => {
            let table = table::ranking(&rows.collect::<Vec<_>>(), &attributes, &summary);
            print_text(table + &spread)
        }
        "csv" => {
            spread.lines().for_each(|line| note(format_args!("{line}")));
            print(output.write(rows, OutputFormat::Csv { escape }))
        }
        _ => print_json(output.write(rows, OutputFormat::Json)),
    }
}

/// Computes the job under a progress bar, and prints its notes.
pub(super) fn compute(flags: Flags<'_>, graph: &TemporalGraph, spec: &JobSpec) -> Result<Findings> {
    let findings = with_progress("ranking", |progress| job::compute(graph, spec, progress))?;
    messages::print_notes(&findings.notes, flags.arguments);
    Ok(findings)
}

//! `walkrank plan FILE`: whom to stop, start or watch, beside other strategies, with no server.

use clap::Command;

use super::flags::flag;
use super::input::{Flags, as_flag, escape_flag, with_file};
use super::messages;
use super::output::{print, print_json, print_text};
use super::progress::with_progress;
use super::{help, table};
use crate::error::Result;
use crate::graph::Summary;
use crate::params::JobSpec;
use crate::ranking::OutputFormat;
use crate::{job, params};

pub(super) fn command() -> Command {
    let goal = "stop: whom to exclude. start: where to start every run. watch: whose being reached should raise an \
                alarm. Default: stop.";
    let mut parameters = params::plan_parameters();
    parameters.sort_by_key(|parameter| !["goal", "picks", "transmission"].contains(&parameter.name.as_str()));
    for parameter in parameters.iter_mut().filter(|parameter| parameter.name == "goal") {
        parameter.help = goal.into();
    }
    let command = Command::new("plan")
        .about("Simulate a spread over a file, and plan whom to stop, start or watch")
        .after_help(help::PLAN_EXAMPLES)
        .arg(flag("format", "[default: table]").value_parser(["table", "csv", "json"]))
        .arg(escape_flag())
        .next_help_heading("Planning")
        .args(parameters.iter().map(as_flag));
    with_file(command)
}

pub(super) fn run(flags: Flags<'_>) -> Result<()> {
    let params = flags.job_params()?;
    let escape = flags.escape()?;
    let graph = flags.read_graph()?.graph;
    let spec = JobSpec::resolve_plan(&params, &Summary::of(&graph))?;
    let findings = with_progress("planning", |progress| job::compute(&graph, &spec, progress))?;
    messages::print_notes(&findings.notes, flags.arguments);
    let plan = findings.into_plan()?;
    match flags.given("format") {
        Some("csv") => print(plan.write(OutputFormat::Csv { escape })),
        Some("json") => print_json(plan.write(OutputFormat::Json)),
        _ => print_text(table::plan(&plan, &graph.nodes())),
    }
}

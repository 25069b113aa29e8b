//! `walkrank plan FILE`: whom to stop, start or watch, beside other strategies, with no server.

use clap::Command;

use super::input::{Flags, as_flag, with_file};
use super::progress::with_progress;
use super::{flag, help, print, table};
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
    for parameter in &mut parameters {
        // Every condition holds for a plan, or goes without saying.
        let help = parameter.help.split(" Applies only if ").next().unwrap_or_default();
        parameter.help = if parameter.name == "goal" { goal } else { help }.into();
    }
    let command = Command::new("plan")
        .about("Simulate a spread over a file, and plan whom to stop, start or watch")
        .after_help(help::PLAN_EXAMPLES)
        .arg(flag("format", "[default: table]").value_parser(["table", "csv", "json"]))
        .next_help_heading("Planning")
        .args(parameters.iter().map(as_flag));
    with_file(command)
}

pub(super) fn run(flags: Flags<'_>) -> Result<()> {
    let params = flags.job_params()?;
    let escape = flags.escape()?;
    let graph = flags.read_graph()?.graph;
    let spec = JobSpec::resolve_plan(&params, &Summary::of(&graph))?;
    let mut plan =
        with_progress("planning", |progress| job::compute(&graph, &spec, progress))?.into_plan()?;
    match flags.given("format") {
        Some("csv") => print(plan.write(OutputFormat::Csv { escape })),
        Some("json") => print(plan.write(OutputFormat::Json).chain([Ok(b"\n".into())])),
        _ => {
            plan.notes.iter_mut().for_each(|note| *note = flags.spelling.message(note, None));
            print([Ok(table::plan(&plan, &graph.nodes()).into_bytes())])
        }
    }
}

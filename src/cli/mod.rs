//! The `walkrank` program.

mod flags;
mod health;
mod help;
mod input;
mod insights;
mod messages;
mod output;
mod plan;
mod progress;
mod rank;
mod settings;
mod storage;
mod table;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Command;

use crate::error::Result;
use crate::service::{self, Config};
use input::Flags;
use messages::note;
use output::print_text;
use settings::{config, settings};

/// A command that reads a file: its flags, and what it does.
type FileCommand = (Command, fn(Flags<'_>) -> Result<()>);

fn file_commands() -> [FileCommand; 7] {
    [
        (rank::command(), rank::run),
        (plan::command(), plan::run),
        (insights::explain_command(), insights::explain),
        (insights::walks_command(), insights::walks),
        (insights::network_command(), insights::network),
        (insights::groups_command(), insights::groups),
        (insights::stats_command(), insights::stats),
    ]
}

fn command() -> Command {
    Command::new("walkrank")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Finds who spreads things in a network of timestamped contacts. With no command, it serves.")
        .args(settings())
        .args_conflicts_with_subcommands(true)
        .subcommand(Command::new("serve").about("Run the service and print its URL").args(settings()))
        .subcommands(file_commands().map(|(command, _)| command))
        .subcommand(Command::new("openapi").about("Print the OpenAPI document"))
        .subcommand(Command::new("health").about("Succeed if a service is alive at listen").args(settings()))
        .subcommands(storage::commands().map(|command| command.args(settings())))
}

/// Runs the `walkrank` program with the arguments of this process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    let wants_short_help = words.iter().take_while(|&word| word != "--").any(|word| word == "-h");
    let command = if wants_short_help { help::shortened(command()) } else { command() };
    let arguments = flags::matches(command, &words).unwrap_or_else(|error| error.exit());
    let on_file = file_commands()
        .into_iter()
        .find(|(command, _)| arguments.subcommand_name() == Some(command.get_name()));
    let done = match arguments.subcommand() {
        Some((_, arguments)) if let Some((_, run)) = on_file => run(Flags { arguments }),
        Some(("openapi", _)) => service::openapi_yaml().and_then(print_text),
        Some(("health", arguments)) => config(arguments).and_then(health::run),
        Some(("import", arguments)) => storage::import(arguments),
        Some(("backup", arguments)) => storage::backup(arguments),
        Some(("check", arguments)) => storage::check(arguments),
        Some((_, arguments)) => config(arguments).and_then(serve),
        None => config(&arguments).and_then(serve),
    };
    let Err(error) = done else { return ExitCode::SUCCESS };
    note(format_args!("error: {error}"));
    if let Some((_, arguments)) = arguments.subcommand().filter(|_| on_file.is_some()) {
        messages::print_advice(&error, arguments);
    }
    ExitCode::FAILURE
}

fn serve(config: Config) -> Result<()> {
    service::serve(config, |address| {
        print_text(format!("walkrank is serving http://{address}\n")).ok();
    })
}

//! The `walkrank` program.

mod health;
mod help;
mod input;
mod messages;
mod plan;
mod progress;
mod rank;
mod storage;
mod switches;
mod table;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, value_parser};

use crate::error::{Error, Result};
use crate::service::{self, Config, SETTINGS};
use input::Flags;
use messages::{flag_name, note};
use switches::switch;

fn command() -> Command {
    Command::new("walkrank")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Finds who spreads things in a network of timestamped contacts. With no command, it serves.")
        .args(settings())
        .args_conflicts_with_subcommands(true)
        .subcommand(Command::new("serve").about("Run the service and print its URL").args(settings()))
        .subcommand(rank::command())
        .subcommand(plan::command())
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
    let arguments = switches::matches(command, &words).unwrap_or_else(|error| error.exit());
    let done = match arguments.subcommand() {
        Some(("rank", arguments)) => rank::run(Flags { arguments }),
        Some(("plan", arguments)) => plan::run(Flags { arguments }),
        Some(("openapi", _)) => service::openapi_yaml().and_then(|yaml| print([Ok(yaml.into_bytes())])),
        Some(("health", arguments)) => config(arguments).and_then(health::run),
        Some(("import", arguments)) => storage::import(arguments),
        Some(("backup", arguments)) => storage::backup(arguments),
        Some(("check", arguments)) => storage::check(arguments),
        Some((_, arguments)) => config(arguments).and_then(serve),
        None => config(&arguments).and_then(serve),
    };
    let Err(error) = done else { return ExitCode::SUCCESS };
    note(format_args!("error: {error}"));
    if let Some(("rank" | "plan", arguments)) = arguments.subcommand() {
        messages::print_advice(&error, arguments);
    }
    ExitCode::FAILURE
}

/// A flag that takes a value, spelled with hyphens or as it is over HTTP.
fn flag(name: &str, help: &str) -> Arg {
    let flag =
        Arg::new(name.to_owned()).long(flag_name(name)).help(help.to_owned()).allow_negative_numbers(true);
    if name.contains('_') { flag.alias(name.to_owned()) } else { flag }
}

fn settings() -> Vec<Arg> {
    let setting = |&(name, value, help): &(&str, &'static str, &str)| {
        let flag = flag(name, help)
            .value_name(value)
            .env(format!("WALKRANK_{}", name.to_uppercase()))
            .hide_env_values(true);
        if value == "BOOL" { switch(flag) } else { flag }
    };
    let file =
        flag("config", "A TOML file of settings").value_name("FILE").value_parser(value_parser!(PathBuf));
    SETTINGS.iter().map(setting).chain([file]).collect()
}

fn config(arguments: &ArgMatches) -> Result<Config> {
    let given = SETTINGS
        .iter()
        .filter_map(|&(name, ..)| Some((name.to_owned(), arguments.get_one::<String>(name)?.clone())));
    Config::load(arguments.get_one::<PathBuf>("config").map(PathBuf::as_path), given)
}

fn serve(config: Config) -> Result<()> {
    service::serve(config, |address| {
        print([Ok(format!("walkrank is serving http://{address}\n").into_bytes())]).ok();
    })
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no failure.
fn print(pieces: impl IntoIterator<Item = Result<Vec<u8>>>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    for piece in pieces {
        match out.write_all(&piece?).and_then(|()| out.flush()) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            Err(error) => return Err(Error::internal(format!("Cannot write the output: {error}."))),
        }
    }
    Ok(())
}

//! Flags with a value, and switches, which mean true when they stand alone and may also be followed by a boolean.
//!
//! clap gives a switch whatever word follows it, so in `--directed FILE` it would take the file.

use std::ffi::{OsStr, OsString};

use clap::{Arg, ArgMatches, Command};

use super::messages::flag_name;
use crate::parse;

/// A flag that takes a value, spelled with hyphens or as it is over HTTP.
pub(super) fn flag(name: &str, help: &str) -> Arg {
    let flag =
        Arg::new(name.to_owned()).long(flag_name(name)).help(help.to_owned()).allow_negative_numbers(true);
    if name.contains('_') { flag.alias(name.to_owned()) } else { flag }
}

pub(super) fn switch(flag: Arg) -> Arg {
    flag.value_name("BOOL").num_args(0..=1).default_missing_value("true")
}

/// Parses the arguments as they are. If that fails, a switch takes the next word only if it is a boolean.
///
/// In that order, `--directed maybe FILE` is still told what `--directed` takes.
pub(super) fn matches(command: Command, arguments: &[OsString]) -> Result<ArgMatches, clap::Error> {
    command.clone().try_get_matches_from(arguments).or_else(|_| {
        let subcommand = arguments.get(1).and_then(|name| command.find_subcommand(name));
        let explicit = with_explicit_values(subcommand.unwrap_or(&command), arguments);
        command.try_get_matches_from(explicit)
    })
}

fn with_explicit_values(command: &Command, arguments: &[OsString]) -> Vec<OsString> {
    let is_boolean = |word: &OsString| word.to_str().is_some_and(|word| parse::boolean("", word).is_ok());
    let mut explicit = arguments.to_vec();
    for (place, word) in arguments.iter().enumerate().take_while(|&(_, word)| word != "--") {
        if is_switch(command, word) && !arguments.get(place + 1).is_some_and(is_boolean) {
            explicit[place].push("=true");
        }
    }
    explicit
}

fn is_switch(command: &Command, word: &OsStr) -> bool {
    let Some(name) = word.to_str().and_then(|word| word.strip_prefix("--")) else { return false };
    command.get_arguments().any(|flag| {
        (flag.get_long() == Some(name) || flag.get_id() == name)
            && flag.get_num_args() == Some((0..=1).into())
    })
}

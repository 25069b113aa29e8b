//! The service's settings, as flags and as variables of the environment.

use std::path::PathBuf;

use clap::{Arg, ArgMatches, value_parser};

use super::flags::{flag, switch};
use crate::error::Result;
use crate::service::{Config, SETTINGS};

pub(super) fn settings() -> Vec<Arg> {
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

pub(super) fn config(arguments: &ArgMatches) -> Result<Config> {
    let given = SETTINGS
        .iter()
        .filter_map(|&(name, ..)| Some((name.to_owned(), arguments.get_one::<String>(name)?.clone())));
    Config::load(arguments.get_one::<PathBuf>("config").map(PathBuf::as_path), given)
}

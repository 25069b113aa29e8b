//! The commands on what a service has stored: `backup`, `check` and `import`.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::flags::flag;
use super::messages::note;
use super::output::print;
use super::settings::config;
use crate::error::{Error, Result};
use crate::service;

pub(super) fn commands() -> [Command; 3] {
    let folder =
        |name| Arg::new("folder").value_name(name).required(true).value_parser(value_parser!(PathBuf));
    let recover = flag(
        "recover",
        "First make graphs of the edges that are set aside; stop a service on SQLite for this",
    );
    [
        Command::new("backup")
            .about(
                "Copy what a service has stored, while it runs too, to a new folder that works as a data_dir",
            )
            .arg(folder("FOLDER")),
        Command::new("check")
            .about("Verify every stored file and row, and fail if any is damaged or set aside")
            .arg(recover.action(ArgAction::SetTrue).allow_negative_numbers(false)),
        Command::new("import")
            .about("Copy a stopped service's data folder to database_url and storage_url")
            .arg(folder("DATA_DIR")),
    ]
}

fn folder(arguments: &ArgMatches) -> PathBuf {
    arguments.get_one::<PathBuf>("folder").cloned().unwrap_or_default()
}

fn say(text: String) -> Result<()> {
    print([Ok(text.into_bytes())])
}

pub(super) fn backup(arguments: &ArgMatches) -> Result<()> {
    let folder = folder(arguments);
    let report = service::backup(&folder, &config(arguments)?)?;
    report.damaged.iter().try_for_each(|file| say(format!("damaged: {file}\n")))?;
    if report.set_aside > 0 {
        note(format_args!(
            "warning: {} files are set aside, and were not copied. Run walkrank check.",
            report.set_aside
        ));
    }
    match report.damaged.len() {
        0 => say(format!("Copied the catalog and {} files to {}.\n", report.files, folder.display())),
        count => Err(Error::internal(format!(
            "All else was copied, but {count} files are damaged or cannot be read. Run walkrank check."
        ))),
    }
}

pub(super) fn check(arguments: &ArgMatches) -> Result<()> {
    let recover = arguments.get_flag("recover").then_some(|line: String| drop(say(line + "\n")));
    let report = service::check(&config(arguments)?, recover)?;
    say(report.to_string())?;
    if report.findings.is_empty() {
        Ok(())
    } else {
        Err(Error::internal("Some of what is stored is damaged or set aside."))
    }
}

pub(super) fn import(arguments: &ArgMatches) -> Result<()> {
    let graphs = service::import(&folder(arguments), &config(arguments)?)?;
    say(format!("Copied {graphs} graphs with their jobs.\n"))
}

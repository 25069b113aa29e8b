//! Errors, warnings and notes on standard error: the sentence, and below it each fix as flags.

use std::io::Write;

use clap::ArgMatches;

use crate::error::{Error, Fix, Note};
use crate::ingest::Warning;

pub(super) const NODE_TABLE_OPTION: &str = "--node-table-option";

/// Marks a name as an option of the table of nodes, which has no flag of its own.
const OF_NODE_TABLE: &str = "node_table.";

pub(super) fn flag_name(name: &str) -> String {
    name.replace('_', "-")
}

/// A line on standard error, which may be closed too.
pub(super) fn note(line: std::fmt::Arguments<'_>) {
    writeln!(std::io::stderr(), "{line}").ok();
}

/// For a command whose options can only have come from its `arguments`. A setting may come from elsewhere.
pub(super) fn print_advice(error: &Error, arguments: &ArgMatches) {
    let is_flag = |name: &&str| name.starts_with(OF_NODE_TABLE) || arguments.try_contains_id(name).is_ok();
    let is_in_a_fix = |name: &str| error.fixes().iter().any(|fix| fix.set.contains_key(name));
    if let Some(name) = error.parameter().filter(is_flag).filter(|&name| name != "file" && !is_in_a_fix(name))
    {
        note(format_args!("  This concerns {}.", flag(name, None)));
    }
    print_fixes(error.fixes(), arguments);
}

pub(super) fn print_warnings(warnings: &[Warning], arguments: &ArgMatches) {
    for warning in warnings {
        note(format_args!("warning: {warning}"));
        print_fixes(&warning.fixes, arguments);
    }
}

pub(super) fn print_notes(notes: &[Note], arguments: &ArgMatches) {
    for each in notes {
        note(format_args!("note: {each}"));
        print_fixes(&each.fixes, arguments);
    }
}

/// Marks the names in an error as options of the table of nodes.
pub(super) fn of_node_table(error: Error) -> Error {
    error.with(|fault| {
        fault.param = fault.param.take().map(|name| format!("{OF_NODE_TABLE}{name}"));
        fault.fixes = fixes_of_node_table(&fault.fixes);
    })
}

pub(super) fn fixes_of_node_table(fixes: &[Fix]) -> Vec<Fix> {
    let mark = |Fix { label, set }: &Fix| Fix {
        label: label.clone(),
        set: set.iter().map(|(name, value)| (format!("{OF_NODE_TABLE}{name}"), value.clone())).collect(),
    };
    fixes.iter().map(mark).collect()
}

fn print_fixes(fixes: &[Fix], arguments: &ArgMatches) {
    // A job's fix also removes the defaults that would lose their effect, which nobody has typed.
    let is_given =
        |name: &str| name.starts_with(OF_NODE_TABLE) || arguments.try_contains_id(name).is_ok_and(|has| has);
    for fix in fixes {
        let flags = fix.changes().filter_map(|(name, value)| Some(flag(name, Some(&value?))));
        let removed = fix.changes().filter(|(name, value)| value.is_none() && is_given(name));
        let flags = Vec::from_iter(flags).join(" ");
        let removed = Vec::from_iter(removed.map(|(name, _)| flag(name, None))).join(" and ");
        let label = printable(fix.label());
        match (flags.is_empty(), removed.is_empty()) {
            (true, true) => {}
            (true, false) if only_names_what_it_removes(fix) => note(format_args!("  Leave out {removed}")),
            (true, false) => note(format_args!("  {label}: leave out {removed}")),
            (false, true) => note(format_args!("  {label}: {flags}")),
            (false, false) => note(format_args!("  {label}: {flags}, and leave out {removed}")),
        }
    }
}

/// Whether its label says no more than its flag would.
fn only_names_what_it_removes(fix: &Fix) -> bool {
    fix.changes().any(|(name, _)| Fix::leave_out(name.trim_start_matches(OF_NODE_TABLE)).label == fix.label)
}

/// The flag of an option, with its `value` as a shell takes it.
fn flag(name: &str, value: Option<&str>) -> String {
    match (name.strip_prefix(OF_NODE_TABLE), value) {
        (None, None) => format!("--{}", flag_name(name)),
        // As a word of its own, the value would be taken for a flag.
        (None, Some(value)) if value.starts_with('-') => {
            format!("--{}={}", flag_name(name), for_shell(value))
        }
        (None, Some(value)) => format!("--{} {}", flag_name(name), for_shell(value)),
        (Some(name), None) => format!("{NODE_TABLE_OPTION} {}", printable(name)),
        (Some(name), Some(value)) => format!("{NODE_TABLE_OPTION} {name}={}", for_shell(value)),
    }
}

fn for_shell(value: &str) -> String {
    let is_plain = !value.is_empty() && value.chars().all(|c| c.is_alphanumeric() || "%+,-./:_".contains(c));
    if is_plain { value.into() } else { format!("'{}'", printable(value).replace('\'', r"'\''")) }
}

/// Text from a file must not be able to steer the terminal.
pub(super) fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::flag;

    #[test]
    fn a_value_is_written_as_a_shell_takes_it() {
        for (name, value, expected) in [
            ("on_error", "skip", "--on-error skip"),
            ("split", ";", "--split ';'"),
            ("sheet", "Ana's $HOME", r"--sheet 'Ana'\''s $HOME'"),
            ("time_zone", "-05:00", "--time-zone=-05:00"),
            ("node_table.header", "true", "--node-table-option header=true"),
        ] {
            assert_eq!(flag(name, Some(value)), expected);
        }
    }
}

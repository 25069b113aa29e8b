//! The warning about job parameters and upload options that stand beside the edges of a JSON file.

use std::collections::BTreeSet;

use super::job_params::JobParams;
use super::schema::upload_option_names;
use crate::ingest::{PARAMETER_HOLDERS, ParsedFile, Warning};

/// Where each kind belongs for the caller, as the end of a sentence such as "Job parameters go in the query".
#[derive(Clone, Copy)]
pub(crate) struct ProperPlaces {
    pub job_parameters: &'static str,
    pub upload_options: &'static str,
}

/// Those that pick the rows of a ranking, and are easily taken for job parameters.
const ROW_OPTIONS: [&str; 4] = ["k", "offset", "search", "where"];

/// Adds a warning that names the misplaced keys of the file, if it has any.
pub(crate) fn warn_of_misplaced(file: &mut ParsedFile, places: ProperPlaces) {
    let mut parameters = BTreeSet::new();
    let mut options = BTreeSet::new();
    let mut rows = BTreeSet::new();
    for (holder, key) in file.unread_keys.iter() {
        let names = if upload_option_names().any(|name| name == key) {
            &mut options
        } else if ROW_OPTIONS.contains(&key) {
            &mut rows
        } else if holder.is_some()
            || PARAMETER_HOLDERS.contains(&key)
            || JobParams::names().any(|name| name == key)
        {
            &mut parameters
        } else {
            continue;
        };
        names.insert(holder.map_or_else(|| key.to_owned(), |holder| format!("{holder}.{key}")));
    }
    for (names, advice) in [
        (parameters, format!("Job parameters {}.", places.job_parameters)),
        (options, format!("Options for reading the file {}.", places.upload_options)),
        (rows, "Rows are picked when you ask for the ranking.".into()),
    ] {
        let detail =
            format!("The JSON has {} beside its edges, which had no effect. {advice}", listed(&names));
        Warning::add_ignored(&mut file.warnings, names.len(), &detail, None);
    }
}

fn listed(names: &BTreeSet<String>) -> String {
    const MAX_LISTED: usize = 20;
    let list = Vec::from_iter(names.iter().take(MAX_LISTED).map(|name| format!("{name:?}"))).join(", ");
    match names.len().saturating_sub(MAX_LISTED) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

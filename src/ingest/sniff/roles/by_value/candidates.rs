//! The columns that could still be a node or the time, and how a choice among them is shown.

use serde_json::json;

use crate::error::excerpt;
use crate::ingest::errors::{Reading, choice};
use crate::ingest::row::shown;
use crate::ingest::sniff::columns::names::NameMeaning;
use crate::ingest::sniff::columns::profile::ColumnProfile;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::roles::partial_roles::PartialRoles;
use crate::ingest::sniff::roles::spread_time;

/// From this many rows on, a pattern in the values is no accident.
pub(super) const MANY_ROWS: usize = 30;
/// From this many on, a pattern is worth asking the user about.
pub(super) const SOME_ROWS: usize = 8;
/// The Jaccard index from which two columns seem to hold the same set of nodes.
pub(super) const SHARED_NODES: f64 = 0.3;

/// The free columns that are not empty, not a weight by their name, and do not just number the rows.
pub(super) fn usable(sample: &Sample<'_>, roles: &PartialRoles) -> Vec<usize> {
    let is_usable = |column: &ColumnProfile<'_>| !column.is_empty() && !column.means(NameMeaning::Quantity);
    let mut usable: Vec<usize> =
        roles.free(sample).filter(|(_, column)| is_usable(column)).map(|(index, _)| index).collect();
    let needed = roles.ends.iter().chain([&roles.time]).filter(|role| role.is_none()).count();
    while usable.len() > needed && is_index(sample, &usable) {
        usable.remove(0);
    }
    usable
}

fn is_index(sample: &Sample<'_>, columns: &[usize]) -> bool {
    let first = &sample.columns[columns[0]];
    if first.name.is_some() && first.counts_rows() && sample.rows.len() >= SOME_ROWS {
        return true;
    }
    let is_numbered = first.counts_rows() && sample.rows.len() > 1;
    let &[index, one, other, ..] = columns else {
        return first.means(NameMeaning::Index);
    };
    let are_names = [one, other].iter().all(|&column| sample.columns[column].kind().is_none());
    // Row numbers cover every small id sooner or later, but they never come twice.
    let are_apart = sample.collisions(one, other) == 0 && !sample.columns[other].is_sorted();
    let to_beat = if are_apart { SHARED_NODES } else { sample.jaccard(index, one).max(SHARED_NODES) };
    let are_nodes = sample.rows.len() >= SOME_ROWS && sample.jaccard(one, other) > to_beat;
    first.means(NameMeaning::Index) || (is_numbered && (are_names || are_nodes))
}

pub(super) fn as_choice(sample: &Sample<'_>, roles: &PartialRoles, ends: [usize; 2], time: usize) -> Reading {
    let parts = roles.time_parts.or_else(|| spread_time::around(sample, roles, time));
    let (time_option, text) = match parts {
        Some(parts) => {
            let positions: Vec<String> = parts.columns().map(|column| (column + 1).to_string()).collect();
            (json!(positions.join(",")), parts.text(&sample.rows[0]))
        }
        None => (json!(time + 1), sample.columns[time].example().into()),
    };
    let options = [("source", json!(ends[0] + 1)), ("target", json!(ends[1] + 1)), ("time", time_option)];
    choice(options, preview(sample, ends, &text))
}

/// The first row as an edge.
pub fn preview(sample: &Sample<'_>, [source, target]: [usize; 2], time: &str) -> String {
    let [source, target] = [source, target].map(|column| excerpt(sample.columns[column].example()));
    format!("{source} → {target} at {}", excerpt(time))
}

pub(super) fn first_row(sample: &Sample<'_>) -> String {
    let cells: Vec<String> = sample.rows[0].cells().take(12).map(shown).collect();
    format!("its first row reads as {cells:?}")
}

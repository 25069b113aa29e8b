//! Finds the time and the two ends by the values, where no name tells.
//!
//! The published layouts are `u v t` (SNAP), `t i j …` (SocioPatterns) and `u v weight t` (KONECT).
//! Dates and Unix times give themselves away. Among small numbers, `u v t` holds unless the values
//! speak against it, and where they speak for two layouts the user is asked.

mod ends;
mod time;

pub(super) use ends::ends;
pub(super) use time::{may_lead_with_time, time};

use super::names::Meaning;
use super::profile::{Profile, Sample};
use super::roles::Draft;
use crate::error::{Choice, Error, excerpt};
use crate::ingest::invalid;
use crate::ingest::report::{ambiguous, choice};

/// From this many rows on, a pattern in the values is no accident.
const MANY_ROWS: usize = 30;
/// From this many on, it is worth a question.
const SOME_ROWS: usize = 8;
/// The affinity of two columns that draw on one set of nodes.
const RELATED: f64 = 0.3;

/// The free columns that are not empty, not a weight by their name, and do not just number the rows.
fn usable(sample: &Sample<'_>, draft: &Draft) -> Vec<usize> {
    let is_usable = |column: &Profile<'_>| !column.is_empty() && !column.means(Meaning::Quantity);
    let mut usable: Vec<usize> =
        draft.free(sample).filter(|(_, column)| is_usable(column)).map(|(index, _)| index).collect();
    let needed = draft.ends.iter().chain([&draft.time]).filter(|role| role.is_none()).count();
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
    let (is_numbered, &[index, one, other, ..]) = (first.counts_rows() && sample.rows.len() > 1, columns)
    else {
        return first.means(Meaning::Index);
    };
    let are_names = [one, other].iter().all(|&column| sample.columns[column].kind().is_none());
    // Row numbers cover every small id sooner or later, but they never come twice.
    let are_apart = sample.collisions(one, other) == 0 && !sample.columns[other].is_sorted();
    let to_beat = if are_apart { RELATED } else { sample.affinity(index, one).max(RELATED) };
    let are_nodes = sample.rows.len() >= SOME_ROWS && sample.affinity(one, other) > to_beat;
    first.means(Meaning::Index) || (is_numbered && (are_names || are_nodes))
}

fn reading(sample: &Sample<'_>, ends: [usize; 2], time: usize) -> Choice {
    choice(
        [("source", ends[0] + 1), ("target", ends[1] + 1), ("time", time + 1)],
        preview(sample, ends, time),
    )
}

/// The first row as an edge.
pub(super) fn preview(sample: &Sample<'_>, [source, target]: [usize; 2], time: usize) -> String {
    let [source, target, time] =
        [source, target, time].map(|column| excerpt(sample.columns[column].example()));
    format!("{source} → {target} at {time}")
}

/// The refusal to choose among several columns that may be the time.
pub(super) fn which_time(sample: &Sample<'_>, draft: &Draft, columns: &[usize]) -> Error {
    let choices = columns.iter().take(8).filter_map(|&time| {
        let mut draft = *draft;
        draft.time = Some(time);
        Some(reading(sample, ends(sample, &draft).ok()?, time))
    });
    match choices.collect::<Vec<_>>() {
        choices if choices.is_empty() => no_time(sample),
        choices => ambiguous("More than one column could be the time.", choices),
    }
}

fn no_time(sample: &Sample<'_>) -> Error {
    invalid(format!(
        "The file has no time column: {}. Each edge needs a source, a target and a time. \
         If the times are there, name their column with time, and give time_format or delimiter if need be.",
        first_row(sample)
    ))
}

fn first_row(sample: &Sample<'_>) -> String {
    let cells: Vec<String> = sample.rows[0].cells().take(12).map(excerpt).collect();
    format!("its first row reads as {cells:?}")
}

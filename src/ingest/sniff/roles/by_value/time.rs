//! Which column holds the time.

use super::candidates::{MANY_ROWS, SHARED_NODES, SOME_ROWS, as_choice, first_row, usable};
use super::ends::likeliest_ends;
use crate::error::{Error, Result};
use crate::ingest::errors::{ambiguous, invalid};
use crate::ingest::sniff::columns::names::ColumnName;
use crate::ingest::sniff::columns::profile::ColumnProfile;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::roles::partial_roles::PartialRoles;
use crate::ingest::sniff::roles::spread_time;
use crate::ingest::sniff::times::{FixedPoint, ParsedTime, TimeKind};

pub fn time(sample: &Sample<'_>, roles: &PartialRoles, has_banner: bool) -> Result<usize> {
    let usable = usable(sample, roles);
    let open_ends = roles.ends.iter().filter(|end| end.is_none()).count();
    let those = |test: &dyn Fn(&ColumnProfile<'_>) -> bool| -> Vec<usize> {
        usable.iter().copied().filter(|&column| test(&sample.columns[column])).collect()
    };
    let numbers = those(&|column| column.kind() == Some(TimeKind::Number));
    let is_row_id = |column: &ColumnProfile<'_>| {
        column.is_named("id edgeid rowid") && column.is_unique() && !column.is_unix()
    };
    let found = if has_banner {
        let is_time = |&column: &usize| column == 3 || (column == 2 && sample.columns[2].is_unix());
        numbers.into_iter().rfind(is_time).into_iter().collect()
    } else if usable.len() <= open_ends {
        Vec::new()
    } else {
        let dates = those(&|column| column.kind() == Some(TimeKind::Date));
        let clocks = those(&|column| column.kind() == Some(TimeKind::Clock));
        let (nodes, rest) = usable.split_at(open_ends);
        [dates, unix_times(sample, those(&|column| column.is_unix()), nodes, rest), clocks]
            .into_iter()
            .find(|found| !found.is_empty())
            .unwrap_or_else(|| {
                let found = among_numbers(sample, nodes, rest).into_iter();
                found.filter(|&column| !is_row_id(&sample.columns[column])).collect()
            })
    };
    match found[..] {
        [] => {
            // Lengths such as `90s` are no times until nothing else is, because a name may look like one.
            let is_lengths = |&column: &usize| {
                let column = &sample.columns[column];
                column.kind().is_none()
                    && column.values.iter().all(|value| ParsedTime::parse(value, None).is_some())
            };
            usable.into_iter().skip(open_ends).find(is_lengths).ok_or_else(|| no_time(sample))
        }
        [only] => Ok(usable.into_iter().find(|&other| sample.restates(other, only)).unwrap_or(only)),
        [start, end] if sample.ends_interval(start, end) || sample.agree(start, end) => Ok(start),
        [first, ..]
            if spread_time::around(sample, roles, first)
                .is_some_and(|parts| found.iter().all(|&other| parts.uses(other))) =>
        {
            Ok(first)
        }
        _ => Err(which_time(sample, roles, &found)),
    }
}

/// Of the columns that look like Unix times, those that are not just large ids.
fn unix_times(sample: &Sample<'_>, mut unix: Vec<usize>, nodes: &[usize], rest: &[usize]) -> Vec<usize> {
    let &[first, second] = nodes else {
        return unix.into_iter().filter(|column| rest.contains(column)).collect();
    };
    let third = rest[0];
    let is_sorted = |column: usize| sample.columns[column].is_sorted();
    match [first, second, third].map(|column| unix.contains(&column)) {
        [true, true, true] if unix.len() == 3 => return Vec::new(),
        [true, true, false]
            if rest.len() > 1 && sample.jaccard(first, second) < sample.jaccard(third, rest[1]) => {}
        [true, false, false] if unix.len() == 1 => {
            let is_time = is_sorted(first)
                || sample.jaccard(second, third) > 0.0
                || sample.columns[third].kind().is_none();
            unix.extend((!is_time).then_some(third));
        }
        [false, true, false] if unix.len() == 1 => {
            let is_time = sample.jaccard(first, third) > 0.0 || sample.columns[third].kind().is_none();
            unix.extend((!is_time).then_some(third));
        }
        _ => unix.retain(|column| rest.contains(column)),
    }
    unix
}

/// The columns that may be the time, when `nodes` would be the ends in the usual order.
fn among_numbers(sample: &Sample<'_>, nodes: &[usize], rest: &[usize]) -> Vec<usize> {
    let is_number = |&column: &usize| sample.columns[column].kind() == Some(TimeKind::Number);
    let usual = after_the_nodes(sample, rest.iter().copied().filter(is_number).collect());
    let &[first, second] = nodes else { return usual };
    let third = rest[0];
    let is_fractional = |column: usize| sample.columns[column].has_fractions();
    match [first, second, third].each_ref().map(is_number) {
        [true, false, false] => [vec![first], usual].concat(),
        [false, true, false] if usual.is_empty() => vec![second],
        [true, true, true] if is_fractional(first) && !is_fractional(second) && !is_fractional(third) => {
            vec![first]
        }
        [true, true, true] => match leads_with_time(sample, [first, second, third]) {
            Likelihood::Yes => vec![first],
            Likelihood::Perhaps => [usual, vec![first]].concat(),
            Likelihood::No => usual,
        },
        _ => usual,
    }
}

enum Likelihood {
    Yes,
    Perhaps,
    No,
}

/// Whether three columns of numbers are `t i j` and not `u v t`.
fn leads_with_time(sample: &Sample<'_>, [first, second, third]: [usize; 3]) -> Likelihood {
    let [a, b, c] = [first, second, third].map(|column| &sample.columns[column]);
    if c.has_fractions() || (c.is_sorted() && sample.rows.len() >= MANY_ROWS) {
        return Likelihood::No;
    }
    let as_nodes = sample.jaccard(second, third);
    let has_no_loops = sample.collisions(second, third) == 0;
    let ticks = a.is_sorted() && a.distinct().len() >= 3 && a.step() >= 10 && b.step() < 10;
    if sample.rows.len() < MANY_ROWS {
        // Read as `u v t`, no edge could follow another.
        let has_no_walks = a.is_sorted() && sample.jaccard(first, second) == 0.0 && has_no_loops;
        let is_above = a.time_values().min() > b.time_values().chain(c.time_values()).max()
            && (a.distinct().len() >= 3 || (sample.rows.len() >= SOME_ROWS && !c.is_sorted()));
        return match has_no_walks {
            true if ticks && as_nodes >= SHARED_NODES && !c.is_sorted() => Likelihood::Yes,
            true if (ticks || is_above) && as_nodes >= SHARED_NODES => Likelihood::Perhaps,
            true if ticks && sample.columns.len() > 3 && !c.is_sorted() => Likelihood::Perhaps,
            _ => Likelihood::No,
        };
    }
    let is_apart = sample.containment(first, second) < sample.containment(third, second) / 2.0;
    // Two ends of an edge are rarely equal, while a node and a time are equal as often as chance has it.
    let avoids_loops = has_no_loops && sample.chance_collisions(second, third) >= 8;
    let would_loop = sample.collisions(first, second) >= 3;
    match (a.is_sorted(), as_nodes >= SHARED_NODES) {
        (true, _) if ticks && has_no_loops && a.distinct().len() >= 10 && as_nodes > 0.0 => Likelihood::Yes,
        (true, true) if (is_apart && has_no_loops) || (avoids_loops && would_loop) => Likelihood::Yes,
        (true, true) if is_apart || avoids_loops => Likelihood::Perhaps,
        (false, true) if avoids_loops && (is_apart || would_loop) => Likelihood::Perhaps,
        _ => Likelihood::No,
    }
}

/// Whether the first three columns fit `t i j`, though the evidence is too weak to choose that.
pub fn may_lead_with_time(sample: &Sample<'_>) -> bool {
    let first = &sample.columns[0];
    let third = &sample.columns[2];
    sample.rows.len() >= SOME_ROWS
        && (first.is_numbers() && first.is_sorted() && !third.is_sorted())
        && (sample.collisions(1, 2) == 0 && sample.jaccard(1, 2) >= SHARED_NODES)
}

/// Of the numbers that follow the nodes, those that may be the time and not a weight.
fn after_the_nodes(sample: &Sample<'_>, mut numbers: Vec<usize>) -> Vec<usize> {
    let mut narrow = |keep: &dyn Fn(&ColumnProfile<'_>) -> bool| {
        if numbers.iter().any(|&column| keep(&sample.columns[column])) {
            numbers.retain(|&column| keep(&sample.columns[column]));
        }
    };
    let one = FixedPoint { whole: 1, billionths: 0 };
    narrow(&|column| !column.time_values().all(|value| value == one));
    let rises = |column: &ColumnProfile<'_>| column.is_sorted() && !column.is_constant();
    if sample.rows.len() >= MANY_ROWS {
        narrow(&rises);
    }
    let &[third, fourth] = &numbers[..] else { return numbers };
    let [a, b] = [third, fourth].map(|column| &sample.columns[column]);
    let size = |column: &ColumnProfile<'_>| {
        column.time_values().map(|value| value.whole.unsigned_abs()).max().unwrap_or(0)
    };
    let outweighs = |time: &ColumnProfile<'_>, weight: &ColumnProfile<'_>| {
        size(weight) <= 10 && size(time) > 10 && !weight.is_constant()
    };
    let outruns = |time: &ColumnProfile<'_>, weight: &ColumnProfile<'_>| {
        rises(time)
            && !weight.is_sorted()
            && sample.rows.len() >= 4
            && time.distinct().len() >= weight.distinct().len()
    };
    if outruns(b, a) || (outweighs(b, a) && !outruns(a, b) && (rises(b) || !rises(a))) {
        vec![fourth]
    } else if outruns(a, b) || (outweighs(a, b) && rises(a)) {
        vec![third]
    } else {
        numbers
    }
}

/// The error for several columns that may be the time.
pub fn which_time(sample: &Sample<'_>, roles: &PartialRoles, columns: &[usize]) -> Error {
    let choices = columns.iter().take(8).filter_map(|&time| {
        let mut roles = *roles;
        roles.time = Some(time);
        Some(as_choice(sample, &roles, likeliest_ends(sample, &roles)?, time))
    });
    let mut choices: Vec<_> = choices.collect();
    choices.dedup_by(|one, other| one.fix.set == other.fix.set);
    let periods = columns
        .iter()
        .filter(|&&column| sample.columns[column].words.as_ref().is_some_and(ColumnName::is_period));
    match periods.count() {
        _ if choices.is_empty() => no_time(sample),
        0 | 1 => ambiguous("More than one column could be the time.", choices),
        _ => ambiguous(
            "More than one column could be the time. If the time is spread over them, join them into one column.",
            choices,
        ),
    }
}

fn no_time(sample: &Sample<'_>) -> Error {
    invalid(format!(
        "The file has no time column: {}. Each edge needs a source, a target and a time. \
         If the times are there, name their column with time, and give time_format or delimiter if need be.",
        first_row(sample)
    ))
}

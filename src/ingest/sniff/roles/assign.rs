//! Gives each role a column: by option, as in an earlier file, by name, and last by the values.

use super::by_value;
use super::partial_roles::PartialRoles;
use super::spread_time;
use crate::error::{Error, Result, excerpt};
use crate::ingest::errors::list;
use crate::ingest::options::{OptionalRole, ReadOptions};
use crate::ingest::read_as::ReadAs;
use crate::ingest::sniff::columns::locate::{column_named, locate, locate_part};
use crate::ingest::sniff::columns::pairing::Pairing;
use crate::ingest::sniff::columns::profile::ColumnProfile;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::layout::OptionalSources;
use crate::ingest::sniff::table_info::TableInfo;
use crate::ingest::sniff::time_parts::{TimePart, TimeParts};
use crate::ingest::warnings::{WarningCode, Warnings};

pub(in crate::ingest::sniff) struct Roles {
    pub ends: [usize; 2],
    pub time: usize,
    pub time_parts: Option<TimeParts>,
    pub optional: OptionalSources,
}

impl Roles {
    pub fn find(
        sample: &Sample<'_>,
        info: &TableInfo,
        options: &ReadOptions,
        earlier: Option<&ReadAs>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let mut roles = given_roles(sample, options)?;
        roles.complete_with(
            earlier
                .and_then(|earlier| PartialRoles::of_earlier_file(earlier, sample, info))
                .unwrap_or_default(),
        );
        // Two kinds of node share no values, so no other pair can outweigh them by that.
        roles.fixed_ends = roles.ends.map(|end| end.is_some() || options.bipartite == Some(true));
        let is_time_fixed = roles.time.is_some();
        roles.name_ends(sample);
        roles.name_time(sample)?;
        if earlier.is_none_or(|earlier| earlier.transition.or(earlier.arrival).is_some()) {
            roles.name_transitions(sample);
        }
        // More edges for a graph with weights must bring them, so their name is enough.
        if let Some(column) =
            column_named(sample, "weight").filter(|_| earlier.is_some_and(|earlier| earlier.weight.is_some()))
        {
            let mut named = PartialRoles::default();
            named.optional.offer(OptionalRole::Weight, column);
            roles.complete_with(named);
        }
        let named_ends = roles.ends;
        let is_time_named = roles.time.is_some();
        let mut time =
            roles.time.map_or_else(|| by_value::time(sample, &roles, info.banner.is_some()), Ok)?;
        // Whoever names one column means that one, but a bare date still takes its time of day.
        let found = spread_time::around(sample, &roles, time).filter(|parts| {
            !is_time_fixed || (parts.clock_beside_date().is_some() && parts.get(TimePart::Date) == Some(time))
        });
        let is_joined =
            roles.time_parts.is_none() && found.is_some_and(|parts| parts.clock_beside_date().is_none());
        roles.time_parts = roles.time_parts.or(found);
        time = roles.time_parts.and_then(|parts| parts.columns().next()).unwrap_or(time);
        roles.time = Some(time);
        let ends = by_value::ends(sample, &roles)?;
        let example = roles
            .time_parts
            .map_or(sample.columns[time].example().into(), |parts| parts.text(&sample.rows[0]));
        let is_guess = match sample.has_names() {
            true => {
                let overrules_names =
                    (0..2).any(|end| named_ends[end].is_some_and(|named| named != ends[end]));
                let is_plain = by_value::pairing(sample, ends) == Pairing::Exact && ends[0] < ends[1];
                !is_time_named || overrules_names || (named_ends.contains(&None) && !is_plain)
            }
            false => {
                let is_passed_over = |(index, column): (usize, &ColumnProfile<'_>)| {
                    index < ends[0] && !column.is_empty() && !column.counts_rows()
                };
                named_ends == [None; 2] && roles.free(sample).any(is_passed_over)
            }
        };
        if is_guess {
            let detail = format!(
                "The file does not say which columns hold the edges. They were read as {}. \
                 The options source, target and time pick others.",
                by_value::preview(sample, ends, &example)
            );
            warnings.add(WarningCode::ColumnsGuessed, 1, detail);
        }
        if let Some(parts) = roles.time_parts.filter(|_| is_joined) {
            let names: Vec<String> = parts
                .columns()
                .map(|column| excerpt(sample.columns[column].name.as_deref().unwrap_or_default()))
                .collect();
            let detail = format!(
                "The columns {} were read together as one time, such as {}. The option time picks others.",
                list(&names),
                excerpt(&example)
            );
            warnings.add(WarningCode::ColumnsGuessed, 1, detail);
        }
        Ok(Self { ends, time, time_parts: roles.time_parts, optional: roles.optional })
    }
}

/// The roles that the options name.
fn given_roles(sample: &Sample<'_>, options: &ReadOptions) -> Result<PartialRoles> {
    let mut taken: Vec<(usize, &str)> = Vec::new();
    let mut find = |option: &'static str, value: Option<&String>| {
        let Some(value) = value else { return Ok(None) };
        let column = locate(sample, option, value)?;
        if let Some((_, other)) = taken.iter().find(|(taken, _)| *taken == column) {
            let detail = format!("{other} and {option} name the same column. Give each its own.");
            return Err(Error::invalid_parameter(option, detail).or_leave_out());
        }
        taken.push((column, option));
        Ok(Some(column))
    };
    let ends = [find("source", options.source.as_ref())?, find("target", options.target.as_ref())?];
    let is_list = |time: &&String| time.contains(',') && column_named(sample, time).is_none();
    let (time, time_parts) = match options.time.as_ref().filter(is_list) {
        None => (find("time", options.time.as_ref())?, None),
        Some(listed) => {
            listed.split(',').try_for_each(|part| locate_part(sample, "time", part.trim()).map(drop))?;
            let columns =
                listed.split(',').filter_map(|part| find("time", Some(&part.trim().into())).transpose());
            let columns: Vec<usize> = columns.collect::<Result<_>>()?;
            let detail = "The columns that time lists do not make one time. Give a date, a day, or a year, month and day, \
                              and then a time of day, or an hour, minute and second.";
            let parts = spread_time::listed(sample, &columns)
                .ok_or_else(|| Error::invalid_parameter("time", detail).or_leave_out())?;
            (Some(columns[0]), Some(parts))
        }
    };
    let mut optional = OptionalSources::default();
    for role in OptionalRole::all() {
        if let Some(column) = find(role.option(), role.given(options))? {
            optional.offer(role, column);
        }
    }
    Ok(PartialRoles { ends, time, time_parts, optional, ..PartialRoles::default() })
}

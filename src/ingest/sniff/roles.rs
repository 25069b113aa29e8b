//! Gives each role a column: by option, as in an earlier file, by name, and last by the values.

use super::by_value;
use super::layout::OptionalSources;
use super::names::NameMeaning;
use super::partial_roles::PartialRoles;
use super::profile::{ColumnProfile, Sample};
use super::table_info::TableInfo;
use super::times::{ParsedTime, TimeKind, unix_unit};
use crate::error::{Error, Result, excerpt};
use crate::graph::TimeUnit;
use crate::ingest::errors::list;
use crate::ingest::options::{OptionalRole, ReadOptions};
use crate::ingest::read_as::ReadAs;
use crate::ingest::warnings::{WarningCode, Warnings};

pub(super) struct Roles {
    pub ends: [usize; 2],
    pub time: usize,
    pub time_of_day: Option<usize>,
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
        let mut roles = PartialRoles::given(sample, options)?;
        if let Some(earlier_roles) =
            earlier.and_then(|earlier| PartialRoles::of_earlier_file(earlier, sample, info))
        {
            roles.complete_with(earlier_roles);
        }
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
        let is_guess = sample.has_names() && (roles.ends.contains(&None) || roles.time.is_none());
        let time = roles.time.map_or_else(|| by_value::time(sample, &roles, info.banner.is_some()), Ok)?;
        roles.time = Some(time);
        let ends = by_value::ends(sample, &roles)?;
        roles.ends = ends.map(Some);
        if is_guess {
            let detail = format!(
                "The header does not say which columns hold the edges. They were read as {}. \
                 The options source, target and time pick others.",
                by_value::preview(sample, ends, time)
            );
            warnings.add(WarningCode::ColumnsGuessed, 1, detail);
        }
        Ok(Self { ends, time, time_of_day: roles.time_of_day(sample, time), optional: roles.optional })
    }
}

impl PartialRoles {
    fn given(sample: &Sample<'_>, options: &ReadOptions) -> Result<Self> {
        let mut taken: Vec<(usize, &str)> = Vec::new();
        let mut find = |option: &'static str, value: Option<&String>| {
            let Some(value) = value else { return Ok(None) };
            let column = locate(sample, option, value)?;
            if let Some((_, other)) = taken.iter().find(|(taken, _)| *taken == column) {
                let detail = format!("{other} and {option} name the same column. Give each its own.");
                return Err(Error::invalid_parameter(option, detail));
            }
            taken.push((column, option));
            Ok(Some(column))
        };
        let ends = [find("source", options.source.as_ref())?, find("target", options.target.as_ref())?];
        let time = find("time", options.time.as_ref())?;
        let mut optional = OptionalSources::default();
        for role in OptionalRole::all() {
            if let Some(column) = find(role.option(), role.given(options))? {
                optional.offer(role, column);
            }
        }
        Ok(Self { ends, time, optional })
    }

    /// The roles of an earlier file, if this one has its column names or else its shape.
    fn of_earlier_file(earlier: &ReadAs, sample: &Sample<'_>, info: &TableInfo) -> Option<Self> {
        let column_of = |position: u32| earlier.columns.get((position as usize).checked_sub(1)?);
        let by_name = earlier.header && sample.has_names();
        let is_alike = earlier.columns.len() == sample.columns.len()
            && (!sample.has_names() || !sample.columns.iter().any(|column| column.means(NameMeaning::Time)));
        let place = |position: u32| match by_name {
            true => column_named(sample, column_of(position)?.name.as_ref()?),
            false => column_of(position).filter(|_| is_alike).map(|_| position as usize - 1),
        };
        let time = place(earlier.time)?;
        let example =
            column_of(earlier.time)?.examples.first().and_then(|example| ParsedTime::guess(example));
        let unit = example.and_then(|time| match time.kind {
            TimeKind::Date => Some(TimeUnit::S),
            _ => unix_unit(time.value.whole),
        });
        // Large ids may look like Unix times too, but hardly of the same unit.
        let is_dated =
            |column: &ColumnProfile<'_>| column.kind() == Some(TimeKind::Date) || column.unix_unit() == unit;
        let has_moved = match unit {
            Some(_) => !is_dated(&sample.columns[time]) && sample.columns.iter().any(is_dated),
            // An edge in JSON is `[source, target, time]`, whatever the order of a file in another format.
            None => earlier.format != info.format && info.delimiter.is_none() && sample.columns.len() == 3,
        };
        let fits = by_name || (sample.columns[time].kind().is_some() && !has_moved);
        let mut optional = OptionalSources::default();
        for role in OptionalRole::all() {
            if let Some(column) = earlier.position(role).and_then(place) {
                optional.offer(role, column);
            }
        }
        fits.then_some(Self {
            ends: [Some(place(earlier.source)?), Some(place(earlier.target)?)],
            time: Some(time),
            optional,
        })
    }
}

pub(super) fn column_named(sample: &Sample<'_>, name: &str) -> Option<usize> {
    let find = |same: &dyn Fn(&str) -> bool| {
        sample.columns.iter().position(|column| column.name.as_deref().is_some_and(same))
    };
    find(&|other| other == name).or_else(|| find(&|other| other.to_lowercase() == name.to_lowercase()))
}

/// The column that the value of an option means.
pub(super) fn locate(sample: &Sample<'_>, option: &str, value: &str) -> Result<usize> {
    let width = sample.columns.len();
    let position = value.parse::<usize>().ok().filter(|position| (1..=width).contains(position));
    position.map(|position| position - 1).or_else(|| column_named(sample, value)).ok_or_else(|| {
        let names: Vec<String> =
            sample.columns.iter().filter_map(|column| column.name.as_deref().map(excerpt)).collect();
        let others = if names.is_empty() {
            "The file has no header".into()
        } else {
            format!("The columns are {}", list(&names))
        };
        let detail = format!(
            "{option}: there is no column {:?}. {others}, and positions run from 1 to {width}.",
            excerpt(value)
        );
        Error::invalid_parameter(option, detail)
    })
}

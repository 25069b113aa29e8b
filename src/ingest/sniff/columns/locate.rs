//! Finds a column by the name or the position that a user gives.

use super::sample::Sample;
use crate::error::{Error, Fix, Result, excerpt};
use crate::ingest::errors::list;
use crate::parse;

pub(in crate::ingest::sniff) fn column_named(sample: &Sample<'_>, name: &str) -> Option<usize> {
    let find = |same: &dyn Fn(&str) -> bool| {
        sample.columns.iter().position(|column| column.name.as_deref().is_some_and(same))
    };
    find(&|other| other == name).or_else(|| find(&|other| other.to_lowercase() == name.to_lowercase()))
}

/// The column that the value of an option means.
pub(in crate::ingest::sniff) fn locate(sample: &Sample<'_>, option: &str, value: &str) -> Result<usize> {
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
        let headers = sample.columns.iter().filter_map(|column| column.name.as_deref());
        let meant = parse::misspelled(value, headers);
        let respell =
            meant.map(|name| Fix::new(format!("Use the column {:?}", excerpt(name)), [(option, name)]));
        Error::invalid_parameter(option, detail).with_fixes(respell).or_leave_out()
    })
}

/// The same for a column that is only a part of the option's value, so that no fix can set the option to it.
pub(in crate::ingest::sniff) fn locate_part(sample: &Sample<'_>, option: &str, part: &str) -> Result<usize> {
    locate(sample, option, part)
        .map_err(|error| error.with(|fault| fault.fixes = vec![Fix::leave_out(option)]))
}

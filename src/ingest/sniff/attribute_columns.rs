//! The columns of a file of edges that describe the source or the target.

use super::columns::locate::{column_named, locate_part};
use super::columns::sample::Sample;
use super::layout::AttributeSource;
use super::roles::assign::Roles;
use crate::error::Result;
use crate::ingest::attributes::{self, ATTRIBUTE_OPTIONS, GivenAttribute};
use crate::ingest::options::ReadOptions;
use crate::ingest::read_as::ReadAs;

/// Those that the options name.
pub(super) fn given(sample: &Sample<'_>, options: &ReadOptions) -> Result<Vec<AttributeSource>> {
    let find = |GivenAttribute { end, name, column }| {
        Ok(AttributeSource {
            end,
            name: name.into(),
            column: locate_part(sample, ATTRIBUTE_OPTIONS[end], column)?,
        })
    };
    options.given_attributes()?.into_iter().map(find).collect()
}

/// Those of an earlier file that this one has too: by name, or else by position if the two are laid out alike.
pub(super) fn inherited(sample: &Sample<'_>, roles: &Roles, earlier: &ReadAs) -> Vec<AttributeSource> {
    let is_alike = earlier.columns.len() == sample.columns.len()
        && [earlier.source, earlier.target, earlier.time]
            == [roles.ends[0], roles.ends[1], roles.time].map(|column| column as u32 + 1);
    let find = |GivenAttribute { end, name, column }| {
        let position = column.parse::<usize>().ok()?.checked_sub(1)?;
        let column = match earlier.header && sample.has_names() {
            true => column_named(sample, earlier.columns.get(position)?.name.as_ref()?)?,
            false => is_alike.then_some(position).filter(|&position| !roles.optional.uses(position))?,
        };
        Some(AttributeSource { end, name: name.into(), column })
    };
    let given = attributes::given([&earlier.source_attributes, &earlier.target_attributes]);
    given.unwrap_or_default().into_iter().filter_map(find).collect()
}

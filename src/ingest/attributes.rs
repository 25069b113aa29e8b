//! The options that name the columns of node attributes in a file of edges.

use crate::error::{Error, Result, excerpt};

use crate::parse;

/// The most attributes that one upload brings.
pub(super) const MAX_ATTRIBUTES: usize = 256;

/// The options for an edge's source and for its target.
pub(super) const ATTRIBUTE_OPTIONS: [&str; 2] = ["source_attributes", "target_attributes"];

/// One `NAME:COLUMN`.
pub(super) struct GivenAttribute<'a> {
    /// 0 for the source, and 1 for the target.
    pub end: usize,
    pub name: &'a str,
    pub column: &'a str,
}

/// Parses the values of the [`ATTRIBUTE_OPTIONS`].
pub(super) fn given(lists: [&[String]; 2]) -> Result<Vec<GivenAttribute<'_>>> {
    let mut found: Vec<GivenAttribute<'_>> = Vec::new();
    for (end, (option, list)) in ATTRIBUTE_OPTIONS.into_iter().zip(lists).enumerate() {
        for text in list {
            let parts = text.split_once(':').map(|(name, column)| (name.trim(), column.trim()));
            let Some((name, column)) =
                parts.filter(|(name, column)| is_attribute_name(name) && !column.is_empty())
            else {
                return Err(parse::invalid(option, text, "NAME:COLUMN, such as role:4"));
            };
            let problem = match found.iter().any(|other| (other.end, other.name) == (end, name)) {
                true => format!("names {:?} twice. Give each attribute one column", excerpt(name)),
                false if found.len() == MAX_ATTRIBUTES => {
                    format!("names too many columns. The most is {MAX_ATTRIBUTES}")
                }
                false => {
                    found.push(GivenAttribute { end, name, column });
                    continue;
                }
            };
            return Err(Error::invalid_parameter(option, format!("{option} {problem}.")));
        }
    }
    Ok(found)
}

pub(super) fn is_attribute_name(name: &str) -> bool {
    parse::label("name", name).is_ok()
}

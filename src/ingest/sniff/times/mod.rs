//! Times as people write them: numbers, dates, times of day and lengths.

mod any_form;
mod date;
mod evidence;
mod iso;
mod length;
mod number;
mod pattern;
mod sets;
mod value;

pub(crate) use any_form::date_readings;
pub(in crate::ingest) use evidence::FormatEvidence;
pub(in crate::ingest) use sets::{first_of_set, set_members};
pub(in crate::ingest) use value::{FixedPoint, ParsedTime, TimeKind, unix_unit};

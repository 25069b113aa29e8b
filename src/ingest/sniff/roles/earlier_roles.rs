//! Gives roles as an earlier file had them: the first of an archive, or of the graph that is appended to.

use super::partial_roles::PartialRoles;
use crate::graph::TimeUnit;
use crate::ingest::options::{InputFormat, OptionalRole};
use crate::ingest::read_as::ReadAs;
use crate::ingest::sniff::columns::locate::column_named;
use crate::ingest::sniff::columns::names::NameMeaning;
use crate::ingest::sniff::columns::profile::ColumnProfile;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::layout::OptionalSources;
use crate::ingest::sniff::table_info::TableInfo;
use crate::ingest::sniff::time_parts::TimeParts;
use crate::ingest::sniff::times::{ParsedTime, TimeKind, unix_unit};

impl PartialRoles {
    /// The roles of an earlier file, if this one has its column names or else its shape.
    pub fn of_earlier_file(earlier: &ReadAs, sample: &Sample<'_>, info: &TableInfo) -> Option<Self> {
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
        // The keys of JSON objects have no order, and an edge in JSON is `[source, target, time]` whatever the order
        // of a file in another format.
        let ignores_order = (earlier.format == InputFormat::Json && earlier.header)
            || (earlier.format != info.format && info.delimiter.is_none() && sample.columns.len() == 3);
        let has_moved = match unit {
            Some(_) if ignores_order && earlier.source > earlier.target => true,
            Some(_) => !is_dated(&sample.columns[time]) && sample.columns.iter().any(is_dated),
            None => ignores_order && [earlier.source, earlier.target, earlier.time] != [1, 2, 3],
        };
        let fits = by_name || (sample.columns[time].kind().is_some() && !has_moved);
        let mut optional = OptionalSources::default();
        for role in OptionalRole::all() {
            if let Some(column) = earlier.position(role).and_then(place) {
                optional.offer(role, column);
            }
        }
        let part = |stored: &String| {
            let (part, position) = stored.split_once(':')?;
            Some((part.parse().ok()?, place(position.parse().ok()?)?))
        };
        let time_parts: TimeParts = earlier.time_parts.iter().map(part).collect::<Option<_>>()?;
        fits.then_some(Self {
            ends: [Some(place(earlier.source)?), Some(place(earlier.target)?)],
            time: Some(time),
            time_parts: Some(time_parts).filter(|parts| parts.uses(time)),
            optional,
            ..Self::default()
        })
    }
}

//! Gives each role a column: by option, by precedent, by name, and last by the values.

use super::names::Meaning;
use super::profile::{Profile, Sample};
use super::{Length, Origin, evidence};
use crate::error::{Error, Result, excerpt};
use crate::graph::TimeUnit;
use crate::ingest::options::ReadOptions;
use crate::ingest::report::{ReadAs, WarningCode, Warnings, list};
use crate::ingest::times::{Kind, Written, unix_unit};

pub(super) struct Roles {
    pub ends: [usize; 2],
    pub time: usize,
    pub time_of_day: Option<usize>,
    pub length: Option<Length>,
}

/// The roles that have a column so far.
#[derive(Clone, Copy, Default)]
pub(super) struct Draft {
    pub ends: [Option<usize>; 2],
    pub time: Option<usize>,
    pub length: Option<Length>,
}

impl Roles {
    pub fn find(
        sample: &Sample<'_>,
        origin: &Origin,
        options: &ReadOptions,
        earlier: Option<&ReadAs>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let mut draft = Draft::given(sample, options)?;
        if let Some(precedent) = earlier.and_then(|earlier| Draft::like(earlier, sample, origin)) {
            draft.complete_with(precedent);
        }
        draft.name_ends(sample);
        draft.name_time(sample)?;
        if earlier.is_none_or(|earlier| earlier.transition.or(earlier.arrival).is_some()) {
            draft.name_length(sample);
        }
        let is_guess = sample.has_names() && (draft.ends.contains(&None) || draft.time.is_none());
        let time = draft.time.map_or_else(|| evidence::time(sample, &draft, origin.banner.is_some()), Ok)?;
        draft.time = Some(time);
        let ends = evidence::ends(sample, &draft)?;
        draft.ends = ends.map(Some);
        if is_guess {
            let detail = format!(
                "The header does not say which columns hold the edges. They were read as {}. \
                 The options source, target and time pick others.",
                evidence::preview(sample, ends, time)
            );
            warnings.add(WarningCode::ColumnsGuessed, 1, detail);
        }
        Ok(Self { ends, time, time_of_day: draft.time_of_day(sample, time), length: draft.length })
    }
}

impl Draft {
    fn columns(&self) -> [Option<usize>; 4] {
        [self.ends[0], self.ends[1], self.time, self.length.map(Length::column)]
    }

    /// The columns that have no role yet.
    pub fn free<'s, 'r>(
        self,
        sample: &'s Sample<'r>,
    ) -> impl Iterator<Item = (usize, &'s Profile<'r>)> + Clone {
        sample.columns.iter().enumerate().filter(move |(column, _)| !self.columns().contains(&Some(*column)))
    }

    fn given(sample: &Sample<'_>, options: &ReadOptions) -> Result<Self> {
        let mut taken: Vec<(usize, &str)> = Vec::new();
        let mut find = |option: &'static str, value: &Option<String>| {
            let Some(value) = value else { return Ok(None) };
            let column = locate(sample, option, value)?;
            if let Some((_, other)) = taken.iter().find(|(taken, _)| *taken == column) {
                let detail = format!("{other} and {option} name the same column. Give each its own.");
                return Err(Error::parameter(option, detail));
            }
            taken.push((column, option));
            Ok(Some(column))
        };
        let ends = [find("source", &options.source)?, find("target", &options.target)?];
        let time = find("time", &options.time)?;
        let transition = find("transition", &options.transition)?.map(Length::Transition);
        Ok(Self {
            ends,
            time,
            length: transition.or(find("arrival", &options.arrival)?.map(Length::Arrival)),
        })
    }

    /// The roles of an earlier file, if this one has its column names or else its shape.
    fn like(earlier: &ReadAs, sample: &Sample<'_>, origin: &Origin) -> Option<Self> {
        let column_of = |position: u32| earlier.columns.get((position as usize).checked_sub(1)?);
        let by_name = earlier.header && sample.has_names();
        let is_alike = earlier.columns.len() == sample.columns.len()
            && (!sample.has_names() || !sample.columns.iter().any(|column| column.means(Meaning::Time)));
        let place = |position: u32| match by_name {
            true => named(sample, column_of(position)?.name.as_ref()?),
            false => column_of(position).filter(|_| is_alike).map(|_| position as usize - 1),
        };
        let time = place(earlier.time)?;
        let example = column_of(earlier.time)?.examples.first().and_then(|example| Written::guess(example));
        let unit = example.and_then(|time| match time.kind {
            Kind::Date => Some(TimeUnit::S),
            _ => unix_unit(time.stamp.whole),
        });
        // Large ids may look like Unix times too, but hardly of the same unit.
        let is_dated = |column: &Profile<'_>| column.kind() == Some(Kind::Date) || column.unix_unit() == unit;
        let has_moved = match unit {
            Some(_) => !is_dated(&sample.columns[time]) && sample.columns.iter().any(is_dated),
            // An edge in JSON is `[source, target, time]`, whatever the order of a file in another format.
            None => {
                earlier.format != origin.format && origin.delimiter.is_none() && sample.columns.len() == 3
            }
        };
        let fits = by_name || (sample.columns[time].kind().is_some() && !has_moved);
        let transition = earlier.transition.and_then(place).map(Length::Transition);
        fits.then_some(Self {
            ends: [Some(place(earlier.source)?), Some(place(earlier.target)?)],
            time: Some(time),
            length: transition.or(earlier.arrival.and_then(place).map(Length::Arrival)),
        })
    }

    pub fn complete_with(&mut self, other: Self) {
        let taken = self.columns();
        let if_free = |column: Option<usize>| column.filter(|_| !taken.contains(&column));
        self.ends = [0, 1].map(|end| self.ends[end].or(if_free(other.ends[end])));
        self.time = self.time.or(if_free(other.time));
        self.length = self.length.or(other.length.filter(|length| if_free(Some(length.column())).is_some()));
    }
}

fn named(sample: &Sample<'_>, name: &str) -> Option<usize> {
    let find = |same: &dyn Fn(&str) -> bool| {
        sample.columns.iter().position(|column| column.name.as_deref().is_some_and(same))
    };
    find(&|other| other == name).or_else(|| find(&|other| other.to_lowercase() == name.to_lowercase()))
}

/// The column that the value of an option means.
fn locate(sample: &Sample<'_>, option: &str, value: &str) -> Result<usize> {
    let width = sample.columns.len();
    let position = value.parse::<usize>().ok().filter(|position| (1..=width).contains(position));
    position.map(|position| position - 1).or_else(|| named(sample, value)).ok_or_else(|| {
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
        Error::parameter(option, detail)
    })
}

//! Gives each role a column: by option, by precedent, by name, and last by the values.

use super::names::{Meaning, PAIRS};
use super::profile::{Profile, Sample};
use super::{Length, Origin, evidence};
use crate::error::{Error, Result};
use crate::ingest::options::ReadOptions;
use crate::ingest::report::{ReadAs, WarningCode, Warnings, excerpt, list};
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
    length: Option<Length>,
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
        let time = draft
            .time
            .map_or_else(|| evidence::time(sample, &draft, origin.konect_directed.is_some()), Ok)?;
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
        let was_dated =
            example.is_some_and(|time| time.kind == Kind::Date || unix_unit(time.stamp.whole).is_some());
        let is_dated = |column: &Profile<'_>| column.kind() == Some(Kind::Date) || column.is_unix();
        let has_moved = match was_dated {
            true => !is_dated(&sample.columns[time]) && sample.columns.iter().any(is_dated),
            // An edge in JSON is `[source, target, time]`, whatever the order of a file in another format.
            false => {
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

    fn complete_with(&mut self, other: Self) {
        let taken = self.columns();
        let if_free = |column: Option<usize>| column.filter(|_| !taken.contains(&column));
        self.ends = [0, 1].map(|end| self.ends[end].or(if_free(other.ends[end])));
        self.time = self.time.or(if_free(other.time));
        self.length = self.length.or(other.length.filter(|length| if_free(Some(length.column())).is_some()));
    }

    fn name_ends(&mut self, sample: &Sample<'_>) {
        let nodes =
            self.free(sample).filter(|(_, column)| column.kind().is_none_or(|kind| kind == Kind::Number));
        let names: Vec<_> =
            nodes.filter_map(|(index, column)| Some((index, column.words.as_ref()?))).collect();
        let best =
            |meaning| names.iter().filter_map(|(index, name)| Some((name.rank(meaning)?, *index))).min();
        let whole = |whole: &str| names.iter().find(|(_, name)| name.whole == whole).map(|(index, _)| *index);
        let pair =
            PAIRS.iter().find_map(|(source, target)| Some([whole(source)?, whole(target)?])).or_else(|| {
                let follower = |index: usize| {
                    names[index..].iter().take(16).find(|(_, name)| names[index].1.precedes(name))
                };
                (0..names.len()).find_map(|index| Some([names[index].0, follower(index)?.0]))
            });
        let by_role = [best(Meaning::Source), best(Meaning::Target)];
        // `start` and `end` are nodes only where another column is the time, and nothing else names the nodes.
        let is_vague = |found: &Option<(usize, usize)>| {
            found.is_none_or(|(_, index)| sample.columns[index].means(Meaning::Time))
        };
        let has_other_time = names.len() < sample.columns.len()
            || names.iter().any(|(index, name)| {
                name.means(Meaning::Time) && !by_role.iter().flatten().any(|(_, end)| end == index)
            });
        let ends = match pair {
            Some(pair) if by_role.iter().any(is_vague) => pair.map(Some),
            _ => by_role
                .map(|found| found.filter(|_| has_other_time || !is_vague(&found)).map(|(_, index)| index)),
        };
        if ends[0] != ends[1] {
            self.complete_with(Self { ends, ..Self::default() });
        }
    }

    fn name_time(&mut self, sample: &Sample<'_>) -> Result<()> {
        if self.time.is_some() {
            return Ok(());
        }
        let ranked = self.free(sample).filter_map(|(index, column)| {
            let rank = column.words.as_ref()?.rank(Meaning::Time)?;
            // A date goes before a time of day, which may then complete it.
            Some(((column.kind().is_none(), column.kind() == Some(Kind::Clock), rank), index))
        });
        let Some((best, first)) = ranked.clone().min() else { return Ok(()) };
        let (is_unreadable, _, rank) = best;
        let is_dated =
            |(_, column): (usize, &Profile<'_>)| column.kind() == Some(Kind::Date) || column.is_unix();
        let is_outdone = (is_unreadable || rank > 2) && !is_dated((first, &sample.columns[first]));
        if (is_outdone && self.free(sample).any(is_dated)) || (is_unreadable && rank > 2) {
            return Ok(());
        }
        let rivals: Vec<usize> = ranked.filter(|&(key, _)| key == best).map(|(_, index)| index).collect();
        if rivals.len() > 1 && !is_unreadable && !rivals[1..].iter().all(|&other| sample.agree(first, other))
        {
            return Err(evidence::which_time(sample, self, &rivals));
        }
        self.time = Some(first);
        Ok(())
    }

    fn name_length(&mut self, sample: &Sample<'_>) {
        // An `arrival` that holds no times is a place.
        let headed =
            |meaning| self.free(sample).find(|(_, column)| column.means(meaning) && column.kind().is_some());
        let transition = headed(Meaning::Transition).map(|(index, _)| Length::Transition(index));
        self.length =
            self.length.or(transition).or(headed(Meaning::Arrival).map(|(index, _)| Length::Arrival(index)));
    }

    /// The column of times of day that goes with a column of bare dates.
    fn time_of_day(&self, sample: &Sample<'_>, time: usize) -> Option<usize> {
        let dates = &sample.columns[time];
        let are_bare =
            dates.kind() == Some(Kind::Date) && dates.stamps().all(|stamp| stamp.whole % 86_400 == 0);
        let mut clocks = self.free(sample).filter(|(index, column)| {
            let is_time =
                if column.name.is_some() { column.means(Meaning::Time) } else { index.abs_diff(time) == 1 };
            column.kind() == Some(Kind::Clock) && !column.means(Meaning::End) && is_time
        });
        clocks.next().filter(|_| are_bare).map(|(index, _)| index)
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

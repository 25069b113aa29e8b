//! Gives roles by the names in the header. Where several names fit, the values decide.

use super::by_value;
use super::partial_roles::PartialRoles;
use super::spread_time;
use crate::error::Result;
use crate::ingest::options::OptionalRole;
use crate::ingest::sniff::columns::names::{ColumnName, NameMeaning, PAIRS};
use crate::ingest::sniff::columns::profile::ColumnProfile;
use crate::ingest::sniff::columns::sample::Sample;
use crate::ingest::sniff::time_parts::TimePart;
use crate::ingest::sniff::times::TimeKind;

impl PartialRoles {
    pub fn name_ends(&mut self, sample: &Sample<'_>) {
        let nodes =
            self.free(sample).filter(|(_, column)| column.kind().is_none_or(|kind| kind == TimeKind::Number));
        let names: Vec<_> =
            nodes.filter_map(|(index, column)| Some((index, column.words.as_ref()?))).collect();
        let best =
            |meaning| names.iter().filter_map(|(index, name)| Some((name.rank(meaning)?, *index))).min();
        let whole = |whole: &str| names.iter().find(|(_, name)| name.whole == whole).map(|(index, _)| *index);
        // Knowledge graphs lead from head to tail and statnet from tail to head. Both put the source first.
        let arrow = whole("head").zip(whole("tail")).map(|(head, tail)| [head.min(tail), head.max(tail)]);
        let pair = arrow
            .or_else(|| PAIRS.iter().find_map(|(source, target)| Some([whole(source)?, whole(target)?])))
            .or_else(|| {
                let follower = |index: usize| {
                    names[index.saturating_sub(16)..]
                        .iter()
                        .take(32)
                        .find(|(_, name)| names[index].1.precedes(name))
                };
                (0..names.len()).find_map(|index| Some([names[index].0, follower(index)?.0]))
            });
        let mut by_role = [best(NameMeaning::Source), best(NameMeaning::Target)];
        // In `sender,recipient,source`, the source is where the data came from: it shares no value with the other end.
        for (end, meaning) in [NameMeaning::Source, NameMeaning::Target].into_iter().enumerate() {
            let Some((_, other)) = by_role[1 - end] else { continue };
            let candidates =
                names.iter().filter(|(index, name)| *index != other && !name.means(NameMeaning::Time));
            let ranked = candidates.filter_map(|(index, name)| Some((name.rank(meaning)?, *index))).take(16);
            let is_related = |&(_, index): &(usize, usize)| sample.jaccard(index, other) > 0.0;
            by_role[end] =
                by_role[end].filter(is_related).or(ranked.filter(is_related).min()).or(by_role[end]);
        }
        // `start` and `end` are nodes only where another column is the time, and nothing else names the nodes.
        let is_vague = |found: &Option<(usize, usize)>| {
            found.is_none_or(|(_, index)| sample.columns[index].means(NameMeaning::Time))
        };
        let has_other_time = names.len() < sample.columns.len()
            || names.iter().any(|(index, name)| {
                name.means(NameMeaning::Time) && !by_role.iter().flatten().any(|(_, end)| end == index)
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

    pub fn name_time(&mut self, sample: &Sample<'_>) -> Result<()> {
        if self.time.is_some() {
            return Ok(());
        }
        let ranked = self.free(sample).filter_map(|(index, column)| {
            let rank = column.words.as_ref()?.rank(NameMeaning::Time)?;
            // A date goes before a time of day, which may then complete it.
            Some(((column.kind().is_none(), column.kind() == Some(TimeKind::Clock), rank), index))
        });
        let Some((best, first)) = ranked.clone().min() else { return Ok(()) };
        let (is_unreadable, _, rank) = best;
        let is_dated = |(_, column): (usize, &ColumnProfile<'_>)| column.is_dated();
        // Large ids may look like Unix times, but a year, a month and a day are a date for sure.
        let is_calendar = |time| {
            spread_time::around(sample, self, time)
                .is_some_and(|parts| parts.get(TimePart::Year).and(parts.get(TimePart::Day)).is_some())
        };
        let has_dates = || {
            self.free(sample).any(|(_, column)| {
                column.kind() == Some(TimeKind::Date) || (column.is_unix() && column.means(NameMeaning::Time))
            })
        };
        let is_weak = (is_unreadable || rank > 2)
            && !sample.columns[first].is_dated()
            && (has_dates() || !is_calendar(first));
        if (is_weak && self.free(sample).any(is_dated)) || (is_unreadable && rank > 2) {
            return Ok(());
        }
        let candidates: Vec<usize> =
            ranked.clone().filter(|&(key, _)| key == best).map(|(_, index)| index).collect();
        let stands_for_all = |&one: &usize| {
            let parts = spread_time::around(sample, self, one).unwrap_or_default();
            (is_calendar(one) && candidates.iter().all(|&other| is_period(&sample.columns[other])))
                || candidates.iter().all(|&other| {
                    parts.uses(other) || sample.agree(one, other) || sample.restates(one, other)
                })
        };
        let Some(first) =
            candidates.iter().copied().take(16).find(stands_for_all).or(is_unreadable.then_some(first))
        else {
            return Err(by_value::which_time(sample, self, &candidates));
        };
        let is_start = |index: &usize| !sample.columns[*index].means(NameMeaning::End);
        let readable = ranked.filter(|&((is_unreadable, ..), _)| !is_unreadable).map(|(_, index)| index);
        let named: Vec<usize> = readable.filter(is_start).take(16).collect();
        let time = named.iter().copied().find(|&other| refines(sample, other, first)).unwrap_or(first);
        let parts = spread_time::around(sample, self, time).unwrap_or_default();
        if let Some(&other) =
            named.iter().find(|&&other| !parts.uses(other) && restarts_with(sample, time, other))
        {
            return Err(by_value::which_time(sample, self, &[other, time]));
        }
        self.time = Some(time);
        Ok(())
    }

    pub fn name_transitions(&mut self, sample: &Sample<'_>) {
        for (meaning, role) in [
            (NameMeaning::Transition, OptionalRole::Transition),
            (NameMeaning::Arrival, OptionalRole::Arrival),
        ] {
            // An `arrival` that holds no times is a place.
            if let Some((index, _)) =
                self.free(sample).find(|(_, column)| column.means(meaning) && column.kind().is_some())
            {
                self.optional.offer(role, index);
            }
        }
    }
}

/// Whether `fine` tells the time of `coarse` more exactly, as `sent_at` does beside `date`, or `contact_time` beside `day`.
fn refines(sample: &Sample<'_>, fine: usize, coarse: usize) -> bool {
    let exact = &sample.columns[fine];
    let rough = &sample.columns[coarse];
    let is_finer = match rough.is_days() {
        true => exact.kind() == Some(TimeKind::Date),
        false => {
            is_period(rough)
                && !is_period(exact)
                && exact.kind() == Some(TimeKind::Number)
                && exact.is_sorted()
        }
    };
    exact.distinct().len() > rough.distinct().len()
        && (sample.restates(fine, coarse) || (is_finer && sample.orders(fine, coarse)))
}

/// Whether `time` restarts with each day or round of `period`, so that it cannot order the edges alone.
fn restarts_with(sample: &Sample<'_>, time: usize, period: usize) -> bool {
    let within = &sample.columns[time];
    let outer = &sample.columns[period];
    let is_outer = outer.kind() == Some(TimeKind::Date) || (is_period(outer) && outer.is_sorted());
    is_outer && within.kind() == Some(TimeKind::Number) && !within.is_unix() && !sample.orders(time, period)
}

fn is_period(column: &ColumnProfile<'_>) -> bool {
    column.words.as_ref().is_some_and(ColumnName::is_period)
}

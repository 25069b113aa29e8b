//! One row to one edge, or to an error that says what is wrong with it.

use super::build::Batch;
use super::columns::{Layout, Length, TimeSets};
use super::context::Context;
use super::invalid;
use super::options::OnError;
use super::row::Row;
use super::times::{Kind, Stamp, Style, Written, set_members};
use crate::error::{Column, Error, Result, excerpt};
use crate::graph::TimeUnit;

/// How R, pandas and databases write a missing value.
pub(super) const MISSING: [&str; 10] =
    ["NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"];

/// All that is needed to read a row, on any thread.
#[derive(Clone)]
pub(super) struct EdgeReader {
    pub layout: Layout,
    pub style: Option<Style>,
    /// The unit that dates are turned into.
    unit: TimeUnit,
    /// What a plain number counts in the column of transition times.
    length_unit: TimeUnit,
    skips: bool,
}

impl EdgeReader {
    pub fn new(layout: Layout, style: Option<Style>, context: &Context<'_>) -> Self {
        let given = context.options.time_unit;
        let own = given.filter(|_| layout.kind == Kind::Number);
        let unit = context.first.map_or(own, |first| first.clock.unit).unwrap_or(TimeUnit::S);
        let length_unit = given.or(context.first.and_then(|first| first.read_as.time_unit)).unwrap_or(unit);
        Self { layout, style, unit, length_unit, skips: context.options.on_error == Some(OnError::Skip) }
    }

    /// Adds the row's edge to `batch`, or one for each time of a set. A bad row fails, or is counted as skipped.
    pub fn read(&self, row: &Row, batch: &mut Batch) -> Result<()> {
        let text = self.layout.time_text(row, self.layout.time);
        let most = match self.layout.time_sets {
            None => return self.read_at(row, &text, batch),
            Some(TimeSets::Intervals) => 1,
            Some(TimeSets::Instants) => usize::MAX,
        };
        set_members(&text)
            .flat_map(|group| group.take(most))
            .try_for_each(|time| self.read_at(row, time, batch))
    }

    fn read_at(&self, row: &Row, text: &str, batch: &mut Batch) -> Result<()> {
        match self.parse(row, text) {
            Ok((ends, time, transition)) => {
                batch.tally.rounded += u64::from(time.rounded || transition.is_some_and(|own| own.rounded));
                batch.push(ends, time.stamp, transition.map(|own| own.stamp)).ok_or_else(|| {
                    let fault = "does not fit 64 bits at the precision that the times need. \
                                 Round the times, or count them from a later start";
                    self.fault(row, self.layout.time, &format!("{} {fault}", quoted(text)))
                })
            }
            Err(_) if row.width() == 0 || self.layout.is_header(row) => Ok(()),
            Err(error) => self.refuse(error, batch),
        }
    }

    /// Fails with the fault of a row, or counts the row as skipped.
    fn refuse(&self, error: Error, batch: &mut Batch) -> Result<()> {
        if !self.skips {
            let advice = " Fix the row, or pass on_error=skip to leave such rows out.";
            return Err(error.with(|fault| fault.detail.push_str(advice)));
        }
        batch.tally.skipped += 1;
        batch.tally.first_skipped.get_or_insert(error);
        Ok(())
    }

    fn parse<'r>(&self, row: &'r Row, time: &str) -> Result<([&'r str; 2], Written, Option<Written>)> {
        let layout = &self.layout;
        let ends = [self.label(row, layout.source, "source")?, self.label(row, layout.target, "target")?];
        let time = self.time(row, layout.time, time)?;
        if (layout.is_rectangular && row.width() > layout.width())
            || (layout.is_full && row.width() < layout.width())
        {
            let fault = format!(
                "the row {} has {} values, and the others have {}",
                self.show(row),
                row.width(),
                layout.width()
            );
            return Err(self.fault(row, layout.width().min(row.width()), &fault));
        }
        Ok((ends, time, layout.length.map(|length| self.transition(row, length, time)).transpose()?))
    }

    fn label<'r>(&self, row: &'r Row, column: usize, role: &str) -> Result<&'r str> {
        let label = row.get(column);
        if label.is_empty() || (self.layout.has_numbered_nodes && MISSING.contains(&label)) {
            return Err(self.fault(row, column, &format!("the {role} is missing in {}", self.show(row))));
        }
        if label.contains('\0') {
            let fault = format!(
                "{} is not valid text in the file's encoding, which the option encoding sets",
                quoted(label)
            );
            return Err(self.fault(row, column, &fault));
        }
        Ok(if self.layout.float_nodes == Some(column) {
            label.strip_suffix(".0").unwrap_or(label)
        } else {
            label
        })
    }

    fn time(&self, row: &Row, column: usize, text: &str) -> Result<Written> {
        let kind = self.layout.kind;
        let time = Written::parse(text, self.style.as_ref()).filter(|time| time.kind == kind);
        let time = if kind == Kind::Number {
            time
        } else {
            time.and_then(|time| time.convert(TimeUnit::S, self.unit))
        };
        time.ok_or_else(|| {
            let expected = match (kind, &self.style) {
                (_, Some(Style::Pattern(pattern))) => format!("a time of the form {pattern}"),
                (Kind::Date, Some(Style::DayFirst)) => "a date with the day first".into(),
                (Kind::Date, Some(Style::MonthFirst)) => "a date with the month first".into(),
                (Kind::Date, Some(Style::YearFirst)) => "a date with the year first".into(),
                (Kind::Date, _) => "a date of a known form, which time_format can describe".into(),
                (Kind::Clock, _) => "a time of day".into(),
                (Kind::Number, _) if text.parse::<f64>().is_ok_and(|size| size.abs() > 9e18) => {
                    "a time within the range of 64 bits".into()
                }
                (Kind::Number, _) => "a time: a number is expected".into(),
            };
            self.unreadable(row, column, text, &expected)
        })
    }

    fn transition(&self, row: &Row, length: Length, departure: Written) -> Result<Written> {
        let column = length.column();
        let text = row.get(column);
        let (transition, fault) = match length {
            Length::Arrival(_) => {
                let arrival = self.time(row, column, &self.layout.time_text(row, column))?;
                let stamp = arrival.stamp.minus(departure.stamp);
                (stamp.map(|stamp| Written { stamp, ..arrival }), "is an arrival before the departure")
            }
            Length::Transition(_) => {
                let style = self.style.as_ref().filter(|style| !matches!(style, Style::Pattern(_)));
                let transition = Written::parse(text, style).and_then(|length| match length.kind {
                    Kind::Number if self.layout.kind == Kind::Number => Some(length),
                    Kind::Number => length.convert(self.length_unit, self.unit),
                    Kind::Clock => length.convert(TimeUnit::S, self.unit),
                    Kind::Date => None,
                });
                (transition, "is a transition time below 0")
            }
        };
        match transition {
            Some(transition) if transition.stamp >= Stamp::default() => Ok(transition),
            Some(_) => Err(self.fault(row, column, &format!("{} {fault}", quoted(text)))),
            None => Err(self.unreadable(row, column, text, "a usable length of time")),
        }
    }

    fn unreadable(&self, row: &Row, column: usize, text: &str, expected: &str) -> Error {
        match text {
            "" => self.fault(row, column, &format!("the time is missing in {}", self.show(row))),
            _ => self.fault(row, column, &format!("{} is not {expected}", quoted(text))),
        }
    }

    fn show(&self, row: &Row) -> String {
        quoted(&row.cells().collect::<Vec<_>>().join(self.layout.delimiter.as_deref().unwrap_or(", ")))
    }

    fn fault(&self, row: &Row, column: usize, fault: &str) -> Error {
        let place = format!("{} {}, column {}", self.layout.row_word, row.line, self.layout.describe(column));
        let name = self.layout.name(column).map(|name| Column::Name(excerpt(name)));
        invalid(format!("{place}: {fault}.")).with(|fault| {
            fault.line = Some(row.line);
            fault.column = Some(name.unwrap_or(Column::Position(column as u32 + 1)));
        })
    }
}

fn quoted(text: &str) -> String {
    format!("{:?}", excerpt(text))
}

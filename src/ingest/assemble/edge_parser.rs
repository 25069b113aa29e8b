//! One row to one edge, or to an error that says what is wrong with it.

use super::batch::Batch;
use super::weight::parse_weight;
use crate::error::{ColumnRef, Error, Result, excerpt};
use crate::graph::{OptionalColumn, OptionalValues, TimeUnit};
use crate::ingest::context::ReadContext;
use crate::ingest::errors::{BAD_ROW_ADVICE, invalid};
use crate::ingest::options::{OnError, OptionalRole};
use crate::ingest::row::{MISSING_VALUES, Row};
use crate::ingest::sniff::times::{FixedPoint, ParsedTime, TimeKind, set_members};
use crate::ingest::sniff::{Layout, TimeSets};
use crate::ingest::time_format::TimeFormat;

/// All that is needed to parse a row, on any thread.
#[derive(Clone)]
pub(in crate::ingest) struct EdgeParser {
    pub layout: Layout,
    pub time_format: Option<TimeFormat>,
    /// The unit that dates are turned into.
    unit: TimeUnit,
    /// What a plain number counts in the column of transition times.
    length_unit: TimeUnit,
    skips: bool,
}

struct ParsedEdge<'r> {
    ends: [&'r str; 2],
    time: ParsedTime,
    transition: Option<ParsedTime>,
    weight: Option<f64>,
}

impl EdgeParser {
    pub fn new(layout: Layout, time_format: Option<TimeFormat>, context: &ReadContext<'_>) -> Self {
        let given = context.options.time_unit;
        let own = given.filter(|_| layout.kind == TimeKind::Number);
        let unit = context.base.map_or(own, |base| base.clock.unit).unwrap_or(TimeUnit::S);
        let length_unit = given.or(context.base.and_then(|base| base.read_as.time_unit)).unwrap_or(unit);
        Self {
            layout,
            time_format,
            unit,
            length_unit,
            skips: context.options.on_error == Some(OnError::Skip),
        }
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
        let ParsedEdge { ends, time, transition, weight } = match self.parse(row, text) {
            Ok(edge) => edge,
            Err(_) if row.width() == 0 || self.layout.is_header(row) => return Ok(()),
            Err(error) => return self.refuse(error, batch),
        };
        batch.issues.rounded += u64::from(time.rounded || transition.is_some_and(|own| own.rounded));
        // A self-loop only names its node, so it must not make the tick finer.
        let value = |time: ParsedTime| if ends[0] == ends[1] { FixedPoint::default() } else { time.value };
        let (time, transitions) = batch.ticks(value(time), transition.map(value)).ok_or_else(|| {
            let problem = "does not fit 64 bits at the precision that the times need. \
                         Round the times, or count them from a later start";
            self.row_error(row, self.layout.time, &format!("{} {problem}", quoted(text)))
        })?;
        batch.push(ends, time, OptionalValues { transitions, weights: weight });
        if !self.layout.attributes.is_empty() {
            let values = self.layout.attributes.iter().map(|attribute| row.get(attribute.column));
            ends.into_iter().chain(values).for_each(|cell| batch.attribute_cells.push(cell));
        }
        Ok(())
    }

    /// Fails with a row's error, or counts the row as skipped.
    fn refuse(&self, error: Error, batch: &mut Batch) -> Result<()> {
        if !self.skips {
            return Err(error.with(|fault| fault.detail.push_str(BAD_ROW_ADVICE)));
        }
        batch.issues.skipped += 1;
        batch.issues.first_skipped.get_or_insert(error);
        Ok(())
    }

    fn parse<'r>(&self, row: &'r Row, time: &str) -> Result<ParsedEdge<'r>> {
        let layout = &self.layout;
        let ends = [self.label(row, layout.source, "source")?, self.label(row, layout.target, "target")?];
        let time = self.time(row, layout.time, time)?;
        if (layout.is_rectangular && row.width() > layout.width())
            || (layout.rejects_short_rows && row.width() < layout.width())
        {
            let problem = format!(
                "the row {} has {} values, and the others have {}",
                self.show(row),
                row.width(),
                layout.width()
            );
            return Err(self.row_error(row, layout.width().min(row.width()), &problem));
        }
        let transition = layout.transitions().map(|(role, column)| self.transition(row, role, column, time));
        let weight = layout.optional.get(OptionalColumn::Weights).map(|(_, column)| self.weight(row, column));
        layout.attributes.iter().try_for_each(|attribute| self.text(row, attribute.column).map(drop))?;
        Ok(ParsedEdge { ends, time, transition: transition.transpose()?, weight: weight.transpose()? })
    }

    /// A cell, unless it had bytes that are not text.
    fn text<'r>(&self, row: &'r Row, column: usize) -> Result<&'r str> {
        let text = row.get(column);
        if text.contains('\0') {
            let problem = format!(
                "{} is not valid text in the file's encoding, which the option encoding sets",
                quoted(text)
            );
            return Err(self.row_error(row, column, &problem));
        }
        Ok(text)
    }

    fn weight(&self, row: &Row, column: usize) -> Result<f64> {
        let text = row.get(column);
        parse_weight(text, matches!(self.time_format, Some(TimeFormat::DecimalComma))).map_err(|problem| {
            match text {
                "" => self.row_error(row, column, &format!("the weight is missing in {}", self.show(row))),
                _ => self.row_error(row, column, &format!("{} {problem}", quoted(text))),
            }
        })
    }

    fn label<'r>(&self, row: &'r Row, column: usize, role: &str) -> Result<&'r str> {
        let label = self.text(row, column)?;
        if label.is_empty() || (self.layout.has_numbered_nodes && MISSING_VALUES.contains(&label)) {
            return Err(self.row_error(row, column, &format!("the {role} is missing in {}", self.show(row))));
        }
        Ok(if self.layout.float_id_column == Some(column) {
            label.strip_suffix(".0").unwrap_or(label)
        } else {
            label
        })
    }

    fn time(&self, row: &Row, column: usize, text: &str) -> Result<ParsedTime> {
        let kind = self.layout.kind;
        let time = ParsedTime::parse(text, self.time_format.as_ref()).filter(|time| time.kind == kind);
        let time = if kind == TimeKind::Number {
            time
        } else {
            time.and_then(|time| time.convert(TimeUnit::S, self.unit))
        };
        time.ok_or_else(|| {
            let expected = match (kind, &self.time_format) {
                (_, Some(TimeFormat::Pattern(pattern))) => format!("a time of the form {pattern}"),
                (TimeKind::Date, Some(TimeFormat::DayFirst)) => "a date with the day first".into(),
                (TimeKind::Date, Some(TimeFormat::MonthFirst)) => "a date with the month first".into(),
                (TimeKind::Date, Some(TimeFormat::YearFirst)) => "a date with the year first".into(),
                (TimeKind::Date, _) => "a date of a known form, which time_format can describe".into(),
                (TimeKind::Clock, _) => "a time of day".into(),
                (TimeKind::Number, _) if text.parse::<f64>().is_ok_and(|size| size.abs() > 9e18) => {
                    "a time within the range of 64 bits".into()
                }
                (TimeKind::Number, _) => "a time: a number is expected".into(),
            };
            self.unreadable_time(row, column, text, &expected)
        })
    }

    fn transition(
        &self,
        row: &Row,
        role: OptionalRole,
        column: usize,
        departure: ParsedTime,
    ) -> Result<ParsedTime> {
        let text = row.get(column);
        let (transition, problem) = if role == OptionalRole::Arrival {
            let arrival = self.time(row, column, &self.layout.time_text(row, column))?;
            let value = arrival.value.minus(departure.value);
            (value.map(|value| ParsedTime { value, ..arrival }), "is an arrival before the departure")
        } else {
            let time_format = self
                .time_format
                .as_ref()
                .filter(|time_format| !matches!(time_format, TimeFormat::Pattern(_)));
            let transition = ParsedTime::parse(text, time_format).and_then(|length| match length.kind {
                TimeKind::Number if self.layout.kind == TimeKind::Number => Some(length),
                TimeKind::Number => length.convert(self.length_unit, self.unit),
                TimeKind::Clock => length.convert(TimeUnit::S, self.unit),
                TimeKind::Date => None,
            });
            (transition, "is a transition time below 0")
        };
        match transition {
            Some(transition) if transition.value >= FixedPoint::default() => Ok(transition),
            Some(_) => Err(self.row_error(row, column, &format!("{} {problem}", quoted(text)))),
            None => Err(self.unreadable_time(row, column, text, "a usable length of time")),
        }
    }

    fn unreadable_time(&self, row: &Row, column: usize, text: &str, expected: &str) -> Error {
        match text {
            "" => self.row_error(row, column, &format!("the time is missing in {}", self.show(row))),
            _ => self.row_error(row, column, &format!("{} is not {expected}", quoted(text))),
        }
    }

    fn show(&self, row: &Row) -> String {
        quoted(&row.cells().collect::<Vec<_>>().join(self.layout.delimiter.as_deref().unwrap_or(", ")))
    }

    fn row_error(&self, row: &Row, column: usize, problem: &str) -> Error {
        let place = format!("{} {}, column {}", self.layout.row_word, row.line, self.layout.describe(column));
        let name = self.layout.name(column).map(|name| ColumnRef::Name(excerpt(name)));
        invalid(format!("{place}: {problem}.")).with(|fault| {
            fault.line = Some(row.line);
            fault.column = Some(name.unwrap_or(ColumnRef::Position(column as u32 + 1)));
        })
    }
}

fn quoted(text: &str) -> String {
    format!("{:?}", excerpt(text))
}

//! One row to one edge, or to an error that says what is wrong with it.

use std::borrow::Cow;

use super::batch::Batch;
use super::node_cell;
use super::row_error::quoted;
use super::time_parser::TimeParser;
use super::weight::parse_weight;
use crate::error::{Error, Result};
use crate::graph::{OptionalColumn, OptionalValues};
use crate::ingest::context::ReadContext;
use crate::ingest::options::OptionalRole;
use crate::ingest::row::{MISSING_VALUES, Row, is_list, is_missing};
use crate::ingest::sniff::times::{FixedPoint, ParsedTime, set_members};
use crate::ingest::sniff::{Layout, TimeSets};
use crate::ingest::time_format::TimeFormat;

/// The most edges that the lists of one row give, and the most bytes of their labels and attributes.
const MAX_ROW_EDGES: usize = 100_000;
const MAX_ROW_BYTES: usize = 8 << 20;

/// All that is needed to parse a row, on any thread.
#[derive(Clone)]
pub(in crate::ingest) struct EdgeParser {
    pub layout: Layout,
    pub times: TimeParser,
}

/// What all the edges of a row share.
struct RowValues {
    time: ParsedTime,
    transition: Option<ParsedTime>,
    weight: Option<f64>,
}

impl EdgeParser {
    pub fn new(layout: Layout, time_format: Option<TimeFormat>, context: &ReadContext<'_>) -> Result<Self> {
        let times = TimeParser::new(&layout, time_format, context)?;
        Ok(Self { layout, times })
    }

    /// Whether a row may give many edges. A batch must then be handed on after each row.
    pub fn has_lists(&self, row: &Row) -> bool {
        self.layout.split.is_some()
            || [self.layout.source, self.layout.target].iter().any(|&end| is_list(row.get(end)))
    }

    /// Adds the row's edge to `batch`, or one for each time of a set. A bad row is only counted there.
    pub fn read(&self, row: &Row, batch: &mut Batch) -> Result<()> {
        let before = batch.len();
        self.read_times(row, batch)?;
        batch.issues.further_edges += (batch.len() - before).saturating_sub(1) as u64;
        Ok(())
    }

    fn read_times(&self, row: &Row, batch: &mut Batch) -> Result<()> {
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
        let Layout { source, target, .. } = self.layout;
        let refuse = |error, batch: &mut Batch| {
            if row.width() > 0 && !self.layout.is_header(row) {
                batch.issues.skipped += 1;
                batch.issues.first_skipped.get_or_insert_with(|| (error, row.clone()));
            }
            Ok(())
        };
        if !self.has_lists(row) {
            let ends = self
                .label(row, source, row.get(source))
                .and_then(|label| Ok([label, self.label(row, target, row.get(target))?]));
            return match ends.and_then(|ends| Ok((ends, self.values(row, text)?))) {
                Ok(([source, target], values)) => self.push(row, text, [&source, &target], &values, batch),
                Err(error) => refuse(error, batch),
            };
        }
        match self.lists(row).and_then(|lists| Ok((lists, self.values(row, text)?))) {
            Ok(([sources, targets], values)) => {
                batch.issues.empty_lists += u64::from(sources.is_empty() || targets.is_empty());
                let mut edges =
                    sources.iter().flat_map(|source| targets.iter().map(move |target| [&**source, target]));
                edges.try_for_each(|ends| self.push(row, text, ends, &values, batch))
            }
            Err(error) => refuse(error, batch),
        }
    }

    fn push(
        &self,
        row: &Row,
        text: &str,
        ends: [&str; 2],
        values: &RowValues,
        batch: &mut Batch,
    ) -> Result<()> {
        let &RowValues { time, transition, weight } = values;
        batch.issues.rounded += u64::from(time.rounded || transition.is_some_and(|own| own.rounded));
        // A self-loop only names its node, so it must not make the tick finer.
        let value = |time: ParsedTime| if ends[0] == ends[1] { FixedPoint::default() } else { time.value };
        let (time, transitions) = batch.ticks(value(time), transition.map(value)).ok_or_else(|| {
            let problem = "does not fit 64 bits at the precision that the times need. \
                         Round the times, or count them from a later start";
            self.layout.row_error(row, self.layout.time, &format!("{} {problem}", quoted(text)))
        })?;
        batch.push(ends, time, OptionalValues { transitions, weights: weight });
        if !self.layout.attributes.is_empty() {
            let values = self.layout.attributes.iter().map(|attribute| row.get(attribute.column));
            ends.into_iter().chain(values).for_each(|cell| batch.attribute_cells.push(cell));
        }
        Ok(())
    }

    /// The error for a table most of whose times cannot be read, from the first of `rows` with such a time.
    pub fn unknown_time_form(&self, rows: &[Row]) -> Option<Error> {
        let column = self.layout.time;
        let mut unread = rows
            .iter()
            .filter(|row| !is_missing(row.get(column)))
            .map(|row| (row, self.layout.time_text(row, column)));
        let (row, text) = unread.find(|(_, text)| self.times.parse(text).is_none())?;
        let problem = match &self.times.format {
            Some(TimeFormat::Pattern(pattern)) => format!("is not a time of the form {pattern}. Correct time_format"),
            _ => "is not a time of a known form. Describe the form with time_format, as in time_format=%d.%m.%Y %H.%M, \
                  or name another column with time"
                .into(),
        };
        Some(self.layout.row_error(row, column, &format!("{} {problem}", quoted(&text))))
    }

    fn values(&self, row: &Row, time: &str) -> Result<RowValues> {
        let layout = &self.layout;
        let time = self.time(row, layout.time, time)?;
        if (layout.is_rectangular && row.width() > layout.width())
            || (layout.rejects_short_rows && row.width() < layout.width())
        {
            let problem = format!(
                "the row {} has {} values, and the others have {}",
                self.layout.show(row),
                row.width(),
                layout.width()
            );
            return Err(self.layout.row_error(row, layout.width().min(row.width()), &problem));
        }
        let transition = layout.transitions().map(|(role, column)| self.transition(row, role, column, time));
        let weight = layout.optional.get(OptionalColumn::Weights).map(|(_, column)| self.weight(row, column));
        layout.attributes.iter().try_for_each(|attribute| self.text(row, attribute.column).map(drop))?;
        Ok(RowValues { time, transition: transition.transpose()?, weight: weight.transpose()? })
    }

    /// A cell, unless it had bytes that are not text.
    fn text<'r>(&self, row: &'r Row, column: usize) -> Result<&'r str> {
        let text = row.get(column);
        if text.contains('\0') {
            let problem = format!(
                "{} is not valid text in the file's encoding, which the option encoding sets",
                quoted(text)
            );
            return Err(self.layout.row_error(row, column, &problem));
        }
        Ok(text)
    }

    fn weight(&self, row: &Row, column: usize) -> Result<f64> {
        let text = row.get(column);
        parse_weight(text, matches!(self.times.format, Some(TimeFormat::DecimalComma)))
            .map_err(|problem| self.layout.cell_error(row, column, ["weight", text, problem]))
    }

    /// The sources and the targets of a row whose cells may be lists.
    fn lists<'r>(&self, row: &'r Row) -> Result<[Vec<Cow<'r, str>>; 2]> {
        let labels = |column: usize| -> Result<Vec<_>> {
            let members = node_cell::members(row.get(column), self.layout.split);
            members.into_iter().map(|member| self.label(row, column, member)).collect()
        };
        let lists = [labels(self.layout.source)?, labels(self.layout.target)?];
        let edges = lists[0].len().saturating_mul(lists[1].len());
        let longest = lists.iter().filter_map(|list| list.iter().map(|label| label.len()).max());
        let attributes = self
            .layout
            .attributes
            .iter()
            .map(|attribute| row.get(attribute.column).len() + size_of::<usize>());
        if edges > MAX_ROW_EDGES || edges * longest.chain(attributes).sum::<usize>() > MAX_ROW_BYTES {
            let problem = format!("the lists of this row make {edges} edges, which is too many for one row");
            return Err(self.layout.row_error(row, self.layout.target, &problem));
        }
        Ok(lists)
    }

    /// The label that `text`, which is a cell of an end or a member of its list, stands for.
    fn label<'r>(&self, row: &Row, column: usize, text: &'r str) -> Result<Cow<'r, str>> {
        let layout = &self.layout;
        let role = if column == layout.source { "source" } else { "target" };
        if text.contains('\0') {
            self.text(row, column)?;
        }
        if text.is_empty() || (layout.has_numbered_nodes && MISSING_VALUES.contains(&text)) {
            return Err(layout.missing_error(row, column, role));
        }
        let text = text.strip_suffix(".0").filter(|_| layout.float_id_column == Some(column)).unwrap_or(text);
        let label = node_cell::without_exponent(text).map_or(Cow::Borrowed(text), Cow::Owned);
        Ok(if layout.is_bipartite { format!("{role}:{label}").into() } else { label })
    }

    fn time(&self, row: &Row, column: usize, text: &str) -> Result<ParsedTime> {
        self.times.parse(text).ok_or_else(|| {
            self.layout.cell_error(
                row,
                column,
                ["time", text, &format!("is not {}", self.times.expected(text))],
            )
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
            (self.times.parse_length(text), "is a transition time below 0")
        };
        match transition {
            Some(transition) if transition.value >= FixedPoint::default() => Ok(transition),
            Some(_) => Err(self.layout.row_error(row, column, &format!("{} {problem}", quoted(text)))),
            None => {
                Err(self.layout.cell_error(row, column, ["time", text, "is not a usable length of time"]))
            }
        }
    }
}

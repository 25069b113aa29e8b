//! A cell to a time in the graph's unit, by the format and the zone of its table.

use jiff::tz::TimeZone;

use crate::error::{Result, excerpt};
use crate::graph::TimeUnit;
use crate::ingest::context::ReadContext;
use crate::ingest::errors::invalid;
use crate::ingest::sniff::Layout;
use crate::ingest::sniff::times::{ParsedTime, TimeKind};
use crate::ingest::time_format::TimeFormat;
use crate::ingest::time_zone;

#[derive(Clone)]
pub(in crate::ingest) struct TimeParser {
    pub format: Option<TimeFormat>,
    kind: TimeKind,
    zone: Option<TimeZone>,
    /// The unit that dates are turned into.
    unit: TimeUnit,
    /// What a plain number counts in the column of transition times.
    length_unit: TimeUnit,
}

impl TimeParser {
    pub(in crate::ingest::assemble) fn new(
        layout: &Layout,
        format: Option<TimeFormat>,
        context: &ReadContext<'_>,
    ) -> Result<Self> {
        let given = context.options.time_unit;
        let own = given.filter(|_| layout.kind == TimeKind::Number);
        let unit = context.base.map_or(own, |base| base.clock.unit).unwrap_or(TimeUnit::S);
        let length_unit = given.or(context.base.and_then(|base| base.read_as.time_unit)).unwrap_or(unit);
        let zone = layout.time_zone.as_deref().filter(|_| layout.kind == TimeKind::Date).map(|name| {
            let problem = || {
                format!("The file's time zone, {:?}, is not known. Name it with time_zone.", excerpt(name))
            };
            time_zone::named(name).ok_or_else(|| invalid(problem()))
        });
        Ok(Self { format, kind: layout.kind, zone: zone.transpose()?, unit, length_unit })
    }

    /// Whether a whole number is a time as it stands.
    pub fn takes_numbers(&self) -> bool {
        self.kind == TimeKind::Number && !self.has_pattern()
    }

    pub fn has_pattern(&self) -> bool {
        matches!(self.format, Some(TimeFormat::Pattern(_)))
    }

    #[inline(always)]
    pub fn parse(&self, text: &str) -> Option<ParsedTime> {
        self.place(ParsedTime::parse(text, self.format.as_ref())?)
    }

    /// Moves a time to the table's zone and the graph's unit. `None` if it is not of the table's kind.
    #[inline(always)]
    pub fn place(&self, time: ParsedTime) -> Option<ParsedTime> {
        match (time.kind, &self.zone) {
            (kind, _) if kind != self.kind => None,
            (TimeKind::Number, _) => Some(time),
            (_, None) => time.convert(TimeUnit::S, self.unit),
            (_, Some(zone)) => time.in_zone(zone)?.convert(TimeUnit::S, self.unit),
        }
    }

    /// A transition time.
    pub(in crate::ingest::assemble) fn parse_length(&self, text: &str) -> Option<ParsedTime> {
        let length = ParsedTime::parse(text, self.format.as_ref().filter(|_| !self.has_pattern()))?;
        match length.kind {
            TimeKind::Number if self.kind == TimeKind::Number => Some(length),
            TimeKind::Number => length.convert(self.length_unit, self.unit),
            TimeKind::Clock => length.convert(TimeUnit::S, self.unit),
            TimeKind::Date => None,
        }
    }

    /// What `text`, which could not be parsed, should have been.
    pub(in crate::ingest::assemble) fn expected(&self, text: &str) -> String {
        match (self.kind, &self.format) {
            (_, Some(TimeFormat::Pattern(pattern))) => format!("a time of the form {pattern}"),
            (TimeKind::Date, Some(TimeFormat::DayFirst)) => "a date with the day first".into(),
            (TimeKind::Date, Some(TimeFormat::MonthFirst)) => "a date with the month first".into(),
            (TimeKind::Date, Some(TimeFormat::YearFirst)) => "a date with the year first".into(),
            (TimeKind::Date, _) => "a date of a known form, which time_format can describe".into(),
            (TimeKind::Clock, _) => "a time of day or a length of time".into(),
            (TimeKind::Number, _) if text.parse::<f64>().is_ok_and(|size| size.abs() > 9e18) => {
                "a time within the range of 64 bits".into()
            }
            (TimeKind::Number, _) => "a time: a number is expected".into(),
        }
    }
}

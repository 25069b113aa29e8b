//! The evidence that a file's times give for each time format.
//!
//! One date such as `13/01/2024` decides between day and month. Nearly every date such as `24-01-13` also
//! parses with the year first, so that order stays a candidate only for as long as it keeps the dates
//! closest together.

use super::value::ParsedTime;
use crate::error::{Error, Fix, Result, excerpt};
use crate::graph::Time;
use crate::ingest::errors::{ambiguous, time_choice};
use crate::ingest::time_format::TimeFormat;
use crate::ingest::warnings::{WarningCode, Warnings};

/// Pairs of formats that contradict each other.
const CONFLICTING: [[TimeFormat; 2]; 2] = [[TimeFormat::DayFirst, TimeFormat::MonthFirst], TimeFormat::MARKS];

#[derive(Default)]
pub(in crate::ingest) struct FormatEvidence {
    /// For each format of `CONFLICTING`, the times that it parses and the other of its pair does not.
    counts: [[u64; 2]; 2],
    needs_format: bool,
    /// The first time that the two formats of a pair parse differently, and the index of that pair.
    ambiguous_example: Option<(Example, usize)>,
    /// The first number such as `1.375`, and whether any has no point. Together they may be 1375 beside 875.
    dotted: Option<Example>,
    has_whole_numbers: bool,
    /// The first date that needs an order, and what each of [`TimeFormat::ORDERS`] makes of all such dates.
    orders: Option<(Example, [DayRange; 3])>,
}

struct Example {
    line: u64,
    text: String,
}

/// The first and the last day, or `None` if some date cannot be read.
type DayRange = Option<(i64, i64)>;

impl FormatEvidence {
    pub fn add(&mut self, line: u64, text: &str) {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            self.has_whole_numbers |= (1..=3).contains(&text.len());
            return;
        }
        let example = || Example { line, text: text.to_owned() };
        let needs_format = ParsedTime::parse(text, None).is_none();
        for (pair, candidates) in CONFLICTING.iter().enumerate() {
            match candidates.each_ref().map(|format| ParsedTime::parse(text, Some(format))) {
                [Some(_), None] => self.counts[pair][0] += 1,
                [None, Some(_)] => self.counts[pair][1] += 1,
                [Some(one), Some(other)] if self.ambiguous_example.is_none() && needs_format => {
                    self.needs_format = true;
                    self.ambiguous_example = (one != other).then(|| (example(), pair));
                }
                [Some(one), Some(other)] if one != other && !needs_format => {
                    _ = self.dotted.get_or_insert_with(example)
                }
                _ => {}
            }
        }
        if needs_format && self.orders.as_ref().is_none_or(|(_, [.., year_first])| year_first.is_some()) {
            let day = |order| Some(ParsedTime::parse(text, Some(&order))?.value.whole.div_euclid(86_400));
            let days = TimeFormat::ORDERS.map(day);
            if days.iter().any(Option::is_some) {
                let (_, spans) =
                    self.orders.get_or_insert_with(|| (example(), [Some((i64::MAX, i64::MIN)); 3]));
                for (span, day) in spans.iter_mut().zip(days) {
                    *span = span.zip(day).map(|((first, last), day)| (first.min(day), last.max(day)));
                }
            }
        }
    }

    /// The format that the times so far decide on.
    pub fn decided(&self) -> Option<TimeFormat> {
        self.most_needed().filter(|_| self.alternatives_to_year_first().is_none())
    }

    /// Whether some time cannot be parsed without a format, and no time has decided which.
    pub fn is_open(&self) -> bool {
        (self.needs_format || self.orders.is_some() || self.grouped().is_some()) && self.decided().is_none()
    }

    /// Picks the format at the end of the file, if no row has decided it. `None` if any will do.
    pub fn decide(&self, warnings: &mut Warnings) -> Result<Option<TimeFormat>> {
        if let (Some(candidates), Some((example, _))) = (self.alternatives_to_year_first(), &self.orders) {
            if candidates.is_empty() {
                return Ok(Some(TimeFormat::YearFirst));
            }
            // Dates on a single day are in the same order however they are read.
            if candidates.iter().any(|&(_, days)| days > 0) {
                return Err(example
                    .ask(candidates.into_iter().map(|(order, _)| order).chain([TimeFormat::YearFirst])));
            }
        }
        match (self.most_needed(), &self.ambiguous_example) {
            // Hardly anyone writes 01.02.2024 month first.
            (None, Some((example, 0)))
                if example.text.trim_start_matches(char::is_numeric).starts_with('.') =>
            {
                let detail = "Dates such as 01.02.2024 were read day first. If they are not, pass time_format=month_first.";
                let fix = Fix::new("Read dates month first", [("time_format", "month_first")]);
                warnings.add_with_fixes(WarningCode::DateOrderAssumed, 1, detail, [fix]);
                Ok(Some(TimeFormat::DayFirst))
            }
            (None, Some((example, pair))) => Err(example.ask(CONFLICTING[*pair].clone())),
            (None, None) => self.grouped().map_or(Ok(None), |example| Err(example.ask(TimeFormat::MARKS))),
            (most_needed, _) => Ok(most_needed),
        }
    }

    /// A number whose point may only group thousands.
    fn grouped(&self) -> Option<&Example> {
        self.dotted.as_ref().filter(|_| self.has_whole_numbers)
    }

    /// The format that the most times need. A tie goes to the first of a pair.
    fn most_needed(&self) -> Option<TimeFormat> {
        let evidence = CONFLICTING.into_iter().flatten().zip(self.counts.into_iter().flatten());
        evidence
            .filter(|&(_, count)| count > 0)
            .min_by_key(|&(_, count)| u64::MAX - count)
            .map(|(format, _)| format)
    }

    /// While the year may come first: the other orders that read every date, with the days that they span.
    fn alternatives_to_year_first(&self) -> Option<Vec<(TimeFormat, i64)>> {
        let [day_first, month_first, year_first] =
            self.orders.as_ref()?.1.map(|span| span.map(|(first, last)| last - first));
        let least = year_first?;
        let candidates = TimeFormat::ORDERS.into_iter().zip([day_first, month_first]);
        let candidates: Vec<_> = candidates.filter_map(|(order, days)| Some((order, days?))).collect();
        candidates.iter().all(|&(_, days)| days >= least).then_some(candidates)
    }
}

impl Example {
    /// The error that asks the user to choose among `formats`.
    fn ask(&self, formats: impl IntoIterator<Item = TimeFormat>) -> Error {
        let Self { line, text } = self;
        let choices = formats.into_iter().filter_map(|format| {
            let value = ParsedTime::parse(text, Some(&format))?.value;
            let meaning = match TimeFormat::ORDERS.contains(&format) {
                true => jiff::Timestamp::from_second(value.whole).ok()?.strftime("%-d %B %Y").to_string(),
                false => Time(value.in_billionths() * 1_000_000_000).to_string(),
            };
            Some(time_choice(&format.to_string(), text, &meaning))
        });
        let ask =
            format!("line {line}: {:?} has more than one reading, and no other row decides.", excerpt(text));
        ambiguous(&ask, choices.collect()).with(|fault| fault.line = Some(*line))
    }
}

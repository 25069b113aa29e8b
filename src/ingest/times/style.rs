//! Conventions that change what a time means, and the evidence that a file gives for each.

use std::fmt;

use super::Written;
use crate::error::Error;
use crate::graph::Time;
use crate::ingest::report::{ambiguous, choice, excerpt};

/// A value of the option `time_format`.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::ingest) enum Style {
    DayFirst,
    MonthFirst,
    DecimalPoint,
    DecimalComma,
    Pattern(String),
}

/// Each style beside the one that contradicts it.
const RIVALS: [[Style; 2]; 2] =
    [[Style::DayFirst, Style::MonthFirst], [Style::DecimalPoint, Style::DecimalComma]];

impl Style {
    pub fn named(name: &str) -> Option<Self> {
        let known = RIVALS.into_iter().flatten().find(|style| style.to_string() == name);
        known.or_else(|| name.contains('%').then(|| Self::Pattern(name.to_owned())))
    }
}

impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DayFirst => "day_first",
            Self::MonthFirst => "month_first",
            Self::DecimalPoint => "decimal_point",
            Self::DecimalComma => "decimal_comma",
            Self::Pattern(pattern) => pattern,
        })
    }
}

/// What the times seen so far say about their style.
#[derive(Default)]
pub(in crate::ingest) struct Votes {
    /// For each of `RIVALS`, the times that it reads and its rival does not.
    counts: [[u64; 2]; 2],
    needs_style: bool,
    /// The first time that has two readings: its line, its text, and which rivals differ on it.
    doubt: Option<(u64, String, usize)>,
}

impl Votes {
    pub fn add(&mut self, line: u64, text: &str) {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return;
        }
        for (pair, rivals) in RIVALS.iter().enumerate() {
            match rivals.each_ref().map(|style| Written::parse(text, Some(style))) {
                [Some(_), None] => self.counts[pair][0] += 1,
                [None, Some(_)] => self.counts[pair][1] += 1,
                [Some(one), Some(other)] if self.doubt.is_none() && Written::parse(text, None).is_none() => {
                    self.needs_style = true;
                    self.doubt = (one != other).then(|| (line, text.to_owned(), pair));
                }
                _ => {}
            }
        }
    }

    /// The style that the most times need. A tie goes to the first of two rivals.
    pub fn winner(&self) -> Option<Style> {
        let votes = RIVALS.into_iter().flatten().zip(self.counts.into_iter().flatten());
        votes
            .filter(|&(_, count)| count > 0)
            .min_by_key(|&(_, count)| u64::MAX - count)
            .map(|(style, _)| style)
    }

    /// Whether some time cannot be read without a style, and no time says which.
    pub fn is_open(&self) -> bool {
        self.needs_style && self.winner().is_none()
    }

    /// Whether the time in doubt is like `01.02.2024`, which hardly anyone writes month first.
    pub fn doubts_dotted_date(&self) -> bool {
        self.doubt.as_ref().is_some_and(|(_, text, pair)| {
            *pair == 0 && text.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with('.')
        })
    }

    /// The refusal to guess, if the question is open.
    pub fn question(&self) -> Option<Error> {
        let (line, text, pair) = self.doubt.as_ref().filter(|_| self.is_open())?;
        let choices = RIVALS[*pair].iter().filter_map(|style| {
            let stamp = Written::parse(text, Some(style))?.stamp;
            let meaning = match pair {
                0 => jiff::Timestamp::from_second(stamp.whole).ok()?.strftime("%-d %B %Y").to_string(),
                _ => Time(stamp.in_billionths() * 1_000_000_000).to_string(),
            };
            Some(choice([("time_format", style.to_string())], format!("{text} is {meaning}")))
        });
        let question =
            format!("line {line}: {:?} has two readings, and no other row decides.", excerpt(text));
        Some(ambiguous(&question, choices.collect()).with(|fault| fault.line = Some(*line)))
    }
}

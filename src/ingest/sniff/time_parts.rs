//! A time that is spread over several columns, and the one text that they make.

use strum::{Display, EnumCount, EnumString, VariantArray};

use crate::ingest::row::Row;

/// What one of the columns holds, from the coarsest to the finest.
#[derive(Clone, Copy, Debug, PartialEq, Display, EnumCount, EnumString, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub(in crate::ingest) enum TimePart {
    Date,
    /// A date in digits alone.
    Yyyymmdd,
    Year,
    Month,
    /// Of the month, or without one a count of days.
    Day,
    /// A time of day, such as `9:05`.
    Clock,
    /// A time of day in digits alone: `905`, and `90507`.
    Hhmm,
    Hhmmss,
    Hour,
    Minute,
    Second,
}

/// The column of each part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::ingest) struct TimeParts([Option<usize>; TimePart::COUNT]);

impl FromIterator<(TimePart, usize)> for TimeParts {
    fn from_iter<I: IntoIterator<Item = (TimePart, usize)>>(parts: I) -> Self {
        let mut columns = [None; TimePart::COUNT];
        parts.into_iter().for_each(|(part, column)| columns[part as usize] = Some(column));
        Self(columns)
    }
}

impl TimeParts {
    pub fn get(&self, part: TimePart) -> Option<usize> {
        self.0[part as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = (TimePart, usize)> {
        TimePart::VARIANTS.iter().filter_map(|&part| Some((part, self.get(part)?)))
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.into_iter().flatten()
    }

    pub fn uses(&self, column: usize) -> bool {
        self.0.contains(&Some(column))
    }

    /// The column of the time of day, if that and a date are all.
    pub fn clock_beside_date(&self) -> Option<usize> {
        self.get(TimePart::Date).and(self.get(TimePart::Clock))
    }

    /// A date, or a length of time if no part gives a year.
    pub fn text(&self, row: &Row) -> String {
        // pandas writes whole numbers as floats if one is missing.
        let cell = |part| {
            self.get(part).map(|column| row.get(column)).map(|cell| cell.strip_suffix(".0").unwrap_or(cell))
        };
        let dashed =
            cell(TimePart::Yyyymmdd).map(|date| match (date.get(..4), date.get(4..6), date.get(6..)) {
                (Some(year), Some(month), Some(day)) => format!("{year}-{month}-{day}"),
                _ => format!("{date}?"),
            });
        let day = match (
            cell(TimePart::Date).or(dashed.as_deref()),
            cell(TimePart::Year).zip(cell(TimePart::Month)),
            cell(TimePart::Day),
        ) {
            // A spreadsheet may show a bare date with a time of midnight.
            (Some(date), ..) => date.split_once("00:00").map_or(date, |(date, _)| date).into(),
            (_, Some((year, month)), day) if month.starts_with(char::is_alphabetic) => {
                format!("{} {month} {year}", day.unwrap_or("1"))
            }
            (_, Some((year, month)), day) => format!("{year}-{month:0>2}-{:0>2}", day.unwrap_or("1")),
            (_, None, day) => format!("{} days", day.unwrap_or("0")),
        };
        let with_colons = |digits: &str, fields: usize| match digits.parse::<u32>() {
            Ok(clock) if fields == 2 => format!("{:02}:{:02}", clock / 100, clock % 100),
            Ok(clock) => format!("{:02}:{:02}:{:02}", clock / 10_000, clock / 100 % 100, clock % 100),
            Err(_) => format!("{digits}?"),
        };
        let clock = if let Some(clock) = self.get(TimePart::Clock) {
            row.get(clock).trim_start_matches("0 days ").into()
        } else if let Some(hour) = cell(TimePart::Hour) {
            let [minute, second] = [TimePart::Minute, TimePart::Second].map(|part| match cell(part) {
                Some("") => "?",
                text => text.unwrap_or("0"),
            });
            format!("{hour}:{minute:0>2}:{second:0>2}")
        } else {
            let digits = cell(TimePart::Hhmm).zip(Some(2)).or(cell(TimePart::Hhmmss).zip(Some(3)));
            digits.map_or_else(String::new, |(digits, fields)| with_colons(digits, fields))
        };
        format!("{day} {clock}").trim_end().into()
    }
}

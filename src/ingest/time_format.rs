//! The conventions that change what the text of a time means.

use std::fmt;

/// A value of the option `time_format`.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum TimeFormat {
    DayFirst,
    MonthFirst,
    /// Matters only with a year of two digits.
    YearFirst,
    DecimalPoint,
    DecimalComma,
    Pattern(String),
}

impl TimeFormat {
    pub const ORDERS: [Self; 3] = [Self::DayFirst, Self::MonthFirst, Self::YearFirst];
    pub const MARKS: [Self; 2] = [Self::DecimalPoint, Self::DecimalComma];

    pub fn named(name: &str) -> Option<Self> {
        let known =
            Self::ORDERS.into_iter().chain(Self::MARKS).find(|time_format| time_format.to_string() == name);
        known.or_else(|| name.contains('%').then(|| Self::Pattern(name.to_owned())))
    }
}

impl fmt::Display for TimeFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::DayFirst => "day_first",
            Self::MonthFirst => "month_first",
            Self::YearFirst => "year_first",
            Self::DecimalPoint => "decimal_point",
            Self::DecimalComma => "decimal_comma",
            Self::Pattern(pattern) => pattern,
        })
    }
}

//! Exact times, and the clock that maps them to the whole ticks that edges carry.

use std::fmt;
use std::ops::{Add, Sub};

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use utoipa::ToSchema;

/// An instant or a length of time in a graph's unit, exact to 18 decimal places.
///
/// It lies within ±2·10^19 when parsed, so that a few can be added without overflow.
/// In JSON it is a number with all its digits, which `serde_json::Value` would round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, ToSchema)]
#[schema(value_type = f64, description = "A time or a length of time, in the graph's unit.")]
pub(crate) struct Time(pub i128);

impl Time {
    pub const PLACES: u32 = 18;
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(10i128.pow(Self::PLACES));
    pub const LIMIT: Self = Self(2 * 10i128.pow(19 + Self::PLACES));

    /// Reads a decimal number such as `-1.5e3`. `None` if it is none, too large or too fine.
    pub fn parse(text: &str) -> Option<Self> {
        Self::parse_unbounded(text).filter(|time| time.0.abs() <= Self::LIMIT.0)
    }

    /// A stored time may be a sum of several, and so lie beyond [`Time::LIMIT`].
    fn parse_unbounded(text: &str) -> Option<Self> {
        let (number, exponent) = match text.split_once(['e', 'E']) {
            Some((number, exponent)) => (number, exponent.parse::<i16>().ok()?),
            None => (text, 0),
        };
        let unsigned = number.strip_prefix(['-', '+']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Some(Self::ZERO);
        }
        let shift =
            i64::from(Self::PLACES) + i64::from(exponent) + whole.len() as i64 - significant.len() as i64;
        let scale = 10i128.checked_pow(shift.try_into().ok()?)?;
        let size = significant.parse::<i128>().ok()?.checked_mul(scale)?;
        Some(Self(if number.starts_with('-') { -size } else { size }))
    }

    pub fn to_f64(self) -> f64 {
        (self.0 / Self::ONE.0) as f64 + (self.0 % Self::ONE.0) as f64 / Self::ONE.0 as f64
    }
}

impl Add for Time {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let whole = (self.0 / Self::ONE.0).abs();
        let fraction = (self.0 % Self::ONE.0).abs();
        match fraction {
            0 => write!(f, "{sign}{whole}"),
            _ => write!(f, "{sign}{whole}.{}", format!("{fraction:018}").trim_end_matches('0')),
        }
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

/// A number if every client reads it exactly, and else text with all its digits. Parameters take both.
impl From<Time> for serde_json::Value {
    fn from(time: Time) -> Self {
        let whole = i32::try_from(time.0 / Time::ONE.0).ok().filter(|_| time.0 % Time::ONE.0 == 0);
        whole.map_or_else(|| time.to_string().into(), Self::from)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        Self::parse_unbounded(raw.get()).ok_or_else(|| serde::de::Error::custom("not a time"))
    }
}

/// What a time of 1 counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TimeUnit {
    Ns,
    Us,
    Ms,
    S,
    Min,
    H,
    D,
}

impl TimeUnit {
    pub fn nanoseconds(self) -> i128 {
        match self {
            Self::Ns => 1,
            Self::Us => 1_000,
            Self::Ms => 1_000_000,
            Self::S => 1_000_000_000,
            Self::Min => 60_000_000_000,
            Self::H => 3_600_000_000_000,
            Self::D => 86_400_000_000_000,
        }
    }
}

/// How a graph counts time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Clock {
    /// A tick is 10^-decimals: the fewest places, at most 9, that keep every time exact.
    pub decimals: u8,
    /// Where it is known. Time 0 is then the Unix epoch.
    pub unit: Option<TimeUnit>,
}

impl Clock {
    pub fn tick(self) -> Time {
        Time(10i128.pow(Time::PLACES - u32::from(self.decimals)))
    }

    pub fn ticks_per_unit(self) -> f64 {
        10f64.powi(self.decimals.into())
    }

    pub fn time(self, ticks: impl Into<i128>) -> Time {
        Time(ticks.into() * self.tick().0)
    }

    /// An instant for a message, in a form that parameters take: a date in UTC if it seems to be one.
    ///
    /// Times within a year of 0, or in a unit above seconds, are more likely to count from a start of their own.
    pub fn show(self, time: Time) -> String {
        const YEAR_IN_SECONDS: i64 = 365 * 86_400;
        let is_date =
            |date: &Timestamp| self.unit <= Some(TimeUnit::S) && date.as_second().abs() >= YEAR_IN_SECONDS;
        match self.date(time).filter(is_date) {
            Some(date) if date.as_nanosecond() % TimeUnit::D.nanoseconds() == 0 => {
                date.strftime("%F").to_string()
            }
            Some(date) => date.to_string(),
            None => time.to_string(),
        }
    }

    /// `None` if the unit is not known, or `time` lies outside the calendar.
    pub fn date(self, time: Time) -> Option<Timestamp> {
        let nanoseconds = self.nanoseconds(time)?;
        Timestamp::new((nanoseconds / 1_000_000_000).try_into().ok()?, (nanoseconds % 1_000_000_000) as i32)
            .ok()
    }

    /// A length of time for a message, in a form that parameters take, such as `1h 30m`.
    pub fn show_length(self, length: Time) -> String {
        let duration = self.nanoseconds(length).and_then(SignedDuration::try_from_nanos_i128);
        duration.map_or_else(|| length.to_string(), |duration| format!("{duration:#}").replace('µ', "u"))
    }

    /// `None` if the unit is not known, or `time` is no whole number of nanoseconds.
    pub fn nanoseconds(self, time: Time) -> Option<i128> {
        let unit = self.unit?.nanoseconds();
        let fraction = time.0 % Time::ONE.0 * unit;
        (fraction % Time::ONE.0 == 0).then(|| time.0 / Time::ONE.0 * unit + fraction / Time::ONE.0)
    }

    /// The last tick at or before `time`.
    pub fn floor(self, time: Time) -> i128 {
        time.0.div_euclid(self.tick().0)
    }

    /// The first tick at or after `time`.
    pub fn ceil(self, time: Time) -> i128 {
        -self.floor(Time(-time.0))
    }
}

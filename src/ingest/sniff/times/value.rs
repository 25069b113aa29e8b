//! A time as it was parsed: an exact number, and the kind of text that it came from.

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use crate::graph::TimeUnit;

pub(super) const BILLION: u32 = 1_000_000_000;
pub(super) const MAX_DECIMALS: u8 = 9;

/// A time or a length of time, exact to nine places: `whole + billionths / 10^9`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::ingest) struct FixedPoint {
    pub whole: i64,
    pub billionths: u32,
}

impl FixedPoint {
    pub fn from_billionths(billionths: i128) -> Option<Self> {
        let whole = billionths.div_euclid(BILLION.into()).try_into().ok()?;
        Some(Self { whole, billionths: billionths.rem_euclid(BILLION.into()) as u32 })
    }

    pub(super) fn in_billionths(self) -> i128 {
        i128::from(self.whole) * i128::from(BILLION) + i128::from(self.billionths)
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        Self::from_billionths(self.in_billionths() - other.in_billionths())
    }

    /// The fewest decimal places that keep it exact.
    #[inline]
    pub fn decimals(self) -> u8 {
        let mut rest = self.billionths;
        let mut decimals = if self.billionths == 0 { 0 } else { MAX_DECIMALS };
        while decimals > 0 && rest.is_multiple_of(10) {
            rest /= 10;
            decimals -= 1;
        }
        decimals
    }

    /// Its count of 10^-`decimals`, if that fits.
    #[inline]
    pub fn ticks(self, decimals: u8) -> Option<i64> {
        if decimals == 0 {
            return Some(self.whole);
        }
        let fraction = self.billionths / 10u32.pow((MAX_DECIMALS - decimals).into());
        (i128::from(self.whole) * i128::from(10i64.pow(decimals.into())) + i128::from(fraction))
            .try_into()
            .ok()
    }
}

/// What kind of thing a time is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::ingest) enum TimeKind {
    Number,
    /// In Unix seconds.
    Date,
    /// A time of day or a length such as `25:10:00`, in seconds.
    Clock,
}

/// A time as it was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::ingest) struct ParsedTime {
    pub value: FixedPoint,
    pub kind: TimeKind,
    /// Whether it had more than nine places.
    pub rounded: bool,
    /// Whether it is a date that names no zone. Its value is then as in UTC.
    pub is_local: bool,
    /// Whether it is a date whose century was a guess.
    pub has_short_year: bool,
}

impl ParsedTime {
    #[inline]
    pub fn new(value: FixedPoint, kind: TimeKind) -> Self {
        Self { value, kind, rounded: false, is_local: false, has_short_year: false }
    }

    /// Reads a date that names no zone in `zone`. An hour that the clocks repeat is its first, and one that
    /// they skip is the hour after.
    pub fn in_zone(self, zone: &TimeZone) -> Option<Self> {
        if !self.is_local {
            return Some(self);
        }
        let civil = Offset::UTC.to_datetime(Timestamp::from_second(self.value.whole).ok()?);
        let whole = zone.to_timestamp(civil).ok()?.as_second();
        Some(Self { value: FixedPoint { whole, ..self.value }, is_local: false, ..self })
    }

    #[inline]
    pub fn convert(self, from: TimeUnit, to: TimeUnit) -> Option<Self> {
        if from == to {
            return Some(self);
        }
        let scaled = self.value.in_billionths().checked_mul(from.nanoseconds())?;
        let divisor = to.nanoseconds();
        let value = FixedPoint::from_billionths(scaled.checked_add(divisor / 2)?.div_euclid(divisor))?;
        Some(Self { value, rounded: self.rounded || scaled % divisor != 0, ..self })
    }
}

/// The unit in which `time` is a Unix time between 1979 and 2103, if there is one.
pub(in crate::ingest) fn unix_unit(time: i64) -> Option<TimeUnit> {
    [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns].into_iter().find(|unit| {
        let per_second = i64::from(BILLION) / unit.nanoseconds() as i64;
        (300_000_000 * per_second..4_200_000_000 * per_second).contains(&time)
    })
}

//! A time as it was parsed: an exact number, and the kind of text that it came from.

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
    pub(super) fn from_billionths(billionths: i128) -> Option<Self> {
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
    pub fn decimals(self) -> u8 {
        let (mut rest, mut decimals) = (self.billionths, if self.billionths == 0 { 0 } else { MAX_DECIMALS });
        while decimals > 0 && rest % 10 == 0 {
            (rest, decimals) = (rest / 10, decimals - 1);
        }
        decimals
    }

    /// Its count of 10^-`decimals`, if that fits.
    pub fn ticks(self, decimals: u8) -> Option<i64> {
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
}

impl ParsedTime {
    pub fn convert(self, from: TimeUnit, to: TimeUnit) -> Option<Self> {
        if from == to {
            return Some(self);
        }
        let (scaled, divisor) =
            (self.value.in_billionths().checked_mul(from.nanoseconds())?, to.nanoseconds());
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

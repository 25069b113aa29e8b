//! Times as people write them: numbers, dates and times of day.

mod date;
mod number;
mod style;
mod votes;

pub(super) use style::Style;
pub(super) use votes::Votes;

use crate::graph::TimeUnit;

const BILLION: u32 = 1_000_000_000;
pub(super) const MAX_DECIMALS: u8 = 9;

/// A time or a length of time, exact to nine places: `whole + billionths / 10^9`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Stamp {
    pub whole: i64,
    pub billionths: u32,
}

impl Stamp {
    fn from_billionths(billionths: i128) -> Option<Self> {
        let whole = billionths.div_euclid(BILLION.into()).try_into().ok()?;
        Some(Self { whole, billionths: billionths.rem_euclid(BILLION.into()) as u32 })
    }

    fn in_billionths(self) -> i128 {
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
pub(super) enum Kind {
    Number,
    /// In Unix seconds.
    Date,
    /// A time of day or a length such as `25:10:00`, in seconds.
    Clock,
}

/// A time as it was read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Written {
    pub stamp: Stamp,
    pub kind: Kind,
    /// Whether it had more than nine places.
    pub rounded: bool,
}

impl Written {
    /// Reads a time. Without a style, text that has two readings has none.
    pub fn parse(text: &str, style: Option<&Style>) -> Option<Self> {
        match style {
            Some(Style::Pattern(pattern)) => date::parse_pattern(text, pattern),
            _ => number::parse(text, style).or_else(|| date::parse(text, style)),
        }
    }

    /// Reads a time in any style that fits it.
    pub fn guess(text: &str) -> Option<Self> {
        if !text.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let as_number = Style::MARKS.iter().find_map(|mark| number::parse(text, Some(mark)));
        let as_date = || Style::ORDERS.iter().find_map(|order| date::parse(text, Some(order)));
        as_number.map(|marked| number::parse(text, None).unwrap_or(marked)).or_else(as_date)
    }

    pub fn convert(self, from: TimeUnit, to: TimeUnit) -> Option<Self> {
        if from == to {
            return Some(self);
        }
        let (scaled, divisor) =
            (self.stamp.in_billionths().checked_mul(from.nanoseconds())?, to.nanoseconds());
        let stamp = Stamp::from_billionths(scaled.checked_add(divisor / 2)?.div_euclid(divisor))?;
        Some(Self { stamp, rounded: self.rounded || scaled % divisor != 0, ..self })
    }
}

/// What a date may mean, in nanoseconds since 1970: nothing if it is none, several things for `01/02/2024`.
pub(crate) fn date_readings(text: &str) -> Vec<i128> {
    let dates = Style::ORDERS.iter().filter_map(|order| date::parse(text, Some(order)));
    let mut readings: Vec<i128> =
        dates.filter(|date| date.kind == Kind::Date).map(|date| date.stamp.in_billionths()).collect();
    readings.dedup();
    readings
}

/// The unit in which `time` is a Unix time between 1979 and 2103, if there is one.
pub(super) fn unix_unit(time: i64) -> Option<TimeUnit> {
    [TimeUnit::S, TimeUnit::Ms, TimeUnit::Us, TimeUnit::Ns].into_iter().find(|unit| {
        let per_second = i64::from(BILLION) / unit.nanoseconds() as i64;
        (300_000_000 * per_second..4_200_000_000 * per_second).contains(&time)
    })
}

/// The groups of times in one of Gephi's sets: `<[1, 4]; [7, 9]>` has two groups of two.
pub(super) fn set_members(set: &str) -> impl Iterator<Item = impl Iterator<Item = &str>> {
    set.split(';').map(|group| group.split(',').map(|time| time.trim_matches(|c| "<>[]() \"".contains(c))))
}

/// The first time of a cell that is such a set.
pub(super) fn first_of_set(cell: &str) -> Option<&str> {
    let is_set = cell.starts_with("<[") || cell.starts_with("<(");
    is_set.then(|| set_members(cell).flatten().next())?
}

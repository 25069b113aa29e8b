//! Dates and times of day. The text is taken apart into numbers, a month's name, a clock and a
//! zone, in whatever order they come; the calendar is jiff's.

use jiff::civil::Date;
use jiff::tz::TimeZone;

use super::number::leading_digits;
use super::value::{BILLION, FixedPoint, MAX_DECIMALS, ParsedTime, TimeKind};
use crate::ingest::time_format::TimeFormat;
use crate::ingest::time_zone;

/// In English, German, French, Spanish, Italian and Dutch. Any unmistakable start of three letters will do.
const MONTHS: [&str; 12] = [
    "january januar janvier enero gennaio januari",
    "february februar février febrero febbraio februari",
    "march märz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august août agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 13] = ["t", "at", "of", "de", "st", "nd", "rd", "th", "uhr", "年", "月", "日", "h"];

pub(super) fn parse(text: &str, format: Option<&TimeFormat>) -> Option<ParsedTime> {
    let mut parts = Parts { rest: text, ..Parts::default() };
    if text.len() > 80 {
        return None;
    }
    while let Some(next) = parts.rest.chars().next() {
        parts.take(next)?;
    }
    let (seconds, kind) = match (parts.count, parts.month) {
        (0, None) if text.starts_with(|c: char| c.is_ascii_digit()) => (parts.clock?, TimeKind::Clock),
        _ if parts.clock > Some(86_400) => return None,
        _ => (midnight(parts.date(format)?) + parts.clock.unwrap_or(0), TimeKind::Date),
    };
    let billionths = i128::from(seconds - parts.offset.unwrap_or(0)) * i128::from(BILLION) + parts.billionths;
    let time = ParsedTime {
        rounded: parts.rounded,
        is_local: kind == TimeKind::Date && parts.offset.is_none(),
        has_short_year: kind == TimeKind::Date && parts.numbers.iter().all(|number| number.len() < 4),
        ..ParsedTime::new(FixedPoint::from_billionths(billionths)?, kind)
    };
    match parts.zone.filter(|_| !parts.has_offset) {
        // Without a date, a zone has no one offset. That of 1970 keeps zones apart to about an hour.
        Some(zone) => ParsedTime { is_local: true, ..time }.in_zone(&zone),
        None => Some(time),
    }
}

/// The Unix time at which a day starts in UTC. jiff's subtraction of dates takes as long as parsing one.
#[inline(always)]
pub(super) fn midnight(day: Date) -> i64 {
    /// Makes every year positive, and is a whole number of the calendar's cycles of 400 years.
    const YEARS_ADDED: u32 = 10_000;
    /// The count of days below for 1970-01-01.
    const EPOCH: i64 = 4_371_894;
    // Years that start in March have their leap day last, and months of 153 days in every five.
    let is_early = day.month() <= 2;
    let month = day.month() as u32;
    let year = YEARS_ADDED.wrapping_add_signed(day.year().into()) - u32::from(is_early);
    let month = if is_early { month + 9 } else { month - 3 };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day.day() as u32;
    86_400 * (i64::from(days) - EPOCH)
}

/// The parts of a date that have been read, and the text that has not.
#[derive(Default)]
struct Parts<'a> {
    rest: &'a str,
    numbers: [&'a str; 3],
    count: usize,
    /// Whether the numbers stand as in a list or a decimal, and so are a date only with a month's name.
    loose: bool,
    month: Option<i8>,
    /// Seconds since midnight.
    clock: Option<i64>,
    billionths: i128,
    rounded: bool,
    /// Seconds east of UTC.
    offset: Option<i64>,
    /// Whether the offset was written in digits.
    has_offset: bool,
    zone: Option<TimeZone>,
}

impl<'a> Parts<'a> {
    fn take(&mut self, next: char) -> Option<()> {
        match next {
            '0'..='9' => return self.take_number(),
            '+' | '-' if self.clock.is_some() => return self.take_offset(),
            // A zone's name after its offset, as in `+01:00[Europe/Paris]` or `+0100 (CET)`.
            '[' | '(' if self.has_offset => self.rest = "",
            '-' | '/' | '.' | ',' | '_' | '[' | ']' | '(' | ')' => self.rest = &self.rest[1..],
            _ if next.is_whitespace() => self.rest = self.rest.trim_start(),
            _ if next.is_alphabetic() => return self.take_word(),
            _ => return None,
        }
        Some(())
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// The digits after one of `marks`, if those come next.
    fn digits_after(&mut self, marks: &[char]) -> Option<&'a str> {
        self.rest =
            self.rest.strip_prefix(marks).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(self.take_while(|c| c.is_ascii_digit()))
    }

    fn take_number(&mut self) -> Option<()> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        let has_date = self.count + usize::from(self.month.is_some()) == 3;
        if self.count == 0 && digits.len() == 8 && self.rest.starts_with('T') {
            self.numbers = [&digits[..4], &digits[4..6], &digits[6..]];
            self.count = 3;
            let clock = self.digits_after(&['T']).filter(|clock| matches!(clock.len(), 4 | 6))?;
            return self.set_clock(&clock[..2], Some(&clock[2..4]), clock.get(4..6));
        }
        let has_meridiem = || {
            self.rest
                .trim_start()
                .get(..2)
                .is_some_and(|word| word.eq_ignore_ascii_case("am") || word.eq_ignore_ascii_case("pm"))
        };
        if (self.rest.starts_with(':') && digits.len() < 4) || (has_date && has_meridiem()) {
            let minutes = self.digits_after(&[':']);
            let seconds = self.digits_after(&[':']);
            return self.set_clock(digits, minutes, seconds);
        }
        // Finland and Denmark write 09.05.07.
        if has_date && digits.len() <= 2 {
            let minutes = self.digits_after(&['.'])?;
            let seconds = self.digits_after(&['.'])?;
            return (minutes.len() == 2 && seconds.len() == 2)
                .then(|| self.set_clock(digits, Some(minutes), Some(seconds)))?;
        }
        *self.numbers.get_mut(self.count).filter(|_| !has_date)? = digits;
        self.count += 1;
        let is_decimal =
            self.count == 1 && self.rest.strip_prefix('.').is_some_and(|rest| !rest.contains('.'));
        self.loose |= is_decimal || (self.count < 3 && self.rest.starts_with([' ', ',', '_']));
        // Web servers write 10/Oct/2000:13:55:36.
        self.rest = self.rest.strip_prefix(':').unwrap_or(self.rest);
        Some(())
    }

    fn set_clock(&mut self, hours: &str, minutes: Option<&str>, seconds: Option<&str>) -> Option<()> {
        let part = |digits: Option<&str>, most| {
            digits.unwrap_or("0").parse().ok().filter(|&part: &i64| part <= most)
        };
        let clock = 3600 * part(Some(hours), 999)? + 60 * part(minutes, 59)? + part(seconds, 60)?;
        if let Some(fraction) = seconds.and_then(|_| self.digits_after(&['.', ','])) {
            (self.billionths, self.rounded) = leading_digits(fraction.bytes(), MAX_DECIMALS.into())?;
        }
        self.clock.replace(clock).is_none().then_some(())
    }

    fn take_offset(&mut self) -> Option<()> {
        let sign = if self.rest.starts_with('-') { -1 } else { 1 };
        let digits = self.digits_after(&['+', '-'])?;
        let (hours, minutes) = match digits.len() {
            4 => digits.split_at(2),
            1 | 2 => (digits, self.digits_after(&[':']).unwrap_or("0")),
            _ => return None,
        };
        let hours = hours.parse::<i64>().ok()?;
        let minutes = minutes.parse::<i64>().ok()?;
        self.has_offset = true;
        (hours < 24 && minutes < 60).then(|| self.offset = Some(sign * (3600 * hours + 60 * minutes)))
    }

    /// Takes a name such as `Europe/Paris` or `Singapore`, if one comes next. Short names such as `GB` are too
    /// often nodes.
    fn take_zone(&mut self) -> Option<()> {
        let is_of_name = |c: char| c.is_ascii_alphanumeric() || "/_-+".contains(c);
        let (name, rest) = self.rest.split_at(self.rest.find(|c| !is_of_name(c)).unwrap_or(self.rest.len()));
        let follows_time = self.clock.is_some() || self.count == 3;
        let is_named = follows_time && name.len() > 3 && name.contains(|c: char| c.is_ascii_lowercase());
        self.zone = Some(is_named.then(|| time_zone::iana(name))??);
        self.rest = rest;
        Some(())
    }

    fn take_word(&mut self) -> Option<()> {
        if self.take_zone().is_some() {
            return Some(());
        }
        let word = self.take_while(char::is_alphabetic);
        if word == "T" {
            return Some(());
        }
        let word = word.to_lowercase();
        let abbreviates = |name: &str| word.len() >= 3 && name.starts_with(&word);
        if let "am" | "pm" | "a" | "p" = word.as_str() {
            if word.len() == 1 {
                self.rest = self.rest.strip_prefix(".m").or(self.rest.strip_prefix(".M"))?;
            }
            let clock = self.clock.filter(|&clock| clock < 13 * 3600)?;
            self.clock = Some(clock % 43_200 + if word.starts_with('p') { 43_200 } else { 0 });
        } else if let Some(offset) = time_zone::abbreviated(&word) {
            if !self.has_offset {
                self.offset = Some(offset.seconds().into());
            }
        } else if !FILLERS.contains(&word.as_str()) && !WEEKDAYS.into_iter().any(abbreviates) {
            let mut months = (1..).zip(MONTHS).filter(|(_, names)| names.split(' ').any(abbreviates));
            let (month, _) = months.next().filter(|_| self.month.is_none() && months.next().is_none())?;
            self.month = Some(month);
        }
        Some(())
    }

    fn date(&self, format: Option<&TimeFormat>) -> Option<Date> {
        let day_of = |year: &str, month: i8, day: &str| {
            let year = match (year.len(), year.parse::<i16>().ok()?) {
                (4, year) => year,
                (2, year @ 69..) => 1900 + year,
                (2, year) => 2000 + year,
                _ => return None,
            };
            Date::new(year, month, day.parse().ok().filter(|_| day.len() <= 2)?).ok()
        };
        let numeric = |year, month: &str, day| day_of(year, month.parse().ok()?, day);
        match (self.month, &self.numbers[..self.count]) {
            (Some(month), &[year]) if year.len() == 4 => day_of(year, month, "1"),
            (Some(month), &[year, day]) if year.len() == 4 => day_of(year, month, day),
            (Some(month), &[day, year]) => day_of(year, month, day),
            _ if self.loose || self.month.is_some() => None,
            (_, &[year, month]) if year.len() == 4 && month.len() == 2 => numeric(year, month, "1"),
            (_, &[year, month, day]) if year.len() == 4 => numeric(year, month, day),
            (_, &[first, second, third]) => match format {
                Some(TimeFormat::DayFirst) => numeric(third, second, first),
                Some(TimeFormat::MonthFirst) => numeric(third, first, second),
                Some(TimeFormat::YearFirst) => numeric(first, second, third),
                _ => None,
            },
            _ => None,
        }
    }
}

#[test]
fn days_are_counted_as_jiff_counts_them() {
    let epoch = jiff::civil::date(1970, 1, 1);
    for day in Date::MIN.series(jiff::Span::new().days(97)).chain([epoch, Date::MAX]) {
        assert_eq!(midnight(day), day.duration_since(epoch).as_secs(), "{day}");
    }
}

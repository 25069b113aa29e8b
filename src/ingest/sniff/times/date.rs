//! Dates and times of day. The text is taken apart into numbers, a month's name, a clock and a
//! zone, in whatever order they come; the calendar is jiff's.

use jiff::civil::{Date, date};
use jiff::fmt::strtime;

use super::number::leading_digits;
use super::value::{BILLION, FixedPoint, MAX_DECIMALS, ParsedTime, TimeKind};
use crate::ingest::time_format::TimeFormat;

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
/// The zones of RFC 5322 and a few more whose names mean one thing, in hours east of UTC.
#[rustfmt::skip]
const ZONES: [(&str, i64); 19] = [
    ("z", 0), ("ut", 0), ("utc", 0), ("gmt", 0), ("est", -5), ("edt", -4), ("cst", -6), ("cdt", -5),
    ("mst", -7), ("mdt", -6), ("pst", -8), ("pdt", -7), ("cet", 1), ("cest", 2), ("eet", 2), ("eest", 3),
    ("jst", 9), ("aest", 10), ("aedt", 11),
];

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
    let billionths = i128::from(seconds - parts.offset) * i128::from(BILLION) + parts.billionths;
    Some(ParsedTime { value: FixedPoint::from_billionths(billionths)?, kind, rounded: parts.rounded })
}

pub(super) fn parse_pattern(text: &str, pattern: &str) -> Option<ParsedTime> {
    let mut fields =
        strtime::parse(pattern, text).or_else(|_| strtime::parse(pattern.replace("%Z", "UTC"), text)).ok()?;
    let (whole, billionths, kind) = if let Ok(instant) = fields.to_timestamp() {
        (instant.as_second(), instant.subsec_nanosecond(), TimeKind::Date)
    } else {
        let time =
            if fields.hour().is_some() { fields.to_time().ok()? } else { jiff::civil::Time::midnight() };
        let clock = time.duration_since(jiff::civil::Time::midnight()).as_secs();
        if fields.year().is_some() && fields.day().is_none() && fields.day_of_year().is_none() {
            fields.set_day(Some(1)).ok()?;
            fields.set_month(fields.month().or(Some(1))).ok()?;
        }
        match fields.to_date() {
            Ok(day) => (midnight(day) + clock, time.subsec_nanosecond(), TimeKind::Date),
            Err(_) if fields.day().is_none() && fields.hour().is_some() => {
                (clock, time.subsec_nanosecond(), TimeKind::Clock)
            }
            Err(_) => return None,
        }
    };
    let value =
        FixedPoint::from_billionths(i128::from(whole) * i128::from(BILLION) + i128::from(billionths))?;
    Some(ParsedTime { value, kind, rounded: false })
}

fn midnight(day: Date) -> i64 {
    day.duration_since(date(1970, 1, 1)).as_secs()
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
    offset: i64,
    /// Whether the offset was written in digits.
    has_offset: bool,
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

    fn run(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (run, rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        run
    }

    /// The digits after one of `marks`, if those come next.
    fn digits_after(&mut self, marks: &[char]) -> Option<&'a str> {
        self.rest =
            self.rest.strip_prefix(marks).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(self.run(|c| c.is_ascii_digit()))
    }

    fn take_number(&mut self) -> Option<()> {
        let digits = self.run(|c| c.is_ascii_digit());
        let has_date = self.count + usize::from(self.month.is_some()) == 3;
        if self.count == 0 && digits.len() == 8 && self.rest.starts_with('T') {
            (self.numbers, self.count) = ([&digits[..4], &digits[4..6], &digits[6..]], 3);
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
            let (minutes, seconds) = (self.digits_after(&[':']), self.digits_after(&[':']));
            return self.set_clock(digits, minutes, seconds);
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
        let (hours, minutes) = (hours.parse::<i64>().ok()?, minutes.parse::<i64>().ok()?);
        self.has_offset = true;
        (hours < 24 && minutes < 60).then(|| self.offset = sign * (3600 * hours + 60 * minutes))
    }

    fn take_word(&mut self) -> Option<()> {
        let word = self.run(char::is_alphabetic);
        if matches!(word, "T" | "Z") {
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
        } else if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == word) {
            if !self.has_offset {
                self.offset = 3600 * hours;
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

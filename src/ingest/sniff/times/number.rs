//! Decimal numbers, parsed exactly, without going through a float.

use super::value::{FixedPoint, MAX_DECIMALS, ParsedTime, TimeKind};
use crate::ingest::time_format::TimeFormat;

/// Marks that only ever group thousands.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

pub(super) fn parse(text: &str, format: Option<&TimeFormat>) -> Option<ParsedTime> {
    if let Ok(whole) = text.parse() {
        return Some(ParsedTime::new(FixedPoint { whole, billionths: 0 }, TimeKind::Number));
    }
    match format {
        Some(TimeFormat::DecimalComma) => grouped(text, ',', '.'),
        Some(TimeFormat::DecimalPoint) => grouped(text, '.', ','),
        _ if !text.contains(',') => grouped(text, '.', ','),
        _ if grouped(text, '.', ',').is_none() => grouped(text, ',', '.'),
        _ => None,
    }
}

/// Reads a number whose whole part may be in groups of three.
fn grouped(text: &str, point: char, group: char) -> Option<ParsedTime> {
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    let (digits, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((digits, exponent)) => (digits, exponent.parse::<i16>().ok()?),
        None => (unsigned, 0),
    };
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_grouped = || {
        let mut groups = whole.split(|c| c == group || GROUP_MARKS.contains(&c));
        let leads =
            |first: &str| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0');
        groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3 && is_digits(group))
    };
    if whole.len() + fraction.len() == 0 || !is_digits(fraction) || !(is_digits(whole) || is_grouped()) {
        return None;
    }
    let whole = whole.bytes().filter(u8::is_ascii_digit);
    let kept = whole.clone().count() as i64 + i64::from(exponent) + i64::from(MAX_DECIMALS);
    let (billionths, rounded) = leading_digits(whole.chain(fraction.bytes()), kept)?;
    let value =
        FixedPoint::from_billionths(if text.starts_with(['-', '−']) { -billionths } else { billionths })?;
    Some(ParsedTime { rounded, ..ParsedTime::new(value, TimeKind::Number) })
}

/// The number that the first `count` digits make, padded with zeros or rounded, and whether it was rounded.
pub(super) fn leading_digits(digits: impl Iterator<Item = u8>, count: i64) -> Option<(i128, bool)> {
    let mut value = 0i128;
    let mut rounded = false;
    let mut left = count;
    for digit in digits.map(|digit| digit - b'0') {
        match left {
            1.. if value >= 10i128.pow(30) => return None,
            1.. => value = value * 10 + i128::from(digit),
            0 => value += i128::from(digit >= 5),
            _ => {}
        }
        rounded |= left <= 0 && digit != 0;
        left -= 1;
    }
    if value != 0 && left > 0 {
        value = value.checked_mul(10i128.checked_pow(left.try_into().ok()?)?)?;
    }
    Some((value, rounded))
}

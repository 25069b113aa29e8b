//! The fast path for dates: `2024-03-12T09:05:07Z` and its like, in which every digit has a fixed place.

use jiff::civil::Date;

use super::date::midnight;
use super::value::{FixedPoint, MAX_DECIMALS, ParsedTime, TimeKind};

/// `None` for any other form, which [`super::date`] may yet read.
#[inline(always)]
pub(super) fn parse(text: &str) -> Option<ParsedTime> {
    let (&[y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2], rest) = text.as_bytes().split_first_chunk()? else {
        return None;
    };
    let year = 100 * i16::from(two_digits(y1, y2, 99)?) + i16::from(two_digits(y3, y4, 99)?);
    let day = Date::new(year, two_digits(m1, m2, 12)?, two_digits(d1, d2, 31)?).ok()?;
    let (clock, billionths, zone) = match *rest {
        [] => (0, 0, rest),
        [b'T' | b' ', h1, h2, b':', m1, m2, b':', s1, s2, ref rest @ ..] => {
            let (billionths, zone) = fraction(rest)?;
            (hours_and_minutes([h1, h2, m1, m2])? + i64::from(two_digits(s1, s2, 59)?), billionths, zone)
        }
        [b'T' | b' ', h1, h2, b':', m1, m2, ref zone @ ..] => (hours_and_minutes([h1, h2, m1, m2])?, 0, zone),
        _ => return None,
    };
    let offset = match *zone {
        [] | [b'Z'] | [b' ', b'U', b'T', b'C'] => 0,
        [sign @ (b'+' | b'-'), h1, h2, b':', m1, m2] | [sign @ (b'+' | b'-'), h1, h2, m1, m2] => {
            hours_and_minutes([h1, h2, m1, m2])? * if sign == b'-' { -1 } else { 1 }
        }
        _ => return None,
    };
    let value = FixedPoint { whole: midnight(day) + clock - offset, billionths };
    Some(ParsedTime { is_local: zone.is_empty(), ..ParsedTime::new(value, TimeKind::Date) })
}

#[inline(always)]
fn two_digits(tens: u8, ones: u8, most: i8) -> Option<i8> {
    let tens = tens.wrapping_sub(b'0');
    let ones = ones.wrapping_sub(b'0');
    (tens < 10 && ones < 10).then(|| (10 * tens + ones) as i8).filter(|&number| number <= most)
}

/// In seconds.
#[inline(always)]
fn hours_and_minutes([h1, h2, m1, m2]: [u8; 4]) -> Option<i64> {
    Some(3600 * i64::from(two_digits(h1, h2, 23)?) + 60 * i64::from(two_digits(m1, m2, 59)?))
}

/// The fraction of a second that `text` starts with, if any, and what follows it.
#[inline(always)]
fn fraction(text: &[u8]) -> Option<(u32, &[u8])> {
    let Some(text) = text.strip_prefix(b".") else { return Some((0, text)) };
    let (digits, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let missing = usize::from(MAX_DECIMALS).checked_sub(digits.len()).filter(|_| !digits.is_empty())?;
    let value = digits.iter().fold(0, |value, digit| 10 * value + u32::from(digit - b'0'));
    Some((value * 10u32.pow(missing as u32), rest))
}

#[test]
fn it_reads_what_the_general_parser_reads() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut read = 0;
    let forms = ["2024-02-29", "1969-12-31 23:59", "2024-03-12T09:05:07Z", "0001-01-01T10:20:30.125-01:30"];
    for form in forms.into_iter().chain(["2024-03-12 09:05:07.123456789 UTC", "2024-03-12T09:05+0200"]) {
        for _ in 0..5000 {
            let mut text = form.as_bytes().to_vec();
            text[rng.usize(..form.len())] = rng.choice(*b"0123456789012-+:. TZ").unwrap();
            let text = String::from_utf8(text).unwrap();
            if let Some(time) = parse(&text) {
                assert_eq!(Some(time), super::date::parse(&text, None), "{text}");
                read += 1;
            }
        }
    }
    assert!(read > 5000);
}

//! Parsers for the text of an option, a parameter or a setting. Their errors say what is accepted.

use std::ops::RangeInclusive;

use jiff::{SignedDuration, Span, SpanRelativeTo};

use crate::error::{Error, Result, excerpt};
use crate::graph::Time;

pub(crate) fn invalid(name: &str, text: &str, wanted: &str) -> Error {
    Error::invalid_parameter(name, format!("{name} must be {wanted}, not {:?}.", excerpt(text)))
}

/// Every boolean that walkrank takes as text goes through here, so that all accept the same words.
pub(crate) fn boolean(name: &str, text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "1" => Ok(true),
        "false" | "no" | "0" => Ok(false),
        _ => Err(invalid(name, text, "true or false")),
    }
}

pub(crate) fn one_of(name: &str, text: &str, choices: &[&'static str]) -> Result<&'static str> {
    let found = choices.iter().find(|&&choice| choice == text);
    found.copied().ok_or_else(|| not_one_of(name, text, choices))
}

pub(crate) fn not_one_of(name: &str, text: &str, choices: &[&str]) -> Error {
    invalid(name, text, &format!("one of {}", choices.join(", ")))
}

pub(crate) fn number(name: &str, text: &str, range: RangeInclusive<f64>, wanted: &str) -> Result<f64> {
    // Adding 0 turns -0 into 0.
    let number = text.parse::<f64>().ok().map(|number| number + 0.0);
    number.filter(|number| range.contains(number)).ok_or_else(|| invalid(name, text, wanted))
}

pub(crate) fn count(name: &str, text: &str, range: RangeInclusive<u64>) -> Result<u64> {
    let whole = Time::parse(text).filter(|time| time.0 % Time::ONE.0 == 0);
    whole
        .and_then(|time| u64::try_from(time.0 / Time::ONE.0).ok())
        .filter(|count| range.contains(count))
        .ok_or_else(|| match *range.end() {
            u64::MAX => invalid(name, text, &format!("a whole number, {} or more", range.start())),
            most => invalid(name, text, &format!("a whole number from {} to {most}", range.start())),
        })
}

/// A name or a tag: short, and safe to store and to log.
pub(crate) fn label(name: &str, text: &str) -> Result<String> {
    if text.is_empty() || text.chars().count() > 255 || text.contains('\0') {
        return Err(invalid(name, text, "1 to 255 characters, none of them NUL"));
    }
    Ok(text.into())
}

/// A length of time such as `15m`, `1h30m` or `0.5d`. A day has 24 hours.
pub(crate) fn duration(text: &str) -> Option<SignedDuration> {
    if let Some(days) = text.strip_suffix('d').and_then(|days| Time::parse(days.trim_end())) {
        return SignedDuration::try_from_nanos_i128(days.0.checked_mul(86_400)? / 1_000_000_000);
    }
    text.parse::<Span>().ok()?.to_duration(SpanRelativeTo::days_are_24_hours()).ok()
}

/// Finds `name` among `names`, or refuses it and names the nearest.
pub(crate) fn known_name<'a>(name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<&'a str> {
    names.clone().find(|&valid| valid == name).ok_or_else(|| {
        let name = excerpt(name);
        let advice = match names.min_by_key(|valid| strsim::damerau_levenshtein(&name.to_lowercase(), valid))
        {
            Some(nearest) => format!("The nearest is {nearest}."),
            None => "This route takes none.".into(),
        };
        Error::invalid_parameter(&name, format!("{name:?} is not a parameter here. {advice}"))
    })
}

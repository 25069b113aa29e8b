//! Parsers for the text of an option, a parameter or a setting. Their errors say what is accepted.

use std::ops::RangeInclusive;

use jiff::{SignedDuration, Span, SpanRelativeTo};
use serde_json::Value;

use crate::error::{Error, Fix, Result, excerpt};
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
    invalid(name, text, &format!("one of {}", choices.join(", "))).with_fixes(respell(name, text, choices))
}

/// The fix that gives the option `name` the one of its `choices` that `text` probably means.
/// That is the only one that ends in it, as `temporal_katz` does in `katz`, or else one that is spelled much like it.
pub(crate) fn respell(name: &str, text: &str, choices: &[&str]) -> Option<Fix> {
    let ending = text.to_lowercase().replace(' ', "_");
    let ends_in_it = |choice: &&str| {
        choice.to_lowercase().strip_suffix(&ending).is_some_and(|start| start.ends_with(['_', '/']))
    };
    let meant = match Vec::from_iter(choices.iter().copied().filter(ends_in_it))[..] {
        [only] => only,
        _ => misspelled(text, choices.iter().copied())?,
    };
    Some(Fix::new(format!("Use {meant}"), [(name, meant)]))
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
    known_option(name, Value::Null, names)
}

/// The same for an option that has a `value`, which a fix can give to the name that was probably meant.
pub(crate) fn known_option<'a>(
    name: &str,
    value: impl Into<Value>,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<&'a str> {
    names.clone().find(|&valid| valid == name).ok_or_else(|| {
        let shown = excerpt(name);
        let advice = match nearest(name, names.clone()) {
            Some(nearest) => format!("The nearest is {nearest}."),
            None => "This route takes none.".into(),
        };
        let value: Value = value.into();
        let respell = misspelled(name, names)
            .filter(|_| !value.is_null())
            .map(|meant| Fix::new(format!("Use {meant}"), [(name, Value::Null), (meant, value)]));
        // A fix has to repeat the name in full.
        let leave_out = (shown == name).then(|| Fix::leave_out(name));
        Error::invalid_parameter(&shown, format!("{shown:?} is not a parameter here. {advice}"))
            .with_fixes(respell.into_iter().chain(leave_out))
    })
}

/// The one of `words` that `text` is a slip of the keyboard away from.
pub(crate) fn misspelled<'a>(text: &str, words: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    nearest(text, words).filter(|word| distance(text, word) <= (word.chars().count() / 3).min(3))
}

fn nearest<'a>(text: &str, words: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    words.min_by_key(|word| distance(text, word))
}

fn distance(one: &str, other: &str) -> usize {
    strsim::damerau_levenshtein(&excerpt(one).to_lowercase(), &excerpt(other).to_lowercase())
}

//! The types that parameters are declared with: how each is parsed, and what clients are told of it.

use std::fmt::Display;

use serde::Serialize;
use strum::{VariantArray, VariantNames};

use super::{node_sets, times};
use crate::error::Result;
use crate::graph::{Clock, NodeQuery, Time};
use crate::parse;
use crate::spread::Transmission;

pub(in crate::params) trait ValueType {
    /// It displays as text that parses to the same value.
    type Value: Display;

    fn kind() -> ValueKind;

    fn parse(name: &str, text: &str, clock: Clock) -> Result<Self::Value>;
}

/// A type as the specification and the dashboard see it.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(in crate::params) enum ValueKind {
    Text,
    Keyword {
        options: Vec<KeywordOption>,
    },
    Boolean,
    /// From 0 to 1.
    Fraction,
    /// From 0 to 1, or "auto".
    Chance,
    Number,
    Count {
        minimum: u64,
    },
    /// A number in the graph's unit, or a date.
    Instant,
    /// A number in the graph's unit, or text such as "15m".
    Length,
    /// A list of labels, or an object of attributes.
    NodeSet,
    /// A list of strategies to set beside a plan.
    Rivals,
}

/// An enum whose variants are the values of a parameter.
pub(in crate::params) trait Keyword:
    Copy + Display + VariantArray + VariantNames + Into<&'static str>
{
    /// The dashboard's label for the value, and a sentence about it that may be empty.
    fn describe(self) -> (&'static str, &'static str);
}

#[derive(Clone, Debug, Serialize)]
pub(in crate::params) struct KeywordOption {
    pub value: &'static str,
    label: &'static str,
    hint: &'static str,
}

impl<K: Keyword> ValueType for K {
    type Value = K;

    fn kind() -> ValueKind {
        let option = |&keyword: &K| {
            let (label, hint) = keyword.describe();
            KeywordOption { value: keyword.into(), label, hint }
        };
        ValueKind::Keyword { options: <K as VariantArray>::VARIANTS.iter().map(option).collect() }
    }

    fn parse(name: &str, text: &str, _: Clock) -> Result<K> {
        let found = <K as VariantArray>::VARIANTS.iter().find(|&&keyword| keyword.into() == text);
        found.copied().ok_or_else(|| parse::not_one_of(name, text, <K as VariantNames>::VARIANTS))
    }
}

/// Declares a marker type, the value that it parses to, its kind and its parser.
macro_rules! value_type {
    ($(#[$doc:meta])* $type:ident -> $value:ty, $kind:expr, $parse:expr) => {
        $(#[$doc])*
        pub(in crate::params) struct $type;

        impl ValueType for $type {
            type Value = $value;

            fn kind() -> ValueKind {
                $kind
            }

            fn parse(name: &str, text: &str, clock: Clock) -> Result<$value> {
                let parse: fn(&str, &str, Clock) -> Result<$value> = $parse;
                parse(name, text, clock)
            }
        }
    };
}

value_type!(ShortText -> String, ValueKind::Text, |name, text, _| parse::label(name, text));

value_type!(Boolean -> bool, ValueKind::Boolean, |name, text, _| parse::boolean(name, text));

value_type!(Fraction -> f64, ValueKind::Fraction, |name, text, _| {
    parse::number(name, text, 0.0..=1.0, "a number from 0 to 1")
});

value_type!(FractionBelowOne -> f64, ValueKind::Fraction, |name, text, _| {
    parse::number(name, text, 0.0..=1f64.next_down(), "a number from 0 to below 1")
});

value_type!(ChanceOrAuto -> Transmission, ValueKind::Chance, |name, text, _| match text {
    "auto" => Ok(Transmission::Auto),
    _ => parse::number(name, text, 0.0..=1.0, "a number from 0 to 1, or auto").map(Transmission::Given),
});

value_type!(PositiveNumber -> f64, ValueKind::Number, |name, text, _| {
    parse::number(name, text, f64::MIN_POSITIVE..=f64::MAX, "a number above 0")
});

value_type!(EdgeWeight -> f64, ValueKind::Number, |name, text, _| {
    parse::number(name, text, 0.0..=f64::MAX, "a number, 0 or more")
});

value_type!(PositiveCount -> u32, ValueKind::Count { minimum: 1 }, |name, text, _| {
    parse::count(name, text, 1..=u32::MAX.into()).map(|count| count as u32)
});

value_type!(Seed -> u64, ValueKind::Count { minimum: 0 }, |name, text, _| {
    parse::count(name, text, 0..=u64::MAX)
});

value_type!(PointInTime -> Time, ValueKind::Instant, times::instant);

value_type!(SetOfNodes -> NodeQuery, ValueKind::NodeSet, |name, text, _| node_sets::parse(name, text));

value_type!(
    /// A rival holds job parameters itself, so the list stays text here, and the plan parses it.
    ListOfRivals -> String, ValueKind::Rivals, |_, text, _| Ok(without_blanks(text))
);

value_type!(AnyLength -> Time, ValueKind::Length, times::length);

value_type!(PositiveLength -> Time, ValueKind::Length, |name, text, clock| {
    match times::length(name, text, clock)? {
        Time::ZERO => Err(parse::invalid(name, text, "above 0")),
        length => Ok(length),
    }
});

value_type!(TransitionTime -> Time, ValueKind::Length, |name, text, clock| {
    match times::length(name, text, clock)? {
        length if clock.ceil(length) > u64::MAX.into() => Err(parse::invalid(name, text, "below 2^64 ticks")),
        length => Ok(length),
    }
});

/// Valid JSON on one line. Parsing and writing it again would round its numbers.
fn without_blanks(json: &str) -> String {
    let mut in_text = false;
    let mut is_escaped = false;
    let keep = |&c: &char| {
        in_text ^= c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        in_text || !c.is_ascii_whitespace()
    };
    json.chars().filter(keep).collect()
}

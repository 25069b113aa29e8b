//! Conditions on a job's parameters, as data.
//!
//! The resolver and the dashboard both evaluate them, and errors and help show them as text.
//! A parameter that does not apply counts as having no value, and as not given.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(in crate::params) enum Condition {
    /// One of the parameters has one of the values, given or by default.
    Is {
        parameters: Vec<&'static str>,
        values: Vec<&'static str>,
    },
    /// One of the parameters is given.
    Given(Vec<&'static str>),
    /// One of the parameters is not given.
    LeftOut(Vec<&'static str>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub const ALWAYS: Self = Self::All(Vec::new());

    pub fn is_always(&self) -> bool {
        matches!(self, Self::All(parts) if parts.is_empty())
    }

    pub fn and(self, other: Self) -> Self {
        Self::All(vec![self, other])
    }

    pub fn or(self, other: Self) -> Self {
        Self::Any(vec![self, other])
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |parts: &[Self], word| parts.iter().map(Self::to_string).collect::<Vec<_>>().join(word);
        match self {
            Self::Is { parameters, values } => write!(f, "{} is {}", either(parameters), either(values)),
            Self::Given(parameters) => write!(f, "{} is given", either(parameters)),
            Self::LeftOut(parameters) => write!(f, "{} is left out", either(parameters)),
            Self::All(parts) => f.write_str(&joined(parts, ", and ")),
            Self::Any(parts) => f.write_str(&joined(parts, ", or if ")),
        }
    }
}

/// `a`, `a or b`, `a, b or c`.
pub(in crate::params) fn either(words: &[&str]) -> String {
    match words {
        [others @ .., last] if !others.is_empty() => format!("{} or {last}", others.join(", ")),
        _ => words.concat(),
    }
}

//! Takes the parameters that apply, one by one. What is left over would have had no effect.

use std::fmt::Display;

use super::table::{Kind, PARAMETERS};
use super::{JobParams, values};
use crate::error::{Error, Result};
use crate::graph::{Clock, Time};

pub(super) struct Settler {
    left: JobParams,
    /// What was taken, in canonical form, with its defaults.
    settled: JobParams,
    pub clock: Clock,
}

impl Settler {
    pub fn new(given: &JobParams, clock: Clock) -> Self {
        Self { left: given.clone(), settled: JobParams::default(), clock }
    }

    /// Whether `name` was given and has not been taken yet.
    pub fn has(&self, name: &str) -> bool {
        self.left.get(name).is_some()
    }

    /// Gives `name` a value if it has none.
    pub fn default(&mut self, name: &'static str, value: impl Display) -> &mut Self {
        self.left.0.entry(name).or_insert_with(|| value.to_string());
        self
    }

    pub fn take<T: Display>(
        &mut self,
        name: &'static str,
        parse: impl FnOnce(&str, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        let value = self.left.0.remove(name).map(|text| parse(name, &text)).transpose()?;
        if let Some(value) = &value {
            self.settled.0.insert(name, value.to_string());
        }
        Ok(value)
    }

    pub fn take_or<T: Display>(
        &mut self,
        name: &'static str,
        default: T,
        parse: impl FnOnce(&str, &str) -> Result<T>,
    ) -> Result<T> {
        Ok(self.default(name, &default).take(name, parse)?.unwrap_or(default))
    }

    pub fn finish(self, measure: &str) -> Result<JobParams> {
        match PARAMETERS.iter().find(|(name, ..)| self.has(name)) {
            None => Ok(self.settled),
            Some((name, _, applies, _)) => Err(Error::parameter(
                name,
                format!("{name} has no effect on this {measure} job: it applies to {applies}. Leave it out."),
            )),
        }
    }

    /// The parser of a length of time above 0.
    pub fn positive_length(&self) -> impl Fn(&str, &str) -> Result<Time> + use<> {
        let clock = self.clock;
        move |name, text| match values::length(name, text, clock)? {
            Time::ZERO => Err(values::invalid(name, text, "above 0")),
            length => Ok(length),
        }
    }
}

/// One of the names that the table lists for the parameter.
pub(super) fn listed(name: &str, text: &str) -> Result<&'static str> {
    let choices = PARAMETERS.iter().find_map(|&(listed, kind, ..)| match kind {
        Kind::OneOf(choices) if listed == name => Some(choices),
        _ => None,
    });
    values::one_of(name, text, choices.unwrap_or_default())
}

pub(super) fn fraction(name: &str, text: &str) -> Result<f64> {
    values::number(name, text, 0.0..=1.0, "a number from 0 to 1")
}

pub(super) fn positive_count(name: &str, text: &str) -> Result<u32> {
    values::count(name, text, 1..=u32::MAX.into()).map(|count| count as u32)
}

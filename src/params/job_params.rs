//! Job parameters as text, whether they came as JSON, in a query or as flags.

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};
use strum::VariantNames;

use super::declare::Declaration;
use super::declare::node_sets;
use super::declare::types::ValueKind;
use super::keywords::MeasureName;
use super::table::DECLARATIONS;
use crate::error::{Code, Error, Fix, Result};
use crate::parse;

/// Parameters by name, as text. Every name is known; values are checked when they are resolved.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct JobParams(BTreeMap<&'static str, String>);

impl JobParams {
    pub fn names() -> impl Iterator<Item = &'static str> + Clone {
        DECLARATIONS.iter().map(|declaration| declaration.name)
    }

    pub fn measures() -> &'static [&'static str] {
        MeasureName::VARIANTS
    }

    pub fn from_pairs(pairs: &[(&str, &str)]) -> Result<Self> {
        let mut params = Self::default();
        pairs.iter().try_for_each(|(name, value)| params.set(name, value))?;
        Ok(params)
    }

    /// Whether a query or the command line may give the parameter several times.
    pub fn is_node_set(name: &str) -> bool {
        matches!(Self::kind(name), Some(ValueKind::NodeSet))
    }

    fn kind(name: &str) -> Option<&'static ValueKind> {
        DECLARATIONS.iter().find(|each| each.name == name).map(|each| &each.kind)
    }

    /// Sets a parameter from its text in a query or on the command line. A node set grows with each call.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let name = parse::known_option(name, value, Self::names())?;
        let value = if Self::is_node_set(name) {
            node_sets::add(name, self.get(name), value).map_err(Error::or_leave_out)?
        } else {
            value.into()
        };
        self.0.insert(name, value);
        Ok(())
    }

    /// These parameters as `fix` changes them.
    pub fn with_fix(&self, fix: &Fix) -> Result<Self> {
        let mut changed = self.clone();
        for (name, value) in fix.changes() {
            changed.0.remove(name);
            value.map_or(Ok(()), |value| changed.set(name, &value))?;
        }
        Ok(changed)
    }

    pub(super) fn insert(&mut self, name: &'static str, value: String) {
        self.0.insert(name, value);
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// Reads a JSON object, in which `null` means the default. An empty body has no parameters.
    pub fn from_json(body: &[u8]) -> Result<Self> {
        let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body).trim_ascii();
        let mut params = Self::default();
        if body.is_empty() {
            return Ok(params);
        }
        let malformed = |error: serde_json::Error| {
            let advice = r#"Send an object such as {"alpha":0.01}, or nothing."#;
            Error::new(Code::BadRequest, format!("The body is not a JSON object: {error}. {advice}"))
        };
        for (name, value) in serde_json::from_slice::<BTreeMap<String, &RawValue>>(body).map_err(malformed)? {
            let json = value.get();
            let name = parse::known_option(&name, exact_value(json), Self::names())?;
            match json.as_bytes().first() {
                Some(b'n') => {}
                _ if matches!(Self::kind(name), Some(ValueKind::NodeSet | ValueKind::Rivals)) => {
                    params.insert(name, json.into())
                }
                Some(b'"') => params.set(name, &serde_json::from_str::<String>(json).map_err(malformed)?)?,
                Some(b'[' | b'{') => return Err(parse::invalid(name, json, "a single value").or_leave_out()),
                _ => params.set(name, json)?,
            }
        }
        Ok(params)
    }

    /// The parameters as they were given, as a JSON object that reads back to the same.
    pub fn to_given_json(&self) -> Result<Box<RawValue>> {
        let value = |(&name, text): (&&'static str, &String)| {
            let json = match Self::kind(name) {
                Some(ValueKind::NodeSet | ValueKind::Rivals) => RawValue::from_string(text.clone()),
                _ => to_raw_value(text),
            };
            json.map(|json| (name, json))
        };
        let members = self.0.iter().map(value).collect::<Result<BTreeMap<_, _>, _>>();
        members.and_then(|members| to_raw_value(&members)).map_err(Error::internal)
    }

    /// Resolved parameters as a JSON object, their numbers with every digit.
    pub fn to_json(&self) -> Result<Box<RawValue>> {
        let members = DECLARATIONS.iter().filter_map(|Declaration { name, kind, .. }| {
            let value = self.get(name)?;
            Some(match kind {
                ValueKind::Text | ValueKind::Keyword { .. } => {
                    format!("\"{name}\":{}", Value::from(value))
                }
                ValueKind::Chance if value.parse::<f64>().is_err() => format!("\"{name}\":\"{value}\""),
                ValueKind::Boolean
                | ValueKind::Fraction
                | ValueKind::Chance
                | ValueKind::Number
                | ValueKind::Count { .. }
                | ValueKind::Instant
                | ValueKind::Length
                | ValueKind::NodeSet
                | ValueKind::Rivals => format!("\"{name}\":{value}"),
            })
        });
        RawValue::from_string(format!("{{{}}}", members.collect::<Vec<_>>().join(",")))
            .map_err(Error::internal)
    }
}

/// The value of `json`, but as text if it is a number that a [`Value`] would round.
fn exact_value(json: &str) -> Value {
    match serde_json::from_str(json) {
        Ok(Value::Number(number)) if number.to_string() != json => json.into(),
        value => value.unwrap_or_default(),
    }
}

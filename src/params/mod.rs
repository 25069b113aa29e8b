//! Job parameters: as they are given in JSON, a query or flags, and settled into a [`Plan`].

mod plan;
mod properties;
mod settler;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod values;

use std::collections::BTreeMap;

use serde_json::value::RawValue;

pub(crate) use plan::Plan;
pub(crate) use properties::{Property, properties, upload_options};

use crate::error::{Code, Error, Result, excerpt};
use table::{Kind, PARAMETERS};

/// Parameters by name, as text. Every name is known; values are checked when they are settled.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct JobParams(BTreeMap<&'static str, String>);

impl JobParams {
    /// Not offered beside a file: they need a stored job, or are upload options already.
    pub const NOT_FOR_A_FILE: &[&str] = &["tag", "window", "step", "keep", "directed"];

    pub fn names() -> impl Iterator<Item = &'static str> + Clone {
        PARAMETERS.iter().map(|&(name, ..)| name)
    }

    pub fn measures() -> &'static [&'static str] {
        table::MEASURES
    }

    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        self.0.insert(known(name, Self::names())?, value.into());
        Ok(())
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
            let (name, json) = (known(&name, Self::names())?, value.get());
            match json.as_bytes().first() {
                Some(b'n') => {}
                Some(b'"') => params.set(name, &serde_json::from_str::<String>(json).map_err(malformed)?)?,
                Some(b'[' | b'{') => return Err(values::invalid(name, json, "a single value")),
                _ => params.set(name, json)?,
            }
        }
        Ok(params)
    }

    /// Settled parameters as a JSON object, their numbers with every digit.
    pub fn to_json(&self) -> Result<Box<RawValue>> {
        let members = PARAMETERS.iter().filter_map(|&(name, kind, ..)| {
            let value = self.get(name)?;
            Some(match kind {
                Kind::Text | Kind::OneOf(_) => format!("\"{name}\":{}", serde_json::Value::from(value)),
                _ => format!("\"{name}\":{value}"),
            })
        });
        RawValue::from_string(format!("{{{}}}", members.collect::<Vec<_>>().join(",")))
            .map_err(Error::internal)
    }
}

impl utoipa::PartialSchema for JobParams {
    fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
        table::schema()
    }
}

impl utoipa::ToSchema for JobParams {}

/// Finds `name` among `names`, or refuses it and names the nearest.
pub(crate) fn known<'a>(name: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<&'a str> {
    names.clone().find(|&valid| valid == name).ok_or_else(|| {
        let name = excerpt(name);
        let advice = match names.min_by_key(|valid| strsim::damerau_levenshtein(&name.to_lowercase(), valid))
        {
            Some(nearest) => format!("The nearest is {nearest}."),
            None => "This route takes none.".into(),
        };
        Error::parameter(&name, format!("{name:?} is not a parameter here. {advice}"))
    })
}

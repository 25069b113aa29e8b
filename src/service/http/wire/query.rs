//! Query strings. A parameter that the route does not take is refused, never ignored.
//!
//! A route's query is a struct that derives `Deserialize` and `IntoParams`. Its values are read and checked by what it
//! declares for the specification: their types, ranges and defaults. So the two cannot disagree.

use std::any::TypeId;
use std::sync::LazyLock;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use dashmap::DashMap;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use utoipa::IntoParams;

use crate::error::{Error, Result};
use crate::parse;
use crate::service::app::App;

/// Some of the parameters of a route.
pub(crate) trait FromQuery: Sized {
    fn from_query(given: &mut QueryPairs) -> Result<Self>;
}

pub(crate) struct Query<T>(pub T);

/// For routes that take no parameters.
#[derive(Deserialize, IntoParams)]
pub(crate) struct NoQuery {}

/// A query of several parts, as a tuple. A name that two parts have goes to the first.
pub(crate) struct Queries<T>(pub T);

macro_rules! queries {
    ($($part:ident),+) => {
        impl<$($part: FromQuery),+> FromRequestParts<App> for Queries<($($part,)+)> {
            type Rejection = Error;

            async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
                read(parts, |given| Ok(Self(($($part::from_query(given)?,)+))))
            }
        }
    };
}
queries!(A, B);
queries!(A, B, C);
queries!(A, B, C, D);

impl<T: FromQuery> FromRequestParts<App> for Query<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        read(parts, T::from_query).map(Self)
    }
}

/// Fails if `take` leaves any parameter of the request.
fn read<T>(request: &Parts, take: impl FnOnce(&mut QueryPairs) -> Result<T>) -> Result<T> {
    let pairs = form_urlencoded::parse(request.uri.query().unwrap_or_default().as_bytes());
    let mut given = QueryPairs { left: pairs.into_owned().collect(), asked: Vec::new() };
    let taken = take(&mut given)?;
    if let Some((name, value)) = given.left.first() {
        parse::known_option(name, value.as_str(), given.asked.iter().copied())?;
    }
    Ok(taken)
}

/// The parameters that have not been taken yet.
pub(crate) struct QueryPairs {
    left: Vec<(String, String)>,
    asked: Vec<&'static str>,
}

impl QueryPairs {
    pub fn first_left(&self) -> Option<&str> {
        self.left.first().map(|(name, _)| name.as_str())
    }

    /// Takes the values of `name`. Unless it `is_repeatable`, it has at most one.
    pub fn values(&mut self, name: &'static str, is_repeatable: bool) -> Result<Vec<String>> {
        self.asked.push(name);
        let mut values: Vec<_> =
            self.left.extract_if(.., |(given, _)| given == name).map(|(_, value)| value).collect();
        if is_repeatable {
            return Ok(values);
        }
        values.dedup();
        if values.len() > 1 {
            let detail = format!("{name} is given twice, with different values. Give it once.");
            return Err(Error::invalid_parameter(name, detail));
        }
        Ok(values)
    }
}

/// A parameter as the specification declares it.
#[derive(Deserialize)]
struct Declared {
    name: String,
    required: bool,
    #[serde(default)]
    description: String,
    schema: Value,
}

impl<T: DeserializeOwned + IntoParams + 'static> FromQuery for T {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let mut fields = serde_json::Map::new();
        for parameter in declared::<T>()? {
            fields.extend(parameter.take(given)?.map(|value| (parameter.name.clone(), value)));
        }
        serde_json::from_value(fields.into()).map_err(Error::internal)
    }
}

/// The parameters of a type, which are worked out once.
fn declared<T: IntoParams + 'static>() -> Result<&'static [Declared]> {
    static KNOWN: LazyLock<DashMap<TypeId, &[Declared]>> = LazyLock::new(DashMap::new);
    let declare = || {
        let parameters = serde_json::to_value(T::into_params(|| None)).and_then(serde_json::from_value);
        parameters.map(|parameters| &*Vec::leak(parameters)).map_err(Error::internal)
    };
    Ok(*KNOWN.entry(TypeId::of::<T>()).or_try_insert_with(declare)?)
}

impl Declared {
    fn has_type(&self, name: &str) -> bool {
        let types = &self.schema["type"];
        types == name || types[0] == name
    }

    fn take(&'static self, given: &mut QueryPairs) -> Result<Option<Value>> {
        let Self { name, required, description, schema } = self;
        if self.has_type("array") {
            return Ok(Some(given.values(name, true)?.into()));
        }
        let Some(text) = given.values(name, false)?.pop() else {
            let missing = || Error::invalid_parameter(name, format!("{name} is missing. {description}"));
            return if *required { Err(missing()) } else { Ok(schema.get("default").cloned()) };
        };
        let least = schema["minimum"].as_f64().unwrap_or(0.0);
        let most = schema["maximum"].as_f64().unwrap_or(f64::MAX);
        Ok(Some(if self.has_type("boolean") {
            parse::boolean(name, &text)?.into()
        } else if self.has_type("integer") {
            parse::count(name, &text, least as u64..=most as u64)?.into()
        } else if self.has_type("number") {
            parse::number(name, &text, least..=most, &format!("a number from {least} to {most}"))?.into()
        } else {
            text.into()
        }))
    }
}

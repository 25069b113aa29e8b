//! Query strings. A parameter that the route does not take is refused, never ignored.

use axum::extract::FromRequestParts;
use axum::http::request::Parts;

use super::App;
use crate::error::{Error, Result};
use crate::parse;
use crate::service::ids::JobId;

/// The parameters of one route.
pub(super) trait FromQuery: Sized {
    fn from_query(given: &mut QueryPairs) -> Result<Self>;
}

/// For routes that take none.
impl FromQuery for () {
    fn from_query(_: &mut QueryPairs) -> Result<Self> {
        Ok(())
    }
}

pub(super) struct Query<T>(pub T);

impl<T: FromQuery> FromRequestParts<App> for Query<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self> {
        let pairs = form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes());
        let mut given = QueryPairs { left: pairs.into_owned().collect(), asked: Vec::new() };
        let parsed = T::from_query(&mut given)?;
        if let Some((name, value)) = given.left.first() {
            parse::known_option(name, value.as_str(), given.asked.iter().copied())?;
        }
        Ok(Self(parsed))
    }
}

/// The parameters that have not been taken yet.
pub(super) struct QueryPairs {
    left: Vec<(String, String)>,
    asked: Vec<&'static str>,
}

impl QueryPairs {
    pub fn first_left(&self) -> Option<&str> {
        self.left.first().map(|(name, _)| name.as_str())
    }

    /// Every value of a parameter that may be repeated.
    pub fn all(&mut self, name: &'static str) -> Vec<String> {
        self.asked.push(name);
        self.left.extract_if(.., |(given, _)| given == name).map(|(_, value)| value).collect()
    }

    pub fn take<T>(
        &mut self,
        name: &'static str,
        parse: impl FnOnce(&str, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        match self.all(name).as_slice() {
            [] => Ok(None),
            [first, rest @ ..] if rest.iter().all(|other| other == first) => parse(name, first).map(Some),
            _ => Err(Error::invalid_parameter(
                name,
                format!("{name} is given twice, with different values. Give it once."),
            )),
        }
    }

    /// Calls `set` with the value of `name`, or with each if it `is_repeatable`.
    pub fn set(
        &mut self,
        name: &'static str,
        is_repeatable: bool,
        mut set: impl FnMut(&str, &str) -> Result<()>,
    ) -> Result<()> {
        match is_repeatable {
            true => self.all(name).iter().try_for_each(|value| set(name, value)),
            false => self.take(name, set).map(drop),
        }
    }

    /// A parameter that must be given, or else `advice` is the error.
    pub fn required(&mut self, name: &'static str, advice: &str) -> Result<String> {
        self.text(name)?.ok_or_else(|| Error::invalid_parameter(name, advice))
    }

    pub fn text(&mut self, name: &'static str) -> Result<Option<String>> {
        self.take(name, |_, text| Ok(text.into()))
    }

    pub fn count(&mut self, name: &'static str, range: std::ops::RangeInclusive<u32>) -> Result<Option<u32>> {
        let range = u64::from(*range.start())..=u64::from(*range.end());
        self.take(name, |name, text| parse::count(name, text, range).map(|count| count as u32))
    }

    pub fn one_of(&mut self, name: &'static str, choices: &[&'static str]) -> Result<Option<&'static str>> {
        self.take(name, |name, text| parse::one_of(name, text, choices))
    }
}

/// A page of a list.
#[derive(utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Paging {
    /// Most items to return.
    #[param(required = false, minimum = 1, maximum = 1000, default = 100)]
    pub limit: usize,
    /// The `next` of the page before.
    pub after: Option<String>,
}

impl FromQuery for Paging {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let cursor = |name: &str, text: &str| match JobId::parse(text) {
            Ok(_) => Ok(text.to_owned()),
            Err(_) => Err(parse::invalid(name, text, "the value of next in the page before")),
        };
        Ok(Self {
            limit: given.count("limit", 1..=1000)?.unwrap_or(100) as usize,
            after: given.take("after", cursor)?,
        })
    }
}

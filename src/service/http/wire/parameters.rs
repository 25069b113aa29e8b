//! The parameters that several routes take, and those that the specification gets from a table.

use std::time::Duration;

use serde::Deserialize;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::schema::{AnyOfBuilder, ObjectBuilder, Type};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use super::query::{FromQuery, QueryPairs};
use super::upload::UploadOptions;
use crate::error::{Error, Result};
use crate::ingest::NodeTableOptions;
use crate::insights::TimeNotation;
use crate::params::{self, JobParams, Property};
use crate::parse;
use crate::service::ids::WriteId;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Paging {
    /// Most items to return.
    #[param(required = false, minimum = 1, maximum = 1000, default = 100)]
    pub limit: usize,
    /// The `next` of the page before.
    after: Option<String>,
}

impl Paging {
    pub fn after(&self) -> Result<Option<&str>> {
        match self.after.as_deref() {
            Some(cursor) if !WriteId::is_valid(cursor) => Err(bad_cursor(cursor)),
            cursor => Ok(cursor),
        }
    }
}

pub(crate) fn bad_cursor(cursor: &str) -> Error {
    parse::invalid("after", cursor, "the value of next in the page before")
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Wait {
    /// Holds the answer until there is a result, for at most this many seconds.
    #[param(minimum = 0, maximum = 300, example = 30)]
    wait: Option<f64>,
}

impl Wait {
    pub fn timeout(&self) -> Duration {
        Duration::from_secs_f64(self.wait.unwrap_or(0.0))
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct AtVersion {
    /// This version of the graph, and not the newest. If a trim or a replace came after it, the answer is 409.
    #[param(minimum = 0)]
    pub version: Option<u64>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct TimesQuery {
    /// `number` for times in the graph's unit, or `iso` for ISO 8601 dates, which needs a graph with a unit.
    #[param(pattern = "^(number|iso)$", default = "number")]
    times: Option<String>,
    /// With `times=iso`: a zone such as `Europe/Berlin`, or an offset such as `-05:00`. Default: UTC.
    time_zone: Option<String>,
}

impl TimesQuery {
    pub fn notation(&self) -> Result<TimeNotation> {
        TimeNotation::parse(self.times.as_deref(), self.time_zone.as_deref())
    }
}

/// For a route that takes job parameters in its body, where people also try to put them in the query.
pub(crate) struct ParamsInBody;

impl FromQuery for ParamsInBody {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let Some(name) = given.first_left().filter(|&name| JobParams::names().any(|known| known == name))
        else {
            return Ok(Self);
        };
        let detail = format!("{name} is a job parameter. Put it in the body: {{\"{name}\":…}}.");
        Err(Error::invalid_parameter(name, detail))
    }
}

impl FromQuery for JobParams {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let mut params = Self::default();
        for name in Self::names() {
            given
                .values(name, Self::is_node_set(name))?
                .iter()
                .try_for_each(|value| params.set(name, value))?;
        }
        Ok(params)
    }
}

impl FromQuery for NodeTableOptions {
    fn from_query(given: &mut QueryPairs) -> Result<Self> {
        let mut options = Self::default();
        for name in Self::NAMES {
            given.values(name, false)?.iter().try_for_each(|value| options.set(name, value))?;
        }
        Ok(options)
    }
}

fn query_parameters(properties: &[Property]) -> Vec<Parameter> {
    properties.iter().map(|each| query_parameter(&each.name, &each.help, each.schema.clone())).collect()
}

pub(crate) fn query_parameter(name: &str, help: &str, schema: RefOr<Schema>) -> Parameter {
    ParameterBuilder::new()
        .name(name)
        .parameter_in(ParameterIn::Query)
        .description(Some(help))
        .schema(Some(schema))
        .build()
}

impl IntoParams for UploadOptions {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        [
            vec![query_parameter("name", "A label for people.", String::schema())],
            query_parameters(params::upload_options()),
        ]
        .concat()
    }
}

impl IntoParams for NodeTableOptions {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let own = [
            ("node", "The column of the labels, by header name or by position from 1. Default: the first."),
            ("names", "The names of the other columns of a file with no header, as `class,sex`."),
        ];
        let shared =
            params::upload_options().iter().filter(|option| Self::NAMES.contains(&option.name.as_str()));
        let own = own.into_iter().map(|(name, help)| query_parameter(name, help, String::schema()));
        own.chain(shared.map(|option| query_parameter(&option.name, &option.help, option.schema.clone())))
            .collect()
    }
}

/// The job parameters of a ranking that is not stored.
pub(crate) struct DirectRankingParams;

impl IntoParams for DirectRankingParams {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        query_parameters(&params::unstored_parameters())
    }
}

/// A number of rows, or `all`.
pub(crate) struct RowCount;

impl PartialSchema for RowCount {
    fn schema() -> RefOr<Schema> {
        let number = ObjectBuilder::new().schema_type(Type::Integer).minimum(Some(1));
        let all = ObjectBuilder::new().schema_type(Type::String).enum_values(Some(["all"]));
        Schema::AnyOf(AnyOfBuilder::new().item(number).item(all).build()).into()
    }
}

impl ToSchema for RowCount {}

/// Declares a header for the specification. [`Precondition`](crate::service::records::Precondition) reads it.
#[derive(IntoParams)]
#[into_params(parameter_in = Header, names("If-Match"))]
#[allow(dead_code)]
pub(crate) struct IfMatch(
    /// Writes only if the graph still has this `ETag`, else answers 412.
    #[param(nullable = false)]
    Option<String>,
);

#[derive(IntoParams)]
#[into_params(parameter_in = Header, names("If-None-Match"))]
#[allow(dead_code)]
pub(crate) struct IfNoneMatch(
    /// With `*`, writes only if there is no such graph, else answers 412.
    #[param(nullable = false)]
    Option<String>,
);

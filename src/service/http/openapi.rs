//! The OpenAPI document: what the handlers declare, and what all of them have in common.

use utoipa::openapi::path::{Operation, Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::schema::{AnyOfBuilder, ObjectBuilder, Type};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, Ref, RefOr, Required, ResponseBuilder, Schema, Server};
use utoipa::{IntoParams, OpenApi, PartialSchema, ToSchema};

use super::access::needs_key;

use super::problem::{PROBLEM_JSON, Problem};
use super::upload::UploadOptions;
use super::{csv_routes, file_body};
use crate::error::{Error, Result};
use crate::ingest::NodeTableOptions;
use crate::params::{self, JobParams, Property};

#[derive(OpenApi)]
#[openapi(
    info(description = "Finds who spreads things in a network of timestamped contacts or messages, by temporal walk \
        centrality. Store a graph, queue a job and read its ranking, or do all three with `POST /v1/rank`."),
    tags(
        (name = "rankings", description = "Nodes in order of score."),
        (name = "graphs", description = "Stored temporal graphs."),
        (name = "jobs", description = "Computations on a stored graph."),
        (name = "leaderboards", description = "Rankings that follow a graph as it changes."),
        (name = "insights", description = "Why a node is on top, whether other measures agree, and how that changed."),
        (name = "service", description = "Probes and metrics."),
    ),
    components(schemas(Problem, JobParams))
)]
struct ApiDocument;

/// Status, the name of the shared response, and its description.
const PROBLEMS: [(&str, &str, &str); 4] = [
    ("401", "Unauthorized", "`unauthorized`: the service has a key, and it was not sent."),
    ("404", "NotFound", "`not_found`: there is no such graph, job, leaderboard or node."),
    ("422", "Invalid", "`invalid_parameter`, `invalid_graph`, `ambiguous_input` or `diverges`."),
    (
        "default",
        "Error",
        "400 `bad_request`; 403 `forbidden`; 409 `not_ready` or `conflict`; 412 `version_mismatch`; 413 `too_large`; \
         429 `queue_full` and 503 `unavailable`, both with `Retry-After`; 500 `internal`; 504 `timeout`; \
         507 `insufficient_memory` or `storage_full`.",
    ),
];

pub(crate) fn openapi_yaml() -> Result<String> {
    yaml_under("")
}

/// The document of a service under `base_path`, which may be empty.
pub(super) fn yaml_under(base_path: &str) -> Result<String> {
    let mut document = ApiDocument::openapi().merge_from(super::api().into_openapi());
    document.servers = (!base_path.is_empty()).then(|| vec![Server::new(base_path)]);
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    components.schemas.extend(file_body::schemas().map(|(name, schema)| (name.into(), schema)));
    for (_, name, description) in PROBLEMS {
        let problem = Content::new(Some(Ref::from_schema_name(Problem::name())));
        let response = ResponseBuilder::new().description(description).content(PROBLEM_JSON, problem);
        components.responses.insert(name.into(), response.into());
    }
    for (path, item) in &mut document.paths.paths {
        for operation in
            [&mut item.get, &mut item.put, &mut item.post, &mut item.delete].into_iter().flatten()
        {
            complete(path, operation);
        }
    }
    csv_routes::document(&mut document.paths);
    document.to_yaml().map_err(Error::internal)
}

fn complete(path: &str, operation: &mut Operation) {
    let applies = [needs_key(path), path.contains("{id}"), path.starts_with("/v1"), true];
    for ((status, name, _), _) in PROBLEMS.into_iter().zip(applies).filter(|&(_, applies)| applies) {
        operation.responses.responses.insert(status.into(), Ref::from_response_name(name).into());
    }
    if needs_key(path) {
        operation.security =
            Some(vec![SecurityRequirement::new("key", [""; 0]), SecurityRequirement::default()]);
    }
    let takes = |name: &str| {
        let mut parameters = operation.parameters.iter().flatten();
        parameters.any(|parameter| matches!(parameter, RefOr::T(parameter) if parameter.name == name))
    };
    if takes("time_format") {
        operation.request_body = Some(file_body::of_edges().into());
    } else if takes("names") {
        operation.request_body = Some(file_body::of_nodes().into());
    } else if let Some(RefOr::T(job_parameters)) = &mut operation.request_body {
        // The body may be left out, but it cannot be `null`, which is what `Option` would declare.
        job_parameters.required = Some(Required::False);
    }
}

fn query_parameters(properties: &[Property]) -> Vec<Parameter> {
    properties.iter().map(|each| query_parameter(&each.name, &each.help, each.schema.clone())).collect()
}

fn query_parameter(name: &str, help: &str, schema: RefOr<Schema>) -> Parameter {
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
pub(super) struct DirectRankingParams;

impl IntoParams for DirectRankingParams {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        query_parameters(&params::unstored_parameters())
    }
}

/// A number of rows, or `all`.
pub(super) struct RowCount;

impl PartialSchema for RowCount {
    fn schema() -> RefOr<Schema> {
        let number = ObjectBuilder::new().schema_type(Type::Integer).minimum(Some(1));
        let all = ObjectBuilder::new().schema_type(Type::String).enum_values(Some(["all"]));
        Schema::AnyOf(AnyOfBuilder::new().item(number).item(all).build()).into()
    }
}

impl ToSchema for RowCount {}

/// Declares a parameter that several routes take and that no struct of theirs holds.
macro_rules! shared_parameter {
    ($type:ident, $name:literal, $place:ident, $required:ident, $help:literal) => {
        pub(super) struct $type;

        impl IntoParams for $type {
            fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
                let text = query_parameter($name, $help, String::schema());
                vec![
                    ParameterBuilder::from(text)
                        .parameter_in(ParameterIn::$place)
                        .required(Required::$required)
                        .build(),
                ]
            }
        }
    };
}

shared_parameter!(
    GraphPath,
    "id",
    Path,
    True,
    "The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit."
);
shared_parameter!(LeaderboardPath, "name", Path, True, "The leaderboard, named as a graph is.");
shared_parameter!(JobPath, "id", Path, True, "The job.");
shared_parameter!(
    IfMatch,
    "If-Match",
    Header,
    False,
    "Writes only if the graph still has this `ETag`, else answers 412."
);

shared_parameter!(
    IfNoneMatch,
    "If-None-Match",
    Header,
    False,
    "With `*`, writes only if there is no such graph, else answers 412."
);

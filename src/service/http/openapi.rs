//! The OpenAPI document: what the handlers declare, and what all of them have in common.

use utoipa::openapi::path::{Operation, ParameterBuilder, ParameterIn};
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{Content, Ref, RefOr, Required, ResponseBuilder, Server};
use utoipa::{OpenApi, PartialSchema, ToSchema};

use super::middleware::needs_key;
use super::routes::api;
use super::wire::{
    PROBLEM_JSON, Problem, document_csv_twins, edge_file_body, file_schemas, node_file_body, query_parameter,
};
use crate::error::{Error, Result};
use crate::params::JobParams;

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

/// The parameters in paths: the text that shows one, its name, and its description.
const PATH_PARAMETERS: [(&str, &str, &str); 3] = [
    ("graphs/{id}", "id", "The graph: 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit."),
    ("leaderboards/{name}", "name", "The leaderboard, named as a graph is."),
    ("jobs/{id}", "id", "The job."),
];

pub(crate) fn openapi_yaml() -> Result<String> {
    yaml_under("")
}

/// The document of a service under `base_path`, which may be empty.
pub(super) fn yaml_under(base_path: &str) -> Result<String> {
    let mut document = ApiDocument::openapi().merge_from(api().into_openapi());
    document.servers = (!base_path.is_empty()).then(|| vec![Server::new(base_path)]);
    let components = document.components.get_or_insert_default();
    components.add_security_scheme("key", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    components.schemas.extend(file_schemas().map(|(name, schema)| (name.into(), schema)));
    for (_, name, description) in PROBLEMS {
        let problem = Content::new(Some(Ref::from_schema_name(Problem::name())));
        let response = ResponseBuilder::new().description(description).content(PROBLEM_JSON, problem);
        components.responses.insert(name.into(), response.into());
    }
    for (path, item) in &mut document.paths.paths {
        for operation in [&mut item.get, &mut item.put, &mut item.post, &mut item.patch, &mut item.delete]
            .into_iter()
            .flatten()
        {
            complete(path, operation);
        }
    }
    document_csv_twins(&mut document.paths);
    document.to_yaml().map_err(Error::internal)
}

fn complete(path: &str, operation: &mut Operation) {
    for (_, name, help) in PATH_PARAMETERS.into_iter().rev().filter(|(text, ..)| path.contains(text)) {
        let parameter = ParameterBuilder::from(query_parameter(name, help, String::schema()));
        let parameter = parameter.parameter_in(ParameterIn::Path).required(Required::True);
        operation.parameters.get_or_insert_default().insert(0, parameter.build().into());
    }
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
        operation.request_body = Some(edge_file_body().into());
    } else if takes("names") {
        operation.request_body = Some(node_file_body().into());
    } else if let Some(RefOr::T(job_parameters)) = &mut operation.request_body
        && path != "/v1/graphs/{id}"
    {
        // The body may be left out, but it cannot be `null`, which is what `Option` would declare.
        job_parameters.required = Some(Required::False);
    }
}

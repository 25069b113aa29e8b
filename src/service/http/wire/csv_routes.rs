//! Every route that offers CSV has a twin ending in `.csv`, which answers with nothing else.
//!
//! Some client generators parse every answer of an operation as its first content type, and so fail on `format=csv`.

use axum::extract::Request;
use axum::middleware::map_request;
use axum::routing::MethodRouter;
use utoipa::openapi::path::Operation;
use utoipa::openapi::{PathItem, Paths, RefOr};

use crate::error::{Code, Error, Result};
use crate::service::app::App;

const TEXT_CSV: &str = "text/csv";

/// The same handler, as if every request said `format=csv`.
pub(crate) fn as_csv(route: MethodRouter<App>) -> MethodRouter<App> {
    route.route_layer(map_request(ask_for_csv))
}

async fn ask_for_csv(mut request: Request) -> Result<Request> {
    let path = request.uri().path();
    let query = request.uri().query().unwrap_or_default();
    if form_urlencoded::parse(query.as_bytes()).any(|(name, value)| name == "format" && value != "csv") {
        let detail =
            "A route that ends in .csv has no other format. Leave format out, or use the route without .csv.";
        return Err(Error::invalid_parameter("format", detail));
    }
    let too_long = |_| Error::new(Code::BadRequest, "The URL is too long. Shorten its query.");
    *request.uri_mut() = format!("{path}?{query}&format=csv").parse().map_err(too_long)?;
    Ok(request)
}

/// Adds the twins to the specification, each after its original.
pub(crate) fn document_csv_twins(paths: &mut Paths) {
    for (path, mut item) in std::mem::take(&mut paths.paths) {
        // A leaderboard's name may itself end in `.csv`.
        let csv_path =
            if path.ends_with('}') { format!("{path}/ranking.csv") } else { format!("{path}.csv") };
        let mut twin = PathItem::default();
        [twin.get, twin.post] = [&mut item.get, &mut item.post].map(|original| twin_of(original.as_mut()?));
        paths.paths.insert(path, item);
        if twin.get.is_some() || twin.post.is_some() {
            paths.paths.insert(csv_path, twin);
        }
    }
}

/// `None` if the operation offers no CSV. Otherwise its `format` now points to the twin.
fn twin_of(original: &mut Operation) -> Option<Operation> {
    let mut twin = original.clone();
    let RefOr::T(answer) = twin.responses.responses.get_mut("200")? else { return None };
    answer.content.retain(|content_type, _| content_type == TEXT_CSV);
    answer.content.get(TEXT_CSV)?;
    answer.description = "The rows, after a header.".into();

    let id = original.operation_id.as_ref()?;
    let summary = original.summary.as_ref()?;
    twin.operation_id = Some(format!("{id}_csv"));
    twin.summary = Some(format!("{}, as CSV.", summary.trim_end_matches('.')));
    twin.description = Some(format!("The same as `{id}` with `format=csv`."));
    let is_for_json = |name: &str| ["format", "limit"].contains(&name);
    twin.parameters.as_mut()?.retain(|each| !matches!(each, RefOr::T(each) if is_for_json(&each.name)));
    for parameter in original.parameters.iter_mut().flatten() {
        if let RefOr::T(parameter) = parameter
            && parameter.name == "format"
        {
            *parameter.description.get_or_insert_default() +=
                &format!(" For CSV in a generated client, call `{id}_csv`.");
        }
    }
    Some(twin)
}

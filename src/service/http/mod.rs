//! The HTTP interface. Handlers translate between requests and the parts of the service, and do nothing more.

mod connections;
mod middleware;
mod openapi;
mod pages;
mod router;
mod routes;
mod wire;

pub(crate) use connections::serve_connections;
pub(crate) use middleware::check_address;
pub(crate) use openapi::openapi_yaml;
pub(crate) use router::router;

//! Job parameters: declared in [`table`], given as [`JobParams`], and resolved into a [`JobSpec`].

mod condition;
mod control;
mod declaration;
mod job_params;
mod keywords;
mod node_sets;
mod resolver;
mod schema;
mod spec;
mod table;
#[cfg(test)]
mod tests;
mod times;
mod types;
mod windows;

pub(crate) use job_params::JobParams;
pub(crate) use schema::{Property, dashboard_json, unstored_parameters, upload_option_names, upload_options};
pub(crate) use spec::JobSpec;
pub(crate) use windows::Windows;

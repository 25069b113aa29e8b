//! Job parameters: declared in [`table`], given as [`JobParams`], and resolved into a [`JobSpec`].

mod declare;
mod job_params;
mod keywords;
mod misplaced;
mod resolve;
mod schema;
mod spec;
mod table;
#[cfg(test)]
mod tests;
mod windows;

pub(crate) use declare::instant;
pub(crate) use job_params::JobParams;
pub(crate) use misplaced::{ProperPlaces, warn_of_misplaced};
pub(crate) use resolve::PLAN_NAME;
pub(crate) use schema::{
    Property, dashboard_json, plan_parameters, unstored_parameters, upload_option_names, upload_options,
};
pub(crate) use spec::{JobSpec, Method, PlanSpec, Rival, RivalPicks};
pub(crate) use windows::Windows;

//! Job parameters: declared in [`table`], given as [`JobParams`], and resolved into a [`JobSpec`].

mod condition;
mod control;
mod declaration;
mod job_params;
mod keywords;
mod misplaced;
mod node_sets;
mod plan;
mod resolver;
mod rivals;
mod schema;
mod spec;
mod table;
#[cfg(test)]
mod tests;
mod times;
mod types;
mod windows;

pub(crate) use job_params::JobParams;
pub(crate) use misplaced::{ProperPlaces, warn_of_misplaced};
pub(crate) use plan::{PlanSpec, Rival, RivalPicks};
pub(crate) use rivals::PLAN_NAME;
pub(crate) use schema::{
    Property, dashboard_json, plan_parameters, unstored_parameters, upload_option_names, upload_options,
};
pub(crate) use spec::{JobSpec, Method};
pub(crate) use times::instant;
pub(crate) use windows::Windows;

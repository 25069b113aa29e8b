//! Everything that needs tokio. Each part owns its state and its locks, and [`app`] hands it the parts that it uses.

mod admin;
mod app;
mod budget;
mod catalog;
mod config;
mod faults;
mod files;
mod gc;
mod graphs;
mod http;
mod ids;
mod insights;
mod jobs;
mod leaderboards;
mod locks;
mod maintenance;
mod metrics;
mod records;
mod results;
mod server;
mod storage;
mod system;
#[cfg(test)]
mod tests;
mod threads;

pub(crate) use config::{Config, SETTINGS};
pub(crate) use http::openapi_yaml;
pub(crate) use server::{backup, check, import, serve};

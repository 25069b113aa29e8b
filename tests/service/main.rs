//! The program as its users meet it. With `TEST_POSTGRES_URL` set, the services that
//! `TestApp::start` and `TestApp::with` give run on PostgreSQL and S3.

mod access;
mod appends;
mod attributes;
mod backup;
mod cli;
mod cli_insights;
mod clients;
mod crashes;
mod csv_routes;
mod dates;
mod docs;
mod fairness;
mod feeds;
mod fixes;
mod flags;
mod focus;
mod folder;
mod graphs;
mod help;
mod insights;
mod jobs;
mod large_answers;
mod leaderboards;
mod limits;
mod merging;
mod nonzero;
mod notes;
mod proxies;
mod rankings;
mod recovery;
mod sharing;
mod shutdown;
mod spread;
#[path = "../support/mod.rs"]
mod support;
mod warnings;

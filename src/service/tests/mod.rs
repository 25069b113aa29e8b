//! Failures that cannot be caused from outside the process.

mod feeds;
mod jobs;
mod support;
mod writes;

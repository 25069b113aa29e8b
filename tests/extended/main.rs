//! The suites that need more than Rust, or a release build. `.ci/run` sets up and runs each.

mod awkward;
mod disk;
mod expected;
mod memory;
mod outages;
mod paper;
mod relay;
#[cfg(feature = "cluster")]
mod replicas;
mod soak;
mod specification;
mod spread;
#[path = "../support/mod.rs"]
mod support;

/// A file of the published data sets and their expected values, which are not in the repository.
fn shared(path: &str) -> Vec<u8> {
    let path = format!("{}/{path}", support::backend::required("SHARED_DIR"));
    std::fs::read(&path).unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
}

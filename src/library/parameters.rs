//! The public [`Parameters`].
//!
//! A setter only writes its value as text. Defaults and checks are those of the table of parameters, and a test holds
//! the setters to that table.

use std::collections::BTreeMap;
use std::convert::identity;
use std::fmt::Display;

use super::values::{Algorithm, Direction, Goal, Length, Measure, NodeSet, Start, Weighting};
use crate::error::{Fix, Result};
use crate::params::JobParams;

/// Job parameters with types. Each has the name, meaning and default that it has over HTTP, and that `walkrank rank --help`
/// and `walkrank plan --help` list. They are checked when they are used.
///
/// ```
/// # use walkrank::{Graph, Parameters, Progress};
/// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "d", 9)], &[])?;
/// let parameters = Parameters::new().alpha(0.5).max_wait(3);
/// assert_eq!(graph.rank_with(&parameters, &Progress::new())?.top(1)[0].score, Some(1.0));
/// # Ok::<(), walkrank::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// Every parameter at its default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets any parameter by its name, to a value as it displays. That replaces an earlier value.
    ///
    /// ```
    /// # use walkrank::Parameters;
    /// assert_eq!(Parameters::new().alpha(0.1).set("alpha", "0.5"), Parameters::new().alpha(0.5));
    /// ```
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.0.insert(name.into(), value.to_string());
        self
    }

    /// Makes the changes that an error or a note offers.
    ///
    /// ```
    /// # use walkrank::{Graph, Parameters, Progress};
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "a", 1)], &[])?;
    /// let parameters = Parameters::new().delta(0).alpha(1.0);
    /// let error = graph.rank_with(&parameters, &Progress::new()).unwrap_err();
    /// assert!(graph.rank_with(&parameters.with_fix(&error.fixes()[0]), &Progress::new()).is_ok());
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn with_fix(mut self, fix: &Fix) -> Self {
        for (name, value) in fix.changes() {
            match value {
                Some(value) => self.0.insert(name.into(), value),
                None => self.0.remove(name),
            };
        }
        self
    }

    pub(super) fn pairs(&self) -> Vec<(&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect()
    }

    pub(super) fn to_job_params(&self) -> Result<JobParams> {
        JobParams::from_pairs(&self.pairs())
    }
}

/// Each entry is the type of an argument, how it becomes a value that displays, and the parameters that take it.
macro_rules! setters {
    ($($argument:ty => $convert:path: $($name:ident),+;)+) => {
        // `from_nodes` is the name of a parameter, not a conversion.
        #[allow(clippy::wrong_self_convention)]
        impl Parameters {
            $($(
                #[doc = concat!("Sets `", stringify!($name), "`.")]
                pub fn $name(self, value: $argument) -> Self {
                    self.set(stringify!($name), $convert(value))
                }
            )+)+
        }

        /// The name of each setter, with the type of its argument.
        #[cfg(test)]
        const SETTERS: &[(&str, &str)] = &[$($((stringify!($name), stringify!($argument))),+),+];
    };
}

setters! {
    Measure => identity: measure;
    Algorithm => identity: algorithm;
    Weighting => identity: weighting, weighting_in, weighting_out, weighting_middle;
    Direction => identity: direction;
    Start => identity: start;
    Goal => identity: goal;
    f64 => identity: alpha, alpha_in, alpha_out, epsilon, min_weight, damping, beta, transmission;
    u32 => identity: max_length, samples, runs, picks;
    u64 => identity: seed;
    bool => identity: backtracking, weighted, directed, pick_from_nodes;
    NodeSet => identity: from_nodes, to_nodes, exclude;
    impl Into<Length> => Into::<Length>::into: time_scale, half_life, delta, max_wait, last, min_gap, infectious_for;
    // A number or a date, as it displays.
    impl Display => identity: from, to, choose_until;
    // JSON, as over HTTP.
    &str => identity: rivals;
}

#[cfg(test)]
mod tests {
    use serde_json::Value;
    use strum::VariantNames;

    use super::*;

    /// The type of the argument that suits a declared parameter.
    fn argument_for(declared: &Value) -> &'static str {
        let keywords = [
            ("Measure", Measure::VARIANTS),
            ("Algorithm", Algorithm::VARIANTS),
            ("Weighting", Weighting::VARIANTS),
            ("Direction", Direction::VARIANTS),
            ("Start", Start::VARIANTS),
            ("Goal", Goal::VARIANTS),
        ];
        match declared["kind"].as_str().unwrap() {
            "keyword" => {
                let options = declared["options"].as_array().unwrap().iter();
                let options = Vec::from_iter(options.map(|option| option["value"].as_str().unwrap()));
                let found = keywords.iter().find(|(_, variants)| *variants == options);
                found.unwrap_or_else(|| panic!("no public enum has the variants {options:?}")).0
            }
            "fraction" | "chance" | "number" => "f64",
            "count" if declared["minimum"] == 0 => "u64",
            "count" => "u32",
            "boolean" => "bool",
            "node_set" => "NodeSet",
            "length" => "impl Into<Length>",
            "instant" => "impl Display",
            "rivals" => "&str",
            other => panic!("no argument suits the kind {other}"),
        }
    }

    #[test]
    fn every_declared_parameter_has_a_setter_of_its_type_and_no_other_has() {
        const OF_STORED_JOBS: [&str; 4] = ["tag", "window", "step", "keep"];
        let table: Value = serde_json::from_str(&crate::params::dashboard_json()).unwrap();
        let mut expected = BTreeMap::new();
        for declared in table["parameters"].as_array().unwrap() {
            let name = declared["name"].as_str().unwrap();
            if !OF_STORED_JOBS.contains(&name) {
                expected.insert(name, argument_for(declared));
            }
        }
        assert_eq!(BTreeMap::from_iter(SETTERS.iter().copied()), expected);
    }
}

//! What the reader knows of the graph that a file is appended to.

use super::options::ReadOptions;
use super::read_as::ReadAs;
use crate::error::{Error, Result};
use crate::graph::{Clock, ColumnSet};

#[derive(Clone, Copy)]
pub(crate) struct AppendBase<'a> {
    /// How the graph's first file was read.
    pub read_as: &'a ReadAs,
    pub clock: Clock,
    pub directed: bool,
    pub columns: ColumnSet,
}

impl AppendBase<'_> {
    /// Refuses options that contradict the graph.
    pub(super) fn check_options(&self, options: &ReadOptions) -> Result<()> {
        let contradiction = |param, fact: &str| {
            let advice = format!("Leave {param} out, or upload the whole graph again.");
            let detail = format!("{fact}, and more edges cannot change that. {advice}");
            Err(Error::invalid_parameter(param, detail).or_leave_out())
        };
        if options.directed.is_some_and(|directed| directed != self.directed) {
            let kind = if self.directed { "directed" } else { "undirected" };
            return contradiction("directed", &format!("The graph is {kind}"));
        }
        if options.bipartite.is_some_and(|bipartite| bipartite != self.read_as.bipartite) {
            let verb = if self.read_as.bipartite { "keeps" } else { "does not keep" };
            return contradiction(
                "bipartite",
                &format!("The graph {verb} the ids of its sources and targets apart"),
            );
        }
        if ![None, self.clock.unit, self.read_as.time_unit].contains(&options.time_unit) {
            let fact = match self.clock.unit {
                Some(unit) => format!("The graph's time unit is {}", serde_json::json!(unit)),
                None => "The graph's times have no unit".into(),
            };
            return contradiction("time_unit", &fact);
        }
        Ok(())
    }
}

//! The public [`Graph`]: built from a file or from edges, and ranked.

use std::fmt::{self, Display};
use std::io::Read;

use super::plan::Plan;
use super::ranking::Ranking;
use crate::error::{Error, Result};
use crate::graph::{Summary, TemporalGraph};
use crate::ingest::{ParsedFile, ReadOptions, Warning};
use crate::job::{Findings, compute};
use crate::params::{JobParams, JobSpec, ProperPlaces, warn_of_misplaced};
use crate::progress::Progress;
use crate::{ingest, parse};

/// A network of timestamped edges. It never changes once it is built, and threads may share it.
pub struct Graph {
    graph: TemporalGraph,
    summary: Summary,
    warnings: Vec<Warning>,
}

impl Graph {
    /// Reads a file of any supported format, with upload options such as `("directed", "false")`.
    /// Look at the [warnings](Self::warnings) afterwards.
    ///
    /// ```
    /// let file = "when;a;b\n2024-03-01;ana;ben\n2024-03-02;ben;cem\n";
    /// let graph = walkrank::Graph::read(file.as_bytes(), &[("source", "b"), ("target", "a")])?;
    /// assert_eq!(graph.rank(&[("measure", "in_degree")])?.top(1)[0].node, "ana");
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is invalid, a row is bad, or the file has more than one reading.
    pub fn read(file: impl Read + Send, options: &[(&str, &str)]) -> Result<Self, Error> {
        let mut parsed = ingest::read_unlimited(file, &read_options(options)?)?;
        let places = ProperPlaces {
            job_parameters: "go to Graph::rank or Graph::plan",
            upload_options: "go to Graph::read",
        };
        warn_of_misplaced(&mut parsed, places);
        Ok(Self::new(parsed))
    }

    /// Builds a graph from `(source, target, time)` edges in any order.
    ///
    /// Nodes and times are taken as they display, so a node may be text or a number, and a time an
    /// integer, a float or a date such as `2024-03-01T09:30:00Z`. The options are those of
    /// [`Graph::read`] that are not about a file: `directed`, `time_unit`, `time_format` and `on_error`.
    ///
    /// ```
    /// let contacts = [(1, 2, 0.5), (3, 2, 2.0)];
    /// let graph = walkrank::Graph::from_edges(contacts, &[("directed", "false"), ("time_unit", "h")])?;
    /// let ranking = graph.rank(&[("weighting", "exponential"), ("half_life", "90m"), ("delta", "0")])?;
    /// assert_eq!(ranking.top(1)[0].node, "2");
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is invalid, there is no edge, or one has an empty node or a bad time.
    /// [`Error::line`] is then that edge's position, from 1.
    pub fn from_edges(
        edges: impl IntoIterator<Item = (impl Display, impl Display, impl Display)>,
        options: &[(&str, &str)],
    ) -> Result<Self, Error> {
        for (name, value) in options {
            parse::known_option(name, *value, ingest::EDGE_LIST_OPTIONS.into_iter())?;
        }
        Ok(Self::new(ingest::read_edge_list(edges.into_iter(), read_options(options)?)?))
    }

    /// What was left out or guessed when the graph was built.
    ///
    /// ```
    /// # use walkrank::{Graph, WarningCode};
    /// let graph = Graph::read("a b 1\nb b 2\n".as_bytes(), &[])?;
    /// let [warning] = graph.warnings() else { panic!("expected one warning") };
    /// assert_eq!((warning.code, warning.count), (WarningCode::SelfLoopsDropped, 1));
    /// assert_eq!(warning.code.to_string(), "self_loops_dropped");
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Ranks the nodes, with job parameters such as `("alpha", "0.01")`. A node set is JSON, or one label in each of
    /// several pairs.
    ///
    /// ```
    /// let graph = walkrank::Graph::from_edges([("a", "b", 1), ("a", "c", 2), ("b", "c", 3)], &[])?;
    /// assert_eq!(graph.rank(&[])?.top(1)[0].node, "b");
    /// assert_eq!(graph.rank(&[("measure", "out_degree")])?.top(1)[0].node, "a");
    /// assert_eq!(graph.rank(&[("measure", "out_degree"), ("exclude", "a")])?.top(1)[0].node, "b");
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a parameter is invalid or has no effect, or if the walks diverge.
    pub fn rank(&self, parameters: &[(&str, &str)]) -> Result<Ranking, Error> {
        let spec = JobSpec::resolve_unstored(&JobParams::from_pairs(parameters)?, &self.summary)?;
        let Findings { ranking, simulation, notes, .. } = compute(&self.graph, &spec, &Progress::default())?;
        Ok(Ranking::new(ranking, simulation, notes))
    }

    /// Plans whom to stop, start or watch, with the job parameters of a simulation. `goal` is `stop` by default.
    ///
    /// ```
    /// let graph = walkrank::Graph::from_edges([("a", "hub", 1), ("hub", "b", 2), ("hub", "c", 3)], &[])?;
    /// let plan = graph.plan(&[("picks", "1"), ("transmission", "0.9"), ("runs", "1000")])?;
    /// assert_eq!(plan.strategies[0].nodes, ["hub"]);
    /// assert!(plan.hindsight);
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a parameter is invalid or has no effect, or if `transmission` is `auto` and nothing can spread.
    pub fn plan(&self, parameters: &[(&str, &str)]) -> Result<Plan, Error> {
        let spec = JobSpec::resolve_plan(&JobParams::from_pairs(parameters)?, &self.summary)?;
        compute(&self.graph, &spec, &Progress::default())?.into_plan().map(Plan::new)
    }

    fn new(ParsedFile { graph, warnings, .. }: ParsedFile) -> Self {
        Self { summary: Summary::of(&graph), graph, warnings }
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("nodes", &self.summary.nodes)
            .field("edges", &self.summary.edges)
            .field("directed", &self.summary.directed)
            .finish_non_exhaustive()
    }
}

fn read_options(pairs: &[(&str, &str)]) -> Result<ReadOptions, Error> {
    let mut options = ReadOptions::default();
    pairs.iter().try_for_each(|(name, value)| options.set(name, value))?;
    Ok(options)
}

//! The public [`Graph`]: built from a file or from edges, and ranked.

use std::fmt::{self, Display};
use std::io::Read;
use std::sync::Arc;

use super::attributes;
use super::edge::{self, Edge};
use super::insights::{Stats, checked_count};
use super::parameters::Parameters;
use super::plan::Plan;
use super::progress::Progress;
use super::ranking::Ranking;
use crate::error::{Error, Result};
use crate::graph::{Attributes, Summary, TemporalGraph, add_attributes};
use crate::ingest::{Limits, NodeTable, NodeTableOptions, ParsedFile, ReadOptions, Warning, WarningCode};
use crate::insights::{RankedGraph, stats};
use crate::job::{Findings, compute};
use crate::params::{JobParams, JobSpec, ProperPlaces, warn_of_misplaced};
use crate::{ingest, parse};

/// A network of timestamped edges. It never changes once it is built, and threads may share it.
pub struct Graph {
    graph: Arc<TemporalGraph>,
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
        Self::read_with(file, options, &Progress::new())
    }

    /// The same as [`Graph::read`], but it can be canceled. A stream has no known length, so the fraction says little.
    ///
    /// ```
    /// # use walkrank::{Graph, Progress};
    /// let progress = Progress::new();
    /// progress.cancel();
    /// assert!(Graph::read_with("a b 1\n".as_bytes(), &[], &progress).is_err());
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Graph::read`], and if it is canceled.
    pub fn read_with(
        file: impl Read + Send,
        options: &[(&str, &str)],
        progress: &Progress,
    ) -> Result<Self, Error> {
        let options = read_options(options)?;
        let mut parsed = ingest::without_limits(|limits| {
            ingest::read(file, &options, &Limits { progress: &progress.0, ..*limits })
        })?;
        progress.0.report(1.0)?;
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
        check_edge_list_options(options)?;
        let rows = edges.into_iter().map(|(source, target, time)| (source, target, time, None));
        Ok(Self::new(ingest::read_edge_list(rows, &[], read_options(options)?)?))
    }

    /// The same as [`Graph::from_edges`], for edges that may have weights or transition times of their own.
    ///
    /// ```
    /// # use walkrank::{Edge, Graph};
    /// let payments = [Edge::new("a", "b", 1).weight(20.0), Edge::new("b", "c", 2).weight(3.0)];
    /// let graph = Graph::from_edge_list(payments, &[])?;
    /// assert_eq!(graph.rank(&[])?.top(1)[0].score, Some(60.0));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Graph::from_edges`], and if only some edges have a weight or a transition time, or one is negative.
    pub fn from_edge_list(
        edges: impl IntoIterator<Item = Edge<impl Display, impl Display>>,
        options: &[(&str, &str)],
    ) -> Result<Self, Error> {
        check_edge_list_options(options)?;
        Ok(Self::new(edge::read(edges.into_iter(), read_options(options)?)?))
    }

    /// Gives nodes the attribute `name`, from `(node, value)` pairs that are taken as they display. It replaces an
    /// attribute of that name. Labels that are no node get a [warning](Self::warnings).
    ///
    /// ```
    /// let graph = walkrank::Graph::from_edges([(1, 2, 10), (2, 3, 20)], &[])?.with_attribute("age", [(2, 41)])?;
    /// assert_eq!(graph.rank(&[])?.top(1)[0].attributes["age"], "41");
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `name` is empty, or longer than 255 characters.
    pub fn with_attribute(
        self,
        name: &str,
        values: impl IntoIterator<Item = (impl Display, impl Display)>,
    ) -> Result<Self, Error> {
        Ok(self.with_table(&attributes::column(name, values.into_iter())?))
    }

    /// Gives nodes the attributes in a file of any supported format, with the options of a table of nodes, such as
    /// `("node", "id")` for the column of the labels.
    ///
    /// ```
    /// let graph = walkrank::Graph::from_edges([("a", "b", 1), ("b", "c", 2)], &[])?;
    /// let graph = graph.with_node_table("id,role\nb,nurse\n".as_bytes(), &[])?;
    /// assert_eq!(graph.rank(&[])?.top(1)[0].attributes["role"], "nurse");
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is invalid or a row is bad.
    pub fn with_node_table(
        mut self,
        file: impl Read + Send,
        options: &[(&str, &str)],
    ) -> Result<Self, Error> {
        let mut table_options = NodeTableOptions::default();
        options.iter().try_for_each(|(name, value)| table_options.set(name, value))?;
        let NodeTable { attributes, warnings } = ingest::without_limits(|limits| {
            ingest::read_node_table(file, &table_options, &self.graph.labels, limits)
        })?;
        self.warnings.extend(warnings);
        Ok(self.with_table(&attributes))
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
        self.ranking(&JobParams::from_pairs(parameters)?, &Progress::new())
    }

    /// The same as [`Graph::rank`], with typed parameters and a way to watch or cancel it.
    ///
    /// ```
    /// # use walkrank::{Graph, Parameters, Progress};
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "c", 3), ("b", "d", 4)], &[])?;
    /// let ranking = graph.rank_with(&Parameters::new().to(4), &Progress::new())?;
    /// assert_eq!(ranking.top(1)[0].score, Some(2.0));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Graph::rank`], and if it is canceled.
    pub fn rank_with(&self, parameters: &Parameters, progress: &Progress) -> Result<Ranking, Error> {
        self.ranking(&parameters.to_job_params()?, progress)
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
        self.planned(&JobParams::from_pairs(parameters)?, &Progress::new())
    }

    /// The same as [`Graph::plan`], with typed parameters and a way to watch or cancel it.
    ///
    /// ```
    /// # use walkrank::{Graph, Parameters, Progress, values::Goal};
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "c", 3), ("b", "d", 4)], &[])?;
    /// let parameters = Parameters::new().goal(Goal::Start).picks(1).transmission(1.0).runs(100);
    /// assert_eq!(graph.plan_with(&parameters, &Progress::new())?.strategies[0].nodes, ["a"]);
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Graph::plan`], and if it is canceled.
    pub fn plan_with(&self, parameters: &Parameters, progress: &Progress) -> Result<Plan, Error> {
        self.planned(&parameters.to_job_params()?, progress)
    }

    /// Measures the graph: its activity in at most `buckets` spans of time, its usual wait, and the size of its line
    /// graph. The only parameter is `delta`.
    ///
    /// ```
    /// # use walkrank::{Graph, Parameters, Progress};
    /// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 2), ("b", "c", 3), ("b", "d", 4)], &[])?;
    /// let stats = graph.stats(&Parameters::new(), 2, &Progress::new())?;
    /// assert_eq!((stats.line_graph_edges, stats.activity[0].1), (3, 2));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a parameter is invalid, or `buckets` is not from 1 to 10,000.
    pub fn stats(&self, parameters: &Parameters, buckets: u32, progress: &Progress) -> Result<Stats, Error> {
        for (name, value) in parameters.pairs() {
            parse::known_option(name, value, ["delta"].into_iter())?;
        }
        let scope = JobSpec::resolve(&parameters.to_job_params()?, &self.summary)?.scope;
        let stats = stats::stats(&self.graph, &scope, checked_count("buckets", buckets)?, &progress.0)?;
        progress.0.report(1.0)?;
        Ok(Stats::new(stats))
    }

    fn ranking(&self, params: &JobParams, progress: &Progress) -> Result<Ranking> {
        let spec = JobSpec::resolve_unstored(params, &self.summary)?;
        let Findings { ranking, simulation, notes, .. } = compute(&self.graph, &spec, &progress.0)?;
        Ok(Ranking::new(RankedGraph::new(Arc::clone(&self.graph), spec, ranking), simulation, notes))
    }

    fn planned(&self, params: &JobParams, progress: &Progress) -> Result<Plan> {
        let spec = JobSpec::resolve_plan(params, &self.summary)?;
        compute(&self.graph, &spec, &progress.0)?.into_plan().map(Plan::new)
    }

    /// Rankings that share the graph keep it as it was, so then its edges are copied.
    fn with_table(mut self, table: &Attributes) -> Self {
        add_attributes(Arc::make_mut(&mut self.graph), table);
        self.summary.attributes = self.graph.attributes.size();
        self.warnings.retain(|warning| warning.code != WarningCode::LabelsWithoutEdges);
        self.warnings.extend(Warning::of_unmatched(&self.graph.attributes.outline()));
        self
    }

    fn new(ParsedFile { graph, warnings, .. }: ParsedFile) -> Self {
        Self { summary: Summary::of(&graph), graph: Arc::new(graph), warnings }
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

fn check_edge_list_options(options: &[(&str, &str)]) -> Result<()> {
    for (name, value) in options {
        parse::known_option(name, *value, ingest::EDGE_LIST_OPTIONS.into_iter())?;
    }
    Ok(())
}

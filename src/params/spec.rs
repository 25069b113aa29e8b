//! The typed, checked description of a job, with its plan and that plan's rivals.

use super::job_params::JobParams;
use super::table::{CHOOSE_UNTIL, RIVALS};
use super::windows::Windows;
use crate::centrality::Measure;
use crate::centrality::walk::WalkStarts;
use crate::error::{Error, Fix, Result, excerpt};
use crate::graph::{EdgeView, Labels, NodeId, Nodes, Restrictions, Scope, Summary, TemporalGraph, Time};
use crate::progress::Progress;
use crate::spread::{Goal, SimulationParams};

/// How a job scores its nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Centrality(Measure),
    Simulation(SimulationParams),
}

/// What a job computes.
#[derive(Clone, Debug)]
pub(crate) struct JobSpec {
    /// In a backtest, only the later edges.
    pub scope: Scope,
    pub restrictions: Restrictions,
    pub method: Method,
    pub windows: Option<Windows>,
    pub plan: Option<PlanSpec>,
    /// The parameters that apply, with their defaults. They resolve to this same job.
    pub params: JobParams,
    /// The parameters as the user gave them. A job's notes depend on what was left out, and on how a time was written.
    pub given: JobParams,
    /// The graph that the parameters were checked against.
    pub graph: Summary,
}

#[derive(Clone, Debug)]
pub(crate) struct PlanSpec {
    pub goal: Goal,
    /// From 1 to the number of nodes.
    pub picks: usize,
    /// Whether the known cases may be picked, if there are any.
    pub may_pick_cases: bool,
    pub choose_until: Option<Time>,
    /// The edges that the plan is chosen on.
    pub choosing: Scope,
    /// `None` for the default ones.
    pub rivals: Option<Vec<Rival>>,
    /// The default rivals that apply. The plan draws on their rankings, whichever rivals it is shown beside.
    pub defaults: Vec<Rival>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rival {
    pub name: String,
    pub picks: RivalPicks,
}

#[derive(Clone, Debug)]
pub(crate) enum RivalPicks {
    /// From the top of this job's ranking. It has no plan or timeline of its own.
    Ranking(Box<JobSpec>),
    /// In this order, with no repeats.
    Labels(Vec<String>),
    Random,
}

impl JobSpec {
    /// Whether [`JobSpec::check_nodes`] has anything to check.
    pub fn names_nodes(&self) -> bool {
        self.restrictions.has_node_sets() || self.plan.as_ref().is_some_and(PlanSpec::names_nodes)
    }

    /// Fails if the job or a rival names an unknown label or attribute.
    pub fn check_nodes(&self, nodes: &Nodes) -> Result<()> {
        self.restrictions.check(nodes)?;
        self.plan.iter().try_for_each(|plan| plan.check_nodes(nodes))
    }

    /// The edges of the job's whole stretch of time.
    pub fn view<'a>(&self, graph: &'a TemporalGraph, progress: &Progress) -> Result<EdgeView<'a>> {
        self.restrictions.on(graph)?.view(&self.scope, progress)
    }

    /// The most bytes that [`JobSpec::view`] takes, and that its node sets add to a count of walks.
    pub fn view_memory(&self, graph: &Summary) -> u64 {
        let Restrictions { from_nodes, to_nodes, .. } = &self.restrictions;
        let sets = from_nodes.iter().chain(to_nodes).count() as u64;
        self.restrictions.view_memory(graph.shape(), &self.scope)
            + sets * WalkStarts::memory(graph.shape().arcs(&self.scope))
    }
}

impl PlanSpec {
    /// The most nodes that all its strategies list together.
    pub fn most_nodes(&self) -> u64 {
        (1 + self.rivals.as_ref().unwrap_or(&self.defaults).len() as u64) * self.picks as u64
    }

    fn names_nodes(&self) -> bool {
        self.rivals.iter().flatten().any(|rival| match &rival.picks {
            RivalPicks::Ranking(spec) => spec.names_nodes(),
            RivalPicks::Labels(_) => true,
            RivalPicks::Random => false,
        })
    }

    fn check_nodes(&self, nodes: &Nodes) -> Result<()> {
        self.rivals.iter().flatten().try_for_each(|rival| {
            let checked = match &rival.picks {
                RivalPicks::Ranking(spec) => spec.check_nodes(nodes),
                RivalPicks::Labels(labels) => Rival::find(labels, &nodes.labels).map(drop),
                RivalPicks::Random => Ok(()),
            };
            checked.map_err(|error| Rival::blame(&rival.name, error))
        })
    }

    /// The refusal of a backtest that has no edge on the `later` side of `split`, which is a time as the user is shown it, or else on the earlier one.
    pub fn empty_side(split: &str, later: bool) -> Error {
        let problem = match later {
            true => {
                "none of the job's edges leaves from then on, so there is nothing to test the plan on. Use an earlier"
            }
            false => {
                "none of the job's edges arrives by then, so there is nothing to choose a plan from. Use a later"
            }
        };
        Error::invalid_parameter(CHOOSE_UNTIL.name, format!("choose_until is {split}, and {problem} time."))
            .with_fixes([Fix::without("Plan on all edges, with no backtest", [CHOOSE_UNTIL.name])])
    }
}

impl Rival {
    /// The job that gives its ranking, if it picks from one.
    pub fn job(&self) -> Option<&JobSpec> {
        match &self.picks {
            RivalPicks::Ranking(job) => Some(job),
            RivalPicks::Labels(_) | RivalPicks::Random => None,
        }
    }

    /// The nodes of a rival's own list.
    pub fn find(wanted: &[String], labels: &Labels) -> Result<Vec<NodeId>> {
        let unknown = |label: &str| {
            let detail = format!("the graph has no node {:?}. Labels are matched exactly.", excerpt(label));
            Error::invalid_parameter(RIVALS.name, detail)
        };
        let found = labels.find_all(wanted.iter().map(String::as_str));
        found.into_iter().zip(wanted).map(|(node, label)| node.ok_or_else(|| unknown(label))).collect()
    }

    /// Makes an error about a parameter one about the rival `name`.
    pub fn blame(name: &str, error: Error) -> Error {
        if error.parameter().is_none() && error.max_alpha().is_none() {
            return error;
        }
        error.with(|fault| {
            fault.param = Some(RIVALS.name.into());
            // Its own fixes set parameters of the rival, and not of the job.
            fault.fixes = vec![Fix::without("Use the default rivals", [RIVALS.name])];
            fault.detail = format!("rival {:?}: {}", excerpt(name), fault.detail);
        })
    }
}

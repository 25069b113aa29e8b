//! From `goal`, `picks`, `rivals` and `choose_until` to the checked description of a plan.

use super::job_params::JobParams;
use super::resolver::ParamResolver;
use super::rivals::{GivenPicks, GivenRival, NO_BACKTRACKING, RivalList};
use super::spec::JobSpec;
use super::table::{self, CHOOSE_UNTIL, FROM, FROM_NODES, LAST, PICKS, RIVALS, TO};
use crate::error::{Error, Result, excerpt};
use crate::graph::{Delta, Labels, NodeId, Nodes, Scope, Summary, Time};
use crate::spread::Goal;

/// The parameters that say which edges a job has and how they count, beside its stretch of time.
const INHERITED: [&str; 6] = [
    table::DELTA.name,
    table::DIRECTED.name,
    table::WEIGHTED.name,
    table::MIN_WEIGHT.name,
    table::EXCLUDE.name,
    table::MIN_GAP.name,
];

/// All that a plan takes, beside `measure` and `tag`.
pub(super) const PLAN_PARAMETERS: [&str; 20] = [
    "delta",
    "from_nodes",
    "weighted",
    "from",
    "to",
    "last",
    "min_weight",
    "exclude",
    "min_gap",
    "directed",
    "transmission",
    "infectious_for",
    "start",
    "runs",
    "goal",
    "picks",
    "pick_from_nodes",
    "rivals",
    "choose_until",
    "seed",
];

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

impl PlanSpec {
    /// `params` has read the job's `scope` and its restrictions.
    pub(super) fn resolve(
        params: &mut ParamResolver<'_>,
        scope: &Scope,
        graph: &Summary,
    ) -> Result<Option<Self>> {
        let Some(goal) = params.optional(table::GOAL)? else { return Ok(None) };
        if goal == Goal::Start && params.is_given(FROM_NODES.name) {
            let detail = "With goal start, every run starts at the picks. Leave from_nodes out, or set those nodes \
                          beside the plan as a rival: {\"nodes\":[…]}.";
            return Err(Error::invalid_parameter(FROM_NODES.name, detail));
        }
        let picks = params.value(PICKS)?;
        if u64::from(picks) > graph.nodes {
            let nodes = graph.nodes;
            let detail = format!(
                "picks is {picks}, but the graph has only {nodes} nodes. Set picks to {nodes} or fewer."
            );
            return Err(Error::invalid_parameter(PICKS.name, detail));
        }
        let choose_until = params.optional(CHOOSE_UNTIL)?;
        choose_until.map_or(Ok(()), |split| check_split(split, scope, graph))?;
        let choosing = Scope { to: choose_until.or(scope.to), ..*scope };
        let given = params.optional(RIVALS)?;

        let resolve = |rival| Rival::resolve(rival, params, &choosing, choose_until, graph);
        let rivals = given.map(|given| given.rivals.into_iter().map(resolve).collect()).transpose()?;
        let is_strict = match scope.delta {
            Delta::Uniform(delta) => delta > Time::ZERO,
            Delta::Own => graph.strict,
        };
        let applies = |rival: &GivenRival| is_strict || rival.name != NO_BACKTRACKING;
        let defaults =
            RivalList::defaults()?.rivals.into_iter().filter(applies).map(resolve).collect::<Result<_>>()?;
        let may_pick_cases = params.optional(table::PICK_FROM_NODES)?.unwrap_or(true);
        Ok(Some(Self {
            goal,
            picks: picks as usize,
            may_pick_cases,
            choose_until,
            choosing,
            rivals,
            defaults,
        }))
    }

    /// The most nodes that all its strategies list together.
    pub fn most_nodes(&self) -> u64 {
        (1 + self.rivals.as_ref().unwrap_or(&self.defaults).len() as u64) * self.picks as u64
    }

    pub(super) fn names_nodes(&self) -> bool {
        self.rivals.iter().flatten().any(|rival| match &rival.picks {
            RivalPicks::Ranking(spec) => spec.names_nodes(),
            RivalPicks::Labels(_) => true,
            RivalPicks::Random => false,
        })
    }

    pub(super) fn check_nodes(&self, nodes: &Nodes) -> Result<()> {
        self.rivals.iter().flatten().try_for_each(|rival| {
            let checked = match &rival.picks {
                RivalPicks::Ranking(spec) => spec.check_nodes(nodes),
                RivalPicks::Labels(labels) => Rival::find(labels, &nodes.labels).map(drop),
                RivalPicks::Random => Ok(()),
            };
            checked.map_err(|error| Rival::blame(&rival.name, error))
        })
    }

    /// The refusal of a backtest that has no edge on the `later` side of `split`, or else on the earlier one.
    pub fn empty_side(split: Time, later: bool) -> Error {
        let problem = match later {
            true => {
                "none of the job's edges leaves from then on, so there is nothing to test the plan on. Use an earlier"
            }
            false => {
                "none of the job's edges arrives by then, so there is nothing to choose a plan from. Use a later"
            }
        };
        Error::invalid_parameter(CHOOSE_UNTIL.name, format!("choose_until is {split}, and {problem} time."))
    }
}

/// What can be told without the edges.
fn check_split(split: Time, scope: &Scope, graph: &Summary) -> Result<()> {
    let delta = match scope.delta {
        Delta::Uniform(delta) => delta,
        Delta::Own => Time::ZERO,
    };
    let first = scope.from.map_or(graph.first, |from| from.max(graph.first));
    let last = scope.to.map_or(graph.last, |to| (to - delta).min(graph.last));
    if (first + delta..=last).contains(&split) {
        return Ok(());
    }
    let range = format!(" Under from, to and last, edges may leave from {first} to {last}.");
    Err(PlanSpec::empty_side(split, split > last).with(|fault| fault.detail += &range))
}

impl Rival {
    fn resolve(
        GivenRival { name, picks }: GivenRival,
        job: &ParamResolver<'_>,
        choosing: &Scope,
        choose_until: Option<Time>,
        graph: &Summary,
    ) -> Result<Self> {
        let picks = match picks {
            GivenPicks::Ranking(own) => {
                let spec = ranking(own, job, choosing, choose_until, graph);
                RivalPicks::Ranking(Box::new(spec.map_err(|error| Self::blame(&name, error))?))
            }
            GivenPicks::Labels(labels) => RivalPicks::Labels(labels),
            GivenPicks::Random => RivalPicks::Random,
        };
        Ok(Self { name, picks })
    }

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
            fault.detail = format!("rival {:?}: {}", excerpt(name), fault.detail);
        })
    }
}

/// A rival's job: its `own` parameters, and those of the plan's `job` that it leaves out and that apply to it.
fn ranking(
    own: JobParams,
    job: &ParamResolver<'_>,
    choosing: &Scope,
    choose_until: Option<Time>,
    graph: &Summary,
) -> Result<JobSpec> {
    let stored_only =
        table::DECLARATIONS.iter().find(|each| each.needs_stored_job && own.get(each.name).is_some());
    if let Some(name) = stored_only.map(|each| each.name) {
        return Err(Error::invalid_parameter(
            name,
            format!("{name} has no effect on a rival. Leave it out."),
        ));
    }
    // `last` can reach back beyond any time that parses.
    let from =
        choosing.from.map(|from| from.max(Time::ZERO - Time::LIMIT)).filter(|_| own.get(LAST.name).is_none());
    let bounds = [(FROM.name, from), (TO.name, choosing.to)];
    let inherited: Vec<(&str, String)> =
        (bounds.map(|(name, time)| (name, time.map(|time| time.to_string()))).into_iter())
            .chain(INHERITED.map(|name| (name, job.resolved(name).map(String::from))))
            .filter_map(|(name, value)| Some((name, value.filter(|_| own.get(name).is_none())?)))
            .collect();
    let with = |applies: &dyn Fn(&str) -> bool| {
        let mut params = own.clone();
        inherited
            .iter()
            .filter(|(name, _)| applies(name))
            .for_each(|(name, value)| params.insert(name, value.clone()));
        params
    };
    let all = with(&|_| true);
    let spec = JobSpec::resolve(&with(&|name| ParamResolver::new(&all, graph).is_given(name)), graph)?;
    if let Some(split) = choose_until.filter(|&split| spec.scope.to > Some(split)) {
        let detail =
            format!("to is after choose_until ({split}), and in a backtest no rival may see beyond that.");
        return Err(Error::invalid_parameter(TO.name, detail));
    }
    Ok(spec)
}

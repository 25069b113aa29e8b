//! From `goal`, `picks`, `rivals` and `choose_until` to the checked description of a plan.

use super::ranking;
use super::resolver::ParamResolver;
use super::rivals::{self, GivenPicks, GivenRival, NO_BACKTRACKING};
use crate::error::{Error, Result, excerpt};
use crate::graph::{Delta, Scope, Summary, Time};
use crate::params::job_params::JobParams;
use crate::params::spec::{JobSpec, PlanSpec, Rival, RivalPicks};
use crate::params::table::{self, CHOOSE_UNTIL, FROM, FROM_NODES, LAST, PICKS, RIVALS, TO};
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
            let error = Error::invalid_parameter(PICKS.name, detail);
            return Err(error.with_fix(format!("Pick {nodes} nodes"), [(PICKS.name, nodes)]));
        }
        let choose_until = params.optional(CHOOSE_UNTIL)?;
        if let Some(split) = choose_until {
            check_split(split, &params.text(CHOOSE_UNTIL.name).unwrap_or_default(), scope, graph)?;
        }
        let choosing = Scope { to: choose_until.or(scope.to), ..*scope };
        params.optional(RIVALS)?;
        let given = params.text(RIVALS.name).map(|json| rivals::parse(RIVALS.name, &json)).transpose()?;

        let resolve = |rival| Rival::resolve(rival, params, &choosing, choose_until, graph);
        let rivals = given.map(|given| given.into_iter().map(resolve).collect()).transpose()?;
        let is_strict = match scope.delta {
            Delta::Uniform(delta) => delta > Time::ZERO,
            Delta::Own => graph.strict,
        };
        let applies = |rival: &GivenRival| is_strict || rival.name != NO_BACKTRACKING;
        let defaults = rivals::defaults()?.into_iter().filter(applies).map(resolve).collect::<Result<_>>()?;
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
}

/// What can be told without the edges. `written` is the split as it was given.
fn check_split(split: Time, written: &str, scope: &Scope, graph: &Summary) -> Result<()> {
    let delta = match scope.delta {
        Delta::Uniform(delta) => delta,
        Delta::Own => Time::ZERO,
    };
    let first = scope.from.map_or(graph.first, |from| from.max(graph.first));
    let last = scope.to.map_or(graph.last, |to| (to - delta).min(graph.last));
    if (first + delta..=last).contains(&split) {
        return Ok(());
    }
    let [shown_first, shown_last] = [first, last].map(|time| graph.clock().show(time));
    let range = format!(" Under from, to and last, edges may leave from {shown_first} to {shown_last}.");
    Err(PlanSpec::empty_side(&excerpt(written), split > last).with(|fault| fault.detail += &range))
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
                let spec = rival_job(own, job, choosing, choose_until, graph);
                RivalPicks::Ranking(Box::new(spec.map_err(|error| Self::blame(&name, error))?))
            }
            GivenPicks::Labels(labels) => RivalPicks::Labels(labels),
            GivenPicks::Random => RivalPicks::Random,
        };
        Ok(Self { name, picks })
    }
}

/// A rival's job: its `own` parameters, and those of the plan's `job` that it leaves out and that apply to it.
fn rival_job(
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
    let applicable = with(&|name| ParamResolver::new(&all, graph).is_given(name));
    let spec = ranking::job(&applicable, graph, |_, _| Ok(None))?;
    if choose_until.is_some_and(|split| spec.scope.to > Some(split)) {
        let split = excerpt(&job.text(CHOOSE_UNTIL.name).unwrap_or_default());
        let detail =
            format!("to is after choose_until ({split}), and in a backtest no rival may see beyond that.");
        return Err(Error::invalid_parameter(TO.name, detail));
    }
    Ok(spec)
}

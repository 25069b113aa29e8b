//! From parameters and a graph's summary to the typed, checked description of a job.

use super::declaration::Parameter;
use super::job_params::JobParams;
use super::keywords::MeasureName;
use super::plan::PlanSpec;
use super::resolver::ParamResolver;
use super::table;
use super::windows::Windows;
use crate::centrality::walk::WalkStarts;
use crate::centrality::{Counting, Katz, Measure, Sampling, Step, Walk, Weighting, WeightingName};
use crate::error::{Error, Result};
use crate::graph::{Delta, EdgeView, Nodes, Restrictions, Scope, Summary, TemporalGraph, Time};
use crate::progress::Progress;
use crate::spread::SimulationParams;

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
}

impl JobSpec {
    pub fn resolve(given: &JobParams, graph: &Summary) -> Result<Self> {
        let mut params = ParamResolver::new(given, graph);
        params.optional(table::TAG)?;
        let name = params.value(table::MEASURE)?;
        let method = method(&mut params, name)?;
        let mut scope = scope(&mut params, graph)?;
        let restrictions = restrictions(&mut params, graph)?;
        let windows = windows(&mut params)?;
        let plan = PlanSpec::resolve(&mut params, &scope, graph)?;
        scope.from = plan.as_ref().and_then(|plan| plan.choose_until).or(scope.from);
        let params = params.finish(name)?;
        if let Method::Centrality(measure) = &method {
            check_strictness(measure, &scope, graph)?;
        }
        if let Some(windows) = &windows {
            windows.count_in(&scope, graph)?;
        }
        Ok(Self { scope, restrictions, method, windows, plan, params })
    }

    /// For a ranking that is not stored, and so has nowhere to put a timeline or a plan.
    pub fn resolve_unstored(given: &JobParams, graph: &Summary) -> Result<Self> {
        if given.get(table::WINDOW.name).is_some() {
            let detail = "window needs a stored job, which has a timeline. For one window, use from and to.";
            return Err(Error::invalid_parameter(table::WINDOW.name, detail));
        }
        if given.get(table::GOAL.name).is_some() {
            let detail = "goal makes a plan, and this gives only a ranking. Queue a job and read its plan, or use walkrank plan or Graph::plan.";
            return Err(Error::invalid_parameter(table::GOAL.name, detail));
        }
        Self::resolve(given, graph)
    }

    /// For a leaderboard, which is a ranking and nothing else.
    pub fn resolve_leaderboard(given: &JobParams, graph: &Summary) -> Result<Self> {
        for (name, product, advice) in [
            (table::WINDOW.name, "a timeline", "For a moving window, use last."),
            (table::GOAL.name, "a plan", "Queue a job for that."),
        ] {
            if given.get(name).is_some() {
                let detail =
                    format!("{name} makes {product}, and a leaderboard has only a ranking. {advice}");
                return Err(Error::invalid_parameter(name, detail));
            }
        }
        Self::resolve(given, graph)
    }

    /// For a plan that is not stored. `measure` is then `simulation`, and `goal` is `stop` by default.
    pub fn resolve_plan(given: &JobParams, graph: &Summary) -> Result<Self> {
        let mut params = given.clone();
        for (name, default) in [(table::MEASURE.name, "simulation"), (table::GOAL.name, "stop")] {
            params.insert(name, given.get(name).unwrap_or(default).into());
        }
        Self::resolve(&params, graph)
    }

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

fn method(params: &mut ParamResolver<'_>, name: MeasureName) -> Result<Method> {
    Ok(Method::Centrality(match name {
        MeasureName::Simulation => return simulation(params).map(Method::Simulation),
        MeasureName::TemporalWalk => Measure::TemporalWalk(walk(params)?),
        MeasureName::TemporalKatz => Measure::TemporalKatz(katz(params)?),
        MeasureName::TemporalPagerank => Measure::TemporalPagerank {
            damping: params.value(table::DAMPING)?,
            beta: params.value(table::BETA)?,
        },
        MeasureName::TemporalCloseness => Measure::TemporalCloseness,
        MeasureName::TemporalBetweenness => Measure::TemporalBetweenness(sampling(params)?),
        MeasureName::InDegree => Measure::InDegree,
        MeasureName::OutDegree => Measure::OutDegree,
        MeasureName::StaticDegree => Measure::StaticDegree,
        MeasureName::StaticBetweenness => Measure::StaticBetweenness(sampling(params)?),
        MeasureName::StaticCloseness => Measure::StaticCloseness,
        MeasureName::RandomWalkBetweenness => Measure::RandomWalkBetweenness,
    }))
}

fn simulation(params: &mut ParamResolver<'_>) -> Result<SimulationParams> {
    Ok(SimulationParams {
        transmission: params.value(table::TRANSMISSION)?,
        infectious_for: params.optional(table::INFECTIOUS_FOR)?,
        start: params.value(table::START)?,
        runs: params.value(table::RUNS)?,
        seed: params.value(table::SEED)?,
    })
}

fn walk(params: &mut ParamResolver<'_>) -> Result<Walk> {
    let incoming = weighting(params, table::WEIGHTING_IN)?;
    let outgoing = weighting(params, table::WEIGHTING_OUT)?;
    let middle = weighting(params, table::WEIGHTING_MIDDLE)?;
    let [alpha_in, alpha_out] = alphas(params)?;
    Ok(Walk {
        incoming: Step { alpha: alpha_in, weighting: incoming },
        outgoing: Step { alpha: alpha_out, weighting: outgoing },
        middle,
        counting: counting(params)?,
    })
}

/// Where both sides take the same default, the resolved parameters show it as one `alpha`.
fn alphas(params: &mut ParamResolver<'_>) -> Result<[f64; 2]> {
    let [incoming, outgoing] = [table::ALPHA_IN.name, table::ALPHA_OUT.name];
    if !params.is_given(incoming)
        && !params.is_given(outgoing)
        && params.text(incoming) == params.text(outgoing)
    {
        return Ok([params.value(table::ALPHA)?; 2]);
    }
    Ok([params.value(table::ALPHA_IN)?, params.value(table::ALPHA_OUT)?])
}

fn katz(params: &mut ParamResolver<'_>) -> Result<Katz> {
    let weighting = weighting(params, table::WEIGHTING)?;
    Ok(Katz {
        step: Step { alpha: params.value(table::ALPHA)?, weighting },
        direction: params.value(table::DIRECTION)?,
        counting: counting(params)?,
    })
}

fn weighting(params: &mut ParamResolver<'_>, parameter: Parameter<WeightingName>) -> Result<Weighting> {
    Ok(match params.value(parameter)? {
        WeightingName::Length => Weighting::Length,
        WeightingName::WaitingTime => {
            Weighting::WaitingTime { time_scale: params.value(table::TIME_SCALE)?.to_f64() }
        }
        WeightingName::Exponential => {
            Weighting::Exponential { half_life: params.value(table::HALF_LIFE)?.to_f64() }
        }
    })
}

fn counting(params: &mut ParamResolver<'_>) -> Result<Counting> {
    let algorithm = params.value(table::ALGORITHM)?;
    let epsilon = if algorithm.is_iterative() { params.value(table::EPSILON)? } else { 0.0 };
    Ok(Counting {
        algorithm,
        epsilon,
        max_length: params.optional(table::MAX_LENGTH)?,
        max_wait: params.optional(table::MAX_WAIT)?,
        backtracking: params.optional(table::BACKTRACKING)?.unwrap_or(true),
    })
}

fn sampling(params: &mut ParamResolver<'_>) -> Result<Option<Sampling>> {
    let Some(samples) = params.optional(table::SAMPLES)? else { return Ok(None) };
    Ok(Some(Sampling { samples, seed: params.value(table::SEED)? }))
}

fn scope(params: &mut ParamResolver<'_>, graph: &Summary) -> Result<Scope> {
    let (from, to) = (params.optional(table::FROM)?, params.optional(table::TO)?);
    if let (Some(from), Some(to)) = (from, to)
        && to < from
    {
        let detail = format!("to ({to}) is before from ({from}). Swap them.");
        return Err(Error::invalid_parameter(table::TO.name, detail));
    }
    let delta = params.optional(table::DELTA)?.or(graph.uniform_delta()).map_or(Delta::Own, Delta::Uniform);
    let end = to.unwrap_or(graph.last_arrival(delta));
    let from = from.or(params.optional(table::LAST)?.map(|last| end - last));
    let weighted = params.optional(table::WEIGHTED)?.unwrap_or(false);
    if weighted {
        check_has_weights(table::WEIGHTED.name, graph)?;
    }
    Ok(Scope { from, to, delta, directed: params.value(table::DIRECTED)?, weighted })
}

fn restrictions(params: &mut ParamResolver<'_>, graph: &Summary) -> Result<Restrictions> {
    let min_weight = params.optional(table::MIN_WEIGHT)?;
    if min_weight.is_some() {
        check_has_weights(table::MIN_WEIGHT.name, graph)?;
    }
    Ok(Restrictions {
        min_weight,
        exclude: params.optional(table::EXCLUDE)?,
        min_gap: params.optional(table::MIN_GAP)?,
        from_nodes: params.optional(table::FROM_NODES)?,
        to_nodes: params.optional(table::TO_NODES)?,
    })
}

fn check_has_weights(parameter: &str, graph: &Summary) -> Result<()> {
    let detail = format!(
        "{parameter} needs weights, and this graph has none. Upload it with weight=COLUMN, or leave {parameter} out."
    );
    if graph.columns.weights { Ok(()) } else { Err(Error::invalid_parameter(parameter, detail)) }
}

fn windows(params: &mut ParamResolver<'_>) -> Result<Option<Windows>> {
    let Some(window) = params.optional(table::WINDOW)? else { return Ok(None) };
    Ok(Some(Windows { window, step: params.value(table::STEP)?, keep: params.value(table::KEEP)? }))
}

/// Refuses transition times of 0 where the measure or the algorithm cannot handle them.
fn check_strictness(measure: &Measure, scope: &Scope, graph: &Summary) -> Result<()> {
    let cause = match scope.delta {
        Delta::Uniform(Time::ZERO) => "delta is 0",
        Delta::Own if !graph.strict => "some edges of this graph take no time",
        Delta::Uniform(_) | Delta::Own => return Ok(()),
    };
    let refuse = |parameter, subject: &str, advice| {
        let detail = format!("{subject} needs every transition time above 0, but {cause}. {advice}");
        Err(Error::invalid_parameter(parameter, detail))
    };
    match measure {
        Measure::TemporalWalk(Walk { counting, .. }) | Measure::TemporalKatz(Katz { counting, .. }) => {
            if !counting.backtracking {
                return refuse(
                    table::BACKTRACKING.name,
                    "backtracking=false",
                    "Use a delta above 0, or allow backtracking.",
                );
            }
            if counting.algorithm.allows_non_strict() {
                return Ok(());
            }
            let subject = format!("algorithm {}", counting.algorithm);
            refuse(table::ALGORITHM.name, &subject, "Use algorithm exact or approx, or a delta above 0.")
        }
        Measure::TemporalCloseness => refuse(table::DELTA.name, "temporal_closeness", "Use a delta above 0."),
        Measure::TemporalPagerank { .. }
        | Measure::TemporalBetweenness(_)
        | Measure::InDegree
        | Measure::OutDegree
        | Measure::StaticDegree
        | Measure::StaticBetweenness(_)
        | Measure::StaticCloseness
        | Measure::RandomWalkBetweenness => Ok(()),
    }
}

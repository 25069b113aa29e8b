//! Reads the parameters that every job has: its measure, its edges and its windows.

use super::resolver::ParamResolver;
use crate::centrality::{Counting, Katz, Measure, Sampling, Step, Walk, Weighting, WeightingName};
use crate::error::{Error, Fix, Result, excerpt};
use crate::graph::{Delta, Restrictions, Scope, Summary, Time};
use crate::params::declare::Parameter;
use crate::params::job_params::JobParams;
use crate::params::keywords::MeasureName;
use crate::params::spec::{JobSpec, Method, PlanSpec};
use crate::params::table;
use crate::params::windows::Windows;
use crate::spread::SimulationParams;

/// `read_plan` reads the parameters of a plan, given the job's scope. A rival's job has no plan.
pub(super) fn job(
    given: &JobParams,
    graph: &Summary,
    read_plan: impl FnOnce(&mut ParamResolver<'_>, &Scope) -> Result<Option<PlanSpec>>,
) -> Result<JobSpec> {
    let mut params = ParamResolver::new(given, graph);
    params.optional(table::TAG)?;
    let name = params.value(table::MEASURE)?;
    let method = method(&mut params, name)?;
    let mut scope = scope(&mut params, graph)?;
    let restrictions = restrictions(&mut params, graph)?;
    let windows = windows(&mut params, graph)?;
    let plan = read_plan(&mut params, &scope)?;
    scope.from = plan.as_ref().and_then(|plan| plan.choose_until).or(scope.from);
    let params = params.finish(name)?;
    if let Method::Centrality(measure) = &method {
        check_strictness(measure, &scope, graph)?;
    }
    if let Some(windows) = &windows {
        windows.count_in(&scope, graph)?;
    }
    Ok(JobSpec { scope, restrictions, method, windows, plan, params, given: given.clone(), graph: *graph })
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
    let from = params.optional(table::FROM)?;
    let to = params.optional(table::TO)?;
    if let (Some(from), Some(to)) = (from, to)
        && to < from
    {
        let [from, to] = [table::FROM.name, table::TO.name].map(|name| params.text(name).unwrap_or_default());
        let detail = format!("to ({}) is before from ({}). Swap them.", excerpt(&to), excerpt(&from));
        let swapped = [(table::FROM.name, to), (table::TO.name, from)];
        return Err(Error::invalid_parameter(table::TO.name, detail).with_fix("Swap the two times", swapped));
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

fn windows(params: &mut ParamResolver<'_>, graph: &Summary) -> Result<Option<Windows>> {
    let Some(window) = params.optional(table::WINDOW)? else { return Ok(None) };
    Ok(Some(Windows {
        window,
        step: params.value(table::STEP)?,
        keep: params.value(table::KEEP)?,
        clock: graph.clock(),
    }))
}

/// Refuses transition times of 0 where the measure or the algorithm cannot handle them.
fn check_strictness(measure: &Measure, scope: &Scope, graph: &Summary) -> Result<()> {
    let cause = match scope.delta {
        Delta::Uniform(Time::ZERO) => "delta is 0",
        Delta::Own if !graph.strict => "some edges of this graph take no time",
        Delta::Uniform(_) | Delta::Own => return Ok(()),
    };
    let refuse = |parameter, subject: &str, advice, fix: Option<Fix>| {
        let detail = format!("{subject} needs every transition time above 0, but {cause}. {advice}");
        let take_time = Fix::take_time(graph.clock());
        Err(Error::invalid_parameter(parameter, detail).with_fixes(fix.into_iter().chain([take_time])))
    };
    match measure {
        Measure::TemporalWalk(Walk { counting, .. }) | Measure::TemporalKatz(Katz { counting, .. }) => {
            if !counting.backtracking {
                return refuse(
                    table::BACKTRACKING.name,
                    "backtracking=false",
                    "Use a delta above 0, or allow backtracking.",
                    Some(Fix::without("Allow backtracking", [table::BACKTRACKING.name])),
                );
            }
            if counting.algorithm.allows_non_strict() {
                return Ok(());
            }
            let subject = format!("algorithm {}", counting.algorithm);
            let exact = Fix::new("Use the exact algorithm", [(table::ALGORITHM.name, "exact")]);
            refuse(
                table::ALGORITHM.name,
                &subject,
                "Use algorithm exact or approx, or a delta above 0.",
                Some(exact),
            )
        }
        Measure::TemporalCloseness => {
            refuse(table::DELTA.name, "temporal_closeness", "Use a delta above 0.", None)
        }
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

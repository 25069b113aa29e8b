//! From parameters and what is known of a graph to a computation that is sure to be valid.

use super::settler::{Settler, fraction, listed, positive_count};
use super::{JobParams, values};
use crate::centrality::{
    self, Algorithm, Counting, Direction, Katz, Measure, Sampling, Step, Walk, Weighting,
};
use crate::error::{Error, Result};
use crate::graph::{Delta, Scope, Summary, Time};
use crate::timeline::Windows;

/// What a job computes.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub scope: Scope,
    pub measure: Measure,
    pub windows: Option<Windows>,
    /// The parameters that apply, with their defaults. They settle to this same plan.
    pub params: JobParams,
    /// Working memory in bytes, without the graph.
    pub memory: u64,
}

impl Plan {
    pub fn settle(given: &JobParams, graph: &Summary) -> Result<Self> {
        let mut params = Settler::new(given, graph.clock());
        params.take("tag", values::label)?;
        let name = params.take_or("measure", "temporal_walk", listed)?;
        let measure = measure(&mut params, name)?;
        let scope = scope(&mut params, &measure, graph)?;
        let windows = windows(&mut params)?;
        let params = params.finish(name)?;
        check_strictness(&measure, &scope, graph)?;

        let mut memory = centrality::memory(graph.shape(), &scope, &measure);
        if let Some(windows) = &windows {
            memory += timeline_memory(windows, &scope, graph)?;
        }
        Ok(Self { scope, measure, windows, params, memory })
    }
}

fn measure(params: &mut Settler, name: &str) -> Result<Measure> {
    Ok(match name {
        "temporal_walk" => Measure::TemporalWalk(walk(params)?),
        "temporal_katz" => Measure::TemporalKatz(katz(params)?),
        "temporal_pagerank" => Measure::TemporalPagerank {
            damping: params.take_or("damping", 0.85, |name, text| {
                values::number(name, text, 0.0..=1f64.next_down(), "a number from 0 to below 1")
            })?,
            beta: params.take_or("beta", 0.5, fraction)?,
        },
        "temporal_closeness" => Measure::TemporalCloseness,
        "temporal_betweenness" => Measure::TemporalBetweenness(sampling(params)?),
        "in_degree" => Measure::InDegree,
        "out_degree" => Measure::OutDegree,
        "static_betweenness" => Measure::StaticBetweenness(sampling(params)?),
        "static_closeness" => Measure::StaticCloseness,
        "random_walk_betweenness" => Measure::RandomWalkBetweenness,
        _ => return Err(Error::internal(format!("The measure {name} is listed but has no parameters."))),
    })
}

fn walk(params: &mut Settler) -> Result<Walk> {
    let sides = ["weighting_in", "weighting_out", "weighting_middle"];
    let mut names = ["length"; 3];
    if !sides.iter().all(|side| params.has(side)) {
        names = [params.take_or("weighting", "length", listed)?; 3];
    }
    for (name, side) in names.iter_mut().zip(sides) {
        *name = params.take(side, listed)?.unwrap_or(name);
    }
    let [incoming, outgoing, middle] = weightings(params, names)?;
    let [alpha_in, alpha_out] = alphas(params, [incoming, outgoing])?;
    Ok(Walk {
        incoming: Step { alpha: alpha_in, weighting: incoming },
        outgoing: Step { alpha: alpha_out, weighting: outgoing },
        middle,
        counting: counting(params)?,
    })
}

/// One `alpha` stands for both sides unless they differ, so that the settled parameters stay short.
fn alphas(params: &mut Settler, weightings: [Weighting; 2]) -> Result<[f64; 2]> {
    let [default_in, default_out] = weightings
        .map(|weighting| if matches!(weighting, Weighting::WaitingTime { .. }) { 1.0 } else { 0.001 });
    let given = (params.has("alpha"), params.has("alpha_in"), params.has("alpha_out"));
    let shared = match given {
        (_, true, true) => false,
        (true, ..) => true,
        (false, alpha_in, alpha_out) => !alpha_in && !alpha_out && default_in == default_out,
    };
    if shared {
        let alpha = params.take_or("alpha", default_in, fraction)?;
        Ok([
            params.take("alpha_in", fraction)?.unwrap_or(alpha),
            params.take("alpha_out", fraction)?.unwrap_or(alpha),
        ])
    } else {
        Ok([
            params.take_or("alpha_in", default_in, fraction)?,
            params.take_or("alpha_out", default_out, fraction)?,
        ])
    }
}

fn katz(params: &mut Settler) -> Result<Katz> {
    let name = params.take_or("weighting", "length", listed)?;
    let [weighting] = weightings(params, [name])?;
    Ok(Katz {
        step: Step { alpha: params.take_or("alpha", 0.01, fraction)?, weighting },
        direction: if params.take_or("direction", "in", listed)? == "in" {
            Direction::In
        } else {
            Direction::Out
        },
        counting: counting(params)?,
    })
}

fn weightings<const N: usize>(params: &mut Settler, names: [&str; N]) -> Result<[Weighting; N]> {
    let (mut waiting_time, mut exponential) = (Weighting::Length, Weighting::Length);
    if names.contains(&"waiting_time") {
        let time_scale = params.take_or("time_scale", Time::ONE, params.positive_length())?;
        waiting_time = Weighting::WaitingTime { time_scale: time_scale.to_f64() };
    }
    if names.contains(&"exponential") {
        let half_life = params.take("half_life", params.positive_length())?.ok_or_else(|| {
            let detail = "The exponential weighting needs half_life: the wait that halves a step, such as 3600 or \"1h\".";
            Error::parameter("half_life", detail)
        })?;
        exponential = Weighting::Exponential { half_life: half_life.to_f64() };
    }
    Ok(names.map(|name| match name {
        "waiting_time" => waiting_time,
        "exponential" => exponential,
        _ => Weighting::Length,
    }))
}

fn counting(params: &mut Settler) -> Result<Counting> {
    let algorithm = match params.take_or("algorithm", "auto", listed)? {
        "stream" => Algorithm::Stream,
        "approx" => Algorithm::Approx,
        "exact" => Algorithm::Exact,
        _ => Algorithm::Auto,
    };
    let mut epsilon = 0.001;
    if algorithm == Algorithm::Approx {
        epsilon = params.take_or("epsilon", epsilon, |name, text| {
            values::number(name, text, f64::MIN_POSITIVE..=f64::MAX, "a number above 0")
        })?;
    }
    Ok(Counting { algorithm, epsilon, max_length: params.take("max_length", positive_count)? })
}

fn sampling(params: &mut Settler) -> Result<Option<Sampling>> {
    let Some(samples) = params.take("samples", positive_count)? else { return Ok(None) };
    let seed = params.take_or("seed", 0, |name, text| values::count(name, text, 0..=u64::MAX))?;
    Ok(Some(Sampling { samples, seed }))
}

fn scope(params: &mut Settler, measure: &Measure, graph: &Summary) -> Result<Scope> {
    let clock = graph.clock();
    let from = params.take("from", |name, text| values::instant(name, text, clock))?;
    let to = params.take("to", |name, text| values::instant(name, text, clock))?;
    if let (Some(from), Some(to)) = (from, to)
        && to < from
    {
        return Err(Error::parameter("to", format!("to ({to}) is before from ({from}). Swap them.")));
    }
    let follows_walks = matches!(
        measure,
        Measure::TemporalWalk(_)
            | Measure::TemporalKatz(_)
            | Measure::TemporalCloseness
            | Measure::TemporalBetweenness(_)
    );
    let mut delta = (!graph.transitions).then(|| clock.tick());
    if follows_walks || to.is_some() || params.has("window") {
        if let Some(tick) = delta {
            params.default("delta", tick);
        }
        delta = params.take("delta", |name, text| match values::length(name, text, clock)? {
            delta if clock.ceil(delta) > u64::MAX.into() => {
                Err(values::invalid(name, text, "below 2^64 ticks"))
            }
            delta => Ok(delta),
        })?;
    }
    let directed = params.take_or("directed", graph.directed, values::flag)?;
    Ok(Scope { from, to, delta: delta.map_or(Delta::Own, Delta::Uniform), directed })
}

fn windows(params: &mut Settler) -> Result<Option<Windows>> {
    let Some(window) = params.take("window", params.positive_length())? else { return Ok(None) };
    let step = params.take_or("step", window, params.positive_length())?;
    Ok(Some(Windows { window, step, keep: params.take_or("keep", 100, positive_count)? }))
}

fn check_strictness(measure: &Measure, scope: &Scope, graph: &Summary) -> Result<()> {
    let cause = match scope.delta {
        Delta::Uniform(Time::ZERO) => "delta is 0",
        Delta::Own if !graph.strict => "some edges of this graph take no time",
        _ => return Ok(()),
    };
    let (param, subject, advice) = match measure {
        Measure::TemporalWalk(Walk { counting, .. }) | Measure::TemporalKatz(Katz { counting, .. })
            if counting.algorithm == Algorithm::Stream =>
        {
            ("algorithm", "algorithm stream", "Use algorithm exact or approx, or a delta above 0.")
        }
        Measure::TemporalCloseness => ("delta", "temporal_closeness", "Use a delta above 0."),
        _ => return Ok(()),
    };
    Err(Error::parameter(
        param,
        format!("{subject} needs every transition time above 0, but {cause}. {advice}"),
    ))
}

/// A copy of one window's edges, and the kept rows both as values and as JSON.
/// Fails if there are too many windows.
fn timeline_memory(windows: &Windows, scope: &Scope, graph: &Summary) -> Result<u64> {
    let end = match scope.delta {
        Delta::Uniform(delta) => graph.last + delta,
        Delta::Own => graph.end,
    };
    let count = windows.count(scope.from.unwrap_or(graph.first), scope.to.unwrap_or(end))? as u64;
    let row = 192 + 2 * graph.label_bytes / graph.nodes.max(1);
    Ok(graph.bytes() + count * graph.nodes.min(windows.keep.into()) * row)
}

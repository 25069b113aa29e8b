//! A job's notes: why a result that is right by the manual may not be the one that was meant.
//!
//! A note is given only if the job's edges bear it out. The search for that stops at the first evidence,
//! but choosing the alpha of a fix takes a pass over the edges. Both take less memory than the scores did.

use std::ops::Range;

use crate::centrality::Measure;
use crate::centrality::walk::check_convergence;
use crate::error::{Fix, Note, NoteCode, Result};
use crate::graph::{Delta, EdgeView, NodeId, RestrictedGraph, Scope, Time, TimeUnit};
use crate::params::{JobSpec, Method};
use crate::progress::Progress;
use crate::ranking::NodeRanking;

/// In nanoseconds.
const HOUR: i128 = 3_600_000_000_000;

pub(super) fn notes(
    graph: &RestrictedGraph<'_>,
    spec: &JobSpec,
    ranking: &NodeRanking,
    progress: &Progress,
) -> Result<Vec<Note>> {
    let notes = [
        same_time_edges(graph, spec, progress)?,
        period_ends_at_midnight(graph, spec, progress)?,
        all_tied(ranking),
    ];
    Ok(notes.into_iter().flatten().collect())
}

fn same_time_edges(graph: &RestrictedGraph<'_>, spec: &JobSpec, progress: &Progress) -> Result<Option<Note>> {
    let has_default_delta = spec.given.get("delta").is_none() && spec.scope.delta != Delta::Own;
    let could_count_them = match spec.method {
        Method::Centrality(measure) => {
            measure.walks().is_some() || matches!(measure, Measure::TemporalBetweenness(_))
        }
        Method::Simulation(_) => true,
    };
    if !has_default_delta || !could_count_them || !has_coarse_times(&graph.graph.view(&graph.graph.whole())) {
        return Ok(None);
    }
    let edges = graph.view(&spec.scope, progress)?;
    let Some(time) = first_chain_in_a_moment(&edges, progress)? else { return Ok(None) };
    let detail = format!(
        "Many edges share a time, and some would form a chain, as at {}. By default, edges with the same time never do. \
         If one may have followed the other, pass delta=0.",
        edges.clock.show(edges.clock.time(time))
    );
    drop(edges);
    let fixes = Vec::from_iter(allow_chains_in_a_moment(graph, spec, progress)?);
    Ok(Some(Note { code: NoteCode::SameTimeEdges, detail, fixes }))
}

/// Whether the times only say in which hour, day or longer period an edge falls.
fn has_coarse_times(edges: &EdgeView<'_>) -> bool {
    /// Every time zone is a whole number of these from UTC.
    const QUARTER_HOUR: i128 = HOUR / 4;
    /// Times of no known unit are taken for periods if they are this few, and each has this many edges on average.
    const MOST_PERIODS: usize = 1000;
    const LEAST_EDGES_PER_PERIOD: usize = 3;
    if edges.clock.unit.is_none() {
        return edges.times.len() <= MOST_PERIODS
            && edges.len() >= LEAST_EDGES_PER_PERIOD * edges.times.len();
    }
    let nanoseconds = |ticks: i128| edges.clock.nanoseconds(edges.clock.time(ticks));
    let is_round = |&time: &i64| nanoseconds(time.into()).is_some_and(|time| time % QUARTER_HOUR == 0);
    let is_apart = |pair: &[i64]| nanoseconds(i128::from(pair[1]) - i128::from(pair[0])) >= Some(HOUR);
    edges.times.iter().all(is_round) && edges.times.windows(2).all(is_apart)
}

/// The first time at which two edges make a chain through three nodes. An edge and its reply are no such chain.
fn first_chain_in_a_moment(edges: &EdgeView<'_>, progress: &Progress) -> Result<Option<i64>> {
    const NOBODY: u32 = 0;
    const SEVERAL: u32 = u32::MAX;
    let code = |node: NodeId| node.0 + 1;
    // For each node, who reaches it in this moment.
    let mut senders = vec![NOBODY; edges.nodes];
    for (time, moment) in edges.moments().filter(|(_, moment)| moment.len() > 1) {
        progress.check()?;
        for (tail, head, _) in arcs(edges, moment.clone()) {
            let sender = &mut senders[head.index()];
            *sender = if [NOBODY, code(tail)].contains(sender) { code(tail) } else { SEVERAL };
        }
        if arcs(edges, moment.clone())
            .any(|(tail, head, _)| ![NOBODY, code(head)].contains(&senders[tail.index()]))
        {
            return Ok(Some(time));
        }
        arcs(edges, moment).for_each(|(_, head, _)| senders[head.index()] = NOBODY);
    }
    Ok(None)
}

/// The tail, the head and the edge of each arc among the edges of a `moment`.
fn arcs<'a>(
    edges: &'a EdgeView<'_>,
    moment: Range<usize>,
) -> impl Iterator<Item = (NodeId, NodeId, usize)> + 'a {
    let forward = moment.clone().map(|edge| (edges.sources[edge], edges.targets[edge], edge));
    let both_ways = if edges.scope.directed { 0..0 } else { moment };
    forward.chain(both_ways.map(|edge| (edges.targets[edge], edges.sources[edge], edge)))
}

/// `delta` 0, with whatever else the job then needs.
fn allow_chains_in_a_moment(
    graph: &RestrictedGraph<'_>,
    spec: &JobSpec,
    progress: &Progress,
) -> Result<Option<Fix>> {
    let mut fix = Fix::new("Let edges with the same time form chains", [("delta", 0)]);
    if spec.params.get("algorithm") == Some("stream") {
        fix.set.insert("algorithm".into(), "auto".into());
    }
    if spec.params.get("backtracking") == Some("false") {
        fix.set.insert("backtracking".into(), true.into());
        fix.label += ", and count replies";
    }
    let Some((mut fix, changed)) = spec.after_fix(fix) else { return Ok(None) };
    let alpha = match changed.method {
        Method::Centrality(Measure::TemporalWalk(walk)) => walk.incoming.alpha.max(walk.outgoing.alpha),
        Method::Centrality(Measure::TemporalKatz(katz)) => katz.step.alpha,
        _ => return Ok(Some(fix)),
    };
    if changed.params.get("max_length").is_none()
        && let Some(lower) = alpha_to_converge(&graph.view(&changed.scope, progress)?, alpha, progress)?
    {
        fix.set.insert("alpha".into(), lower.into());
        fix.label += &format!(", with alpha {lower}");
    }
    Ok(spec.after_fix(fix).map(|(fix, _)| fix))
}

/// A round alpha at which the walks within each moment converge, unless they are sure to at `alpha` itself.
fn alpha_to_converge(edges: &EdgeView<'_>, alpha: f64, progress: &Progress) -> Result<Option<f64>> {
    /// Walks converge slowly just below the limit, so an alpha stays within this share of it.
    const MARGIN: f64 = 0.95;
    /// Up to here, finding the limit itself takes milliseconds and about a megabyte.
    const MOST_EDGES_FOR_THE_LIMIT: usize = 20_000;
    // The limit is 1 over the largest spectral radius of a moment, which is at most the largest inflow of a node.
    let mut safe = MARGIN / largest_inflow(edges, MARGIN / alpha, progress)?;
    if alpha <= safe {
        return Ok(None);
    }
    if edges.len() <= MOST_EDGES_FOR_THE_LIMIT {
        let Err(error) = check_convergence(edges, alpha, progress) else { return Ok(None) };
        safe = MARGIN * error.max_alpha().ok_or(error)?;
    }
    // Rounded down to one significant digit.
    let exponent = safe.log10().floor();
    Ok(Some(format!("{}e{exponent}", (safe / 10f64.powf(exponent)).floor()).parse().unwrap_or(0.0)))
}

/// The most weight that reaches one node in one moment. A moment that weighs less than `least` in all is passed over.
fn largest_inflow(edges: &EdgeView<'_>, least: f64, progress: &Progress) -> Result<f64> {
    let weights = edges.weights();
    let mut inflows = vec![0.0; edges.nodes];
    let mut largest = 0f64;
    for (_, moment) in edges.moments() {
        let total = weights.map_or(moment.len() as f64, |weights| weights[moment.clone()].iter().sum());
        if total < least {
            continue;
        }
        progress.check()?;
        for (_, head, edge) in arcs(edges, moment.clone()) {
            inflows[head.index()] += weights.map_or(1.0, |weights| weights[edge]);
        }
        for (_, head, _) in arcs(edges, moment) {
            largest = largest.max(std::mem::take(&mut inflows[head.index()]));
        }
    }
    Ok(largest)
}

fn period_ends_at_midnight(
    graph: &RestrictedGraph<'_>,
    spec: &JobSpec,
    progress: &Progress,
) -> Result<Option<Note>> {
    let clock = graph.graph.clock;
    let (Some(written), Some(to), Some(unit)) = (spec.given.get("to"), spec.scope.to, clock.unit) else {
        return Ok(None);
    };
    let is_midnight = clock.nanoseconds(to).is_some_and(|time| time % TimeUnit::D.nanoseconds() == 0);
    let is_bare_date = Time::parse(written.trim()).is_none() && !written.contains(':');
    if !is_midnight || !is_bare_date || has_days_east_of_utc(&graph.graph.view(&graph.graph.whole())) {
        return Ok(None);
    }
    let next_midnight = to + Time(TimeUnit::D.nanoseconds() / unit.nanoseconds() * Time::ONE.0);
    let last_tick = next_midnight - clock.tick();
    let of_that_day = Scope { from: spec.scope.from.max(Some(to)), ..spec.scope };
    let count = |scope: Scope| graph.view(&scope, progress).map(|edges| edges.len());
    let arriving_by = |end: Time| count(Scope { to: Some(end), ..of_that_day });
    // The period runs on to the next midnight only for edges that arrive just then, and never into the next day's.
    let by_last_tick = arriving_by(last_tick)?;
    let of_next_day = count(Scope { from: Some(next_midnight), to: Some(next_midnight), ..spec.scope })?;
    let by_next_midnight = if of_next_day == 0 { arriving_by(next_midnight)? } else { by_last_tick };
    let left_out = by_next_midnight - arriving_by(to)?;
    if left_out == 0 {
        return Ok(None);
    }
    let end = if by_next_midnight > by_last_tick { next_midnight } else { last_tick };
    // With its time of day, so that the fix does not bring this note again.
    let end = clock.date(end).map_or_else(|| end.to_string(), |date| date.to_string());
    let edges = if left_out == 1 {
        "1 edge of that day was".into()
    } else {
        format!("{left_out} edges of that day were")
    };
    let detail = format!(
        "The period ends at the midnight with which {} begins in UTC, so {edges} left out. To include the day, pass to={end}.",
        written.trim()
    );
    let fix = spec.after_fix(Fix::new("Include the last day", [("to", end)])).map(|(fix, _)| fix);
    Ok(Some(Note { code: NoteCode::PeriodEndsAtMidnight, detail, fixes: Vec::from_iter(fix) }))
}

/// Whether this seems to be a daily log from a zone east of UTC, where a day begins on the evening before.
///
/// Such a log's last day is inside the period, and the edges that follow within 24 hours are those of the next day.
/// A graph does not keep its zone, so only the times can tell: they are all after noon in UTC, and whole days apart.
fn has_days_east_of_utc(edges: &EdgeView<'_>) -> bool {
    const DAY: i128 = 24 * HOUR;
    let time_of_day =
        |ticks: i64| edges.clock.nanoseconds(edges.clock.time(ticks)).map_or(0, |time| time.rem_euclid(DAY));
    let is_after_noon = |&time: &i64| time_of_day(time) > DAY / 2;
    if !edges.times.iter().all(is_after_noon) || !has_coarse_times(edges) {
        return false;
    }
    // Summer time moves midnight by an hour, twice a year.
    let shifts = edges.times.windows(2).map(|pair| (time_of_day(pair[1]) - time_of_day(pair[0])).abs());
    let unshifted = shifts.clone().filter(|&shift| shift == 0).count();
    2 * unshifted >= shifts.len().max(1) && shifts.max() <= Some(HOUR)
}

fn all_tied(ranking: &NodeRanking) -> Option<Note> {
    if ranking.len() < 2 || !ranking.is_all_tied() {
        return None;
    }
    let detail = match ranking.scores().get(NodeId(0)).log10() {
        None => {
            "Every node scores 0, so the order of the rows means nothing. Check that the job keeps some edges, \
             that they lead the right way, and that one can follow another in time."
        }
        Some(_) => "Every node has the same score, so the order of the rows means nothing.",
    };
    Some(Note { code: NoteCode::AllTied, detail: detail.into(), fixes: Vec::new() })
}

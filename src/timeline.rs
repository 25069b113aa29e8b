//! Rankings of rolling windows of time.
//!
//! Each window is computed afresh, as a job with its `from` and `to` would be, but among only the
//! nodes of its own edges and the few that would fill the list up with scores of 0.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::centrality::{self, Measure, Renumbering};
use crate::error::{Error, Result};
use crate::graph::{Graph, Labels, NodeId, Scope, Scores, Time};
use crate::progress::Progress;
use crate::ranking::{Ranking, Row};

const MAX_WINDOWS: i128 = 10_000;

/// Windows of length `window` that start `step` apart, both above 0, and how many nodes each keeps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Windows {
    pub window: Time,
    pub step: Time,
    pub keep: u32,
}

/// The ranking of one stretch of time.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Window {
    pub from: Time,
    pub to: Time,
    /// The edges that leave and arrive within the window.
    pub edges: u64,
    /// Its first nodes, as a job with this `from` and `to` ranks them.
    pub ranking: Vec<Row>,
}

impl Windows {
    /// How many windows there are: up to the first that reaches `to`, and none that starts after it.
    pub fn count(&self, from: Time, to: Time) -> Result<usize> {
        if to < from {
            return Ok(0);
        }
        let span = (to - from).0;
        let beyond_first = (span - self.window.0).max(0);
        let count = 1 + divide_up(beyond_first, self.step.0).min(span / self.step.0);
        if count > MAX_WINDOWS {
            let fits = Time(round_up(divide_up(beyond_first, MAX_WINDOWS - 1)));
            return Err(Error::parameter(
                "step",
                format!(
                    "step {} makes {count} windows, and a timeline has at most {MAX_WINDOWS}. \
                     Use a step of {fits} or more, or narrow from and to.",
                    self.step
                ),
            ));
        }
        Ok(count as usize)
    }
}

fn divide_up(length: i128, by: i128) -> i128 {
    (length + by - 1) / by
}

/// To two significant digits.
fn round_up(length: i128) -> i128 {
    let unit = 10i128.pow(length.max(1).ilog10().saturating_sub(1));
    divide_up(length, unit) * unit
}

/// Ranks each window of `scope`, whose open ends are the graph's first departure and last arrival.
pub(crate) fn rank_windows(
    graph: &Graph,
    scope: &Scope,
    measure: &Measure,
    windows: &Windows,
    progress: &Progress,
) -> Result<Vec<Window>> {
    let whole = graph.view(&Scope { from: None, to: None, ..*scope });
    let first = scope.from.or_else(|| whole.times.first().map(|&time| graph.clock.time(time)));
    let (Some(first), Some(last)) = (first, scope.to.or_else(|| whole.last_arrival())) else {
        return Ok(Vec::new());
    };
    let count = windows.count(first, last)?;
    let keep = windows.keep as usize;
    let fillers = first_by_label(&graph.labels, keep);
    let mut renumbering = Renumbering::new(graph.labels.len());

    let rank_window = |index: usize| {
        let progress = progress.part(index as f64 / count as f64, (index + 1) as f64 / count as f64);
        let from = first + Time(windows.step.0 * index as i128);
        let to = last.min(from + windows.window);
        let edges = graph.view(&Scope { from: Some(from), to: Some(to), ..*scope });
        let (edges, nodes) = renumbering.apply(&edges, &fillers, &progress)?;
        let scores = centrality::compute(&edges, measure, &progress)?.scores;
        let mut labels = Labels::default();
        for node in nodes {
            labels.push(graph.labels.get(node));
        }
        let ranking = Ranking::new(Arc::new(labels), scores);
        let ranking = ranking.top(keep).into_iter().map(|(node, rank)| ranking.row(node, rank)).collect();
        progress.report(1.0)?;
        Ok(Window { from, to, edges: edges.len() as u64, ranking })
    };
    (0..count).map(rank_window).collect()
}

/// Whatever else scores above 0, the nodes that fill a list of `count` up are among these.
fn first_by_label(labels: &Arc<Labels>, count: usize) -> Vec<NodeId> {
    let all_tied = Ranking::new(Arc::clone(labels), Scores::Plain(vec![0.0; labels.len()]));
    all_tied.top(count).into_iter().map(|(node, _)| node).collect()
}

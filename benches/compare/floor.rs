//! The floor: the least work that temporal walk centrality takes, as a yardstick for this machine.
//!
//! Two bare sweeps on one thread, weighted by length, with alpha 0.001 and a transition time of 1.
//! There are no range checks, and no ranking beyond the greatest score.

use std::hint::black_box;
use std::time::Instant;

use foldhash::{HashMap, HashMapExt};

use crate::synth::Edge;

const ALPHA: f64 = 0.001;

pub struct Floor {
    pub seconds: f64,
    pub top_score: f64,
}

/// The best of `runs`, on directed edges in time order. Loading them is not timed.
pub fn measure(edges: impl Iterator<Item = Edge>, runs: usize) -> Floor {
    let mut numbers = HashMap::new();
    let mut number = |label: u32| {
        let next = numbers.len() as u32;
        *numbers.entry(label).or_insert(next)
    };
    let (sources, targets, times): (Vec<_>, Vec<_>, Vec<_>) =
        edges.map(|(source, target, time)| (number(source), number(target), time)).collect();
    let mut floor = Floor { seconds: f64::INFINITY, top_score: 0.0 };
    for _ in 0..runs {
        let start = Instant::now();
        floor.top_score = black_box(top_score(numbers.len(), black_box(&sources), &targets, &times));
        floor.seconds = floor.seconds.min(start.elapsed().as_secs_f64());
    }
    floor
}

#[inline(never)]
fn top_score(nodes: usize, sources: &[u32], targets: &[u32], times: &[i64]) -> f64 {
    let edges = times.len();
    let (sources, targets) = (&sources[..edges], &targets[..edges]);
    let (mut sums, mut scores, mut walks) = (vec![0.0; nodes], vec![0.0; nodes], vec![0.0; edges]);
    // For each edge, `walks` holds first those waiting at its source, and then those that start with it.
    let (sums, scores, walks) = (&mut sums[..nodes], &mut scores[..nodes], &mut walks[..edges]);

    let mut end = 0;
    while end < edges {
        let (first, now) = (end, times[end]);
        while end < edges && times[end] == now {
            walks[end] = sums[sources[end] as usize];
            end += 1;
        }
        for (&target, waiting) in targets[first..end].iter().zip(&walks[first..end]) {
            sums[target as usize] += 1.0 + ALPHA * waiting;
        }
    }

    sums.fill(0.0);
    let mut first = edges;
    while first > 0 {
        let (end, now) = (first, times[first - 1]);
        for edge in (0..end).rev().take_while(|&edge| times[edge] == now) {
            let onward = 1.0 + ALPHA * sums[targets[edge] as usize];
            scores[sources[edge] as usize] += walks[edge] * onward;
            walks[edge] = onward;
            first = edge;
        }
        for (&source, onward) in sources[first..end].iter().zip(&walks[first..end]) {
            sums[source as usize] += onward;
        }
    }
    scores.iter().fold(0.0, |top, &score| if score > top { score } else { top })
}

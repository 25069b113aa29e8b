//! The plain way to simulate a spread, as a yardstick: one thread, a heap of arrivals, and for each reached node
//! a binary search and geometric jumps along its edges. Nobody recovers, and an edge takes 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Instant;

use foldhash::{HashMap, HashMapExt};

use crate::synth::Edge;

#[derive(Default)]
struct Node {
    first_edge: i64,
    /// Times and targets, in order of time.
    out: Vec<(i64, usize)>,
}

pub struct PlainOutbreaks(Vec<Node>);

pub struct Measured {
    pub seconds: f64,
    pub reached: f64,
    pub error: f64,
}

impl PlainOutbreaks {
    /// From directed edges in time order.
    pub fn new(edges: impl Iterator<Item = Edge>) -> Self {
        let (mut numbers, mut nodes) = (HashMap::new(), Vec::new());
        for (source, target, time) in edges {
            let [source, target] = [source, target].map(|label| {
                *numbers.entry(label).or_insert_with(|| {
                    nodes.push(Node { first_edge: time, ..Node::default() });
                    nodes.len() - 1
                })
            });
            nodes[source].out.push((time, target));
        }
        Self(nodes)
    }

    pub fn measure(&self, transmission: f64, runs: u32) -> Measured {
        let (mut rng, scale) = (fastrand::Rng::with_seed(1), 1.0 / (-transmission).ln_1p());
        let (mut arrivals, mut reached, mut coming) =
            (vec![i64::MAX; self.0.len()], Vec::new(), BinaryHeap::new());
        let (mut sum, mut squares, start) = (0.0, 0.0, Instant::now());
        for _ in 0..runs {
            let origin = rng.usize(..self.0.len());
            arrivals[origin] = self.0[origin].first_edge;
            coming.push(Reverse((arrivals[origin], origin)));
            while let Some(Reverse((now, node))) = coming.pop() {
                if now > arrivals[node] {
                    continue;
                }
                reached.push(node);
                let out = &self.0[node].out;
                let mut later = leaving_from(out, now).iter();
                while let Some(&(time, target)) = later.nth(((1.0 - rng.f64()).ln() * scale) as usize) {
                    if time + 1 < arrivals[target] {
                        arrivals[target] = time + 1;
                        coming.push(Reverse((time + 1, target)));
                    }
                }
            }
            sum += reached.len() as f64;
            squares += (reached.len() as f64).powi(2);
            reached.drain(..).for_each(|node| arrivals[node] = i64::MAX);
        }
        let (seconds, runs) = (start.elapsed().as_secs_f64(), f64::from(runs));
        Measured {
            seconds,
            reached: sum / runs,
            error: ((squares / runs - (sum / runs).powi(2)) / runs).sqrt(),
        }
    }
}

/// A binary search with branches. `partition_point` has none, and waits for each cache miss in turn.
fn leaving_from(out: &[(i64, usize)], now: i64) -> &[(i64, usize)] {
    let (mut low, mut high) = (0, out.len());
    while low < high {
        let middle = (low + high) / 2;
        if out[middle].0 < now {
            low = std::hint::black_box(middle + 1);
        } else {
            high = middle;
        }
    }
    &out[low..]
}

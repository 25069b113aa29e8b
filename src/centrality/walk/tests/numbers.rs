//! The arithmetic under the sweeps.

use super::*;
use crate::centrality::walk::accumulator::{Accumulator, WaitingTimeAccumulator};
use crate::centrality::walk::arithmetic::{number, simd};
use crate::centrality::walk::order::event_order::EventOrder;

#[test]
fn halving_is_as_accurate_as_the_standard_library() {
    let mut rng = Rng::with_seed(1);
    for halvings in (0..10_000).map(|_| rng.f64().powi(8) * 900.0) {
        let error = number::halve(3.0, halvings) / (3.0 * (-halvings).exp2()) - 1.0;
        assert!(error.abs() < 1e-15, "{error} at {halvings}");
    }
}

#[test]
fn a_million_short_waits_decay_as_much_as_one_long_one() {
    let decayed = (0..1_000_000).fold(1.0, |value, _| number::halve(value, 1e-6));
    assert!((decayed - 0.5).abs() < 1e-12, "{decayed}");
}

/// What node 0 holds after each of `gaps`, with a deposit before each, and what it should hold.
fn readings(gaps: &[u64], time_scale: f64, cap: &str) -> Vec<(f64, f64)> {
    let times = gaps.iter().scan(0, |time, gap| Some(std::mem::replace(time, *time + gap)));
    let times = Vec::from_iter(times.chain([gaps.iter().sum()]));
    let graph =
        TemporalGraph::from_rows(2, &Vec::from_iter(times.iter().map(|&time| (1, 0, time as i64))), None);
    let edges = graph.view(&graph.whole());
    let progress = Progress::default();
    let order = EventOrder::new(&edges, &progress).unwrap();
    let mut accumulator = WaitingTimeAccumulator::new::<f64>(
        &order,
        TimeDirection::Forward,
        time_scale,
        simd::capped(cap),
        &progress,
    )
    .unwrap();
    let reading = |index: usize| {
        accumulator.deposit(0, 0, times[index], 1.0);
        let now = times[index + 1];
        let expected =
            times[..=index].iter().map(|&time| 1.0 / (1.0 + (now - time) as f64 / time_scale)).sum();
        (accumulator.read(0, 0, now), expected)
    };
    (0..gaps.len()).map(reading).collect()
}

#[test]
fn waiting_is_accurate_and_gives_the_same_bits_on_every_vector_width() {
    let mut rng = Rng::with_seed(2);
    for (deposits, time_scale) in [(40, 1.0), (700, 1.0), (700, 1e-6), (700, 1e7)] {
        let gaps = Vec::from_iter((0..deposits).map(|_| (rng.f64() * 25.0).exp() as u64));
        let scalar = readings(&gaps, time_scale, "scalar");
        for (found, expected) in &scalar {
            assert!((found / expected - 1.0).abs() < 1e-13, "{found} and not {expected}");
        }
        assert_eq!(readings(&gaps, time_scale, "avx2"), scalar);
        assert_eq!(readings(&gaps, time_scale, "avx512"), scalar);
    }
}

//! Whether the time stays linear when every edge touches one node.

use serde_json::json;

use crate::report::{number, optional, ratio, row, table, time};
use crate::synth::{Edge, Text};
use crate::{Bench, Result};

const LEAVES: u32 = 1000;

/// Four edges at each time, two of which form a cycle, so that `exact` always has a block to solve.
pub fn star(edges: u64) -> impl Iterator<Item = Edge> {
    let mut rng = fastrand::Rng::with_seed(7);
    (0..edges as i64 / 4).flat_map(move |time| {
        let [both, sender, receiver] = [(); 3].map(|()| rng.u32(1..=LEAVES));
        [(both, 0, time), (0, both, time), (sender, 0, time), (0, receiver, time)]
    })
}

pub fn scaling(bench: &Bench) -> Result<()> {
    let (few, many) = (bench.scaled(200_000), 10 * bench.scaled(200_000));
    table(
        "Ten times the edges on one hub",
        "Computing time on a star, best of 5. A score past 10^308 needs wide numbers. Target: 15 times.",
        &["Job", &format!("{few} edges"), &format!("{many} edges"), "Ratio", "log10 of the top scores"],
    );
    let server = bench.server()?;
    server.upload("few", Text::new(star(few)))?;
    server.upload("many", Text::new(star(many)))?;
    for (name, params) in [
        ("`length`", json!({})),
        ("`waiting_time`", json!({ "weighting": "waiting_time" })),
        ("`exponential`", json!({ "weighting": "exponential", "half_life": 1000 })),
        ("`exact`, `delta` 0", json!({ "algorithm": "exact", "delta": 0 })),
        ("`max_length` 4", json!({ "max_length": 4 })),
        ("wide scores, `alpha` 1", json!({ "alpha": 1 })),
    ] {
        let (small, large) = (server.best_job("few", &params, 5)?, server.best_job("many", &params, 5)?);
        let tops = [&small, &large].map(|job| optional(job.top["log10_score"].as_f64(), number)).join(", ");
        row(&[
            name,
            &time(small.compute),
            &time(large.compute),
            &ratio(large.compute / small.compute),
            &tops,
        ]);
    }
    Ok(())
}

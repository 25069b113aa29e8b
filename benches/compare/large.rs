//! Stand-ins for the paper's large data sets, with their counts of nodes, edges and times.

use std::fs::File;
use std::path::Path;
use std::time::Instant;

use serde_json::{Value, json};

use crate::report::{optional, ratio, row, size, table, time};
use crate::server::{Server, check_top};
use crate::synth::{Shape, Text};
use crate::{Bench, Result, floor};

pub const ENRON: Shape =
    Shape { nodes: 87_101, edges: 1_134_046, times: 213_167, time_step: 600, out_skew: 0.72, in_skew: 0.7 };
pub const WIKITALK: Shape = Shape {
    nodes: 1_420_367,
    edges: 4_641_928,
    times: 3_442_682,
    time_step: 100,
    out_skew: 1.25,
    in_skew: 0.66,
};
pub const YOUTUBE: Shape =
    Shape { nodes: 3_223_585, edges: 9_375_374, times: 203, time_step: 1, out_skew: 0.75, in_skew: 0.75 };
const DELICIOUS: Shape = Shape { nodes: 4_512_099, edges: 219_532_884, times: 1_583, ..YOUTUBE };

pub fn jobs(bench: &Bench) -> Result<()> {
    table(
        "A job on a loaded graph",
        "Wall time over HTTP, from queueing the job to its top ten; the floor is two bare sweeps on one thread. \
         Best of 5 each. Targets: 2 times the floor plus 10 ms for `length`, 20 times for `waiting_time`.",
        &["Shape", "Edges", "Weighting", "Floor", "Job", "Of which computing", "Job / floor"],
    );
    for (name, shape) in [("enron", ENRON), ("wikitalk", WIKITALK), ("youtube", YOUTUBE)] {
        let floor = floor::measure(bench.edges(shape), 5);
        let server = bench.server()?;
        let edges = server.upload(name, Text::new(bench.edges(shape)))?["edges"].to_string();
        for weighting in ["length", "waiting_time"] {
            let job = server.best_job(name, &json!({ "weighting": weighting }), 5)?;
            if weighting == "length" {
                check_top(&job.top, floor.top_score, "the floor")?;
            }
            let [base, wall, compute] = [floor.seconds, job.wall, job.compute].map(time);
            row(&[name, &edges, weighting, &base, &wall, &compute, &ratio(job.wall / floor.seconds)]);
        }
    }
    Ok(())
}

/// A way from a file to the first row of its ranking.
type Route = fn(&Server, &Path) -> Result<Value>;

fn stored(server: &Server, file: &Path) -> Result<Value> {
    server.upload("file", File::open(file)?)?;
    Ok(server.job("file", &json!({}))?.top)
}

pub fn one_call(server: &Server, file: &Path) -> Result<Value> {
    Ok(server.post("/v1/rank?k=10", File::open(file)?)?["ranking"][0].take())
}

pub fn file_to_top_ten(bench: &Bench) -> Result<()> {
    table(
        "From a file to its top ten",
        "From the first byte sent to a fresh service, best of 3, with the highest of their peaks; TGLib loads and \
         computes. Targets: 200 times faster on enron; 30 times on youtube, in a third of the memory.",
        &["Shape", "Way", "Time", "Faster than TGLib", "Peak memory", "Of TGLib's"],
    );
    for (name, shape) in [("enron", ENRON), ("youtube", YOUTUBE)] {
        let file = bench.write(bench.edges(shape))?;
        let tglib = bench.run_tglib("walk", &file)?;
        let (their_time, their_peak) = tglib.as_ref().map(|run| (run.load + run.compute, run.peak)).unzip();
        let way =
            tglib.as_ref().map_or("TGLib".into(), |run| format!("TGLib ({} computing)", time(run.compute)));
        row(&[name, &way, &optional(their_time, time), "", &optional(their_peak.flatten(), size), ""]);

        for (way, route) in [("upload, store, job", stored as Route), ("`POST /v1/rank`", one_call)] {
            let (mut seconds, mut peak) = (f64::INFINITY, None::<f64>);
            for _ in 0..3 {
                let server = bench.server()?;
                let start = Instant::now();
                let top = route(&server, &file)?;
                seconds = seconds.min(start.elapsed().as_secs_f64());
                peak = server.peak_memory().map(|bytes| bytes.max(peak.unwrap_or(0.0)));
                tglib.iter().try_for_each(|run| check_top(&top, run.top_score, "TGLib"))?;
            }
            let faster = optional(their_time.map(|theirs| theirs / seconds), ratio);
            let share = optional(peak.zip(their_peak.flatten()).map(|(ours, theirs)| ours / theirs), ratio);
            row(&[name, way, &time(seconds), &faster, &optional(peak, size), &share]);
        }
    }
    Ok(())
}

pub fn largest(bench: &Bench) -> Result<()> {
    table(
        "The paper's largest size",
        "One run. The edges are generated straight into the request, on the same cores, so the upload's time \
         includes making them. Target: a peak of 8 GB.",
        &["Nodes", "Edges", "Times", "Upload", "Job", "Peak memory"],
    );
    let (server, edges) = (bench.server()?, bench.edges(DELICIOUS));
    let start = Instant::now();
    let graph = server.upload("largest", Text::new(edges))?;
    let upload = start.elapsed().as_secs_f64();
    let job = server.job("largest", &json!({}))?;
    let [nodes, edges, times] =
        [&graph["nodes"], &graph["edges"], &graph["time"]["distinct"]].map(Value::to_string);
    row(&[&nodes, &edges, &times, &time(upload), &time(job.wall), &optional(server.peak_memory(), size)]);
    Ok(())
}

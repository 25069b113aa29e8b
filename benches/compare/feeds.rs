//! A graph that grows: the cost of an append, what many leave behind, and how closely a leaderboard follows them.

use std::io::Read;
use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::large::{ENRON, YOUTUBE};
use crate::report::{ratio, row, table, time};
use crate::server::{Job, Server, check_top};
use crate::synth::{Edge, Shape, Text};
use crate::{Bench, Result};

const BATCH: usize = 100;
const TIMED_APPENDS: usize = 500;
const MANY_APPENDS: u64 = 5000;
const RESTARTS: usize = 5;
const APPENDS_A_SECOND: u32 = 20;

pub fn all(bench: &Bench) -> Result<()> {
    appends(bench)?;
    restart(bench)?;
    leaderboard(bench)
}

/// A shape's edges as an upload, and its last ones as this many batches.
fn split(edges: impl Iterator<Item = Edge>, batches: usize) -> (Vec<Edge>, Vec<String>) {
    let mut first = Vec::from_iter(edges);
    let later = first.split_off(first.len().saturating_sub(batches * BATCH).max(1));
    (first, later.chunks(BATCH).map(text).collect())
}

/// `count` batches that go on where `shape` ends, among the same nodes. With `late`, that many of a batch's edges
/// come with the batch after it.
fn continuation(bench: &Bench, shape: Shape, count: usize, late: usize) -> Vec<String> {
    let end = i64::from(shape.times) * shape.time_step;
    let more = bench.edges(Shape { edges: u64::MAX, ..shape }).take(count * BATCH).zip(0..);
    let mut edges =
        Vec::from_iter(more.map(|((source, target, start), index)| {
            (source, target, start + end + index / 5 * shape.time_step)
        }));
    for border in (BATCH..edges.len()).step_by(BATCH) {
        edges[border - late..border + late].rotate_left(late);
    }
    edges.chunks(BATCH).map(text).collect()
}

fn text(edges: &[Edge]) -> String {
    let mut text = String::new();
    Text::new(edges.iter().copied()).read_to_string(&mut text).expect("digits are UTF-8");
    text
}

/// The new version, and the seconds that the append took.
fn append(server: &Server, graph: &str, batch: &str) -> Result<(u64, f64)> {
    let start = Instant::now();
    let version = server.post(&format!("/v1/graphs/{graph}/edges"), batch)?["version"].as_u64();
    Ok((version.ok_or("A graph has no version.")?, start.elapsed().as_secs_f64()))
}

fn quantile(values: &mut [f64], share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() as f64 * share).ceil() as usize).max(1) - 1]
}

fn appends(bench: &Bench) -> Result<()> {
    table(
        "An append of 100 edges",
        &format!(
            "Over HTTP, {TIMED_APPENDS} to the youtube shape and as many to a graph a thousandth its size, in turns. \
             The first indexes the labels. Target: 2 times."
        ),
        &["Edges come", "Figure", "Small graph", "youtube", "youtube / small"],
    );
    let small = Shape { nodes: YOUTUBE.nodes / 1000, edges: YOUTUBE.edges / 1000, ..YOUTUBE };
    for (order, late) in [("in order", 0), ("a tenth late", BATCH / 10)] {
        let server = bench.server()?;
        let graphs = [("small", small), ("youtube", YOUTUBE)];
        for (name, shape) in graphs {
            server.upload(name, Text::new(bench.edges(shape)))?;
        }
        let batches = graphs.map(|(_, shape)| continuation(bench, shape, TIMED_APPENDS, late));
        let mut seconds = [Vec::new(), Vec::new()];
        for index in 0..TIMED_APPENDS {
            for (((name, _), batches), seconds) in graphs.iter().zip(&batches).zip(&mut seconds) {
                seconds.push(append(&server, name, &batches[index])?.1);
            }
        }
        let first = seconds.each_ref().map(|all| all[0]);
        let mean = seconds.each_ref().map(|all| all.iter().sum::<f64>() / all.len() as f64);
        let median = seconds.each_mut().map(|all| quantile(all, 0.5));
        for (figure, [small, large]) in [("median", median), ("mean", mean), ("first", first)] {
            row(&[order, figure, &time(small), &time(large), &ratio(large / small)]);
        }
    }
    Ok(())
}

fn restart(bench: &Bench) -> Result<()> {
    table(
        "After 5,000 appends",
        &format!(
            "A shape's last edges come as appends of 100, and the service is killed at once. The first job after a restart, \
             against the same edges uploaded whole: the median of {RESTARTS} restarts each. Targets: under 200 files, and 2 times."
        ),
        &["Shape", "Appended", "Files", "Uploaded whole", "Appended to", "Ratio"],
    );
    let count = bench.scaled(MANY_APPENDS) as usize;
    let fed = Shape { edges: MANY_APPENDS * BATCH as u64, ..ENRON };
    for (name, shape) in [("enron's nodes", fed), ("enron", ENRON), ("youtube", YOUTUBE)] {
        let ((first, batches), mut servers) =
            (split(bench.edges(shape), count), [bench.server()?, bench.server()?]);
        let edges = servers[0].upload("g", Text::new(bench.edges(shape)))?["edges"].as_f64().unwrap_or(1.0);
        let share = 100.0 * (1.0 - first.len() as f64 / edges);
        servers[1].upload("g", Text::new(first.into_iter()))?;
        batches.iter().try_for_each(|batch| append(&servers[1], "g", batch).map(drop))?;
        let (files, mut seconds) = (servers[1].graph_files()?, [Vec::new(), Vec::new()]);
        for _ in 0..RESTARTS {
            let mut first_job = |index: usize| -> Result<Job> {
                servers[index].restart(&bench.options.binary)?;
                servers[index].job("g", &json!({})).inspect(|job| seconds[index].push(job.wall))
            };
            check_top(
                &first_job(1)?.top,
                first_job(0)?.top["score"].as_f64().unwrap_or(f64::NAN),
                "the whole upload",
            )?;
        }
        let [whole, appended] = seconds.each_mut().map(|all| quantile(all, 0.5));
        row(&[
            name,
            &format!("{share:.0}%"),
            &files.to_string(),
            &time(whole),
            &time(appended),
            &ratio(appended / whole),
        ]);
    }
    Ok(())
}

fn leaderboard(bench: &Bench) -> Result<()> {
    table(
        "From an append to its leaderboard event",
        &format!(
            "The enron shape takes {APPENDS_A_SECOND} appends a second, {TIMED_APPENDS} in all. The time runs from an append's answer \
             to the first event of its version or a later one. A job is the median of 21 with the same parameters, over HTTP \
             on the idle service. Target: 3 times at the 95th percentile."
        ),
        &["Parameters", "A job", "Of which computing", "Median", "95th percentile", "95th / job"],
    );
    let batches = continuation(bench, ENRON, TIMED_APPENDS, 0);
    for params in [json!({}), json!({"last": "30d"}), json!({"weighting": "waiting_time"})] {
        let server = bench.server()?;
        server.upload("g", Text::new(bench.edges(ENRON)))?;
        server.upload("g/leaderboards/top", params.to_string().as_bytes())?;
        let (mut delays, last) = follow(&server, &batches)?;
        let jobs: Vec<Job> = (0..21).map(|_| server.job("g", &params)).collect::<Result<_>>()?;
        check_top(&last["ranking"][0], jobs[0].top["score"].as_f64().unwrap_or(f64::NAN), "a job")?;
        let median = |figure: fn(&Job) -> f64| quantile(&mut Vec::from_iter(jobs.iter().map(figure)), 0.5);
        let (job, slow) = (median(|job| job.wall), quantile(&mut delays, 0.95));
        let [wall, compute, usual] = [job, median(|job| job.compute), quantile(&mut delays, 0.5)].map(time);
        row(&[&format!("`{params}`"), &wall, &compute, &usual, &time(slow), &ratio(slow / job)]);
    }
    Ok(())
}

/// Appends the batches at a steady rate. Returns the seconds from each answer to its event, and the last event.
fn follow(server: &Server, batches: &[String]) -> Result<(Vec<f64>, Value)> {
    let mut events = server.events("/v1/graphs/g/leaderboards/top/events")?;
    events.next().ok_or("The leaderboard has no event.")??;
    let last_version = batches.len() as u64 + 1;
    let listener = thread::spawn(move || -> Result<_> {
        let mut arrivals = Vec::new();
        for event in events {
            let (event, now) = (event?, Instant::now());
            let version = event["graph_version"].as_u64().ok_or("An event has no version.")?;
            arrivals.push((version, now));
            if version == last_version {
                return Ok((arrivals, event));
            }
        }
        Err("The stream ended early.".into())
    });
    let (start, mut answers) = (Instant::now(), Vec::new());
    for (batch, index) in batches.iter().zip(0..) {
        thread::sleep(
            (start + Duration::from_secs(1) * index / APPENDS_A_SECOND)
                .saturating_duration_since(Instant::now()),
        );
        answers.push((append(server, "g", batch)?.0, Instant::now()));
    }
    let (arrivals, last) = listener.join().expect("the listener panicked")?;
    let delay = |&(version, answered): &(u64, Instant)| {
        let (_, arrived) = arrivals[arrivals.partition_point(|&(ranked, _)| ranked < version)];
        arrived.saturating_duration_since(answered).as_secs_f64()
    };
    Ok((answers.iter().map(delay).collect(), last))
}

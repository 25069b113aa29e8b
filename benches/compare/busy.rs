//! Whether rankings can still be read while every worker is computing.

use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::large::{ENRON, YOUTUBE};
use crate::report::{number, ratio, row, table};
use crate::server::Server;
use crate::synth::Text;
use crate::{Bench, Result, cores};

const CONNECTIONS: usize = 4;
const ROUNDS: usize = 4;
const ROUND: Duration = Duration::from_millis(400);

pub fn reads(bench: &Bench) -> Result<()> {
    table(
        "Reading a top ten while every worker is busy",
        &format!(
            "Requests a second over {CONNECTIONS} connections, the routes taking turns, while each worker \
             computes temporal betweenness. Target: half of `/healthz`."
        ),
        &["Route", "Requests a second", "Of `/healthz`"],
    );
    let server = bench.server()?;
    let mut routes = vec![("`/healthz`".to_owned(), "/healthz".to_owned())];
    for (name, shape) in [("enron", ENRON), ("youtube", YOUTUBE)] {
        server.upload(name, Text::new(bench.edges(shape)))?;
        let job = server.job(name, &json!({}))?;
        routes.push((format!("a job's ranking, {name}"), format!("/v1/jobs/{}/ranking?k=10", job.id)));
        routes.push((format!("a graph's ranking, {name}"), format!("/v1/graphs/{name}/ranking?k=10")));
    }
    // At full size whatever the scale, so that the work outlasts the reading.
    server.upload("load", Text::new(ENRON.edges()))?;
    for _ in 0..cores() {
        server
            .post("/v1/graphs/load/jobs?wait=1", json!({ "measure": "temporal_betweenness" }).to_string())?;
    }

    check_busy(&server)?;
    let mut rates = vec![0.0; routes.len()];
    for _ in 0..ROUNDS {
        for (sum, (_, path)) in rates.iter_mut().zip(&routes) {
            *sum += rate(&server, path)? / ROUNDS as f64;
        }
    }
    check_busy(&server)?;
    for ((name, _), rate) in routes.iter().zip(&rates) {
        row(&[name, &number(*rate), &ratio(rate / rates[0])]);
    }
    Ok(())
}

fn check_busy(server: &Server) -> Result<()> {
    let jobs: Value =
        serde_json::from_str(&server.get(&format!("/v1/jobs?status=running&limit={}", cores()))?)?;
    match jobs["items"].as_array().map_or(0, Vec::len) {
        running if running == cores() => Ok(()),
        running => Err(format!("Only {running} of {} workers are busy.", cores()).into()),
    }
}

fn rate(server: &Server, path: &str) -> Result<f64> {
    let start = Instant::now();
    let client = || -> Result<u32> {
        let mut requests = 0;
        while start.elapsed() < ROUND {
            server.get(path)?;
            requests += 1;
        }
        Ok(requests)
    };
    let requests: u32 = thread::scope(|scope| {
        let clients = [(); CONNECTIONS].map(|()| scope.spawn(client));
        clients.into_iter().map(|client| client.join().expect("a client panicked")).sum::<Result<_>>()
    })?;
    Ok(f64::from(requests) / start.elapsed().as_secs_f64())
}

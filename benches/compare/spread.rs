//! Simulations and plans: their speed, and how well each strategy stops a spread.

use std::path::Path;

use serde_json::{Value, json};

use crate::large::ENRON;
use crate::outbreak::{Measured, PlainOutbreaks};
use crate::paper::{COLLEGE, HIGHSCHOOL, HOSPITAL, HT09};
use crate::report::{number, optional, ratio, row, size, table, time};
use crate::server::Server;
use crate::synth::Text;
use crate::{Bench, Result};

const RUNS: u32 = 10_000;
const ROUNDS: usize = 5;

fn simulation(transmission: impl Into<Value>) -> Value {
    json!({"measure": "simulation", "transmission": transmission.into(), "runs": RUNS})
}

fn plan(transmission: f64, goal: &str, picks: u32) -> Value {
    json!({"measure": "simulation", "transmission": transmission, "runs": RUNS, "goal": goal, "picks": picks})
}

fn read(server: &Server, path: &str) -> Result<Value> {
    Ok(serde_json::from_str(&server.get(path)?)?)
}

fn figure(value: &Value) -> Result<f64> {
    value.as_f64().ok_or_else(|| format!("{value} is not a number.").into())
}

/// A time counts only for the right answer.
fn check_mean(server: &Server, job: &str, plain: &Measured) -> Result<()> {
    let own = read(server, &format!("/v1/jobs/{job}"))?["result"]["simulation"].take();
    match (figure(&own["reached"])? - plain.reached).abs() <= 4.0 * figure(&own["error"])?.hypot(plain.error)
    {
        true => Ok(()),
        false => Err(format!("The job found {own}, but the plain simulation {}.", plain.reached).into()),
    }
}

pub fn against_plain(bench: &Bench, folder: &Path) -> Result<()> {
    table(
        "Simulating Highschool",
        "Wall time over HTTP for 10,000 runs, against the runs alone of a plain simulation on one thread. They take \
         turns; the round with the median ratio of 5. Targets: twice as fast, and the plan within a million plain runs.",
        &["Job", "Plain", "Job", "Plain / job"],
    );
    let (server, plain) =
        (HIGHSCHOOL.serve(bench, folder)?, PlainOutbreaks::new(HIGHSCHOOL.arcs(folder)?.into_iter()));
    for (name, transmission, params, plain_runs) in [
        ("`transmission` 0.0085", 0.0085, simulation(0.0085), RUNS),
        ("`transmission` 0.2", 0.2, simulation(0.2), RUNS),
        ("`stop` with 33 picks, against a million runs", 0.0085, plan(0.0085, "stop", 33), 1_000_000),
    ] {
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            let (theirs, job) =
                (plain.measure(transmission, plain_runs), server.job(HIGHSCHOOL.name, &params)?);
            check_mean(&server, &job.id, &theirs)?;
            rounds.push((theirs.seconds / job.wall, theirs.seconds, job.wall));
        }
        let &mut (faster, theirs, ours) =
            rounds.select_nth_unstable_by(ROUNDS / 2, |a, b| a.0.total_cmp(&b.0)).1;
        row(&[name, &time(theirs), &time(ours), &ratio(faster)]);
    }
    Ok(())
}

pub fn large(bench: &Bench) -> Result<()> {
    const PLAIN_RUNS: u32 = RUNS / 10;
    table(
        "Simulating the enron shape",
        "Wall time over HTTP for 10,000 runs, once, each in a fresh service whose whole peak is given. The plain \
         simulation's time is ten times that of 1,000 runs. The later jobs take the chance that `auto` found.",
        &["Job", "Nodes reached", "Time", "Plain / job", "Peak memory"],
    );
    let run = |params: &Value| -> Result<_> {
        let server = bench.server()?;
        server.upload("enron", Text::new(bench.edges(ENRON)))?;
        let job = server.job("enron", params)?;
        let summary = read(&server, &format!("/v1/jobs/{}", job.id))?["result"]["simulation"].take();
        Ok((server, job, summary))
    };
    let peak = |server: &Server| optional(server.peak_memory(), size);
    let (server, job, summary) = run(&simulation("auto"))?;
    let (transmission, reached) = (figure(&summary["transmission"])?, number(figure(&summary["reached"])?));
    row(&["`auto`", &reached, &time(job.wall), "", &peak(&server)]);

    let plain = PlainOutbreaks::new(bench.edges(ENRON)).measure(transmission, PLAIN_RUNS);
    let (server, job, _) = run(&simulation(transmission))?;
    check_mean(&server, &job.id, &plain)?;
    let faster = ratio(plain.seconds * f64::from(RUNS / PLAIN_RUNS) / job.wall);
    row(&[&format!("`transmission` {transmission}"), &reached, &time(job.wall), &faster, &peak(&server)]);

    for goal in ["stop", "start", "watch"] {
        let (server, job, _) = run(&plan(transmission, goal, 10))?;
        let ends = ends(&read(&server, &format!("/v1/jobs/{}/plan", job.id))?)?;
        let rivals = ends[1..].iter().copied().reduce(if goal == "start" { f64::max } else { f64::min });
        let reached = format!("{}; best rival {}", number(ends[0]), optional(rivals, number));
        row(&[&format!("`{goal}` with 10 picks"), &reached, &time(job.wall), "", &peak(&server)]);
    }
    Ok(())
}

/// The nodes reached with all picks of each strategy.
fn ends(plan: &Value) -> Result<Vec<f64>> {
    let curves =
        plan["strategies"].as_array().into_iter().flatten().filter_map(|each| each["curve"].as_array());
    curves.filter_map(|curve| curve.last()).map(|end| figure(&end["reached"])).collect()
}

pub fn strategies(bench: &Bench, folder: &Path) -> Result<()> {
    table(
        "What stops a spread",
        "By how many percent each strategy's picks cut the mean number of nodes reached, over 100,000 runs. A backtest \
         picks from the first half of the edges and is judged on the second.",
        &[
            "Network",
            "`transmission`",
            "Picks",
            "Test",
            "No picks",
            "Default ranking",
            "No backtracking",
            "`min_gap` 1 h",
            "Out-degree",
            "Neighbours",
            "Random",
            "Plan",
        ],
    );
    for (set, transmission, picks) in
        [(HOSPITAL, 0.0033, 8), (HT09, 0.0107, 11), (HIGHSCHOOL, 0.0085, 33), (COLLEGE, 0.0706, 38)]
    {
        let (server, arcs) = (set.serve(bench, folder)?, set.arcs(folder)?);
        for split in [None, Some(arcs[arcs.len() / 2].2)] {
            let mut params = plan(transmission, "stop", picks);
            params["rivals"] = json!(["temporal_walk", "no_backtracking", {"min_gap": 3600}, "out_degree", "static_degree", "random"]);
            (params["runs"], params["choose_until"]) = (json!(10 * RUNS), json!(split));
            let plan = read(&server, &format!("/v1/jobs/{}/plan", server.job(set.name, &params)?.id))?;
            let none = &plan["strategies"][0]["curve"][0];
            let (reached, error) = (figure(&none["reached"])?, figure(&none["error"])?);
            let mut cuts: Vec<String> =
                ends(&plan)?.iter().map(|end| format!("{:.0}", 100.0 * (1.0 - end / reached))).collect();
            cuts.rotate_left(1);
            let test = split.map_or("hindsight".into(), |split| format!("backtest at {split}"));
            let head = [
                set.name.into(),
                transmission.to_string(),
                picks.to_string(),
                test,
                format!("{reached:.2} ± {error:.2}"),
            ];
            row(&Vec::from_iter(head.iter().chain(&cuts).map(String::as_str)));
        }
    }
    Ok(())
}

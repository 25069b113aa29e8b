//! The five real data sets of the paper, from a folder of the user's.

use std::fs::File;
use std::io::read_to_string;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use serde_json::json;

use crate::report::{optional, ratio, row, size, table, time};
use crate::server::{Server, check_top};
use crate::synth::Edge;
use crate::{Bench, Result, floor};

/// These jobs take milliseconds, so more runs are cheap, and needed.
const RUNS: usize = 15;

#[derive(Clone, Copy)]
pub struct DataSet {
    pub name: &'static str,
    file: &'static str,
    /// Contacts are undirected and have the time first. Messages are directed and have it last.
    contacts: bool,
}

pub const HOSPITAL: DataSet = DataSet { name: "hospital", file: "hospital.dat.gz", contacts: true };
pub const HT09: DataSet = DataSet { name: "ht09", file: "ht09.dat.gz", contacts: true };
pub const HIGHSCHOOL: DataSet = DataSet { name: "highschool", file: "highschool.csv.gz", contacts: true };
const INFECTIOUS: DataSet = DataSet { name: "infectious", file: "infectious.txt.gz", contacts: true };
pub const COLLEGE: DataSet = DataSet { name: "college", file: "college.txt.gz", contacts: false };

impl DataSet {
    fn open(self, folder: &Path) -> Result<File> {
        let path = folder.join(self.file);
        File::open(&path).map_err(|error| format!("{}: {error}", path.display()).into())
    }

    /// A fresh service that holds this data set under its name.
    pub fn serve(self, bench: &Bench, folder: &Path) -> Result<Server> {
        let options = if self.contacts { "?time=1&source=2&target=3&directed=false" } else { "" };
        let server = bench.server()?;
        server.upload(&format!("{}{options}", self.name), self.open(folder)?)?;
        Ok(server)
    }

    /// Directed edges in time order, as the floor and TGLib take them: a contact goes both ways.
    pub fn arcs(self, folder: &Path) -> Result<Vec<Edge>> {
        let mut arcs = Vec::new();
        for line in read_to_string(MultiGzDecoder::new(self.open(folder)?))?.lines() {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                [time, a, b, ..] if self.contacts => {
                    let (a, b, time) = (a.parse()?, b.parse()?, time.parse()?);
                    arcs.extend([(a, b, time), (b, a, time)]);
                }
                [source, target, time] => arcs.push((source.parse()?, target.parse()?, time.parse()?)),
                _ => return Err(format!("{}: {line:?} is not an edge.", self.file).into()),
            }
        }
        arcs.sort_by_key(|&(_, _, time)| time);
        Ok(arcs)
    }
}

pub fn walks(bench: &Bench, folder: &Path) -> Result<()> {
    table(
        "The paper's data sets",
        &format!(
            "The default job on a loaded graph, best of {RUNS}: its computing time, and its wall time over HTTP. \
             TGLib's time is its computing alone. Target: 100 times TGLib on hospital and highschool."
        ),
        &[
            "Data set",
            "Floor",
            "Computing",
            "Job",
            "Computing / floor",
            "TGLib",
            "TGLib / computing",
            "TGLib / job",
        ],
    );
    for set in [HOSPITAL, HT09, HIGHSCHOOL, INFECTIOUS, COLLEGE] {
        let arcs = set.arcs(folder)?;
        let floor = floor::measure(arcs.iter().copied(), RUNS);
        let job = set.serve(bench, folder)?.best_job(set.name, &json!({}), RUNS)?;
        let tglib = bench.run_tglib("walk", &bench.write(arcs.into_iter())?)?;
        check_top(&job.top, floor.top_score, "the floor")?;
        tglib.iter().try_for_each(|run| check_top(&job.top, run.top_score, "TGLib"))?;

        let theirs = tglib.map(|run| run.compute);
        let faster = |ours: f64| optional(theirs.map(|theirs| theirs / ours), ratio);
        let [base, compute, wall] = [floor.seconds, job.compute, job.wall].map(time);
        let (to_floor, theirs) = (ratio(job.compute / floor.seconds), optional(theirs, time));
        row(&[set.name, &base, &compute, &wall, &to_floor, &theirs, &faster(job.compute), &faster(job.wall)]);
    }
    Ok(())
}

pub fn nonstrict(bench: &Bench, folder: &Path) -> Result<()> {
    table(
        "Non-strict walks",
        &format!(
            "Computing time: `stream` with `delta` 1 and `exact` with `delta` 0, best of {RUNS}; `approx` once \
             with each, first, in a fresh service whose whole peak is given. Targets: `exact` within 5 times \
             `stream`, and a peak under 100 MB on highschool."
        ),
        &["Data set", "`stream`", "`exact`", "Ratio", "`approx`, `delta` 1", "`delta` 0", "Peak memory"],
    );
    for set in [HOSPITAL, HT09, HIGHSCHOOL, INFECTIOUS] {
        let server = set.serve(bench, folder)?;
        let seconds = |algorithm: &str, delta: u32, runs| {
            let params = json!({ "algorithm": algorithm, "delta": delta });
            server.best_job(set.name, &params, runs).map(|job| job.compute)
        };
        let (strict, nonstrict) = (time(seconds("approx", 1, 1)?), time(seconds("approx", 0, 1)?));
        let peak = optional(server.peak_memory(), size);
        let (stream, exact) = (seconds("stream", 1, RUNS)?, seconds("exact", 0, RUNS)?);
        row(&[set.name, &time(stream), &time(exact), &ratio(exact / stream), &strict, &nonstrict, &peak]);
    }
    Ok(())
}

pub fn measures(bench: &Bench, folder: &Path) -> Result<()> {
    table(
        "Temporal closeness and betweenness",
        "Exact, for all nodes: wall time over HTTP, best of 3. TGLib's time is its computing alone. Targets: \
         closeness twice as fast as TGLib; betweenness within a minute on ht09 and college.",
        &["Data set", "Measure", "Job", "TGLib", "TGLib / job"],
    );
    let job = |set: DataSet, measure: &str| {
        set.serve(bench, folder)?.best_job(set.name, &json!({ "measure": measure }), 3)
    };
    let closeness = job(COLLEGE, "temporal_closeness")?;
    let tglib = bench.run_tglib("closeness", &bench.write(COLLEGE.arcs(folder)?.into_iter())?)?;
    tglib.iter().try_for_each(|run| check_top(&closeness.top, run.top_score, "TGLib"))?;
    let theirs = tglib.map(|run| run.compute);
    let faster = optional(theirs.map(|theirs| theirs / closeness.wall), ratio);
    row(&[COLLEGE.name, "closeness", &time(closeness.wall), &optional(theirs, time), &faster]);
    for set in [HT09, COLLEGE, HIGHSCHOOL] {
        row(&[set.name, "betweenness", &time(job(set, "temporal_betweenness")?.wall), "", ""]);
    }
    Ok(())
}

//! The real service, in a process and a data directory of its own, driven over loopback.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use serde_json::Value;
use tempfile::TempDir;
use ureq::http::Response;
use ureq::{Agent, Body, SendBody};

use crate::report::proc_bytes;
use crate::{Result, cores};

pub struct Server {
    process: Child,
    url: String,
    agent: Agent,
    directory: TempDir,
}

/// A job that succeeded. Times are in seconds.
pub struct Job {
    pub id: String,
    /// From sending the request to having read the top ten.
    pub wall: f64,
    /// As the service reports it.
    pub compute: f64,
    /// The first row of the ranking.
    pub top: Value,
}

impl Server {
    /// With default settings: one worker for each core, SQLite, and files on disk.
    pub fn start(binary: &Path, scratch: &Path) -> Result<Self> {
        let directory = TempDir::new_in(scratch)?;
        let process = serve(binary, directory.path())?;
        let agent = Agent::config_builder().proxy(None).http_status_as_error(false);
        let agent = agent.max_idle_connections_per_host(10).build().into();
        let mut server = Self { process, url: String::new(), agent, directory };
        server.url = server.read_url()?;
        server.get("/readyz")?;
        Ok(server)
    }

    /// Kills the service, and starts another on the same data.
    pub fn restart(&mut self, binary: &Path) -> Result<()> {
        self.process.kill().and_then(|()| self.process.wait())?;
        self.process = serve(binary, self.directory.path())?;
        self.url = self.read_url()?;
        self.get("/readyz").map(drop)
    }

    /// The number of files that hold graphs.
    pub fn graph_files(&self) -> Result<usize> {
        let folder = fs::read_dir(self.directory.path().join("data/files"))?.next().ok_or("no files")??;
        let files = fs::read_dir(folder.path())?.flatten();
        Ok(files
            .filter(|file| file.path().extension().is_some_and(|kind| kind == "edges" || kind == "labels"))
            .count())
    }

    /// The data of each server-sent event, as it comes.
    pub fn events(&self, path: &str) -> Result<impl Iterator<Item = Result<Value>> + use<>> {
        let body = self.agent.get(format!("{}{path}", self.url)).call()?.into_body().into_reader();
        let data = BufReader::new(body)
            .lines()
            .filter(|line| !line.as_ref().is_ok_and(|line| !line.starts_with("data:")));
        Ok(data.map(|line| Ok(serde_json::from_str(&line?["data:".len()..])?)))
    }

    fn read_url(&mut self) -> Result<String> {
        for line in BufReader::new(self.process.stdout.as_mut().ok_or("no output")?).lines() {
            if let Some(url) = line?.split_whitespace().find(|word| word.starts_with("http://")) {
                return Ok(url.trim_end_matches(['/', '.', ',']).into());
            }
        }
        let log = fs::read_to_string(self.directory.path().join("log"))?;
        Err(format!("The service did not start: {log}").into())
    }

    pub fn get(&self, path: &str) -> Result<String> {
        text(self.agent.get(format!("{}{path}", self.url)).call()?)
    }

    pub fn post(&self, path: &str, body: impl ureq::AsSendBody) -> Result<Value> {
        Ok(serde_json::from_str(&text(self.agent.post(format!("{}{path}", self.url)).send(body)?)?)?)
    }

    /// Stores a graph as it is read. `target` is its id, with any upload options after a `?`.
    pub fn upload(&self, target: &str, mut body: impl Read) -> Result<Value> {
        let request = self.agent.put(format!("{}/v1/graphs/{target}", self.url));
        Ok(serde_json::from_str(&text(request.send(SendBody::from_reader(&mut body))?)?)?)
    }

    pub fn job(&self, graph: &str, params: &Value) -> Result<Job> {
        let start = Instant::now();
        let mut job = self.post(&format!("/v1/graphs/{graph}/jobs?wait=300"), params.to_string())?;
        let id = job["id"].as_str().ok_or("A job has no id.")?.to_owned();
        while job["finished_at"].is_null() {
            job = serde_json::from_str(&self.get(&format!("/v1/jobs/{id}?wait=300"))?)?;
        }
        let wall = start.elapsed().as_secs_f64();
        let compute =
            job["result"]["compute_seconds"].as_f64().ok_or_else(|| format!("A job failed: {job}"))?;
        Ok(Job { id, wall, compute, top: job["result"]["top"][0].take() })
    }

    /// The job with the least of each time over `runs` runs.
    pub fn best_job(&self, graph: &str, params: &Value, runs: usize) -> Result<Job> {
        (1..runs).try_fold(self.job(graph, params)?, |best, _| {
            let next = self.job(graph, params)?;
            Ok(Job { wall: best.wall.min(next.wall), compute: best.compute.min(next.compute), ..next })
        })
    }

    /// The most bytes that the process has had resident. Only Linux tells.
    pub fn peak_memory(&self) -> Option<f64> {
        proc_bytes(&format!("/proc/{}/status", self.process.id()), "VmHWM")
    }
}

fn serve(binary: &Path, directory: &Path) -> Result<Child> {
    let process = Command::new(binary)
        .args(["serve", "--listen", "127.0.0.1:0", "--workers", &cores().to_string(), "--data-dir"])
        .arg(directory.join("data"))
        .stdout(Stdio::piped())
        .stderr(File::create(directory.join("log"))?)
        .spawn();
    Ok(process.map_err(|error| format!("{}: {error}", binary.display()))?)
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Err(error) = self.process.kill().and_then(|()| self.process.wait()) {
            eprintln!("Could not stop the service, process {}: {error}", self.process.id());
        }
    }
}

/// Fails unless the first row of a ranking has this score: a time counts only for the right answer.
pub fn check_top(row: &Value, expected: f64, by: &str) -> Result<()> {
    match row["score"].as_f64() {
        Some(score) if (score - expected).abs() <= 1e-9 * expected => Ok(()),
        _ => Err(format!("The top row is {row}, but {by} has a top score of {expected}.").into()),
    }
}

fn text(mut response: Response<Body>) -> Result<String> {
    let text = response.body_mut().read_to_string()?;
    if response.status().is_success() {
        Ok(text)
    } else {
        Err(format!("{}: {text}", response.status()).into())
    }
}

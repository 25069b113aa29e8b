//! The real binary on a loopback port, for every test that speaks HTTP.

// Each test program uses its own part of this.
#![allow(dead_code)]

pub mod backend;
mod fixes;
mod reply;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

pub use backend::Backend;
pub use reply::Reply;
use serde_json::{Value, json};

/// `b` passes on what `a` sent to `c` and `d`, and `c` passes it to `d`.
pub const SMALL: &str = "a b 1\nb c 2\nb d 3\nc d 4\n";

/// The program, with none of the caller's settings or cloud credentials but the cap on vector width.
pub fn walkrank() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_walkrank"));
    for (name, _) in std::env::vars_os().filter(|(name, _)| name != "WALKRANK_SIMD") {
        if ["WALKRANK_", "AWS_"].iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
            command.env_remove(name);
        }
    }
    command
}

/// Seeded `u v t` rows, in order of time.
pub fn random_graph(seed: u64, nodes: u32, edges: u32) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut row = |time| {
        let source = random.u32(..nodes);
        format!("{source} {} {time}\n", (source + random.u32(1..nodes)) % nodes)
    };
    (0..edges).map(|edge| row(1_600_000_000 + edge / 3)).collect()
}

/// `hub` hears from `leaves` nodes with labels of this length, and then tells them all.
pub fn star(leaves: u32, label_length: usize) -> String {
    let inward = (0..leaves).map(|leaf| format!("n{leaf:x>label_length$} hub {leaf}\n"));
    inward.chain((0..leaves).map(|leaf| format!("hub n{leaf:x>label_length$} {}\n", leaves + leaf))).collect()
}

/// Repeats each of `loads` on a thread of its own while `work` runs, and stops them even if that panics.
pub fn under_load<T>(loads: &[&(dyn Fn() + Sync)], work: impl FnOnce() -> T) -> T {
    let is_done = &AtomicBool::new(false);
    let outcome = std::thread::scope(|scope| {
        for load in loads {
            scope.spawn(move || {
                while !is_done.load(SeqCst) {
                    load()
                }
            });
        }
        let outcome = std::panic::catch_unwind(AssertUnwindSafe(work));
        is_done.store(true, SeqCst);
        outcome
    });
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Waits for something that happens in the background.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(90);
    while !holds() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub struct TestApp {
    pub url: String,
    pub backend: Arc<Backend>,
    process: Child,
    log: tempfile::NamedTempFile,
    agent: ureq::Agent,
    fixes: fixes::FixSender,
}

impl TestApp {
    pub fn start() -> Self {
        Self::with(&[])
    }

    /// On PostgreSQL and S3 if the run has them, else on a data folder.
    pub fn with(flags: &[&str]) -> Self {
        Self::on(&Backend::of_this_run(), flags)
    }

    pub fn on(backend: &Arc<Backend>, flags: &[&str]) -> Self {
        Self::launch(backend, backend.serve().args(flags))
    }

    pub fn launch(backend: &Arc<Backend>, command: &mut Command) -> Self {
        let log = tempfile::NamedTempFile::new().unwrap();
        let mut process = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let url = line.find("http://").map(|start| line[start..].trim().to_owned());
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(Duration::from_secs(400))).build().into();
        let app = Self {
            url: url.unwrap_or_default(),
            backend: backend.clone(),
            process,
            log,
            agent,
            fixes: Default::default(),
        };
        assert!(!app.url.is_empty(), "the service did not start: {}", app.log());
        app
    }

    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<Reply, ureq::Error> {
        let request = ureq::http::Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
        Reply::read(match method {
            "POST" | "PUT" | "PATCH" => self.agent.run(request.body(body)?)?,
            _ => self.agent.run(request.body(())?)?,
        })
    }

    /// Also sees each fix of the answer work.
    #[track_caller]
    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: impl AsRef<[u8]>) -> Reply {
        let reply = self.try_send(method, path, headers, body.as_ref()).unwrap();
        self.fixes.observe(self, method, path, headers, body.as_ref(), &reply);
        reply
    }

    /// How many different fixes [`Self::send`] has seen work.
    pub fn fixes_sent(&self) -> usize {
        self.fixes.count()
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], "")
    }

    pub fn delete(&self, path: &str) -> Reply {
        self.send("DELETE", path, &[], "")
    }

    pub fn put(&self, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send("PUT", path, &[], body)
    }

    pub fn post(&self, path: &str, body: impl AsRef<[u8]>) -> Reply {
        self.send("POST", path, &[], body)
    }

    /// Starts a request by hand, to leave it unfinished or to walk away from it.
    pub fn open(&self, request_line: &str, length: usize, body: &str) -> TcpStream {
        let mut connection = TcpStream::connect(self.url.trim_start_matches("http://")).unwrap();
        let head = format!(
            "{request_line} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n"
        );
        connection.write_all((head + body).as_bytes()).unwrap();
        connection
    }

    #[track_caller]
    pub fn upload(&self, id: &str, file: impl AsRef<[u8]>) -> Value {
        self.put(&format!("/v1/graphs/{id}"), file).expect(201)
    }

    /// Queues a job and returns its URL.
    #[track_caller]
    pub fn queue(&self, graph: &str, params: Value) -> String {
        let reply = self.post(&format!("/v1/graphs/{graph}/jobs"), params.to_string());
        reply.expect(202);
        reply.header("location").into()
    }

    #[track_caller]
    pub fn wait(&self, job: &str) -> Value {
        self.get(&format!("{job}?wait=300")).expect(200)
    }

    /// Runs a job, which must succeed, and returns its URL.
    #[track_caller]
    pub fn run(&self, graph: &str, params: Value) -> String {
        let job = self.queue(graph, params);
        let ended = self.wait(&job);
        assert_eq!(ended["status"], "succeeded", "{ended}");
        job
    }

    /// Every row of a job's ranking.
    #[track_caller]
    pub fn rows(&self, job: &str) -> Value {
        self.get(&format!("{job}/ranking?k=all")).expect(200)["ranking"].take()
    }

    /// Every row of the ranking of a file that is not stored.
    #[track_caller]
    pub fn rank(&self, file: &str, query: &str) -> Value {
        self.post(&format!("/v1/rank?k=all&{query}"), file).expect(200)["ranking"].take()
    }

    pub fn status(&self, job: &str) -> String {
        self.get(job).expect(200)["status"].as_str().unwrap().into()
    }

    /// A job on the graph `slow` that runs for minutes, once it has begun.
    pub fn start_slow_job(&self) -> String {
        self.put("/v1/graphs/slow", random_graph(0, 100_000, 200_000));
        let job = self.queue("slow", json!({"measure": "static_betweenness", "directed": false}));
        eventually("the slow job runs", || self.status(&job) == "running");
        job
    }

    pub fn metric(&self, name: &str) -> f64 {
        let text = self.get("/metrics").text();
        let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
        value.unwrap_or_else(|| panic!("no {name} in {text}")).parse().unwrap()
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Waits for an exit that was asked for, and says whether it was clean.
    pub fn exits_cleanly(mut self) -> bool {
        self.process.wait().unwrap().success()
    }

    /// A figure of the process's status that is in kB, such as `VmHWM`.
    pub fn mebibytes(&self, name: &str) -> u64 {
        let status = std::fs::read_to_string(self.proc_file("status")).unwrap();
        status
            .split(&format!("{name}:"))
            .nth(1)
            .unwrap()
            .split_whitespace()
            .next()
            .unwrap()
            .parse::<u64>()
            .unwrap()
            >> 10
    }

    /// Kills it, and starts another on the same data.
    pub fn restart(self, flags: &[&str]) -> Self {
        let backend = self.backend.clone();
        drop(self);
        Self::on(&backend, flags)
    }

    /// Asks for `path`, and reads only the start of the answer, which must be a success.
    #[track_caller]
    pub fn stall(&self, path: &str) -> TcpStream {
        let (mut connection, mut start) = (self.open(&format!("GET {path}"), 0, ""), [0; 200]);
        connection.read_exact(&mut start).unwrap();
        assert!(start.starts_with(b"HTTP/1.1 200"), "{path}: {}", String::from_utf8_lossy(&start));
        connection
    }

    /// The data of each server-sent event, as it comes, until the stream ends.
    #[track_caller]
    pub fn events(&self, path: &str) -> impl Iterator<Item = Value> + use<> {
        let response = self.agent.get(format!("{}{path}", self.url)).call().unwrap();
        assert_eq!(
            (response.status().as_u16(), response.body().mime_type()),
            (200, Some("text/event-stream"))
        );
        let lines = BufReader::new(response.into_body().into_reader()).lines().map_while(Result::ok);
        lines.filter_map(|line| Some(serde_json::from_str(line.strip_prefix("data: ")?).unwrap()))
    }

    /// Appends to the graph `id`, which it creates if need be, and returns the graph.
    #[track_caller]
    pub fn feed(&self, id: &str, batch: &str) -> Value {
        let reply = self.post(&format!("/v1/graphs/{id}/edges?create=true"), batch);
        reply.expect(if reply.status == 201 { 201 } else { 200 })
    }

    /// The whole ranking of the leaderboard at `path`, once it has reached the version of `graph`.
    #[track_caller]
    pub fn leaders(&self, path: &str, graph: &Value) -> Value {
        self.get(&format!("{path}?k=all&wait=120&version={}", graph["version"])).expect(200)["ranking"].take()
    }

    pub fn proc_file(&self, name: &str) -> PathBuf {
        format!("/proc/{}/{name}", self.process.id()).into()
    }
}

/// As `kill -9`.
impl Drop for TestApp {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
        if std::thread::panicking() {
            let log = self.log();
            eprintln!(
                "{}",
                log.lines().skip(log.lines().count().saturating_sub(20)).collect::<Vec<_>>().join("\n")
            );
        }
    }
}

/// One field of every item.
pub fn column(items: &Value, field: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}

/// The same nodes in the same order, with scores that agree to 1e-9.
#[track_caller]
pub fn assert_same_ranking(actual: &Value, expected: &Value) {
    assert_eq!(column(actual, "node"), column(expected, "node"));
    for (actual, expected) in actual.as_array().unwrap().iter().zip(expected.as_array().unwrap()) {
        assert_same_score(actual, expected);
    }
}

#[track_caller]
pub fn assert_same_score(actual: &Value, expected: &Value) {
    let number = |row: &Value, field: &str| row[field].as_f64();
    let agrees = match (number(actual, "score"), number(expected, "score")) {
        (Some(actual), Some(expected)) => (actual - expected).abs() <= 1e-9 * expected,
        (None, None) => {
            (number(actual, "log10_score").unwrap() - number(expected, "log10_score").unwrap()).abs()
                <= 1e-9 / std::f64::consts::LN_10
        }
        _ => false,
    };
    assert!(agrees, "{actual} is not {expected}");
}

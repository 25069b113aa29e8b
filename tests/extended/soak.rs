//! Mixed work under a small memory limit, with stalled readers and kills. `SOAK_SECONDS` sets its length.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::backend::files_under;
use crate::support::{Backend, Reply, TestApp, assert_same_ranking, eventually, random_graph, star};

const LIMIT_MIB: u64 = 96;
const FLAGS: [&str; 4] = ["--memory-limit", "96MiB", "--client-timeout", "2s"];
const GRAPHS_EACH: u8 = 3;
/// A client deletes its oldest job when it has more.
const JOBS_EACH: usize = 12;

/// The seeds and sizes of a graph's upload and appends. Empty if there is no such graph.
type Parts = Vec<(u64, u32)>;

fn text(parts: &[(u64, u32)]) -> String {
    parts.iter().map(|&(seed, edges)| random_graph(seed, edges / 4 + 2, edges)).collect()
}

/// What the service has acknowledged to one client, who alone writes these graphs.
#[derive(Default)]
struct Promises {
    graphs: BTreeMap<String, Parts>,
    /// A write that got no answer may have happened or not.
    in_doubt: Option<(String, Parts)>,
    /// Each job with its graph's id and parts.
    jobs: VecDeque<(String, String, Parts)>,
    acknowledged: u64,
}

/// `None` if the service is gone. A refusal for want of memory is tried again, since it changes nothing.
fn send(app: &TestApp, method: &str, path: &str, body: &str) -> Option<Reply> {
    loop {
        let reply = app.try_send(method, path, &[], body.as_bytes()).ok()?;
        if reply.status != 503 {
            assert!(reply.status < 300, "{method} {path}: {}", reply.text());
            return Some(reply);
        }
    }
}

impl Promises {
    fn act(&mut self, app: &TestApp, client: u64, rng: &mut Rng) -> Option<()> {
        let id = format!("c{client}-{}", rng.u8(..GRAPHS_EACH));
        let (path, parts) = (format!("/v1/graphs/{id}"), self.graphs.get(&id).cloned().unwrap_or_default());
        let mut write = |method, path: &str, body: String, after: Parts| {
            self.in_doubt = Some((id.clone(), after));
            send(app, method, path, &body)?;
            self.settle(true);
            Some(())
        };
        match if parts.is_empty() { 0 } else { rng.u8(..20) } {
            0 | 1 => {
                let upload = vec![(rng.u64(..), [50, 5000, 150_000][rng.usize(..3)])];
                write("PUT", &path, text(&upload), upload)?;
            }
            2 => write("DELETE", &path, String::new(), Vec::new())?,
            3 if rng.bool() => drop(send(app, "PUT", &format!("{path}/leaderboards/top"), "")?),
            3..10 => {
                let batch = [(rng.u64(..), rng.u32(1..300))];
                write("POST", &format!("{path}/edges"), text(&batch), [&parts[..], &batch].concat())?;
            }
            _ if self.jobs.len() > JOBS_EACH => drop(send(app, "DELETE", &self.jobs.pop_front()?.0, "")?),
            choice => {
                let params = if choice < 12 { r#"{"window":5000}"# } else { "" };
                let job = send(app, "POST", &format!("{path}/jobs?wait={}", choice % 2 * 60), params)?;
                self.jobs.push_back((job.header("location").into(), id, parts));
            }
        }
        self.acknowledged += 1;
        Some(())
    }

    fn settle(&mut self, happened: bool) {
        if let Some((id, parts)) = self.in_doubt.take().filter(|_| happened) {
            self.jobs.retain(|(_, graph, _)| *graph != id || !parts.is_empty());
            self.graphs.insert(id, parts);
        }
    }

    /// After a restart, on a quiet service.
    fn verify(&mut self, app: &TestApp) {
        let top = |job: &str| app.get(&format!("{job}/ranking?k=50")).expect(200)["ranking"].take();
        let expected = |parts: &Parts| app.post("/v1/rank?k=50", text(parts)).expect(200)["ranking"].take();
        let holds = |id: &str, parts: &Parts| {
            let graph = app.get(&format!("/v1/graphs/{id}"));
            if graph.status == 404 || parts.is_empty() {
                return graph.status == 404 && parts.is_empty();
            }
            let job = app.run(id, json!({}));
            let ranking: Value = top(&job);
            let leaders = app.get(&format!(
                "/v1/graphs/{id}/leaderboards/top?k=50&wait=60&version={}",
                graph.expect(200)["version"]
            ));
            assert!(leaders.status == 404 || leaders.expect(200)["ranking"] == ranking);
            app.delete(&job).expect(204);
            graph.expect(200)["edges"] == parts.iter().map(|part| part.1).sum::<u32>()
                && ranking == expected(parts)
        };
        let happened = self.in_doubt.as_ref().is_some_and(|(id, parts)| holds(id, parts));
        self.settle(happened);
        self.graphs.iter().for_each(|(id, parts)| assert!(holds(id, parts), "{id} is not {parts:?}"));
        for (job, _, parts) in &self.jobs {
            assert_eq!(app.wait(job)["status"], "succeeded");
            assert_same_ranking(&top(job), &expected(parts));
        }
    }
}

fn vitals(app: &TestApp) -> String {
    let files = files_under(app.backend.folder());
    let bytes: u64 = files.iter().flat_map(|file| file.metadata()).map(|file| file.len()).sum();
    let open = app.proc_file("fd").read_dir().unwrap().count();
    format!(
        "{} MiB resident, {open} open files, {} MiB on disk in {} files",
        app.mebibytes("VmRSS"),
        bytes >> 20,
        files.len()
    )
}

/// Runs the clients for `length`. Then the service is killed under them, or they stop. Returns its peak memory.
fn round(
    app: &TestApp,
    clients: &mut [Promises],
    large_job: &str,
    length: Duration,
    seed: u64,
    kills: bool,
) -> u64 {
    let (is_over, stalls) = (&AtomicBool::new(false), &AtomicU64::new(0));
    std::thread::scope(|scope| {
        for (promises, client) in clients.iter_mut().zip(0..) {
            let mut rng = Rng::with_seed(seed * 100 + client);
            scope.spawn(
                move || while !is_over.load(SeqCst) && promises.act(app, client, &mut rng).is_some() {},
            );
        }
        let (end, mut unread) = (Instant::now() + length, VecDeque::new());
        while Instant::now() < end {
            let path = ["ranking?k=all", "explanation?node=hub&k=all", "network?k=all"]
                [stalls.fetch_add(1, SeqCst) as usize % 3];
            unread.push_front([
                app.open(&format!("GET {large_job}/{path}"), 0, ""),
                app.open("PUT /v1/graphs/never", 1000, "a b 1\n"),
            ]);
            unread.truncate(2);
            std::thread::sleep(Duration::from_millis(1500));
        }
        let peak = app.mebibytes("VmHWM");
        if kills {
            app.signal("KILL")
        } else {
            is_over.store(true, SeqCst)
        }
        peak
    })
}

#[test]
fn everything_acknowledged_is_right_and_nothing_leaks() {
    let seconds =
        Duration::from_secs(std::env::var("SOAK_SECONDS").map_or(40, |seconds| seconds.parse().unwrap()));
    let (mut app, mut rng) = (TestApp::on(&Backend::local(), &FLAGS), Rng::with_seed(1));
    app.upload("star", star(4000, 2000));
    let large_job = app.run("star", json!({}));
    let (mut clients, mut peak, mut kills) = ([(); 3].map(|()| Promises::default()), 0, 0);
    eprintln!("at the start: {}", vitals(&app));

    // The first half has kills. The second is one process, in which a leak would show.
    let start = Instant::now();
    while start.elapsed() < seconds / 2 {
        kills += 1;
        peak = peak.max(round(
            &app,
            &mut clients,
            &large_job,
            Duration::from_millis(rng.u64(500..4000)),
            kills,
            true,
        ));
        app.backend.assert_clean();
        app = app.restart(&FLAGS);
        clients.iter_mut().for_each(|promises| promises.verify(&app));
    }
    eprintln!("after {kills} kills: {}", vitals(&app));
    round(&app, &mut clients, &large_job, seconds / 2, 0, false);
    clients.iter_mut().for_each(|promises| promises.verify(&app));
    eventually("the idle connections are closed", || app.proc_file("fd").read_dir().unwrap().count() < 30);
    peak = peak.max(app.mebibytes("VmHWM"));
    let acknowledged: u64 = clients.iter().map(|promises| promises.acknowledged).sum();
    eprintln!("at the end: {}; a peak of {peak} MiB; {acknowledged} writes acknowledged", vitals(&app));
    app.backend.assert_clean();
    assert!(peak <= LIMIT_MIB + 100 && acknowledged > 100);

    for graph in app.get("/v1/graphs").expect(200)["items"].as_array().unwrap() {
        app.delete(&format!("/v1/graphs/{}", graph["id"].as_str().unwrap())).expect(204);
    }
    eventually("no file or memory is left", || {
        app.backend.files().is_empty() && app.metric("walkrank_memory_reserved_bytes") == 0.0
    });
    eprintln!("with all deleted: {}", vitals(&app));
}

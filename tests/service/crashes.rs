#![cfg(unix)]

use std::collections::BTreeMap;
use std::time::Duration;

use serde_json::json;

use crate::support::{Backend, Reply, TestApp, assert_same_ranking, eventually, random_graph};

/// What the service has acknowledged: each graph's text, and each job's.
#[derive(Default)]
struct Promises {
    graphs: BTreeMap<String, Vec<String>>,
    jobs: Vec<(String, String)>,
}

impl Promises {
    /// Uploads, appends and queues until the service is gone.
    fn collect(&mut self, app: &TestApp, client: u64) -> Option<()> {
        let send = |method, path: &str, body: &str| {
            let reply: Reply = app.try_send(method, path, &[], body.as_bytes()).ok()?;
            assert!(reply.status < 300, "{}", reply.text());
            Some(reply)
        };
        for seed in client * 1000.. {
            let (path, first) = (format!("/v1/graphs/g{seed}"), random_graph(seed, 40, 1500));
            send("PUT", &path, &first)?;
            let more = random_graph(!seed, 50, 300);
            // An append that is cut off may have happened or not.
            self.graphs.insert(path.clone(), vec![first.clone(), format!("{first}{more}")]);
            self.jobs.push((send("POST", &format!("{path}/jobs"), "")?.header("location").into(), first));
            send("POST", &format!("{path}/edges"), &more)?;
            self.graphs.get_mut(&path)?.remove(0);
        }
        None
    }
}

#[test]
fn everything_acknowledged_survives_twenty_kills() {
    let (backend, mut random) = (Backend::local(), fastrand::Rng::with_seed(5));
    let mut clients = [Promises::default(), Promises::default()];
    for round in 0..20 {
        let app = &TestApp::on(&backend, &[]);
        std::thread::scope(|scope| {
            for (promises, client) in clients.iter_mut().zip(round * 2..) {
                scope.spawn(move || promises.collect(app, client));
            }
            eventually("a job has run", || app.log().contains("succeeded"));
            std::thread::sleep(Duration::from_micros(random.u64(..40_000)));
            app.signal("KILL");
        });
    }

    backend.assert_clean();
    let app = TestApp::on(&backend, &[]);
    for Promises { graphs, jobs } in clients {
        assert!(!jobs.is_empty());
        for (job, file) in jobs {
            assert_eq!(app.wait(&job)["status"], "succeeded");
            assert_same_ranking(&app.rows(&job), &app.rank(&file, ""));
        }
        for (path, files) in graphs {
            let edges = app.get(&path).expect(200)["edges"].take();
            let file = files.iter().find(|file| edges == file.lines().count()).unwrap();
            assert_same_ranking(
                &app.rows(&app.run(&path["/v1/graphs/".len()..], json!({}))),
                &app.rank(file, ""),
            );
        }
    }
    for graph in app.get("/v1/graphs?limit=1000").expect(200)["items"].as_array().unwrap() {
        app.delete(&format!("/v1/graphs/{}", graph["id"].as_str().unwrap())).expect(204);
    }
    eventually("no orphan is left", || backend.files().is_empty());
    backend.assert_clean();
}

#[test]
fn a_job_that_was_running_at_three_crashes_fails() {
    let backend = Backend::local();
    let job = TestApp::on(&backend, &[]).start_slow_job();
    for _crash in 2..=3 {
        let app = TestApp::on(&backend, &[]);
        eventually("the job runs again", || app.status(&job) == "running");
    }
    let job = TestApp::on(&backend, &[]).get(&job).expect(200);
    assert_eq!((&job["status"], &job["error"]["code"]), (&json!("failed"), &json!("internal")));
}

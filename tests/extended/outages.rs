//! PostgreSQL and S3 when they are slow, silent, set up otherwise or mistyped. Each test has a relay or database of its own.

use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use crate::relay::{Behaviour, Relay};
use crate::support::backend::{refusal_of, required};
use crate::support::{Backend, SMALL, TestApp, eventually, random_graph};

const DATABASE: &str = "WALKRANK_DATABASE_URL";
const S3: &str = "AWS_ENDPOINT_URL";

/// A service that reaches the server of `variable` through a relay.
fn relayed(backend: &Arc<Backend>, variable: &str) -> (TestApp, Relay) {
    let relay = Relay::to(backend.variable(variable));
    (
        TestApp::launch(backend, backend.serve().env(variable, relay.instead_of(backend.variable(variable)))),
        relay,
    )
}

/// `NAME` stands for the backend's database.
fn psql(backend: &Backend, statement: &str) {
    let name = backend.variable(DATABASE).rsplit('/').next().unwrap();
    let server = required("TEST_POSTGRES_URL") + "/postgres";
    assert!(
        Command::new("psql")
            .args([&server, "-qc", &statement.replace("NAME", name)])
            .output()
            .unwrap()
            .status
            .success()
    );
}

fn in_parallel(times: usize, request: impl Fn() + Sync) {
    std::thread::scope(|scope| (0..times).for_each(|_| drop(scope.spawn(&request))));
}

#[test]
fn a_replica_recovers_from_a_silent_database_with_all_its_connections() {
    let (app, relay) = relayed(&Backend::cluster(), DATABASE);
    app.upload("g", SMALL);
    std::thread::scope(|scope| {
        // The silence begins in the middle of queries, transactions and the pings around them.
        scope.spawn(|| in_parallel(12, || while app.post("/v1/graphs/g/jobs", "").status != 503 {}));
        eventually("jobs are running", || app.log().contains("succeeded"));
        relay.set(Behaviour::Silent);
    });
    app.get("/readyz").problem(503, "unavailable");
    relay.set(Behaviour::Pass);
    // Each probe ends within 3 s.
    assert!((0..10).any(|_| app.get("/readyz").status == 200));
    eventually("writes work again", || app.put("/v1/graphs/h", SMALL).status < 300);
    eventually("every job has ended", || {
        app.metric("walkrank_jobs_queued") == 0.0
            && app.get("/v1/jobs?status=running").expect(200)["items"] == json!([])
    });
}

#[test]
fn the_default_isolation_level_of_the_database_does_not_matter() {
    let backend = Backend::cluster();
    psql(&backend, "ALTER DATABASE NAME SET default_transaction_isolation = serializable");
    let replicas = [(); 2].map(|()| TestApp::on(&backend, &[]));
    replicas[0].upload("g", SMALL);
    in_parallel(6, || {
        for replica in replicas.iter().cycle().take(6) {
            replica.post("/v1/graphs/g/edges", "x y 9\n").expect(200);
            replica.run("g", json!({}));
        }
    });
    assert_eq!(replicas[0].get("/v1/graphs/g").expect(200)["edges"], 4 + 36);
    assert!(replicas.iter().all(|replica| !replica.log().contains("the database failed")));
}

#[test]
fn a_replica_is_not_ready_while_its_database_is_read_only() {
    let app = TestApp::on(&Backend::cluster(), &[]);
    psql(&app.backend, "ALTER DATABASE NAME SET default_transaction_read_only = on");
    psql(&app.backend, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'NAME'");
    eventually("it reads again", || app.get("/v1/graphs").status == 200);
    app.get("/readyz").problem(503, "unavailable");
    psql(&app.backend, "ALTER DATABASE NAME RESET default_transaction_read_only");
    eventually("it is ready", || app.get("/readyz").status == 200);
}

#[test]
fn a_result_that_the_database_rejects_fails_its_job_and_frees_the_worker() {
    let app = TestApp::on(
        &Backend::cluster_with("ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0"),
        &["--workers", "1"],
    );
    assert!(app.log().contains("not UTF8"));
    app.upload("g", format!("{}b 名 9\n名 c 10\n", SMALL.repeat(600)));
    let job = app.wait(&app.queue("g", json!({})));
    assert!(job["error"]["detail"].as_str().unwrap().contains("LATIN1"), "{job}");
    eventually("the worker is free", || app.metric("walkrank_jobs_running") == 0.0);
    app.backend.assert_clean();
}

#[test]
fn replicas_work_through_pgbouncer_as_the_manual_sets_it_up() {
    let backend = &Backend::cluster();
    let url =
        backend.variable(DATABASE).replace(&required("TEST_POSTGRES_URL"), &required("TEST_PGBOUNCER_URL"));
    let [api, worker] = ["0", "2"].map(|workers| {
        TestApp::launch(backend, backend.serve().args(["--workers", workers]).env(DATABASE, &url))
    });
    api.upload("g", SMALL);
    in_parallel(8, || {
        worker.post("/v1/graphs/g/edges", "x y 9\n").expect(200);
        api.delete(&api.run("g", json!({}))).expect(204);
    });
    assert!(!(api.log() + &worker.log()).contains("the database failed"));
}

#[test]
fn a_replica_with_the_wrong_bucket_folder_or_database_does_not_start() {
    let (backend, other) = (Backend::cluster(), Backend::cluster());
    TestApp::on(&backend, &[]).upload("g", SMALL);
    let storage = backend.variable("WALKRANK_STORAGE_URL");
    for (variable, value, advice) in [
        ("WALKRANK_STORAGE_URL", storage.replace("//walkrank", "//walkrnak"), "the bucket does not exist"),
        ("WALKRANK_STORAGE_URL", format!("{storage}x"), "none of their files"),
        (DATABASE, other.variable(DATABASE).into(), "missing or empty"),
    ] {
        let refusal = refusal_of(backend.serve().env(variable, value));
        assert!(refusal.contains(advice), "{refusal}");
    }

    let recover = backend
        .command()
        .env(DATABASE, other.variable(DATABASE))
        .args(["check", "--recover"])
        .output()
        .unwrap();
    assert!(
        recover.status.success()
            && String::from_utf8_lossy(&recover.stdout).contains("recovered: graph g: 4 edges")
    );
    backend.assert_clean();
}

#[test]
fn a_job_fails_with_the_cause_if_s3_keeps_denying_access() {
    let (app, relay) = relayed(&Backend::cluster(), S3);
    app.upload("g", SMALL);
    relay.set(Behaviour::Refuse("403 Forbidden", "AccessDenied"));
    let job = app.wait(&app.queue("g", json!({})));
    assert!(job["error"]["detail"].as_str().unwrap().contains("access is denied (403)"), "{job}");
}

#[test]
fn a_write_outlasts_seconds_of_slow_down() {
    let (app, relay) = relayed(&Backend::cluster(), S3);
    relay.set(Behaviour::Refuse("503 Service Unavailable", "SlowDown"));
    std::thread::scope(|scope| {
        scope.spawn(|| app.upload("g", SMALL));
        std::thread::sleep(Duration::from_secs(5));
        relay.set(Behaviour::Pass);
    });
}

/// Each part of 8 MiB takes over 30 s, as one of four does at 1 MB/s.
#[test]
fn a_large_graph_is_stored_over_a_slow_link() {
    let (app, relay) = relayed(&Backend::cluster(), S3);
    relay.set(Behaviour::Slow(250_000));
    app.upload("g", random_graph(1, 1000, 2_000_000));
    app.backend.assert_clean();
}

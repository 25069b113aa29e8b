//! Several replicas on PostgreSQL and S3. These stop the servers, so they run one at a time.

use std::process::Command;

use serde_json::json;

use crate::support::backend::{refusal_of, required};
use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, eventually, random_graph};

/// Runs `.ci/services` with an action such as `stop-postgres`.
fn services(action: &str) {
    assert!(
        Command::new("bash")
            .args([".ci/services", action, &required("TEST_SERVICES_DIR")])
            .status()
            .unwrap()
            .success()
    );
}

/// One replica that takes no jobs and two that take one each, started together.
fn three_replicas() -> [TestApp; 3] {
    let backend = &Backend::cluster();
    std::thread::scope(|scope| {
        ["0", "1", "1"]
            .map(|workers| scope.spawn(move || TestApp::on(backend, &["--workers", workers])))
            .map(|started| started.join().unwrap())
    })
}

/// How many times a replica has recorded the job's success.
fn successes(log: &str, job: &str) -> usize {
    log.lines()
        .filter(|line| {
            line.contains(&format!("job={}", &job["/v1/jobs/".len()..])) && line.contains("succeeded")
        })
        .count()
}

#[test]
fn every_job_ends_once_through_a_dead_worker_and_a_database_restart() {
    let [api, survivor, victim] = three_replicas();
    let file = random_graph(1, 2500, 12_000);
    api.upload("g", &file);
    let jobs: Vec<String> =
        (0..16).map(|_| api.queue("g", json!({"measure": "static_betweenness"}))).collect();
    eventually("the victim is in the middle of a job", || victim.metric("walkrank_jobs_running") >= 1.0);
    victim.signal("KILL");

    services("stop-postgres");
    api.get("/v1/graphs").problem(503, "unavailable");
    api.get("/readyz").problem(503, "unavailable");
    api.get("/healthz").expect(200);
    services("start-postgres");
    eventually("the replica is ready again", || api.get("/readyz").status == 200);

    let expected = api.rank(&file, "measure=static_betweenness");
    for job in &jobs {
        assert_eq!(api.wait(job)["status"], "succeeded");
        assert_same_ranking(&api.rows(job), &expected);
        assert!(successes(&(survivor.log() + &victim.log()), job) <= 1);
    }
    assert_eq!(api.get("/v1/jobs").expect(200)["items"].as_array().unwrap().len(), jobs.len());
}

#[test]
fn a_worker_that_comes_back_late_cannot_overwrite_the_result() {
    let backend = Backend::cluster();
    let late = TestApp::on(&backend, &[]);
    late.upload("g", random_graph(1, 5000, 25_000));
    let job = late.queue("g", json!({"measure": "static_betweenness"}));
    eventually("the job runs", || late.status(&job) == "running");
    late.signal("STOP");

    let other = TestApp::on(&backend, &[]);
    let ended = other.get(&format!("{job}?wait=60")).expect(200);
    assert_eq!(ended["status"], "succeeded");
    late.signal("CONT");
    eventually("the late worker has given up", || late.metric("walkrank_jobs_running") == 0.0);
    assert_eq!(
        (late.wait(&job), late.rows(&job), successes(&late.log(), &job)),
        (ended, other.rows(&job), 0)
    );
}

#[test]
fn any_replica_answers_and_none_serves_what_another_has_changed() {
    let [api, first, second] = three_replicas();
    first.upload("g", SMALL);
    let job = api.run("g", json!({}));
    assert_eq!(first.rows(&job), second.rows(&job));
    second.put("/v1/graphs/g", "x y 1\n").expect(200);
    assert_eq!(first.get("/v1/graphs/g/stats").expect(200)["line_graph_nodes"], 1);
    std::thread::scope(|scope| {
        for replica in [&api, &first, &second] {
            scope.spawn(move || {
                (0..5).for_each(|_| drop(replica.post("/v1/graphs/g/edges", "y z 2\n").expect(200)))
            });
        }
    });
    assert_eq!(api.rows(&first.run("g", json!({})))[0]["score"], 15.0);
    api.delete("/v1/graphs/g").expect(204);
    second.get(&format!("{job}/ranking")).problem(404, "not_found");

    let slow = api.start_slow_job();
    eventually("progress reaches the other replica", || api.get(&slow).expect(200)["progress"] != 0.0);
    api.post(&format!("{slow}/cancel"), "").expect(200);
    eventually("the job has stopped", || {
        first.metric("walkrank_jobs_running") + second.metric("walkrank_jobs_running") == 0.0
    });
}

const TOP: &str = "/v1/graphs/g/leaderboards/top";

#[test]
fn a_leaderboard_follows_appends_merges_and_trims_on_every_replica() {
    let replicas = &three_replicas();
    let [api, first, second] = replicas;
    first.upload("g", SMALL);
    api.put(TOP, "").expect(201);
    let mut events = api.events(&format!("{TOP}/events?k=all"));
    let batch = |writer: u64, index: u64| random_graph(100 * writer + index, 40, 6);
    std::thread::scope(|scope| {
        for (replica, writer) in replicas.iter().zip(0..) {
            scope.spawn(move || (0..30).for_each(|index| drop(replica.feed("g", &batch(writer, index)))));
        }
        eventually("the graph has grown", || {
            api.get("/v1/graphs/g").expect(200)["version"].as_u64() > Some(30)
        });
        second.delete("/v1/graphs/g/edges?before=5").expect(200);
    });
    let graph = api.get("/v1/graphs/g").expect(200);
    assert_eq!(json!([graph["version"], graph["edges"]]), json!([92, 540]));
    let expected = api.rank(&String::from_iter((0..90).map(|index| batch(index / 30, index % 30))), "");
    assert_same_ranking(&events.find(|event| event["graph_version"] == 92).unwrap()["ranking"], &expected);
    for replica in replicas {
        assert_same_ranking(&replica.leaders(TOP, &graph), &expected);
        assert!(!replica.log().contains("cannot merge"), "{}", replica.log());
    }
    eventually("few files are left", || {
        let (is_clean, report) = api.backend.run(&["check"]);
        let files = report.split_once(" files: ").and_then(|(before, _)| before.rsplit(' ').next());
        is_clean && files.unwrap().parse::<u32>().unwrap() < 40
    });
    assert_same_ranking(&TestApp::on(&api.backend, &[]).leaders(TOP, &graph), &expected);
}

#[test]
fn another_replica_takes_over_the_leaderboard_of_a_dead_one() {
    let backend = Backend::cluster();
    let (victim, file) = (TestApp::on(&backend, &[]), random_graph(1, 5000, 25_000));
    let graph = victim.upload("g", &file);
    let idle = victim.metric("walkrank_memory_reserved_bytes");
    victim.put(TOP, r#"{"measure":"static_betweenness"}"#).expect(201);
    eventually("it runs", || victim.metric("walkrank_memory_reserved_bytes") > idle);
    victim.signal("KILL");
    let survivor = TestApp::on(&backend, &[]);
    survivor.get(TOP).problem(409, "not_ready");
    assert_same_ranking(&survivor.leaders(TOP, &graph), &survivor.rank(&file, "measure=static_betweenness"));
}

#[test]
fn jobs_wait_out_a_store_that_is_down_and_large_files_go_in_parts() {
    let backend = Backend::cluster();
    let file = random_graph(1, 1000, 2_000_000);
    TestApp::on(&backend, &[]).upload("g", &file);
    let app = TestApp::on(&backend, &[]);
    services("stop-s3");
    let job = app.queue("g", json!({}));
    app.put("/v1/graphs/h", SMALL).problem(503, "unavailable");
    app.get("/readyz").problem(503, "unavailable");
    services("start-s3");
    assert_eq!(app.wait(&job)["status"], "succeeded");
    assert_same_ranking(&app.rows(&job), &app.rank(&file, ""));
}

#[test]
fn the_database_and_the_store_can_be_reached_over_verified_tls() {
    let (backend, certificate) = (Backend::cluster(), required("TEST_SERVICES_DIR") + "/server.crt");
    let over_tls = || {
        let mut serve = backend.serve();
        let database = format!("{}?sslmode=verify-full", backend.variable("WALKRANK_DATABASE_URL"));
        serve
            .env("WALKRANK_DATABASE_URL", database)
            .env("AWS_ENDPOINT_URL", required("TEST_S3_TLS_ENDPOINT"));
        serve
    };
    let app = TestApp::launch(&backend, over_tls().env("SSL_CERT_FILE", certificate));
    app.upload("g", SMALL);
    app.run("g", json!({}));

    for plain in ["WALKRANK_DATABASE_URL", "AWS_ENDPOINT_URL"] {
        let untrusted = refusal_of(over_tls().env(plain, backend.variable(plain)));
        assert!(untrusted.contains("certificate"), "{untrusted}");
    }
}

#[test]
fn a_data_folder_moves_to_the_cluster_with_its_graphs_and_jobs() {
    let (local, cluster) = (Backend::local(), Backend::cluster());
    let app = TestApp::on(&local, &[]);
    app.upload("g", SMALL);
    app.put(TOP, "").expect(201);
    (9..25).for_each(|time| drop(app.feed("g", &format!("d e {time}\n"))));
    let graph = app.get("/v1/graphs/g").expect(200);
    app.leaders(TOP, &graph);
    let job = app.run("g", json!({"window": 5, "tag": "kept"}));
    let answers =
        |app: &TestApp| (app.wait(&job), app.rows(&job), app.get(&format!("{job}/timeline")).expect(200));
    let before = answers(&app);
    drop(app);

    let import = || cluster.command().arg("import").arg(local.folder()).output().unwrap();
    assert!(import().status.success());
    assert!(String::from_utf8_lossy(&import().stderr).contains("already has a graph"));
    let app = TestApp::on(&cluster, &[]);
    assert_eq!((app.get("/v1/graphs/g").expect(200), answers(&app)), (graph, before.clone()));
    assert_eq!(app.rows(&app.run("g", json!({}))), before.1);
    assert_eq!(app.get(&format!("{TOP}?k=all")).expect(200)["ranking"], before.1);
}

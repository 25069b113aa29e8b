//! Simulations and plans, as jobs and on the command line.

use serde_json::{Value, json};

use crate::support::{Backend, TestApp, column, eventually, random_graph, walkrank};

/// Everything passes through `=hub`, twice over.
const STAR: &str = "a =hub 1\nb =hub 1\n=hub c 2\n=hub d 2\na =hub 11\n=hub c 12\n=hub d 12\n";

fn plan_params() -> Value {
    json!({"measure": "simulation", "transmission": 0.9, "runs": 500, "goal": "stop", "picks": 2})
}

#[test]
fn a_simulation_reports_its_size_wherever_it_is_read() {
    let app = TestApp::start();
    app.upload("star", STAR);
    let job = app.run("star", json!({"measure": "simulation", "runs": 2000}));
    let ended = app.wait(&job);
    let spread = &ended["result"]["simulation"];
    assert_eq!((&ended["params"]["transmission"], &spread["runs"]), (&json!("auto"), &json!(2000)));
    assert!((0.1..0.5).contains(&spread["transmission"].as_f64().unwrap()), "{spread}");
    let direct = app.post("/v1/rank?measure=simulation&runs=2000", STAR).expect(200);
    assert_eq!((&direct["simulation"], &direct["ranking"]), (spread, &app.rows(&job)));
    assert_eq!(&app.get(&format!("{job}/ranking")).expect(200)["simulation"], spread);

    assert_eq!(app.get(&format!("{job}/plan")).expect(422)["param"], "goal");
    assert_eq!(app.post("/v1/rank?measure=simulation&goal=stop", STAR).expect(422)["param"], "goal");
    let stuck = app.wait(&app.queue("star", json!({"measure": "simulation", "from_nodes": ["c"]})));
    assert!(stuck["error"]["detail"].as_str().unwrap().starts_with("Nothing can spread"), "{stuck}");
}

#[test]
fn all_windows_take_the_chance_that_auto_found_for_the_whole() {
    let app = TestApp::start();
    app.upload("star", STAR);
    let run = |transmission: &Value| {
        let job = app.run(
            "star",
            json!({"measure": "simulation", "runs": 500, "window": 5, "transmission": transmission}),
        );
        (
            app.wait(&job)["result"]["simulation"]["transmission"].take(),
            app.get(&format!("{job}/timeline")).expect(200),
        )
    };
    let found = run(&json!("auto"));
    assert_eq!(run(&found.0), found);
}

#[test]
fn a_plan_outlives_a_restart_and_a_replace() {
    let app = TestApp::start();
    app.upload("star", STAR);
    let path = format!("{}/plan", app.run("star", plan_params()));
    let plan = app.get(&path).expect(200);
    assert_eq!(
        (&plan["goal"], &plan["hindsight"], &plan["strategies"][0]["nodes"][0]),
        (&json!("stop"), &json!(true), &json!("=hub"))
    );
    assert_eq!(column(&plan["strategies"][1]["curve"], "picks"), json!([0, 1, 2]));
    let csv = app.get(&format!("{path}?format=csv")).text();
    assert!(csv.starts_with("strategy,picks,node,reached,error,hindsight\nplan,0,,"), "{csv}");
    assert!(csv.contains("\nplan,1,'=hub,0.") && csv.lines().count() == 1 + 6 * 3, "{csv}");

    app.put("/v1/graphs/star", "x y 1\n").expect(200);
    let backend = app.backend.clone();
    drop(app);
    assert_eq!(TestApp::on(&backend, &[]).get(&path).expect(200), plan);
}

#[test]
fn deleting_a_job_removes_the_file_of_its_plan() {
    let app = TestApp::on(&Backend::local(), &[]);
    app.upload("star", STAR);
    let plans = || {
        let files = crate::support::backend::files_under(app.backend.folder());
        files.iter().filter(|file| file.extension().is_some_and(|extension| extension == "plan")).count()
    };
    let job = app.run("star", plan_params());
    assert_eq!(plans(), 1);
    app.delete(&job).expect(204);
    assert_eq!(plans(), 0);
}

#[test]
fn a_plan_that_cannot_be_made_is_refused_before_it_is_queued() {
    let app = TestApp::with(&["--memory-limit", "16MiB"]);
    app.upload("star", STAR);
    let queue = |graph: &str, extra: Value| {
        let mut params = plan_params();
        params.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
        app.post(&format!("/v1/graphs/{graph}/jobs"), params.to_string())
    };
    assert_eq!(queue("star", json!({"picks": 6})).expect(422)["param"], "picks");
    assert_eq!(queue("star", json!({"choose_until": 5, "to": 10})).expect(422)["param"], "choose_until");
    assert_eq!(queue("star", json!({"rivals": [{"nodes": ["z"]}]})).expect(422)["param"], "rivals");
    app.upload("large", random_graph(1, 40_000, 40_000));
    assert_eq!(queue("large", json!({"picks": 1000})).expect(507)["code"], "insufficient_memory");
}

#[test]
fn long_simulations_and_plans_show_progress_and_can_be_canceled() {
    let app = TestApp::with(&["--workers", "1"]);
    app.upload("g", random_graph(1, 300, 5000));
    for goal in [Value::Null, json!("watch")] {
        let job =
            app.queue("g", json!({"measure": "simulation", "transmission": 0.5, "runs": 4e9, "goal": goal}));
        eventually("it shows progress", || app.get(&job).expect(200)["progress"].as_f64() > Some(0.0));
        assert_eq!(app.post(&format!("{job}/cancel"), "").expect(200)["status"], "canceled");
    }
    app.run("g", json!({}));
}

#[test]
fn the_command_prints_the_plan_that_a_job_gives() {
    let (app, file) = (TestApp::start(), tempfile::NamedTempFile::new().unwrap());
    std::fs::write(&file, STAR).unwrap();
    app.upload("star", STAR);
    let print = |format: &[&str]| {
        let flags = ["--transmission", "0.9", "--runs", "500", "--picks", "2"];
        let output = walkrank().arg("plan").arg(file.path()).args(flags).args(format).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let served = app.get(&format!("{}/plan", app.run("star", plan_params())));
    assert_eq!(print(&["--format", "json"]).trim_end(), served.text());
    let table = print(&[]);
    assert!(table.starts_with("pick  node\n   1  =hub\n"), "{table}");
    assert!(
        ["static_degree", "(no picks)", "nodes reached", "hindsight"].iter().all(|text| table.contains(text)),
        "{table}"
    );
}

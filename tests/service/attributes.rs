//! Node attributes: stored, shown, filtered by, selected by and added up.

use serde_json::json;

use crate::support::{SMALL, TestApp, column};

const ROLES: &str = "id,role,ward\na,PAT,1\nb,NUR,1\nc,NUR,=2+2\nz,MED,2\n";

fn with_roles() -> TestApp {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let graph = app.put("/v1/graphs/g/nodes", ROLES).expect(200);
    assert_eq!(
        (&graph["version"], &graph["nodes"], &graph["attributes"]),
        (&json!(2), &json!(4), &json!(["role", "ward"]))
    );
    assert_eq!(
        (&graph["warnings"][0]["code"], &graph["warnings"][0]["count"]),
        (&json!("labels_without_edges"), &json!(1))
    );
    app
}

#[test]
fn attributes_show_in_rankings_filter_them_and_add_up() {
    let app = with_roles();
    let job = app.run("g", json!({"alpha": 0, "window": 100}));
    let get = |path: &str| app.get(&format!("{job}/{path}"));
    let nurse = json!({"role": "NUR", "ward": "1"});
    for rows in [
        &app.wait(&job)["result"]["top"],
        &app.rows(&job),
        &get("network").expect(200)["nodes"],
        &get("timeline").expect(200)["windows"][0]["ranking"],
    ] {
        assert_eq!((&rows[0]["attributes"], rows[3].get("attributes")), (&nurse, None));
    }
    let nodes = |query: &str| column(&get(&format!("ranking?{query}")).expect(200)["ranking"], "node");
    assert_eq!(nodes("where=role:PAT&where=role:NUR&where=ward:1"), json!(["b", "a"]));
    assert_eq!(
        (nodes("where=role:"), nodes("where=role:MED"), nodes("search=nu")),
        (json!(["d"]), json!([]), json!(["b", "c"]))
    );
    let patients = get("ranking?where=role:PAT").expect(200);
    assert_eq!((&patients["matches"], &patients["ranking"][0]["rank"]), (&json!(1), &json!(3)));

    let csv = get("ranking?format=csv&attributes=true&offset=1").text();
    assert_eq!(
        csv,
        "rank,node,score,log10_score,role,ward\n2,c,1.0,0.0,NUR,'=2+2\n3,a,0.0,,PAT,1\n3,d,0.0,,,\n"
    );
    assert!(get("ranking?format=csv").text().starts_with("rank,node,score,log10_score\n"));

    let groups = get("groups?by=ward").expect(200)["groups"].take();
    assert_eq!(get("groups?by=ward&k=1").expect(200)["groups"], json!([groups[0]]));
    assert_eq!(
        (column(&groups, "value"), column(&groups, "nodes")),
        (json!(["1", "=2+2", null]), json!([2, 1, 1]))
    );
    assert_eq!(
        (column(&groups, "share"), &groups[0]["top"]),
        (json!([2.0 / 3.0, 1.0 / 3.0, 0.0]), &app.rows(&job)[0])
    );
    for (path, param) in [
        ("groups?by=age", "by"),
        ("groups", "by"),
        ("ranking?where=age:3", "where"),
        ("ranking?where=role", "where"),
    ] {
        assert_eq!(get(path).problem(422, "invalid_parameter")["param"], param);
    }
}

#[test]
fn shares_of_groups_hold_beyond_the_range_of_a_double() {
    let app = TestApp::start();
    app.upload(
        "g?time=3&weight=4&source_attributes=kind:5",
        "a b 1 1e300 x\nb c 2 3e300 y\nd e 1 1e300 x\ne f 2 1e300 z\n",
    );
    let groups = app.get(&format!("{}/groups?by=kind", app.run("g", json!({})))).expect(200)["groups"].take();
    assert_eq!((&groups[0]["value"], &groups[0]["top"]["score"]), (&json!("y"), &json!(null)));
    assert!((groups[0]["share"].as_f64().unwrap() - 0.75).abs() < 1e-15);
}

#[test]
fn a_job_keeps_the_attributes_of_its_version_through_tables_appends_replaces_and_restarts() {
    let app = with_roles();
    let backend = app.backend.clone();
    drop(app);
    let idle = TestApp::on(&backend, &["--workers", "0"]);
    let queued = idle.queue("g", json!({"measure": "out_degree", "exclude": {"role": "NUR"}}));
    let refusal =
        idle.post("/v1/graphs/g/jobs", r#"{"exclude":{"role":"MED"}}"#).problem(422, "invalid_parameter");
    assert!(refusal["detail"].as_str().unwrap().contains("PAT, NUR"), "{refusal}");
    assert_eq!(idle.post("/v1/graphs/g/edges", "z a 0\n").expect(200)["warnings"], json!([]));
    idle.put("/v1/graphs/g/nodes?names=role", "a NUR\n").expect(200);
    drop(idle);

    let app = TestApp::on(&backend, &[]);
    let latest = app.run("g", json!({"measure": "out_degree", "exclude": {"role": "NUR"}}));
    app.put("/v1/graphs/g", SMALL).expect(200);
    assert_eq!(app.get("/v1/graphs/g").expect(200)["attributes"], json!([]));
    assert_eq!(app.wait(&queued)["status"], "succeeded");
    drop(app);

    let app = TestApp::on(&backend, &[]);
    let (old, new) = (app.rows(&queued), app.rows(&latest));
    assert_eq!(
        (column(&old, "score"), &old[0]["attributes"]),
        (json!(vec![0.0; 4]), &json!({"role": "PAT", "ward": "1"}))
    );
    assert_eq!(column(&new, "node"), json!(["b", "c", "a", "d", "z"]));
    assert_eq!(
        column(&new, "attributes"),
        json!([{"ward": "1"}, {"ward": "=2+2"}, {"role": "NUR", "ward": "1"}, null, {"ward": "2"}])
    );
}

#[test]
fn a_table_that_fails_changes_nothing() {
    let app = with_roles();
    let before = app.get("/v1/graphs/g");
    app.put("/v1/graphs/g/nodes", "a,MED\nb,MED\n").problem(422, "invalid_parameter");
    app.put("/v1/graphs/g/nodes", "id,role\na,MED\n,MED\n").problem(422, "invalid_graph");
    app.put("/v1/graphs/g/nodes?time=1", ROLES).problem(422, "invalid_parameter");
    app.send("PUT", "/v1/graphs/g/nodes", &[("If-Match", "\"old\"")], ROLES).problem(412, "version_mismatch");
    app.put("/v1/graphs/other/nodes", ROLES).problem(404, "not_found");
    assert_eq!(app.get("/v1/graphs/g").expect(200), before.expect(200));
}

#[test]
fn attributes_count_against_the_memory_limit() {
    let app = TestApp::with(&["--memory-limit", "32MiB"]);
    app.upload("g", SMALL);
    let table = |rows: usize| String::from_iter((0..rows).map(|row| format!("n{row},{row:0>1000}\n")));
    app.put("/v1/graphs/g/nodes?names=note", table(1000)).expect(200);
    assert!(app.metric("walkrank_memory_reserved_bytes") > 1e6);
    app.put("/v1/graphs/g/nodes?names=more", table(20_000)).problem(507, "insufficient_memory");
    assert_eq!(app.get("/v1/graphs/g").expect(200)["attributes"], json!(["note"]));
    app.run("g", json!({}));
}

#[test]
fn a_column_without_values_removes_its_attribute() {
    let app = with_roles();
    assert_eq!(app.put("/v1/graphs/g/nodes", "id,role\na,\n").expect(200)["attributes"], json!(["ward"]));
    let graph = app.put("/v1/graphs/g/nodes", "id,ward\na,\n").expect(200);
    assert_eq!((&graph["attributes"], &graph["warnings"]), (&json!([]), &json!([])));
    assert_eq!(app.rows(&app.run("g", json!({}))), app.rank(SMALL, ""));
}

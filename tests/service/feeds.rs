//! Creating by an append, empty batches, trims, and following a graph.

use serde_json::json;

use crate::support::{Backend, SMALL, TestApp, assert_same_ranking, column, random_graph, star};

#[test]
fn the_first_append_creates_the_graph_only_if_it_is_asked_to() {
    let app = TestApp::start();
    app.post("/v1/graphs/g/edges", SMALL).problem(404, "not_found");
    app.post("/v1/graphs/-g/edges?create=true", SMALL).problem(422, "invalid_parameter");
    app.post("/v1/graphs/g/edges?create=true", "a b\n").problem(422, "invalid_graph");
    let path = "/v1/graphs/g/edges?create=true&directed=false&name=Feed";
    let created = app.post(path, SMALL);
    assert_eq!((&created.expect(201)["version"], created.header("location")), (&json!(1), "/v1/graphs/g"));
    let graph = app.post(path, "d e 5\n").expect(200);
    assert_eq!(
        json!([graph["version"], graph["edges"], graph["directed"], graph["name"]]),
        json!([2, 5, false, "Feed"])
    );
}

#[test]
fn of_first_appends_that_arrive_at_once_one_creates_and_all_are_kept() {
    let app = &TestApp::start();
    let parts = Vec::from_iter((0..8).map(|seed| random_graph(seed, 30, 100)));
    let mut statuses = std::thread::scope(|scope| {
        let posts = Vec::from_iter(
            parts
                .iter()
                .map(|part| scope.spawn(move || app.post("/v1/graphs/g/edges?create=true", part).status)),
        );
        Vec::from_iter(posts.into_iter().map(|post| post.join().unwrap()))
    });
    statuses.sort();
    assert_eq!(statuses, [200, 200, 200, 200, 200, 200, 200, 201]);
    assert_same_ranking(&app.rows(&app.run("g", json!({}))), &app.rank(&parts.concat(), ""));
}

#[test]
fn an_append_may_take_a_third_of_the_memory_and_a_table_of_nodes_a_sixth() {
    let app = TestApp::with(&["--memory-limit", "32MiB"]);
    app.upload("edges", SMALL);
    app.feed("edges", "d e 5\n");
    assert_eq!(app.feed("edges", &random_graph(1, 1000, 900_000))["edges"], 900_005);

    app.upload("labels", star(2700, 2000));
    let rows = String::from_iter((0..2700).map(|leaf| format!("n{leaf:x>2000},{leaf}\n")));
    assert_eq!(app.put("/v1/graphs/labels/nodes", format!("id,group\n{rows}")).expect(200)["version"], 2);
}

#[test]
fn an_empty_list_changes_nothing() {
    let app = TestApp::start();
    assert_eq!(app.post("/v1/graphs/g/edges?create=true", "[]").expect(200)["version"], 0);
    app.post("/v1/graphs/g/edges", "[]").problem(404, "not_found");
    app.put("/v1/graphs/g", "[]").problem(422, "invalid_graph");
    let created = app.put("/v1/graphs/g?weight=4", "a b 1 2\n");
    for empty in ["[]", " [ ]\n", r#"{"edges":[]}"#, r#"{"directed":true,"nodes":[],"links":[]}"#] {
        let reply = app.post("/v1/graphs/g/edges", empty);
        assert_eq!((reply.expect(200), reply.header("etag")), (created.expect(201), created.header("etag")));
    }
    for other in ["", "{}", "[", r#"{"nodes":[{"id":"a","role":"x"}],"edges":[]}"#] {
        assert_eq!(app.post("/v1/graphs/g/edges", other).status, 422, "{other}");
    }
}

#[test]
fn a_trim_leaves_what_an_upload_of_the_rest_gives_and_is_a_replace_to_older_jobs() {
    let app = TestApp::start();
    let (early, late) =
        ("x,a,2024-01-01T00:00:00.5Z\na,b,2024-01-02\n", "a,b,2024-02-01\nb,c,2024-02-02\nc,a,2024-02-03\n");
    app.upload("g", early);
    app.put("/v1/graphs/g/nodes", "id,role\nx,NUR\nb,PAT\n").expect(200);
    let (before, old) = (app.feed("g", late), app.run("g", json!({})));

    let trimmed = app.delete("/v1/graphs/g/edges?before=2024-02-01").expect(200);
    let whole = app.upload("whole", late);
    assert_eq!(json!([trimmed["version"], trimmed["created_at"]]), json!([4, before["created_at"]]));
    for field in ["nodes", "edges", "time"] {
        assert_eq!(trimmed[field], whole[field]);
    }
    let app = app.restart(&[]);
    assert_same_ranking(&app.rows(&app.run("g", json!({}))), &app.rank(late, ""));
    assert_same_ranking(&app.rows(&old), &app.rank(&format!("{early}{late}"), ""));
    app.get(&format!("{old}/explanation?node=b")).problem(409, "conflict");

    app.feed("g", "c,x,2024-02-04\n");
    let nurses = app.get(&format!("{}/ranking?where=role:NUR", app.run("g", json!({})))).expect(200);
    assert_eq!(column(&nurses["ranking"], "node"), json!(["x"]), "a node that comes back has its attributes");
}

#[test]
fn a_refused_trim_changes_nothing() {
    let app = TestApp::start();
    let graph = app.upload("g", SMALL);
    for query in ["", "?before=5", "?before=soon", "?before=2024-01-01", "?before=2&after=1"] {
        app.delete(&format!("/v1/graphs/g/edges{query}")).problem(422, "invalid_parameter");
    }
    assert!(app.delete("/v1/graphs/g/edges?before=2024-01-01T09:00:00+01:00").text().contains("%2B"));
    app.send("DELETE", "/v1/graphs/g/edges?before=2", &[("if-match", "\"other\"")], "")
        .problem(412, "version_mismatch");
    app.delete("/v1/graphs/h/edges?before=2").problem(404, "not_found");
    assert_eq!(app.get("/v1/graphs/g").expect(200), graph);
    assert_eq!(app.delete("/v1/graphs/g/edges?before=4").expect(200)["edges"], 1);
}

#[test]
fn a_trim_gives_the_disk_back_and_loses_no_append_that_runs_beside_it() {
    let app = &TestApp::on(&Backend::local(), &[]);
    let bytes =
        || app.backend.files().iter().flat_map(|file| file.metadata()).map(|file| file.len()).sum::<u64>();
    app.upload("g", random_graph(1, 1000, 30_000));
    let before = bytes();
    std::thread::scope(|scope| {
        scope.spawn(|| (0..10).for_each(|_| drop(app.feed("g", "a b 1700000000\n"))));
        (0..5).for_each(|_| drop(app.delete("/v1/graphs/g/edges?before=1600009900").expect(200)));
    });
    let graph = app.get("/v1/graphs/g").expect(200);
    assert_eq!(json!([graph["version"], graph["edges"]]), json!([16, 310]));
    assert!(bytes() < before / 10);
    app.backend.assert_clean();
}

#[test]
fn a_graph_s_events_tell_each_kind_of_write_until_it_is_deleted() {
    let app = TestApp::start();
    app.get("/v1/graphs/g/events").problem(404, "not_found");
    let uploaded = app.upload("g", SMALL);
    let mut events = app.events("/v1/graphs/g/events");
    assert_eq!(events.next(), Some(uploaded));
    for (method, path, body) in [
        ("POST", "/edges", "d e 5\n"),
        ("DELETE", "/edges?before=2", ""),
        ("PUT", "/nodes", "id,role\nb,x\n"),
        ("PUT", "", SMALL),
    ] {
        let graph = app.send(method, &format!("/v1/graphs/g{path}"), &[], body).expect(200);
        assert_eq!(events.next(), Some(graph));
    }
    app.delete("/v1/graphs/g").expect(204);
    assert_eq!(events.next(), None);
}

#[test]
fn a_client_that_has_seen_a_job_end_is_told_not_to_come_back() {
    let app = TestApp::start();
    app.upload("g", SMALL);
    let path = app.run("g", json!({})) + "/events";
    let text = app.get(&path).text();
    let id = text.lines().find_map(|line| line.strip_prefix("id: ")).unwrap();
    app.send("GET", &path, &[("last-event-id", id)], "").expect(204);
}

#[test]
fn only_streams_take_a_key_in_the_query_only_the_read_key_and_it_is_not_logged() {
    let app = TestApp::with(&["--api-key", "secret-to-write", "--read-key", "secret+to/read"]);
    let write = |method, path: &str, body| {
        app.send(method, path, &[("authorization", "Bearer secret-to-write")], body)
    };
    for graph in ["g", "events"] {
        write("PUT", &format!("/v1/graphs/{graph}"), SMALL).expect(201);
    }
    write("PUT", "/v1/graphs/g/leaderboards/events", "").expect(201);
    let job = write("POST", "/v1/graphs/g/jobs", "").header("location").to_owned();
    let token = "?access_token=secret%2Bto%2Fread";
    for path in ["/v1/graphs/g", "/v1/graphs/g/leaderboards/events", &job] {
        assert!(app.events(&format!("{path}/events{token}")).next().is_some());
        for query in ["", "?access_token=", "?access_token=secret-to-write"] {
            let refusal = app.get(&format!("{path}/events{query}")).problem(401, "unauthorized");
            assert!(refusal["detail"].as_str().unwrap().contains("access_token"));
        }
        app.get(&format!("{path}{token}")).problem(401, "unauthorized");
    }
    app.delete(&format!("/v1/graphs/events{token}")).problem(401, "unauthorized");
    assert!(app.log().contains("/events") && !app.log().contains("secret"));
}

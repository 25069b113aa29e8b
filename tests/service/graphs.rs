use serde_json::json;

use crate::support::{SMALL, TestApp, column};

#[test]
fn an_upload_is_described_and_can_be_read_back_and_deleted() {
    let app = TestApp::start();
    let reply = app.post("/v1/graphs?name=Caf%C3%A9&directed=false", "a b 5\n007 7 2\nx x 3\na b 5\n");
    let graph = reply.expect(201);
    assert_eq!(
        [&graph["name"], &graph["version"], &graph["directed"]],
        [&json!("Café"), &json!(1), &json!(false)]
    );
    assert_eq!([&graph["nodes"], &graph["edges"]], [5, 3]);
    assert_eq!(
        graph["time"],
        json!({"first": 2, "last": 5, "end": 6, "distinct": 2, "unit": null, "tick": 1})
    );
    assert_eq!(column(&graph["warnings"], "code"), json!(["self_loops_dropped"]));

    let url = reply.header("location");
    assert_eq!(app.get(url).expect(200), graph);
    app.delete(url).expect(204);
    app.get(url).problem(404, "not_found");
    app.delete(url).problem(404, "not_found");
}

#[test]
fn times_keep_every_digit() {
    let app = TestApp::start();
    let whole = app
        .put(
            "/v1/graphs/whole?source=1&target=2&time=3",
            "a b -9223372036854775808\nb c 9223372036854775807\n",
        )
        .text();
    assert!(
        whole
            .contains(r#""first":-9223372036854775808,"last":9223372036854775807,"end":9223372036854775808"#),
        "{whole}"
    );
    let job = app.run("whole", json!({"from": "-9223372036854775808", "to": "9223372036854775808"}));
    assert_eq!(app.rows(&job)[0]["score"], 1.0);
    let fine = app.put("/v1/graphs/fine", "a b 1700000000.123456789\nb c 1700000001\n").text();
    assert!(
        fine.contains(r#""first":1700000000.123456789"#) && fine.contains(r#""tick":0.000000001"#),
        "{fine}"
    );
}

#[test]
fn a_bad_row_is_named_and_nothing_is_stored() {
    let app = TestApp::start();
    app.upload("kept", SMALL);
    for id in ["kept", "new"] {
        let reply = app.put(&format!("/v1/graphs/{id}"), "source,target,time\na,b,1\nb,c,soon\nc,d,3\n");
        let problem = reply.problem(422, "invalid_graph");
        assert_eq!((&problem["line"], &problem["column"]), (&json!(3), &json!("time")));
    }
    assert_eq!(column(&app.get("/v1/graphs").expect(200)["items"], "edges"), json!([4]));
}

#[test]
fn lists_run_from_the_newest_in_pages() {
    let app = TestApp::start();
    for id in ["b", "c", "a"] {
        app.upload(id, SMALL);
    }
    let first = app.get("/v1/graphs?limit=2").expect(200);
    assert_eq!(column(&first["items"], "id"), json!(["a", "c"]));
    let second =
        app.get(&format!("/v1/graphs?limit=2&after={}", first["next"].as_str().unwrap())).expect(200);
    assert_eq!((column(&second["items"], "id"), &second["next"]), (json!(["b"]), &json!(null)));
}

#[test]
fn writes_honour_if_match_and_no_etag_comes_twice() {
    let app = TestApp::start();
    let put = |etag: &str| app.send("PUT", "/v1/graphs/g", &[("if-match", etag)], SMALL);
    put("*").problem(412, "version_mismatch");
    let first = app.put("/v1/graphs/g", SMALL);
    assert_eq!(put(first.header("etag")).expect(200)["version"], 2);
    put(first.header("etag")).problem(412, "version_mismatch");
    app.send("DELETE", "/v1/graphs/g", &[("if-match", first.header("etag"))], "")
        .problem(412, "version_mismatch");
    app.delete("/v1/graphs/g").expect(204);
    assert_ne!(app.put("/v1/graphs/g", SMALL).header("etag"), first.header("etag"));
}

#[test]
fn a_form_gives_its_file_and_never_an_ignored_option() {
    let app = TestApp::start();
    let part = |disposition: &str, text: &str| {
        format!("--x\r\nContent-Disposition: form-data; {disposition}\r\n\r\n{text}\r\n")
    };
    let post = |parts: String| {
        app.send("POST", "/v1/graphs", &[("content-type", "multipart/form-data; boundary=x")], parts)
    };
    let file = part(r#"name="file"; filename="calls.txt""#, SMALL);
    let graph = post(format!("{file}--x--\r\n")).expect(201);
    assert_eq!((&graph["name"], &graph["edges"]), (&json!("calls.txt"), &json!(4)));
    post(format!("{file}{}--x--\r\n", part(r#"name="directed""#, "false"))).problem(422, "invalid_parameter");
    post(format!("{file}{file}--x--\r\n")).problem(400, "bad_request");
    post(file).problem(400, "bad_request");
}

#[test]
fn the_framework_refuses_in_our_format_too() {
    let app = TestApp::start();
    app.get("/nowhere").problem(404, "not_found");
    app.get("/assets/nothing.js").problem(404, "not_found");
    app.get("/v1/graphs/%FF").problem(404, "not_found");
    app.get("/v1/jobs/'%00").problem(404, "not_found");
    let wrong_method = app.delete("/v1/rank");
    wrong_method.problem(405, "method_not_allowed");
    assert_eq!(wrong_method.header("allow"), "POST");
    for id in ["..%2Fup", "-a", "a%20b", &"a".repeat(65)] {
        assert_eq!(
            app.put(&format!("/v1/graphs/{id}"), SMALL).problem(422, "invalid_parameter")["param"],
            "id"
        );
    }
    let problem = app.post("/v1/graphs?directd=false", SMALL).problem(422, "invalid_parameter");
    assert!(problem["detail"].as_str().unwrap().contains("nearest is directed"));
}

#[test]
fn a_write_that_must_not_replace_a_graph_or_brings_only_a_part_changes_nothing() {
    let app = TestApp::start();
    let put = |path: &str, header: (&str, &str), file: &str| app.send("PUT", path, &[header], file);
    let created = put("/v1/graphs/g", ("if-none-match", "*"), SMALL);
    let graph = created.expect(201);
    for tags in ["*", &format!("\"other\", W/{}", created.header("etag"))] {
        put("/v1/graphs/g", ("if-none-match", tags), "x y 1\n").problem(412, "version_mismatch");
    }
    let tail = ("content-range", "bytes 18-23/24");
    put("/v1/graphs/g", tail, "c d 4\n").problem(400, "bad_request");
    put("/v1/graphs/g/nodes", tail, "id,role\na,x\n").problem(400, "bad_request");
    app.send("POST", "/v1/graphs/g/edges", &[tail], "c d 4\n").problem(400, "bad_request");
    assert_eq!(app.get("/v1/graphs/g").expect(200), graph);
    // A proxy that compresses makes the tag weak.
    put("/v1/graphs/g", ("if-match", &format!("W/{}", created.header("etag"))), "x y 1\n").expect(200);
}

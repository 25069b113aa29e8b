//! What a request gives in the wrong place is named in a warning, in every form of answer.

use serde_json::{Value, json};

use crate::support::{SMALL, TestApp, column};

const EDGES: &str = r#""edges":[["a","b",1],["b","c",2]]"#;

/// The count and the detail of the answer's only warning.
#[track_caller]
fn ignored(answer: &Value) -> (u64, &str) {
    assert_eq!(column(&answer["warnings"], "code"), json!(["parameters_ignored"]), "{answer}");
    let warning = &answer["warnings"][0];
    (warning["count"].as_u64().unwrap(), warning["detail"].as_str().unwrap())
}

#[test]
fn parameters_beside_the_edges_are_named_wherever_they_stand() {
    let app = TestApp::start();
    let too_long = json!({"exclude": vec!["label"; 20_000]});
    for (body, names) in [
        (format!(r#"{{{EDGES},"alpha":0.5}}"#), &["alpha"][..]),
        (format!(r#"{{"alpha":0.5,{EDGES},"measure":"in_degree"}}"#), &["alpha", "measure"]),
        (format!(r#"{{"from":1,"to":1,{EDGES}}}"#), &["from", "to"]),
        (format!(r#"{{"params":{{"alpha":0.5}},{EDGES}}}"#), &["params.alpha"]),
        (
            format!(r#"{{{EDGES},"params":{{"alpah":1,"directed":false}}}}"#),
            &["params.alpah", "params.directed"],
        ),
        (format!(r#"{{"graph":{{{EDGES},"delta":0}},"alpha":0.5}}"#), &["alpha", "delta"]),
        (format!(r#"{{{EDGES},"time_unit":"ms","k":1}}"#), &["time_unit", "k"]),
        (format!(r#"{{{EDGES},"params":{too_long}}}"#), &["params"]),
    ] {
        let answer = app.post("/v1/rank", body).expect(200);
        let (count, detail) = ignored(&answer);
        assert_eq!(count, names.len() as u64, "{detail}");
        assert!(names.iter().all(|name| detail.contains(&format!("{name:?}"))), "{detail}");
        assert_eq!((&answer["params"]["alpha"], &answer["total"]), (&json!(0.001), &json!(3)));
    }
}

#[test]
fn each_route_says_where_its_parameters_belong() {
    let (app, body) = (TestApp::start(), format!(r#"{{{EDGES},"alpha":0.5}}"#));
    assert!(ignored(&app.post("/v1/rank", &body).expect(200)).1.contains("in the query"));
    app.upload("replaced", SMALL);
    app.upload("grown", format!("{{{EDGES}}}"));
    for graph in [
        app.post("/v1/graphs", &body).expect(201),
        app.put("/v1/graphs/replaced", &body).expect(200),
        app.post("/v1/graphs/grown/edges", &body).expect(200),
        app.post("/v1/graphs/new/edges?create=true", &body).expect(201),
    ] {
        assert!(ignored(&graph).1.contains("POST /v1/graphs/{id}/jobs"), "{graph}");
    }
}

#[test]
fn what_a_file_says_of_itself_gets_no_warning() {
    let body = format!(
        r#"{{"directed":true,"multigraph":true,"graph":{{"name":"g","seed":1}},{EDGES},"name":"g","params":{{}},"alpha":null}}"#
    );
    assert_eq!(TestApp::start().post("/v1/rank", body).expect(200)["warnings"], json!([]));
}

#[test]
fn a_name_or_a_tag_for_what_is_not_stored_gets_a_warning() {
    let answer = TestApp::start().post("/v1/rank?name=mine&tag=nightly", SMALL).expect(200);
    let (count, detail) = ignored(&answer);
    assert!(
        count == 2 && detail.contains("name had no effect") && detail.contains("tag had no effect"),
        "{detail}"
    );
}

#[test]
fn csv_has_the_warnings_of_json_in_a_header_that_pages_may_read() {
    let (app, file) = (TestApp::start(), "from,to,time,备注 🦀\na,b,1,x\nb,c,2,y\nc,c,3,z\n");
    let expected = app.post("/v1/rank?tag=t", file).expect(200)["warnings"].take();
    assert!(expected.as_array().unwrap().len() == 3 && expected.to_string().contains("备注"), "{expected}");
    let origin = ("origin", "http://localhost:3000");
    for (path, accept) in [("/v1/rank?tag=t&format=csv", "*/*"), ("/v1/rank?tag=t", "text/csv")] {
        let reply = app.send("POST", path, &[origin, ("accept", accept)], file);
        assert_eq!(serde_json::from_str::<Value>(reply.header("walkrank-warnings")).unwrap(), expected);
        assert!(reply.header("access-control-expose-headers").contains("walkrank-warnings"));
    }
    assert!(!app.post("/v1/rank?format=csv", SMALL).headers.contains_key("walkrank-warnings"));
}

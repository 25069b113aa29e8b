//! The routes that end in `.csv`.

use serde_json::json;

use crate::support::{SMALL, TestApp};

#[test]
fn every_route_that_offers_csv_has_a_twin_with_the_same_answer() {
    let app = TestApp::start();
    let graph = app.upload("g", SMALL);
    app.put("/v1/graphs/g/leaderboards/top.csv", "").expect(201);
    app.leaders("/v1/graphs/g/leaderboards/top.csv", &graph);
    let job = app.run("g", json!({"measure": "simulation", "goal": "stop", "picks": 1, "runs": 20}));
    let specification = app.get("/openapi.yaml").text();
    let twins: Vec<&str> = specification.lines().filter_map(|line| line.strip_suffix(".csv:")).collect();
    assert_eq!(specification.matches("text/csv:").count(), 2 * twins.len());
    assert_eq!(twins.len(), 6);

    app.run("g", json!({}));
    for twin in twins {
        let twin =
            twin.trim().replace("/v1/jobs/{id}", &job).replace("{id}", "g").replace("{name}", "top.csv");
        let original = twin.replace("top.csv/ranking", "top.csv");
        let ask = |path: String| {
            let method = if twin == "/v1/rank" { "POST" } else { "GET" };
            app.send(method, &path, &[("accept", "application/json")], SMALL)
        };
        let expected = ask(format!("{original}?format=csv")).text();
        for query in ["", "?escape=false", "?format=csv"] {
            let reply = ask(format!("{twin}.csv{query}"));
            assert!(reply.status == 200 && reply.header("content-type").starts_with("text/csv"), "{twin}");
            assert_eq!(reply.text(), expected, "{twin}");
        }
        assert_eq!(
            ask(format!("{twin}.csv?format=json")).problem(422, "invalid_parameter")["param"],
            "format"
        );
    }
}

#[test]
fn a_twin_needs_the_key_and_works_under_a_base_path() {
    let app = TestApp::with(&["--api-key", "secret", "--base-path", "/walkrank"]);
    app.post("/walkrank/v1/rank.csv", SMALL).problem(401, "unauthorized");
    let reply = app.send("POST", "/walkrank/v1/rank.csv?k=1", &[("authorization", "Bearer secret")], SMALL);
    assert!(reply.text().starts_with("rank,node,score,log10_score\n1,b,"), "{}", reply.text());
}

//! `times=iso` and `time_zone`.

use serde_json::json;

use crate::support::{TestApp, column};

/// Berlin's clocks went back between the first two edges.
const FILE: &str = "source,target,time\na,b,2024-10-27T00:30:00Z\nb,c,2024-10-27T01:30:00.25Z\n";

#[test]
fn edges_walks_and_timelines_give_dates_in_the_zone_that_is_asked_for() {
    let app = TestApp::start();
    app.upload("g", FILE);
    let times =
        |query: &str| column(&app.get(&format!("/v1/graphs/g/edges?{query}")).expect(200)["items"], "time");
    assert_eq!(times("times=number"), json!([1729989000, 1729992600.25]));
    assert_eq!(times("times=iso"), json!(["2024-10-27T00:30:00Z", "2024-10-27T01:30:00.25Z"]));
    let in_berlin = json!(["2024-10-27T02:30:00+02:00", "2024-10-27T02:30:00.25+01:00"]);
    assert_eq!(times("times=iso&time_zone=Europe/Berlin"), in_berlin);

    let job = app.run("g", json!({"window": "1h"}));
    let walks = app.get(&format!("{job}/walks?node=b&times=iso&time_zone=Europe/Berlin")).expect(200);
    let walk = &walks["walks"][0];
    assert_eq!(json!([walk["incoming"][0]["time"], walk["outgoing"][0]["time"]]), in_berlin);
    let timeline = app.get(&format!("{job}/timeline?times=iso&time_zone=-05:00")).expect(200);
    assert_eq!(timeline["windows"][0]["from"], "2024-10-26T19:30:00-05:00");
    assert_eq!(timeline["windows"][0]["to"], "2024-10-26T20:30:00-05:00");
}

#[test]
fn csv_with_dates_uploads_again_to_the_same_graph() {
    let app = TestApp::start();
    let file = "source,target,time,transition\na,b,1729989000125,1500\nb,c,1729992600000,1125\n";
    app.put("/v1/graphs/g?time_unit=ms&directed=false", file).expect(201);
    let edges = app.get("/v1/graphs/g/edges?times=iso").expect(200);
    assert_eq!(column(&edges["items"], "transition"), json!([1500, 1125]));

    let csv = app.get("/v1/graphs/g/edges.csv?times=iso&time_zone=Europe/Berlin").text();
    assert_eq!(csv.lines().nth(1), Some("a,b,2024-10-27T02:30:00.125+02:00,1.5,undirected"));
    app.upload("again", &csv);
    assert_eq!(app.get("/v1/graphs/again/edges.csv?times=iso&time_zone=Europe/Berlin").text(), csv);
    let ranked = |graph| app.rows(&app.run(graph, json!({})));
    assert_eq!(ranked("again"), ranked("g"));
}

#[test]
fn dates_are_refused_where_there_are_none_to_give() {
    let app = TestApp::start();
    app.upload("dated", FILE);
    app.upload("plain", "a b 1\nb c 2\n");
    app.put("/v1/graphs/far?time_unit=d", "a b 1\nb c 9000000000000000000\n").expect(201);
    for (graph, query, param) in [
        ("plain", "times=iso", "times"),
        ("far", "times=iso", "times"),
        ("dated", "times=dates", "times"),
        ("dated", "time_zone=UTC", "time_zone"),
        ("dated", "times=iso&time_zone=Mars", "time_zone"),
    ] {
        let job = app.run(graph, json!({"window": if graph == "far" { 9e18 } else { 1e6 }}));
        for route in
            [format!("/v1/graphs/{graph}/edges?"), format!("{job}/timeline?"), format!("{job}/walks?node=b&")]
        {
            let problem = app.get(&format!("{route}{query}")).problem(422, "invalid_parameter");
            assert_eq!(problem["param"], param, "{route}{query}");
        }
    }
}

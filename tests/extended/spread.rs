//! Simulations against the figures of another program, and plans against their rivals, on real networks.

use serde_json::{Value, json};

use crate::expected::{cases, upload};
use crate::support::TestApp;

/// As many as the expected figures come from.
const RUNS: f64 = 200_000.0;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn sizes_and_chances_are_within_four_standard_errors() {
    let app = TestApp::start();
    for case in cases("simulation") {
        let mut params = case["params"].clone();
        params["runs"] = json!(RUNS);
        let job = app.run(upload(&app, &case)["id"].as_str().unwrap(), params);
        let found = app.wait(&job)["result"]["simulation"].take();
        let error = number(&found["error"]).hypot(number(&case["error"]));
        assert!(
            (number(&found["reached"]) - number(&case["reached"])).abs() <= 4.0 * error,
            "{found} for {case}"
        );
        assert!((number(&found["error"]) / number(&case["error"]) - 1.0).abs() < 0.05, "{found} for {case}");
        for (node, expected) in case["chances"].as_object().unwrap() {
            let chance =
                number(&app.get(&format!("{job}/ranking?node={node}")).expect(200)["ranking"][0]["score"]);
            let variance = |chance: f64| chance * (1.0 - chance) / RUNS;
            let error = (variance(chance) + variance(number(expected))).sqrt();
            assert!((chance - number(expected)).abs() <= 4.0 * error, "{node}: {chance} for {case}");
        }
    }
}

#[test]
fn with_hindsight_no_default_rival_beats_the_plan() {
    let app = TestApp::start();
    let contacts = json!({"source": 2, "target": 3, "time": 1, "directed": false});
    for (file, options, transmission, picks) in [
        ("hospital.dat.gz", &contacts, 0.0033, 8),
        ("ht09.dat.gz", &contacts, 0.0107, 11),
        ("highschool.csv.gz", &contacts, 0.0085, 33),
        ("college.txt.gz", &json!({}), 0.0706, 38),
    ] {
        let graph = upload(&app, &json!({"file": format!("paper/{file}"), "upload": options}));
        for (goal, sign) in [("stop", 1.0), ("start", -1.0), ("watch", 1.0)] {
            let params =
                json!({"measure": "simulation", "transmission": transmission, "goal": goal, "picks": picks});
            let plan =
                app.get(&format!("{}/plan", app.run(graph["id"].as_str().unwrap(), params))).expect(200);
            let curves = Vec::from_iter(
                plan["strategies"].as_array().unwrap().iter().map(|each| each["curve"].as_array().unwrap()),
            );
            assert_eq!(curves.len(), 6);
            for (own, rival) in curves[1..].iter().flat_map(|rival| curves[0].iter().zip(*rival)) {
                let behind = sign * (number(&own["reached"]) - number(&rival["reached"]));
                assert!(
                    behind <= 2.0 * number(&own["error"]).hypot(number(&rival["error"])),
                    "{file} {goal}: {own} against {rival}"
                );
            }
            if (file, goal) == ("highschool.csv.gz", "stop") {
                let cut = 1.0 - number(&curves[0][11]["reached"]) / number(&curves[0][0]["reached"]);
                assert!(cut >= 0.68, "{cut}");
            }
        }
    }
}

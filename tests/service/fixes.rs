//! Which fixes a job is offered. The client sends each of them, and sees it work.

use serde_json::{Value, json};

use crate::support::{SMALL, TestApp, column};

const DAYS: &str = "a,b,2005-09-15\nb,a,2005-09-15\nb,c,2005-09-16\nc,d,2005-09-20\n";

/// The error of a job, whether it is refused or fails.
fn error(app: &TestApp, graph: &str, params: Value) -> Value {
    let reply = app.post(&format!("/v1/graphs/{graph}/jobs?wait=60"), params.to_string());
    let mut answer: Value = serde_json::from_slice(&reply.body).unwrap();
    let error = if reply.status >= 400 { answer } else { answer["error"].take() };
    assert!(error["detail"].is_string(), "{params} is no error");
    error
}

#[test]
fn a_refused_or_failed_job_is_offered_what_gets_past_that() {
    let app = TestApp::start();
    app.upload("days", DAYS);
    let plan = |more: Value| {
        let mut params = json!({"measure": "simulation", "goal": "stop", "picks": 1, "runs": 20});
        params.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        params
    };
    for (params, first) in [
        (json!({"alpah": 0.5}), json!({"alpah": null, "alpha": 0.5})),
        (json!({"measure": "temporal_kats"}), json!({"measure": "temporal_katz"})),
        (json!({"alpha": 7}), json!({"alpha": null})),
        (json!({"half_life": "1h"}), json!({"half_life": null})),
        (json!({"damping": 0.5, "alpha": 0.5}), json!({"damping": null})),
        (json!({"weighting": "exponential"}), json!({"weighting": null})),
        (
            json!({"from": "2005-09-20", "to": "2005-09-16"}),
            json!({"from": "2005-09-16", "to": "2005-09-20"}),
        ),
        (json!({"delta": 0, "algorithm": "stream"}), json!({"algorithm": "exact"})),
        (json!({"delta": 0, "backtracking": false}), json!({"backtracking": null})),
        (json!({"delta": 0, "measure": "temporal_closeness"}), json!({"delta": 1})),
        (json!({"delta": 0, "alpha": 1}), json!({"alpha": 0.9992})),
        (json!({"delta": 0, "alpha_in": 0.5, "alpha_out": 1}), json!({"alpha_out": 0.9992})),
        (json!({"window": "1s"}), json!({"step": 44})),
        (json!({"exclude": ["nobody"]}), json!({"exclude": null})),
        (json!({"min_weight": 2}), json!({"min_weight": null})),
        (json!({"measure": "simulation", "from_nodes": ["d"]}), json!({"from_nodes": null})),
        (plan(json!({"picks": 9})), json!({"picks": 4})),
        (plan(json!({"from": "2006-01-01"})), json!({"from": null})),
        (plan(json!({"choose_until": "2006-01-01"})), json!({"choose_until": null})),
        (plan(json!({"goal": "start", "from_nodes": ["a"]})), json!({"from_nodes": null})),
        (plan(json!({"rivals": [{"alpha": 7}]})), json!({"rivals": null})),
    ] {
        assert_eq!(error(&app, "days", params.clone())["fixes"][0]["set"], first, "{params}");
    }
    assert!(app.fixes_sent() >= 30, "{}", app.fixes_sent());
}

#[test]
fn a_fix_removes_the_parameters_that_it_would_leave_without_effect() {
    let app = TestApp::start();
    let fixes =
        |query: &str| column(&app.post(&format!("/v1/rank?{query}"), SMALL).expect(422)["fixes"], "set");
    let expected = json!([{"damping": null}, {"measure": "temporal_pagerank", "alpha": null}]);
    assert_eq!(fixes("damping=0.5&alpha=0.5"), expected);
    assert_eq!(fixes("alpah=0.5"), json!([{"alpah": null, "alpha": "0.5"}, {"alpah": null}]));
}

#[test]
fn a_message_gives_times_as_dates() {
    let app = TestApp::start();
    app.upload("days", DAYS);
    let backtest = |split: &str| json!({"measure": "simulation", "goal": "stop", "picks": 1, "runs": 20, "transmission": 0.5, "choose_until": split});
    for (params, time) in [
        (json!({"delta": 0, "alpha": 1}), "at time 2005-09-15."),
        (
            json!({"from": "2005-09-20 10:00", "to": "2005-09-16"}),
            "to (2005-09-16) is before from (2005-09-20 10:00)",
        ),
        (backtest("2006-01-01"), "from 2005-09-15 to 2005-09-20."),
    ] {
        let error = error(&app, "days", params);
        assert!(error["detail"].as_str().unwrap().contains(time), "{error}");
    }
    assert_eq!(error(&app, "days", json!({"delta": 0, "alpha": 1}))["time"], 1_126_742_400);
    let plan = app.get(&format!("{}/plan", app.run("days", backtest("2005-09-16 12:00")))).expect(200);
    assert!(plan["notes"][0].as_str().unwrap().contains("up to 2005-09-16T12:00:00Z"), "{plan}");
}

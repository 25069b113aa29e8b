//! Small files that are easy to misread. Each must be read rightly, or ask, or say what is wrong.

use regex_lite::RegexBuilder;
use serde_json::{Value, json};

use crate::expected::{cases, query};
use crate::shared;
use crate::support::TestApp;

/// The files that the reader still gets wrong. The test fails if one of them starts to hold, so that it leaves this list.
const KNOWN_FAILURES: [&str; 20] = [
    "line_list.csv",
    "tail_head.csv",
    "category_end.csv",
    "coordinates.csv",
    "no_right_choice.csv",
    "stays.csv",
    "stray_clock.csv",
    "chat.txt",
    "unnamed_format.rda",
    "unnamed_format_2.zip",
    "list_of_times.parquet",
    "list_of_times_2.json",
    "trailing_zeros.csv",
    "one_end.csv",
    "two_column_ids.csv",
    "gap_as_time.csv",
    "column_per_year.csv",
    "spanish_am_pm.csv",
    "no_year.csv",
    "crammed_mail.txt",
];

/// Whether the answer to an upload is a graph with exactly these edges.
fn has_edges(app: &TestApp, graph: &Value, expected: &Value) -> bool {
    let Some(id) = graph["id"].as_str() else { return false };
    let page = app.get(&format!("/v1/graphs/{id}/edges?limit=1000")).expect(200);
    let edges = page["items"]
        .as_array()
        .unwrap()
        .iter()
        .map(|edge| json!([edge["source"], edge["target"], edge["time"]]));
    let mut expected = expected.as_array().cloned().unwrap_or_default();
    expected.sort_by_key(|edge| edge[2].as_i64());
    edges.eq(expected)
}

/// Whether one text matches `pattern`, which may be several of the form `(?=…)`. One with other look-around never does.
fn says(answer: &Value, pattern: &str) -> bool {
    let parts: Vec<&str> = match pattern.strip_prefix("(?=").and_then(|rest| rest.strip_suffix(')')) {
        Some(inner) => inner.split(")(?=").collect(),
        None => vec![pattern],
    };
    let warnings = answer["warnings"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|warning| warning["code"] != "unused_columns");
    let matches = |text: &str| {
        parts.iter().all(|part| {
            RegexBuilder::new(part).case_insensitive(true).build().is_ok_and(|regex| regex.is_match(text))
        })
    };
    warnings.chain([answer]).filter_map(|finding| finding["detail"].as_str()).any(matches)
}

#[test]
fn each_is_read_rightly_or_asks_or_warns() {
    let app = TestApp::start();
    let mut failures = Vec::new();
    for case in cases("awkward") {
        let file = shared(&format!("data/awkward/{}", case["file"].as_str().unwrap()));
        let upload = |more: &str| app.post(&format!("/v1/graphs?{}{more}", query(&case["upload"])), &file);
        let upload = |more: &str| serde_json::from_str::<Value>(&upload(more).text()).unwrap();
        let answer = upload("");
        let choices = answer["choices"].as_array().filter(|_| case["may_ask"] == true).into_iter().flatten();
        let mut graphs =
            [answer.clone()].into_iter().chain(choices.map(|choice| upload(&query(&choice["options"]))));
        let holds = graphs.any(|graph| has_edges(&app, &graph, &case["edges"]))
            || case["says"].as_str().is_some_and(|pattern| says(&answer, pattern));
        match (holds, KNOWN_FAILURES.contains(&case["file"].as_str().unwrap())) {
            (true, false) => {}
            (true, true) => {
                failures.push(format!("{} holds, and is listed as a known failure", case["file"]))
            }
            (false, true) => println!("known failure: {}", case["file"]),
            (false, false) => failures.push(format!("{}: {answer}", case["file"])),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// The client sends each fix that it is offered, and fails unless the message is then gone.
#[test]
fn every_fix_that_one_of_them_is_offered_works() {
    let app = TestApp::start();
    for case in cases("awkward") {
        let file = shared(&format!("data/awkward/{}", case["file"].as_str().unwrap()));
        for options in [&query(&case["upload"]), "", "time_format=day_first", "header=false", "time=1"] {
            app.post(&format!("/v1/rank?{options}"), &file);
        }
    }
    assert!(app.fixes_sent() >= 50, "{}", app.fixes_sent());
}

#[test]
fn only_contacts_that_are_read_as_directed_get_the_hint_of_no_direction() {
    let app = TestApp::start();
    let hints = |file: &str, options: &str| {
        let graph =
            app.post(&format!("/v1/graphs?{options}"), shared(&format!("data/paper/{file}"))).expect(201);
        says(&graph, "smaller id comes first.*directed=false")
    };
    assert!(hints("hospital.dat.gz", ""));
    assert!(!hints("hospital.dat.gz", "directed=true") && !hints("hospital.dat.gz", "directed=false"));
    assert!(!hints("college.txt.gz", ""));
}

use super::declare::Declaration;
use super::declare::types::ValueKind;
use super::job_params::JobParams;
use super::resolve::resolver::ParamResolver;
use super::spec::{JobSpec, Method};
use super::table::DECLARATIONS;
use crate::centrality::Measure;
use crate::error::Result;
use crate::graph::{Summary, TemporalGraph, TimeUnit};

fn resolve_with(unit: Option<TimeUnit>, json: &str) -> Result<JobSpec> {
    let mut graph = TemporalGraph::from_rows(3, &[(0, 1, 0), (1, 2, 100_000)], None);
    graph.clock.unit = unit;
    let summary = Summary::of(&graph);
    let given = JobParams::from_json(json.as_bytes())?;
    JobSpec::resolve(&given, &summary).inspect_err(|error| {
        assert!(!error.fixes().is_empty(), "{json}: {error}");
        for fix in error.fixes() {
            let fixed = JobSpec::resolve(&given.with_fix(fix).unwrap(), &summary);
            assert!(fixed.err().is_none_or(|next| next.parameter() != error.parameter()), "{json}: {fix:?}");
        }
    })
}

fn resolve(json: &str) -> Result<JobSpec> {
    resolve_with(Some(TimeUnit::S), json)
}

fn echo(json: &str) -> String {
    resolve(json).unwrap().params.to_json().unwrap().get().into()
}

#[test]
fn defaults_are_filled_in_and_null_means_the_default() {
    let defaults = r#"{"measure":"temporal_walk","algorithm":"auto","weighting":"length","alpha":0.001,"delta":1,"directed":true}"#;
    assert_eq!(echo(""), defaults);
    assert_eq!(echo(r#"{"alpha":null,"half_life":null}"#), defaults);
}

#[test]
fn resolved_parameters_resolve_to_the_same_job() {
    let measures = JobParams::measures().iter().map(|measure| format!(r#"{{"measure":"{measure}"}}"#));
    let others = [
        r#"{"weighting_in":"waiting_time","weighting_middle":"exponential","half_life":"1d"}"#,
        r#"{"alpha_in":0.5}"#,
        r#"{"measure":"simulation","transmission":0.5,"goal":"watch","picks":2,"choose_until":9,"rivals":[ {"name":"a \\\" b",
"alpha": 0.1}, "random"]}"#,
        r#"{"last":"1h","max_wait":0,"backtracking":false,"min_gap":"1m","exclude":[7,"a\""],"from_nodes":{"r":"x"},"to_nodes":"[1]"}"#,
        r#"{"alpha":0.2,"alpha_out":1e-300,"tag":"a \"b\""}"#,
        r#"{"algorithm":"approx","delta":0,"max_length":3.0}"#,
        r#"{"measure":"in_degree","window":"1h","from":"-9223372036854775807.5","to":-9223372036854775000}"#,
        r#"{"measure":"static_betweenness","samples":5,"seed":18446744073709551615}"#,
    ];
    for json in measures.chain(others.map(String::from)) {
        let first = resolve(&json).unwrap();
        let second = resolve(&echo(&json)).unwrap();
        assert_eq!((first.method, first.scope, first.windows), (second.method, second.scope, second.windows));
        assert_eq!((first.params, first.restrictions), (second.params, second.restrictions), "{json}");
    }
}

#[test]
fn a_side_with_no_alpha_takes_the_default_of_its_own_weighting() {
    let Method::Centrality(Measure::TemporalWalk(walk)) =
        resolve(r#"{"weighting_in":"waiting_time"}"#).unwrap().method
    else {
        panic!()
    };
    assert_eq!((walk.incoming.alpha, walk.outgoing.alpha), (1.0, 0.001));
}

#[test]
fn dates_and_lengths_become_numbers_in_the_unit_of_the_graph() {
    let json = r#"{"from":"1970-01-02","to":"1970-01-03T01:00+01:00","delta":"1h30m","window":"0.5d"}"#;
    let params = resolve_with(Some(TimeUnit::H), json).unwrap().params;
    let resolved = ["from", "to", "delta", "window"].map(|name| params.get(name).unwrap());
    assert_eq!(resolved, ["24", "48", "1.5", "12"]);
    assert!(resolve_with(None, json).unwrap_err().to_string().contains("time_unit"));
}

#[test]
fn a_date_in_a_named_zone_is_not_read_in_utc() {
    let from = |date: &str| resolve_with(Some(TimeUnit::H), &format!(r#"{{"from":"{date}"}}"#));
    for date in ["1970-01-02T09:00[Asia/Tokyo]", "1970-01-02 09:00 Asia/Tokyo", "1970-01-01 16:00 PST"] {
        assert_eq!(from(date).unwrap().params.get("from").unwrap(), "24", "{date}");
    }
    assert_eq!(from("1970-01-02T09:00[Mars/Olympus]").unwrap_err().parameter(), Some("from"));
}

#[test]
fn a_bad_parameter_is_named_with_what_to_do() {
    for (json, param, advice) in [
        (r#"{"alpah":1}"#, "alpah", "nearest is alpha"),
        (r#"{"alpha":1.5}"#, "alpha", "from 0 to 1"),
        (r#"{"alpha":"NaN"}"#, "alpha", "from 0 to 1"),
        (r#"{"alpha":[1]}"#, "alpha", "single value"),
        (r#"{"half_life":5}"#, "half_life", "no effect"),
        (r#"{"alpha":1,"alpha_in":1,"alpha_out":1}"#, "alpha", "no effect"),
        (r#"{"measure":"in_degree","delta":2}"#, "delta", "no effect"),
        (r#"{"weighting":"exponential"}"#, "half_life", "needs half_life"),
        (r#"{"weighting":"waiting_time","time_scale":0}"#, "time_scale", "above 0"),
        (r#"{"delta":-1}"#, "delta", "0 or more"),
        (r#"{"delta":0,"algorithm":"stream"}"#, "algorithm", "exact or approx"),
        (r#"{"from":5,"to":4}"#, "to", "before from"),
        (r#"{"max_length":0}"#, "max_length", "whole number"),
        (r#"{"window":1}"#, "step", "step"),
        (r#"{"max_wait":-1}"#, "max_wait", "0 or more"),
        (r#"{"min_gap":0}"#, "min_gap", "above 0"),
        (r#"{"last":5,"from":1}"#, "last", "leave from out"),
        (r#"{"weighted":true}"#, "weighted", "weight=COLUMN"),
        (r#"{"min_weight":2}"#, "min_weight", "weight=COLUMN"),
        (r#"{"backtracking":false,"delta":0}"#, "backtracking", "delta above 0"),
        (r#"{"measure":"temporal_katz","to_nodes":["a"]}"#, "to_nodes", "pass direction=out"),
        (r#"{"measure":"out_degree","max_wait":5}"#, "max_wait", "no effect"),
        (r#"{"exclude":[]}"#, "exclude", "names no node"),
        (r#"{"exclude":{"role":[]}}"#, "exclude", "names no node"),
        (r#"{"exclude":[["a"]]}"#, "exclude", "a list of labels"),
    ] {
        let error = resolve(json).unwrap_err();
        assert_eq!(error.fault().param.as_deref(), Some(param), "{json}");
        assert!(error.to_string().contains(advice), "{json}: {error}");
    }
}

/// A valid value of a parameter, drawn at random.
fn any_value(rng: &mut fastrand::Rng, declaration: &Declaration) -> &'static str {
    match &declaration.kind {
        ValueKind::Keyword { options } => options[rng.usize(..options.len())].value,
        ValueKind::Boolean => "no",
        ValueKind::Fraction | ValueKind::Chance | ValueKind::Number => "0.25",
        ValueKind::Rivals => r#"[{"measure":"in_degree"}]"#,
        ValueKind::NodeSet => "1",
        ValueKind::Text | ValueKind::Count { .. } | ValueKind::Instant | ValueKind::Length => "500",
    }
}

/// This fails if `resolve` reads a parameter where the table does not declare it, or the reverse.
#[test]
fn a_parameter_is_read_exactly_where_it_is_declared_to_apply() {
    let mut graph = TemporalGraph::from_rows(3, &[(0, 1, 0), (1, 2, 1000)], None);
    graph.edges.optional.weights = Some(vec![1.0, 2.0]);
    let summary = Summary::of(&graph);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = std::collections::BTreeSet::new();
    let mut in_plans = std::collections::BTreeSet::new();
    for _ in 0..1500 {
        let mut given = JobParams::default();
        for declaration in DECLARATIONS.iter() {
            if declaration.name == "measure" || rng.bool() {
                given.set(declaration.name, any_value(&mut rng, declaration)).unwrap();
            }
        }
        // A plan needs few picks, and edges on both sides of its split.
        if given.get("goal").is_some() {
            given.set("picks", "2").unwrap();
            let bounds = [("from", "0"), ("to", "2000"), ("last", "5000")];
            for (name, value) in bounds {
                if given.get(name).is_some() {
                    given.set(name, value).unwrap();
                }
            }
        }
        if given.get("from_nodes").is_some() && given.get("goal") == Some("start") {
            given.set("goal", "stop").unwrap();
        }
        let resolver = ParamResolver::new(&given, &summary);
        let applying = JobParams::names().filter(|name| resolver.is_given(name));
        let applying = Vec::from_iter(applying.map(|name| (name, given.get(name).unwrap())));
        match JobSpec::resolve(&JobParams::from_pairs(&applying).unwrap(), &summary) {
            Ok(spec) => {
                assert!(applying.iter().all(|(name, _)| spec.params.get(name).is_some()), "{applying:?}");
                assert_eq!(JobSpec::resolve(&spec.params, &summary).unwrap().params, spec.params);
                accepted.extend(applying.iter().map(|&(name, _)| name));
                in_plans.extend(applying.iter().map(|&(name, _)| name).filter(|_| spec.plan.is_some()));
            }
            Err(error) => {
                let missing = error.parameter().unwrap_or_else(|| panic!("{error}"));
                assert_eq!(given.get(missing), None, "{error}");
            }
        }
    }
    assert_eq!(accepted, JobParams::names().collect());
    assert_eq!(in_plans, super::table::PLAN_PARAMETERS.into_iter().chain(["measure", "tag"]).collect());
}

#[test]
fn a_parameter_with_no_effect_is_told_where_it_has_one() {
    for (given, remedy) in [
        (r#"{"measure":"in_degree","damping":0.5}"#, "pass measure=temporal_pagerank"),
        (r#"{"half_life":5}"#, "pass weighting=exponential"),
        (
            r#"{"seed":5}"#,
            "pass measure=temporal_betweenness or static_betweenness and pass samples=…, or pass measure=simulation",
        ),
        (r#"{"from":1,"last":5}"#, "leave from out"),
    ] {
        let error = resolve(given).unwrap_err().to_string();
        assert!(error.ends_with(&format!(" job. Leave it out, or {remedy}.")), "{error}");
    }
}

#[test]
fn every_upload_option_that_is_offered_can_be_set() {
    for name in super::upload_option_names() {
        let refusal = crate::ingest::ReadOptions::default().set(name, "1").err();
        assert!(refusal.is_none_or(|error| !error.to_string().contains("not an upload option")), "{name}");
    }
}

#[test]
fn a_node_set_in_a_query_is_json_or_labels_that_add_up() {
    let set = |values: &[&str]| {
        let params = JobParams::from_pairs(&Vec::from_iter(values.iter().map(|&value| ("exclude", value))))?;
        Result::Ok(params.get("exclude").unwrap().to_owned())
    };
    assert_eq!(set(&["a", "[bot]", r#"["b", 7]"#, "007"]).unwrap(), r#"["a","[bot]","b","7","007"]"#);
    assert_eq!(set(&[r#"{"floor": 3}"#]).unwrap(), r#"{"floor":["3"]}"#);
    let mixed: Result<String> = set(&["a", r#"{"floor": 3}"#]);
    assert!(mixed.unwrap_err().to_string().contains("only with labels"));
}

#[test]
fn last_counts_back_from_to_or_from_the_last_arrival() {
    let from = |json| resolve(json).unwrap().scope.from.unwrap().to_string();
    assert_eq!(from(r#"{"last":"1m"}"#), "99941");
    assert_eq!(from(r#"{"last":60,"delta":10,"measure":"out_degree"}"#), "99950");
    assert_eq!(from(r#"{"last":60,"to":500}"#), "440");
}

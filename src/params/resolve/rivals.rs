//! The parameter `rivals` as it is written: a JSON list of strategies.

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::RawValue;

use crate::error::{Error, Result, excerpt};
use crate::params::declare::node_sets;
use crate::params::job_params::JobParams;
use crate::parse;

const MAX_RIVALS: usize = 20;

/// The name of the plan's own strategy.
pub(crate) const PLAN_NAME: &str = "plan";

/// The default rival that needs every transition time above 0.
pub(super) const NO_BACKTRACKING: &str = "no_backtracking";

/// Each default rival, with the parameters of its ranking unless it picks at random.
const DEFAULTS: [(&str, Option<&str>); 5] = [
    ("temporal_walk", Some("{}")),
    (NO_BACKTRACKING, Some(r#"{"backtracking":false}"#)),
    ("out_degree", Some(r#"{"measure":"out_degree"}"#)),
    ("static_degree", Some(r#"{"measure":"static_degree"}"#)),
    ("random", None),
];

pub(super) enum GivenPicks {
    Ranking(JobParams),
    Labels(Vec<String>),
    Random,
}

pub(super) struct GivenRival {
    /// No two are the same, once the list is parsed.
    pub name: String,
    pub picks: GivenPicks,
}

pub(super) fn defaults() -> Result<Vec<GivenRival>> {
    parse("rivals", &Value::from(DEFAULTS.map(|(name, _)| name)).to_string())
}

pub(super) fn parse(parameter: &str, json: &str) -> Result<Vec<GivenRival>> {
    let wanted = r#"a JSON list such as [{"measure":"out_degree"},{"name":"ours","nodes":["a","b"]}]"#;
    let items: Vec<&RawValue> =
        serde_json::from_str(json).map_err(|_| parse::invalid(parameter, json, wanted))?;
    if items.len() > MAX_RIVALS {
        let detail =
            format!("{parameter} has {} strategies, and a plan takes at most {MAX_RIVALS}.", items.len());
        return Err(Error::invalid_parameter(parameter, detail));
    }
    let in_item = |index: usize, error: Error| {
        Error::invalid_parameter(parameter, format!("{parameter}, number {}: {error}", index + 1))
    };
    let parsed =
        items.iter().enumerate().map(|(index, item)| rival(item).map_err(|error| in_item(index, error)));
    let (names, picks): (Vec<_>, Vec<_>) = parsed.collect::<Result<_>>()?;

    let mut taken = vec![PLAN_NAME.to_owned()];
    for name in names.iter().flatten() {
        if taken.contains(name) {
            let detail = format!("{parameter}: two strategies are named {:?}. Rename one.", excerpt(name));
            return Err(Error::invalid_parameter(parameter, detail));
        }
        taken.push(name.clone());
    }
    let named = |(name, picks): (Option<String>, _)| GivenRival {
        name: name.unwrap_or_else(|| unused_name(&picks, &mut taken)),
        picks,
    };
    Ok(names.into_iter().zip(picks).map(named).collect())
}

/// One item of the list, with its name if it has one.
fn rival(item: &RawValue) -> Result<(Option<String>, GivenPicks)> {
    let Ok(mut fields) = serde_json::from_str::<BTreeMap<String, &RawValue>>(item.get()) else {
        let text = serde_json::from_str(item.get()).unwrap_or_else(|_| item.get().to_owned());
        let wanted = format!("an object, or one of {}", DEFAULTS.map(|(name, _)| name).join(", "));
        let default = DEFAULTS.iter().find(|&&(name, _)| name == text);
        let (_, params) = default.ok_or_else(|| parse::invalid("a rival", &text, &wanted))?;
        let params = params.map(|json| JobParams::from_json(json.as_bytes())).transpose()?;
        return Ok((Some(text), params.map_or(GivenPicks::Random, GivenPicks::Ranking)));
    };
    fields.retain(|_, value| value.get() != "null");
    let name = fields.remove("name").map(|name| {
        let text: String =
            serde_json::from_str(name.get()).map_err(|_| parse::invalid("name", name.get(), "text"))?;
        parse::label("name", &text)
    });
    let picks = match fields.remove("nodes") {
        Some(nodes) => GivenPicks::Labels(labels(nodes, fields.keys().next())?),
        None => {
            GivenPicks::Ranking(JobParams::from_json(&serde_json::to_vec(&fields).map_err(Error::internal)?)?)
        }
    };
    Ok((name.transpose()?, picks))
}

fn labels(nodes: &RawValue, other_field: Option<&String>) -> Result<Vec<String>> {
    let refuse = |detail: String| Err(Error::invalid_parameter("nodes", detail));
    if let Some(other) = other_field {
        return refuse(format!("{:?} has no effect beside nodes. Leave one of them out.", excerpt(other)));
    }
    let labels = node_sets::texts(nodes).filter(|labels| !labels.is_empty());
    let labels =
        labels.ok_or_else(|| parse::invalid("nodes", nodes.get(), "a list of labels, best first"))?;
    let mut seen = foldhash::HashSet::default();
    match labels.iter().find(|&label| !seen.insert(label)) {
        Some(label) => refuse(format!("nodes has {:?} twice.", excerpt(label))),
        None => Ok(labels),
    }
}

/// Its measure, with a number if another strategy has that name.
fn unused_name(picks: &GivenPicks, taken: &mut Vec<String>) -> String {
    let kind = match picks {
        GivenPicks::Ranking(params) => params.get("measure").unwrap_or("temporal_walk"),
        GivenPicks::Labels(_) => "nodes",
        GivenPicks::Random => "random",
    };
    let mut names =
        std::iter::once(excerpt(kind)).chain((2..).map(|number| format!("{}_{number}", excerpt(kind))));
    let name = names.find(|name| !taken.contains(name)).unwrap_or_default();
    taken.push(name.clone());
    name
}

//! Node sets in parameters. Whether they came as JSON, in a query or as flags, they are kept as JSON.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::graph::{AttributeFilter, NodeQuery};
use crate::parse::invalid;

const WANTED: &str =
    r#"a list of labels such as ["a","b"], or an object of attributes such as {"role":["NUR","MED"]}"#;

pub(in crate::params) fn parse(name: &str, json: &str) -> Result<NodeQuery> {
    let malformed = || invalid(name, json, WANTED);
    let value: &RawValue = serde_json::from_str(json).map_err(|_| malformed())?;
    let query = match serde_json::from_str::<BTreeMap<String, &RawValue>>(json) {
        Ok(fields) => {
            let values = fields.into_iter().map(|(attribute, values)| Some((attribute, texts(values)?)));
            NodeQuery::Attributes(AttributeFilter(values.collect::<Option<_>>().ok_or_else(malformed)?))
        }
        Err(_) => NodeQuery::Labels(texts(value).ok_or_else(malformed)?),
    };
    let is_empty = match &query {
        NodeQuery::Labels(labels) => labels.is_empty(),
        NodeQuery::Attributes(AttributeFilter(values)) => {
            values.is_empty() || values.values().any(Vec::is_empty)
        }
    };
    if is_empty {
        let detail =
            format!("{name} is {query}, which names no node. Name at least one, or leave {name} out.");
        return Err(Error::invalid_parameter(name, detail));
    }
    Ok(query)
}

/// Adds the `text` of a query or a flag, which is a set as JSON or else one label, to the `earlier` ones.
pub(in crate::params) fn add(name: &str, earlier: Option<&str>, text: &str) -> Result<String> {
    let is_json = text.starts_with(['[', '{']) && serde_json::from_str::<&RawValue>(text).is_ok();
    let added = if is_json { parse(name, text)? } else { NodeQuery::Labels(vec![text.into()]) };
    let whole = match (earlier.map(|json| parse(name, json)).transpose()?, added) {
        (None, added) => added,
        (Some(NodeQuery::Labels(earlier)), NodeQuery::Labels(added)) => {
            NodeQuery::Labels([earlier, added].concat())
        }
        (Some(_), _) => {
            let detail =
                format!("{name} may be repeated only with labels. Give all attributes in one object.");
            return Err(Error::invalid_parameter(name, detail));
        }
    };
    Ok(whole.to_string())
}

/// One value or a list of them, as text. Labels and attributes that look like numbers may be written as such.
pub(in crate::params) fn texts(value: &RawValue) -> Option<Vec<String>> {
    let text = |value: &RawValue| match value.get().as_bytes().first()? {
        b'"' => serde_json::from_str(value.get()).ok(),
        b'n' | b'[' | b'{' => None,
        _ => Some(value.get().to_owned()),
    };
    serde_json::from_str(value.get()).unwrap_or_else(|_| vec![value]).into_iter().map(text).collect()
}

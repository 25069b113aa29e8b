//! JSON values as the text of cells.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::scan::parse;
use crate::error::{Result, excerpt};
use crate::ingest::row::LIST_MARK;

/// Keys under which libraries keep an edge's attributes. Other inner fields get a name such as `meta.time`.
const ATTRIBUTES: [&str; 5] = ["data", "attributes", "properties", "metadata", "attrs"];
/// The fields that may hold the label of an object in a list of nodes, the likeliest first.
const MEMBER_FIELDS: [&str; 5] = ["id", "email", "address", "username", "name"];

/// Values that are not yet parsed, each with the name of its column.
pub(super) type NamedValues<'t> = Vec<(Cow<'t, str>, &'t RawValue)>;

/// A value for each field. A field that is an object gives one for each of its own.
pub(super) fn flatten<'t>(
    line: u64,
    fields: impl Iterator<Item = (Cow<'t, str>, &'t RawValue)>,
) -> Result<NamedValues<'t>> {
    let mut values = Vec::new();
    for (key, value) in fields {
        if !value.get().starts_with('{') {
            values.push((key, value));
            continue;
        }
        let JsonObject(inner) = parse(value.get().as_bytes(), line)?;
        let key = excerpt(&key);
        values.extend(inner.into_iter().map(|(JsonString(name), value)| match &*name {
            _ if ATTRIBUTES.contains(&key.as_str()) => (name, value),
            "id" => (key.clone().into(), value),
            _ => (format!("{key}.{name}").into(), value),
        }));
    }
    Ok(values)
}

/// The fields of an object, in their order.
pub(super) fn fields_of(object: &[u8], line: u64) -> Result<impl Iterator<Item = (Cow<'_, str>, &RawValue)>> {
    let JsonObject(fields) = parse(object, line)?;
    Ok(fields.into_iter().map(|(JsonString(key), value)| (key, value)))
}

/// A value as the text of a cell. A number keeps all its digits. An object is no node and no time.
pub(super) fn cell(value: &RawValue) -> Cow<'_, str> {
    match value.get().as_bytes()[0] {
        b'[' => list(value).unwrap_or_default().into(),
        _ => scalar(value),
    }
}

/// A list of labels, or of objects that have one. A list of anything else, such as measurements, is none.
fn list(value: &RawValue) -> Option<String> {
    let mut members = String::from(LIST_MARK);
    for member in serde_json::from_str::<Vec<&RawValue>>(value.get()).ok()? {
        let label = match member.get().as_bytes() {
            [b'{', ..] => {
                let fields: Vec<_> = fields_of(member.get().as_bytes(), 0).ok()?.collect();
                MEMBER_FIELDS.iter().find_map(|name| fields.iter().find(|(key, _)| key == name))?.1
            }
            [b'[', ..] => return None,
            [b'-' | b'0'..=b'9', digits @ ..] if digits.contains(&b'.') => return None,
            _ => member,
        };
        members.push_str(&scalar(label));
        members.push(LIST_MARK);
    }
    Some(members)
}

/// The same where a list is no value.
pub(super) fn scalar(value: &RawValue) -> Cow<'_, str> {
    match value.get().as_bytes()[0] {
        b'"' => serde_json::from_str(value.get()).map_or("\0".into(), |JsonString(text)| text),
        b'n' | b'[' | b'{' => Cow::default(),
        _ => value.get().into(),
    }
}

/// A string that is borrowed where it has no escapes.
#[derive(Deserialize)]
struct JsonString<'t>(#[serde(borrow)] Cow<'t, str>);

/// The fields of an object, in their order and not yet parsed.
struct JsonObject<'t>(Vec<(JsonString<'t>, &'t RawValue)>);

impl<'t> Deserialize<'t> for JsonObject<'t> {
    fn deserialize<D: Deserializer<'t>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(JsonObject(Vec::new()))
    }
}

impl<'t> Visitor<'t> for JsonObject<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'t>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

//! The options and parameters that a schema lists, for making flags and query parameters of them.

use std::sync::LazyLock;

use serde_json::Value;
use utoipa::PartialSchema;
use utoipa::openapi::{RefOr, Schema};

use crate::ingest::ReadOptions;

pub(crate) struct Property {
    pub name: String,
    pub help: String,
    /// Whether it is true or false.
    pub is_flag: bool,
    /// Its values as text: where JSON has `null`, text leaves the property out.
    pub schema: RefOr<Schema>,
}

pub(crate) fn properties<T: PartialSchema>() -> Vec<Property> {
    let RefOr::T(Schema::Object(object)) = T::schema() else { return Vec::new() };
    let properties = object.properties.into_iter().map(|(name, schema)| {
        let mut json = serde_json::to_value(&schema).unwrap_or_default();
        let help = json.as_object_mut().and_then(|json| json.remove("description"));
        for list in ["type", "enum"] {
            if let Some(items) = json.get_mut(list).and_then(Value::as_array_mut) {
                items.retain(|item| !item.is_null() && (list == "enum" || item != "null"));
            }
        }
        if let Some([only]) = json["type"].as_array().map(Vec::as_slice) {
            json["type"] = only.clone();
        }
        Property {
            name,
            help: help.as_ref().and_then(Value::as_str).unwrap_or_default().replace('\n', " "),
            is_flag: json["type"] == "boolean",
            schema: serde_json::from_value(json).unwrap_or(schema),
        }
    });
    properties.collect()
}

/// The names that [`ReadOptions::set`] takes.
pub(crate) fn upload_options() -> impl Iterator<Item = &'static str> {
    static OPTIONS: LazyLock<Vec<Property>> = LazyLock::new(properties::<ReadOptions>);
    OPTIONS.iter().map(|option| option.name.as_str())
}

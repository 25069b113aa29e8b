//! What is generated from the declarations: the OpenAPI schema, flags, query parameters and the dashboard's form.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde_json::{Value, json};
use strum::VariantArray;
use utoipa::openapi::schema::{
    AdditionalProperties, AnyOfBuilder, ArrayBuilder, ObjectBuilder, SchemaType, Type,
};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::declare::types::ValueKind;
use super::job_params::JobParams;
use super::keywords::Cost;
use super::keywords::MeasureName;
use super::table::PLAN_PARAMETERS;
use super::table::{DECLARATIONS, RIVALS};
use crate::ingest::ReadOptions;

/// An upload option or a job parameter, as a flag or a query parameter.
pub(crate) struct Property {
    pub name: String,
    pub help: String,
    pub is_boolean: bool,
    /// Whether it may be given several times.
    pub is_repeatable: bool,
    /// Its values as text: where JSON has `null`, text leaves the property out.
    pub schema: RefOr<Schema>,
}

impl PartialSchema for JobParams {
    /// An object with every parameter, each of which may be `null` for its default.
    fn schema() -> RefOr<Schema> {
        let of = |types: &[Type]| {
            ObjectBuilder::new()
                .schema_type(types.iter().cloned().chain([Type::Null]).collect::<SchemaType>())
        };
        let mut object = ObjectBuilder::new()
            .description(Some("Job parameters. One that is unknown or would have no effect is refused."))
            .examples([json!({"weighting": "exponential", "half_life": "1h", "alpha": 0.1})]);
        for declaration in DECLARATIONS.iter() {
            let description = Some(declaration.description());
            let property = match &declaration.kind {
                ValueKind::Text => of(&[Type::String]),
                ValueKind::Keyword { options } => {
                    let values = options.iter().map(|option| Some(option.value)).chain([None]);
                    of(&[Type::String]).enum_values(Some(values))
                }
                ValueKind::Boolean => of(&[Type::Boolean]),
                ValueKind::Fraction => of(&[Type::Number]).minimum(Some(0)).maximum(Some(1)),
                ValueKind::Chance => of(&[Type::Number, Type::String]).examples([json!(0.01), json!("auto")]),
                ValueKind::Number => of(&[Type::Number]),
                ValueKind::Count { minimum } => of(&[Type::Integer]).minimum(Some(*minimum)),
                ValueKind::Instant | ValueKind::Length => of(&[Type::Number, Type::String]),
                ValueKind::NodeSet => {
                    object = object.property(declaration.name, node_set_schema(description));
                    continue;
                }
                ValueKind::Rivals => {
                    object = object.property(declaration.name, rivals_schema(description));
                    continue;
                }
            };
            object = object.property(declaration.name, property.description(description));
        }
        object.into()
    }
}

impl ToSchema for JobParams {}

/// Client generators take an object that declares no fields for an empty one, unless it says so.
fn any_object() -> ObjectBuilder {
    ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(true)))
}

fn node_set_schema(description: Option<String>) -> Schema {
    let label = ObjectBuilder::new().schema_type(SchemaType::from_iter([Type::String, Type::Number]));
    let forms = AnyOfBuilder::new()
        .item(ArrayBuilder::new().items(label))
        .item(any_object())
        .item(ObjectBuilder::new().schema_type(Type::Null))
        .examples([json!(["a", "b"]), json!({"role": ["NUR", "MED"]})]);
    Schema::AnyOf(forms.description(description).build())
}

fn rivals_schema(description: Option<String>) -> Schema {
    let rival = AnyOfBuilder::new().item(any_object()).item(ObjectBuilder::new().schema_type(Type::String));
    let list = ArrayBuilder::new()
        .schema_type(SchemaType::from_iter([Type::Array, Type::Null]))
        .items(rival)
        .examples([json!([{"min_gap": "1h"}, {"name": "ours", "nodes": ["a", "b"]}, "random"])]);
    Schema::Array(list.description(description).build())
}

pub(crate) fn upload_options() -> &'static [Property] {
    static OPTIONS: LazyLock<Vec<Property>> = LazyLock::new(properties::<ReadOptions>);
    &OPTIONS
}

/// The names that [`ReadOptions::set`] takes.
pub(crate) fn upload_option_names() -> impl Iterator<Item = &'static str> {
    upload_options().iter().map(|option| option.name.as_str())
}

/// The job parameters to offer beside a file: all but those that need a stored job or are upload options too.
pub(crate) fn unstored_parameters() -> Vec<Property> {
    let stored_only = DECLARATIONS.iter().filter(|each| each.needs_stored_job).map(|each| each.name);
    let left_out: Vec<&str> = stored_only.chain(upload_option_names()).collect();
    properties::<JobParams>().into_iter().filter(|each| !left_out.contains(&each.name.as_str())).collect()
}

/// The job parameters of a plan, beside a file: all that can apply to it, but for `measure` and the upload options.
pub(crate) fn plan_parameters() -> Vec<Property> {
    let is_offered =
        |name: &str| PLAN_PARAMETERS.contains(&name) && upload_option_names().all(|option| option != name);
    // Every condition holds for a plan, or goes without saying.
    let without_condition = |mut property: Property| {
        let declaration = DECLARATIONS.iter().find(|each| each.name == property.name)?;
        property.help = declaration.meaning_and_default() + how_to_write(&property.name);
        Some(property)
    };
    properties::<JobParams>()
        .into_iter()
        .filter(|each| is_offered(&each.name))
        .filter_map(without_condition)
        .collect()
}

/// What the dashboard builds its form from. `web/js/api/declarations.d.ts` gives its shape.
pub(crate) fn dashboard_json() -> String {
    let costs: BTreeMap<&str, Cost> =
        MeasureName::VARIANTS.iter().map(|&name| (name.into(), name.cost())).collect();
    json!({"parameters": *DECLARATIONS, "costs": costs}).to_string()
}

/// What the help of a flag or a query parameter adds to that of JSON.
fn how_to_write(name: &str) -> &'static str {
    let node_set = r#" One label, repeated as needed, or JSON such as {"role":["NUR","MED"]}."#;
    if JobParams::is_node_set(name) { node_set } else { "" }
}

fn properties<T: PartialSchema>() -> Vec<Property> {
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
        let help = help.as_ref().and_then(Value::as_str).unwrap_or_default().replace('\n', " ")
            + how_to_write(&name);
        if JobParams::is_node_set(&name) {
            json = json!({"type": "array", "items": {"type": "string"}});
        }
        Property {
            is_repeatable: json["type"] == "array" && name != RIVALS.name,
            name,
            help,
            is_boolean: json["type"] == "boolean",
            schema: serde_json::from_value(json).unwrap_or(schema),
        }
    });
    properties.collect()
}

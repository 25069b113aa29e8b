//! The specification of a body that is a file.

use serde_json::{Value, json};
use utoipa::openapi::request_body::{RequestBody, RequestBodyBuilder};
use utoipa::openapi::schema::{
    AdditionalProperties, AnyOfBuilder, ArrayBuilder, KnownFormat, ObjectBuilder, SchemaFormat, SchemaType,
    Type,
};
use utoipa::openapi::{Content, ContentBuilder, Ref, RefOr, Required, Schema};

/// The body of every route that takes a file of edges.
pub(crate) fn edge_file_body() -> RequestBody {
    file_body(
        "The file itself, under any content type, or a form with a `file` part. Delimited text, JSON, JSON Lines, \
         Parquet, Arrow, xlsx, xls, ods, GEXF and GraphML are recognised by their content, also inside gzip, bzip2, xz, zstd, zip and tar.",
        "source,target,time\na,b,1\nb,c,2\nc,a,3\n",
        (
            "EdgeList",
            json!({"directed": false, "edges": [{"source": "a", "target": "b", "time": 1}, ["b", "c", 2]]}),
        ),
    )
}

pub(crate) fn node_file_body() -> RequestBody {
    file_body(
        "The table itself, under any content type, or a form with a `file` part.",
        "node,role\na,nurse\nb,patient\n",
        ("NodeList", json!({"nodes": [{"id": "a", "role": "nurse"}, {"id": "b", "role": "patient"}]})),
    )
}

/// The schemas of those bodies as JSON. The reader takes many other shapes, so no field is required and any is allowed.
pub(crate) fn file_schemas() -> [(&'static str, RefOr<Schema>); 4] {
    let open = |description: &str| {
        of_type(Type::Object)
            .description(Some(description))
            .additional_properties(Some(AdditionalProperties::FreeForm(true)))
    };
    let scalar = || ObjectBuilder::new().schema_type(SchemaType::from_iter([Type::String, Type::Number]));
    let list = |items: RefOr<Schema>| ArrayBuilder::new().items(items);
    let any = || ObjectBuilder::new().schema_type(SchemaType::AnyValue);
    let end = || Schema::AnyOf(AnyOfBuilder::new().item(scalar()).item(list(scalar().into())).build());
    let edge = AnyOfBuilder::new().item(Ref::from_schema_name("InputEdge")).item(list(any().into()));
    let nodes = || list(Ref::from_schema_name("InputNode").into());
    let edge_list = open("A graph as JSON. Upload options and job parameters do not go here.")
        .property("directed", of_type(Type::Boolean))
        .property(
            "edges",
            list(Schema::AnyOf(edge.build()).into())
                .description(Some("Each is an object, or `[source, target, time]`.")),
        )
        .property("nodes", nodes());
    let input_edge = open("An edge. A list at either end gives an edge for each member.")
        .property("source", end())
        .property("target", end())
        .property("time", scalar());
    [
        ("EdgeList", edge_list.into()),
        ("NodeList", open("A table of nodes as JSON.").property("nodes", nodes()).into()),
        ("InputEdge", input_edge.into()),
        ("InputNode", open("A node. Its other fields are its attributes.").property("id", scalar()).into()),
    ]
}

fn of_type(schema_type: Type) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(schema_type)
}

fn file_body(description: &str, text: &str, (schema, json): (&str, Value)) -> RequestBody {
    let binary = || of_type(Type::String).format(Some(SchemaFormat::KnownFormat(KnownFormat::Binary)));
    let example = |schema: RefOr<Schema>, example: Value| {
        ContentBuilder::new().schema(Some(schema)).example(Some(example)).build()
    };
    RequestBodyBuilder::new()
        .description(Some(description))
        .required(Some(Required::True))
        .content("text/plain", example(of_type(Type::String).into(), text.into()))
        .content("application/json", example(Ref::from_schema_name(schema).into(), json))
        .content("application/octet-stream", Content::new(Some(binary())))
        .content(
            "multipart/form-data",
            Content::new(Some(of_type(Type::Object).property("file", binary()).required("file"))),
        )
        .build()
}

//! Every job parameter, once. The specification and the command line's flags are made from this.

use utoipa::openapi::schema::{ObjectBuilder, SchemaType, Type};
use utoipa::openapi::{RefOr, Schema};

/// The values that a parameter takes.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Text,
    OneOf(&'static [&'static str]),
    Flag,
    /// From 0 to 1.
    Fraction,
    Number,
    /// A whole number, from this one up.
    Count(u64),
    /// A number, that number as a string, or a date or a length such as "15m".
    Time,
}

pub(super) const MEASURES: &[&str] = &[
    "temporal_walk",
    "temporal_katz",
    "temporal_pagerank",
    "temporal_closeness",
    "temporal_betweenness",
    "in_degree",
    "out_degree",
    "static_betweenness",
    "static_closeness",
    "random_walk_betweenness",
];
const WEIGHTING: Kind = Kind::OneOf(&["length", "waiting_time", "exponential"]);

/// Name, kind, the case in which it has an effect, and help.
#[rustfmt::skip]
pub(super) const PARAMETERS: &[(&str, Kind, &str, &str)] = &[
    ("tag", Kind::Text, "", "A label to find the job by."),
    ("measure", Kind::OneOf(MEASURES), "", "What to rank by. Default: temporal_walk."),
    ("algorithm", Kind::OneOf(&["auto", "stream", "approx", "exact"]), "temporal_walk and temporal_katz",
     "How walks are counted. stream needs every transition time above 0. Default: auto, which is stream where it applies, else exact."),
    ("weighting", WEIGHTING, "temporal_walk, unless all three sides have their own, and temporal_katz",
     "The weight k(w) of a wait w. length: 1. waiting_time: 1 / (1 + w / time_scale). exponential: 2^(-w / half_life). Default: length."),
    ("weighting_in", WEIGHTING, "temporal_walk", "The weighting of incoming walks. Default: weighting."),
    ("weighting_out", WEIGHTING, "temporal_walk", "The weighting of outgoing walks. Default: weighting."),
    ("weighting_middle", WEIGHTING, "temporal_walk", "The weighting of the wait at the node itself. Default: weighting."),
    ("alpha", Kind::Fraction, "temporal_walk, unless both alpha_in and alpha_out are given, and temporal_katz",
     "Each step of a walk weighs alpha * k(wait). Default: 0.001; 1 for waiting_time; 0.01 for Katz."),
    ("alpha_in", Kind::Fraction, "temporal_walk", "The alpha of incoming walks. Default: alpha, else that of their weighting."),
    ("alpha_out", Kind::Fraction, "temporal_walk", "The alpha of outgoing walks. Default: alpha, else that of their weighting."),
    ("time_scale", Kind::Time, "the waiting_time weighting", "The wait that halves a step under waiting_time, as 600 or \"10m\". Default: 1."),
    ("half_life", Kind::Time, "the exponential weighting", "The half-life of the exponential weighting, which requires it, as 3600 or \"1h\"."),
    ("delta", Kind::Time, "measures that follow walks in time, and to any measure with to or window",
     "The transition time of every edge; 0 allows non-strict walks. Default: the edges' own, else one tick."),
    ("epsilon", Kind::Number, "algorithm approx", "The tolerance of approx. Default: 0.001."),
    ("max_length", Kind::Count(1), "temporal_walk and temporal_katz", "Most edges in an incoming walk, and in an outgoing walk. Default: no limit."),
    ("from", Kind::Time, "", "Keeps the edges that leave at or after this number or date."),
    ("to", Kind::Time, "", "Keeps the edges that arrive at or before this number or date."),
    ("directed", Kind::Flag, "", "Whether edges run one way. Default: the graph's."),
    ("window", Kind::Time, "", "Also ranks rolling windows of this length, for the timeline."),
    ("step", Kind::Time, "a job with window", "From the start of one window to the next. Default: window."),
    ("keep", Kind::Count(1), "a job with window", "Top nodes kept for each window. Default: 100."),
    ("direction", Kind::OneOf(&["in", "out"]), "temporal_katz", "Katz counts the walks that end (in) or start (out) at a node. Default: in."),
    ("damping", Kind::Fraction, "temporal_pagerank", "PageRank's chance that a walk goes on, below 1. Default: 0.85."),
    ("beta", Kind::Fraction, "temporal_pagerank", "PageRank's share of a node's walks that let an edge pass and wait on. Default: 0.5."),
    ("samples", Kind::Count(1), "temporal_betweenness and static_betweenness", "Estimates betweenness from this many source nodes. Default: all."),
    ("seed", Kind::Count(0), "betweenness with samples", "Picks the sample. Default: 0."),
];

/// An object with every parameter, each of which may be `null` for its default.
pub(super) fn schema() -> RefOr<Schema> {
    let of = |types: &[Type]| {
        ObjectBuilder::new().schema_type(types.iter().cloned().chain([Type::Null]).collect::<SchemaType>())
    };
    let mut object = ObjectBuilder::new()
        .description(Some("Job parameters. One that is unknown or would have no effect is refused."))
        .examples([serde_json::json!({"weighting": "exponential", "half_life": "1h", "alpha": 0.1})]);
    for &(name, kind, _, help) in PARAMETERS {
        let property = match kind {
            Kind::Text => of(&[Type::String]),
            Kind::OneOf(names) => {
                of(&[Type::String]).enum_values(Some(names.iter().copied().map(Some).chain([None])))
            }
            Kind::Flag => of(&[Type::Boolean]),
            Kind::Fraction => of(&[Type::Number]).minimum(Some(0)).maximum(Some(1)),
            Kind::Number => of(&[Type::Number]),
            Kind::Count(least) => of(&[Type::Integer]).minimum(Some(least)),
            Kind::Time => of(&[Type::Number, Type::String]),
        };
        object = object.property(name, property.description(Some(help)));
    }
    object.into()
}

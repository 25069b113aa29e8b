//! Requests and answers as they are sent: queries, bodies, and the types that are served.

mod chunks;
mod csv_routes;
mod events;
mod extract;
mod file_body;
mod parameters;
mod problem;
mod query;
mod rows;
mod upload;
mod views;
mod warnings;

pub(crate) use csv_routes::{as_csv, document_csv_twins};
pub(crate) use events::{EventsQuery, ServerEvent, event_stream};
pub(crate) use extract::{GraphChanges, LeaderboardName, UncheckedId};
pub(crate) use file_body::{edge_file_body, file_schemas, node_file_body};
pub(crate) use parameters::{
    AtVersion, DirectRankingParams, IfMatch, IfNoneMatch, Paging, ParamsInBody, RowCount, TimesQuery, Wait,
    bad_cursor, query_parameter,
};
pub(crate) use problem::{PROBLEM_JSON, Problem, answer_panic, no_such_page, unknown_method, unknown_route};
pub(crate) use query::{FromQuery, NoQuery, Queries, Query, QueryPairs};
pub(crate) use rows::{CSV, JSON, RowsQuery, lazy_json, respond, row_count, streamed_answer, wants_csv};
pub(crate) use upload::{UploadOptions, read_whole, receive, receive_batch, receive_unstored};
pub(crate) use views::{GraphView, JobView, List, located, tagged};
pub(crate) use warnings::WARNINGS;

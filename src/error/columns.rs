//! How a message refers to the columns of a table.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A column of a table: its position from 1, or its name in the header.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(as = Column)]
pub(crate) enum ColumnRef {
    Position(u32),
    Name(String),
}

/// A column of the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct ColumnSample {
    /// From 1.
    pub position: u32,
    /// Its name in the header, if it has one.
    pub name: Option<String>,
    /// Its first few distinct values.
    pub examples: Vec<String>,
}

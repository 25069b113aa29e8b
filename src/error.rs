//! The one error type. It says where, what, and what to do.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::graph::Time;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of a failure, for programs to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Code {
    BadRequest,
    Unauthorized,
    Forbidden,
    NotFound,
    MethodNotAllowed,
    NotReady,
    Conflict,
    VersionMismatch,
    TooLarge,
    InvalidParameter,
    InvalidGraph,
    AmbiguousInput,
    Diverges,
    QueueFull,
    Internal,
    Unavailable,
    InsufficientMemory,
    StorageFull,
}

/// A column of a table: its position from 1, or its name in the header.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(untagged)]
pub(crate) enum Column {
    Position(u32),
    Name(String),
}

/// One reading of a file that has several.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Choice {
    /// The upload options that pick this reading.
    #[schema(value_type = Object)]
    pub options: BTreeMap<String, serde_json::Value>,
    /// What the file says when it is read this way.
    pub preview: String,
}

/// What went wrong, and where.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Fault {
    pub code: Code,
    /// What was wrong and what to do about it.
    pub detail: String,
    /// The parameter or option at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub param: Option<String>,
    /// The line of the bad row, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// The column of the bad value: its name if it has one, else its position.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<Column>,
    /// With `ambiguous_input`: the readings to choose from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choices: Option<Vec<Choice>>,
    /// With `diverges`: the time at which walks can circle for ever.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    /// With `diverges`: an alpha that converges, just below the limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_alpha: Option<f64>,
}

/// Any failure of walkrank. Its text says what was wrong and what to do.
#[derive(Clone, Debug)]
pub struct Error(pub(crate) Box<Fault>);

impl Error {
    pub(crate) fn new(code: Code, detail: impl Into<String>) -> Self {
        Self(Box::new(Fault {
            code,
            detail: detail.into(),
            param: None,
            line: None,
            column: None,
            choices: None,
            time: None,
            max_alpha: None,
        }))
    }

    /// A bad value of the parameter or option `param`.
    pub(crate) fn parameter(param: &str, detail: impl Into<String>) -> Self {
        Self::new(Code::InvalidParameter, detail).with(|fault| fault.param = Some(param.into()))
    }

    pub(crate) fn internal(detail: impl fmt::Display) -> Self {
        Self::new(Code::Internal, detail.to_string())
    }

    /// Fills in the fields that apply to this failure.
    pub(crate) fn with(mut self, fill: impl FnOnce(&mut Fault)) -> Self {
        fill(&mut self.0);
        self
    }

    pub(crate) fn code(&self) -> Code {
        self.0.code
    }

    pub(crate) fn fault(&self) -> &Fault {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.detail)
    }
}

impl std::error::Error for Error {}

/// The start of a text of any length, to quote in a message. NUL marks bytes that were not text.
pub(crate) fn excerpt(text: &str) -> String {
    let text = match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    };
    text.replace('\0', "\u{fffd}")
}

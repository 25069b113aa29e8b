//! The one error type. It says where, what, and what to do.

mod columns;
mod fix;
mod note;

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::time::Time;
pub(crate) use columns::{ColumnRef, ColumnSample};
pub use fix::Fix;
pub use note::{Note, NoteCode};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of a failure, for programs to branch on. As text it is in snake case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema, strum::Display)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum Code {
    /// The input is malformed, or could not be read to its end.
    BadRequest,
    /// The key is missing or wrong.
    Unauthorized,
    /// The key or the origin may not do this.
    Forbidden,
    /// There is no such route, graph, job or node.
    NotFound,
    /// The route does not take this method.
    MethodNotAllowed,
    /// The job has no result.
    NotReady,
    /// The graph was replaced or deleted meanwhile.
    Conflict,
    /// `If-Match` or `If-None-Match` does not hold.
    VersionMismatch,
    /// The input has too many bytes or edges.
    TooLarge,
    /// An option or a parameter is unknown, has a bad value, or would have no effect.
    InvalidParameter,
    /// The input has a bad row, or is not a temporal graph.
    InvalidGraph,
    /// The input can be read in several ways, and an option must choose one.
    AmbiguousInput,
    /// The sum over walks is infinite at this alpha.
    Diverges,
    /// Too many jobs are waiting.
    QueueFull,
    /// A stored file is damaged, or walkrank has a bug.
    Internal,
    /// The same request may succeed later.
    Unavailable,
    /// The work can never fit the memory limit.
    InsufficientMemory,
    /// The disk is full.
    StorageFull,
    /// The computation ran longer than `max_job_time`.
    Timeout,
}

/// One reading of a file that has several.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct Choice {
    /// The upload options that pick this reading.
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
    pub column: Option<ColumnRef>,
    /// With `ambiguous_input`: the readings to choose from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choices: Option<Vec<Choice>>,
    /// With `diverges`: the time at which walks can circle for ever.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<Time>,
    /// With `diverges`: an alpha that converges, just below the limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_alpha: Option<f64>,
    /// Changes to the request, each of which gets past this error. The likeliest comes first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fixes: Vec<Fix>,
    /// Of an upload in which a table was found: every column of that table, as in `read_as`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<ColumnSample>,
}

/// Any failure of walkrank. It displays as what was wrong and what to do about it.
#[derive(Clone, Debug)]
pub struct Error(pub(crate) Box<Fault>);

impl Error {
    /// The kind of failure.
    ///
    /// ```
    /// # use walkrank::{ErrorCode, Graph};
    /// let error = Graph::read("a,b,01/02/2024\nb,c,03/02/2024\n".as_bytes(), &[]).unwrap_err();
    /// assert_eq!(error.code(), ErrorCode::AmbiguousInput);
    /// assert_eq!(error.code().to_string(), "ambiguous_input");
    /// ```
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// The line of the bad row, from 1. In a format without lines, the number of the row.
    ///
    /// ```
    /// let error = walkrank::Graph::read("from,to,time\na,b,1\nb,,2\n".as_bytes(), &[]).unwrap_err();
    /// assert_eq!(error.line(), Some(3));
    /// ```
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The name of the option or parameter at fault: `param` in the API.
    ///
    /// ```
    /// let graph = walkrank::Graph::from_edges([("a", "b", 1)], &[])?;
    /// let error = graph.rank(&[("alpha", "2")]).unwrap_err();
    /// assert_eq!(error.parameter(), Some("alpha"));
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn parameter(&self) -> Option<&str> {
        self.0.param.as_deref()
    }

    /// If the walks diverge: an alpha just below the limit, at which they converge.
    ///
    /// ```
    /// // With `delta` 0, a walk can go back and forth for ever.
    /// let graph = walkrank::Graph::from_edges([("a", "b", 1), ("b", "a", 1)], &[])?;
    /// let error = graph.rank(&[("delta", "0"), ("alpha", "1")]).unwrap_err();
    /// let alpha = error.max_alpha().expect("the walks diverge").to_string();
    /// assert!(graph.rank(&[("delta", "0"), ("alpha", &alpha)]).is_ok());
    /// # Ok::<(), walkrank::Error>(())
    /// ```
    pub fn max_alpha(&self) -> Option<f64> {
        self.0.max_alpha
    }

    /// Changes to the options or parameters, each of which gets past this error.
    ///
    /// ```
    /// let file = "from,to,time\na,b,1\nb,,2\nb,c,3\n";
    /// let error = walkrank::Graph::read(file.as_bytes(), &[]).unwrap_err();
    /// let fix = &error.fixes()[0];
    /// assert_eq!(fix.label(), "Skip bad rows");
    /// assert_eq!(Vec::from_iter(fix.changes()), [("on_error", Some("skip".into()))]);
    /// ```
    pub fn fixes(&self) -> &[Fix] {
        &self.0.fixes
    }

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
            fixes: Vec::new(),
            columns: Vec::new(),
        }))
    }

    /// A bad value of the parameter or option `param`.
    pub(crate) fn invalid_parameter(param: &str, detail: impl Into<String>) -> Self {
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

    /// Offers a change of options that gets past this error. A null value removes its option.
    pub(crate) fn with_fix<'a, V: Into<serde_json::Value>>(
        self,
        label: impl Into<String>,
        set: impl IntoIterator<Item = (&'a str, V)>,
    ) -> Self {
        self.with_fixes([Fix::new(label, set)])
    }

    pub(crate) fn with_fixes(self, fixes: impl IntoIterator<Item = Fix>) -> Self {
        self.with(|fault| fault.fixes.extend(fixes))
    }

    /// Offers to remove the parameter at fault from the request.
    pub(crate) fn or_leave_out(self) -> Self {
        let fix = self.parameter().map(Fix::leave_out);
        self.with_fixes(fix)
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

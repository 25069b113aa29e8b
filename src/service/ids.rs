//! The names of graphs, jobs and files. Each is safe in a path, a header and a log.

use std::fmt;

use serde::Serialize;
use utoipa::ToSchema;

use crate::error::{Code, Error, Result, excerpt};
use crate::parse;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, ToSchema)]
        pub(crate) struct $name(pub(super) String);

        impl $name {
            /// A new id, which sorts after the earlier ones.
            pub fn generate() -> Self {
                Self(uuid::Uuid::now_v7().simple().to_string())
            }

            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

id! {
    /// 1 to 64 of `A-Za-z0-9._-`, starting with a letter or digit.
    GraphId
}
id! {
    /// 32 hexadecimal digits.
    JobId
}
id! {
    /// Names the files of one write: a segment of a graph, or one attempt at a job.
    WriteId
}

id! {
    /// A graph's entity tag, which is never used twice. It begins with the graph's newest upload or append.
    EntityTag
}

impl EntityTag {
    pub fn of(write: &WriteId) -> Self {
        Self(write.0.clone())
    }

    /// The tag after a change that stores no file, such as a new name.
    pub fn renewed(&self) -> Self {
        Self(format!("{}-{}", self.write(), Self::generate()))
    }

    /// The id of the upload or append.
    pub fn write(&self) -> &str {
        self.0.split('-').next().unwrap_or_default()
    }
}

impl GraphId {
    pub fn parse(param: &str, text: &str) -> Result<Self> {
        let allowed = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        if text.len() <= 64
            && text.starts_with(|c: char| c.is_ascii_alphanumeric())
            && text.chars().all(allowed)
        {
            return Ok(Self(text.into()));
        }
        Err(parse::invalid(param, text, "1 to 64 of A-Z, a-z, 0-9 and ._- that start with a letter or digit"))
    }
}

fn is_generated(text: &str) -> bool {
    text.len() == 32 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

impl WriteId {
    /// The name of this write's file of the given kind.
    pub fn file(&self, kind: &str) -> String {
        format!("{self}.{kind}")
    }

    pub fn is_valid(text: &str) -> bool {
        is_generated(text)
    }
}

impl JobId {
    /// A text of another form names no job.
    pub fn parse(text: &str) -> Result<Self> {
        if is_generated(text) {
            return Ok(Self(text.into()));
        }
        Err(not_found("job", text))
    }
}

/// `kind` is `graph` or `job`.
pub(crate) fn not_found(kind: &str, id: &str) -> Error {
    let detail = format!("There is no {kind} {:?}. GET /v1/{kind}s lists them.", excerpt(id));
    Error::new(Code::NotFound, detail)
}

//! The errors that every phase of the reader gives.

use std::io;

use crate::error::{Choice, Code, Error, Fix, Result};

/// An error of the file as a whole.
pub(super) fn invalid(detail: impl Into<String>) -> Error {
    Error::new(Code::InvalidGraph, detail)
}

/// An error at a line of the file.
pub(super) fn invalid_at(line: u64, detail: impl std::fmt::Display) -> Error {
    invalid(format!("line {line}: {detail}")).with(|fault| fault.line = Some(line))
}

/// One reading of an ambiguous file.
pub(super) struct Reading {
    /// The options that pick it.
    pub fix: Fix,
    /// What the file says when it is read this way.
    preview: String,
}

/// The reading that `options` pick. Its `preview` can follow the word "Read".
pub(super) fn choice<V: Into<serde_json::Value>>(
    options: impl IntoIterator<Item = (&'static str, V)>,
    preview: String,
) -> Reading {
    Reading { fix: Fix::new(format!("Read {preview}"), options), preview }
}

/// The reading in which `time_format` gives the cell `text` a `meaning`.
pub(super) fn time_choice(time_format: &str, text: &str, meaning: &str) -> Reading {
    let fix = Fix::new(format!("Read {text} as {meaning}"), [("time_format", time_format)]);
    Reading { fix, preview: format!("{text} is {meaning}") }
}

/// The error for a file that can be read in several ways.
pub(super) fn ambiguous(question: &str, readings: Vec<Reading>) -> Error {
    let advice = readings.iter().map(|Reading { fix, preview }| {
        let options = fix.changes().map(|(name, value)| format!("{name}={}", value.unwrap_or_default()));
        format!("{} ({preview})", options.collect::<Vec<_>>().join("&"))
    });
    let detail = format!("{question} Pass {}.", advice.collect::<Vec<_>>().join(" or "));
    let as_choice =
        |reading: &Reading| Choice { options: reading.fix.set.clone(), preview: reading.preview.clone() };
    let choices = readings.iter().map(as_choice).collect();
    Error::new(Code::AmbiguousInput, detail)
        .with(|fault| fault.choices = Some(choices))
        .with_fixes(readings.into_iter().map(|reading| reading.fix))
}

/// The first few of `names`, for a message.
pub(super) fn list(names: &[String]) -> String {
    const SHOWN: usize = 12;
    let more = if names.len() > SHOWN { ", …" } else { "" };
    format!("{}{more}", names[..names.len().min(SHOWN)].join(", "))
}

/// The error of a stream, which is one of ours if it has passed through the context.
pub(super) fn unreadable(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| invalid(format!("The file could not be read: {error}.")))
}

pub(super) fn damaged(format: &str, cause: impl std::fmt::Display) -> Error {
    invalid(format!(
        "The {format} file is truncated or damaged ({cause}). Download or export it again, \
         and send it with curl -T or --data-binary, not -d."
    ))
}

/// The failure of a temporary file.
pub(super) fn disk(error: io::Error) -> Error {
    use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
    match error.kind() {
        StorageFull | QuotaExceeded | FileTooLarge => Error::new(
            Code::StorageFull,
            "The disk has no room to unpack the file. Free some, and try again.",
        ),
        _ => Error::internal(format!("A temporary file failed: {error}.")),
    }
}

/// Calls another library's reader of `format`, which may panic on a damaged file.
pub(super) fn catch_panic<T, E: std::fmt::Display>(
    format: &str,
    call: impl FnOnce() -> Result<T, E>,
) -> Result<T> {
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(call)) {
        Ok(result) => result.map_err(|error| damaged(format, error)),
        Err(_) => Err(damaged(format, "its parts contradict each other")),
    }
}

//! The errors that every phase of the reader gives.

use std::io;

use crate::error::{Choice, Code, Error, Result};

/// Follows the error of a row that `on_error=skip` would leave out.
pub(super) const BAD_ROW_ADVICE: &str = " Fix the row, or pass on_error=skip to leave such rows out.";

/// An error of the file as a whole.
pub(super) fn invalid(detail: impl Into<String>) -> Error {
    Error::new(Code::InvalidGraph, detail)
}

/// An error at a line of the file.
pub(super) fn invalid_at(line: u64, detail: impl std::fmt::Display) -> Error {
    invalid(format!("line {line}: {detail}")).with(|fault| fault.line = Some(line))
}

/// One reading of an ambiguous file, picked by `options`.
pub(super) fn choice<V: Into<serde_json::Value>>(
    options: impl IntoIterator<Item = (&'static str, V)>,
    preview: String,
) -> Choice {
    Choice {
        options: options.into_iter().map(|(name, value)| (name.into(), value.into())).collect(),
        preview,
    }
}

/// The error for a file that can be read in several ways.
pub(super) fn ambiguous(question: &str, choices: Vec<Choice>) -> Error {
    let advice = choices.iter().map(|choice| {
        let options = choice.options.iter().map(|(name, value)| match value.as_str() {
            Some(text) => format!("{name}={text}"),
            None => format!("{name}={value}"),
        });
        format!("{} ({})", options.collect::<Vec<_>>().join("&"), choice.preview)
    });
    let detail = format!("{question} Pass {}.", advice.collect::<Vec<_>>().join(" or "));
    Error::new(Code::AmbiguousInput, detail).with(|fault| fault.choices = Some(choices))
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

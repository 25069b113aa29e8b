//! What a failure of the file store means to a client. Only the log gets its whole text, which names hosts and paths.

use std::io::{self, ErrorKind};

use crate::error::{Code, Error};

/// Words of S3's answers to a request that no retry will change. A listing reports them only as text.
const REFUSALS: [(&str, &str); 4] = [
    ("NoSuchBucket", "the bucket does not exist"),
    ("403 Forbidden", "access is denied (403)"),
    ("401 Unauthorized", "the credentials are refused (401)"),
    ("404 Not Found", "it answers 404 Not Found"),
];

pub(crate) fn storage_error(error: object_store::Error) -> Error {
    tracing::warn!(error = with_causes(&error), "the file store failed");
    let full = [ErrorKind::StorageFull, ErrorKind::QuotaExceeded, ErrorKind::FileTooLarge];
    if system_error(&error).is_some_and(|error| full.contains(&error.kind())) {
        return storage_full();
    }
    let detail = match lasting_cause(&error).or_else(|| system_error(&error).map(io::Error::to_string)) {
        Some(cause) => {
            format!("The file store is not available: {cause}. Try again soon; the service's log has more.")
        }
        None => "The file store is not available. Try again soon; the service's log has the cause.".into(),
    };
    Error::new(Code::Unavailable, detail)
}

pub(crate) fn storage_full() -> Error {
    let detail =
        "The disk is full, so nothing was stored. Delete graphs or jobs, or free some space, and try again.";
    Error::new(Code::StorageFull, detail)
}

/// Why the store refuses this process, if it does.
pub(crate) fn lasting_cause(error: &object_store::Error) -> Option<String> {
    let text = error.to_string();
    REFUSALS.iter().find(|(words, _)| text.contains(words)).map(|&(_, cause)| cause.into())
}

fn system_error(error: &object_store::Error) -> Option<&io::Error> {
    causes(error).find_map(|cause| cause.downcast_ref())
}

fn causes(error: &object_store::Error) -> impl Iterator<Item = &(dyn std::error::Error + 'static)> {
    std::iter::successors(Some(error as &dyn std::error::Error), |error| error.source())
}

/// An HTTP client's own message leaves out why a connection failed.
pub(crate) fn with_causes(error: &object_store::Error) -> String {
    causes(error).map(ToString::to_string).fold(String::new(), |all, cause| match all.as_str() {
        "" => cause,
        _ if all.contains(&cause) => all,
        _ => format!("{all}: {cause}"),
    })
}

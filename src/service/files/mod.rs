//! Stored files, on a local disk or in S3: their names, their format and their checksums.

pub(crate) mod codec;
mod download;
mod errors;
mod format;
mod objects;
#[cfg(feature = "cluster")]
mod s3;

pub(crate) use errors::{lasting_cause, storage_error, storage_full, with_causes};
pub(crate) use format::{STREAM_BUFFER, Sections};
pub(crate) use objects::{Area, EDGES, Files, LABELS, SCORES, SEGMENT_FILES, split_name};
#[cfg(feature = "cluster")]
pub(crate) use s3::s3_files;

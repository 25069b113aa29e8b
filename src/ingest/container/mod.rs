//! Phase 1: removes compression, archives and text encodings, and yields plain files.
//!
//! It knows no format of edges: each file goes to a [`FileConsumer`].

mod archive;
mod compression;
mod consumer;
mod encoding;
mod members;
mod unpack;

pub(super) use consumer::{Content, FileConsumer, SkipReason};
pub(super) use encoding::DecodedText;
pub(super) use members::{gtfs_refusal, is_named_as_other_data};
pub(super) use unpack::unpack;

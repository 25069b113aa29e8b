//! What unpacking yields, and the interface of whoever takes it.

use std::fs::File;
use std::io::BufReader;

use zip::ZipArchive;

use super::encoding::DecodedText;
use crate::error::{Error, Result};
use crate::ingest::warnings::Warnings;

/// One file, with all compression and archives around it removed.
pub(in crate::ingest) enum Content<'s, 'r> {
    /// Delimited text, JSON or XML.
    Text(&'s mut DecodedText<'r>),
    Parquet(File),
    Workbook(ZipArchive<BufReader<File>>),
}

/// Why a file was turned down before any of its rows was used, so that an archive can go on without it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::ingest) enum SkipReason {
    NoEdges,
    OtherLayout,
}

/// Takes the files of an upload, one after another.
pub(in crate::ingest) trait FileConsumer {
    /// Reads a file that lay inside `depth` layers of packing.
    fn read(&mut self, content: Content<'_, '_>, depth: usize) -> Result<()>;

    /// Names the member of an archive that is read next, for messages. `None` after the last.
    fn set_member(&mut self, name: Option<String>);

    /// Completes the error of a member with that member's name, and says whether it can be skipped.
    fn explain(&mut self, error: Error) -> (Error, Option<SkipReason>);

    fn warnings(&mut self) -> &mut Warnings;
}

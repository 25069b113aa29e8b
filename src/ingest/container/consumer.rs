//! What unpacking yields, and the interface of whoever takes it.

use std::fs::File;
use std::io::{BufReader, Read};

use zip::ZipArchive;

use super::encoding::DecodedText;
use crate::error::{Error, Result};
use crate::ingest::warnings::Warnings;

/// One file, with all compression and archives around it removed.
pub(in crate::ingest) enum Content<'s, 'r> {
    /// Delimited text, JSON or XML.
    Text(&'s mut DecodedText<'r>),
    Parquet(File),
    Arrow(&'s mut dyn Read),
    Xlsx(ZipArchive<BufReader<File>>),
    Ods(ZipArchive<BufReader<File>>),
    Xls(File),
}

/// Why a file was turned down before any of its rows was used, so that an archive can go on without it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::ingest) enum SkipReason {
    NoEdges,
    OtherLayout,
    /// It was on trial, and failed.
    OtherData,
}

/// Takes the files of an upload, one after another.
pub(in crate::ingest) trait FileConsumer {
    /// Reads a file that lay inside `depth` layers of packing.
    fn read(&mut self, content: Content<'_, '_>, depth: usize) -> Result<()>;

    /// Names the member of an archive that is read next, for messages. `None` after the last.
    /// One that `is_on_trial` must have the columns of the files before it.
    fn set_member(&mut self, name: Option<String>, is_on_trial: bool);

    /// Completes the error of a member with that member's name, and says whether it can be skipped.
    fn explain(&mut self, error: Error) -> (Error, Option<SkipReason>);

    fn warnings(&mut self) -> &mut Warnings;
}

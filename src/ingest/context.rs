//! What one upload may use: bytes, memory, disk and time.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::append::AppendBase;
use super::errors::{damaged, disk, unreadable};
use super::node_table::NodeTableTask;
use super::options::ReadOptions;
use crate::error::{Code, Error, Result};
use crate::progress::Progress;

/// Layers of compression and archives around a file.
pub(super) const MAX_LAYERS: usize = 4;
/// Bytes of a line of text, a JSON edge or an XML tag.
pub(super) const MAX_RECORD: usize = 1 << 20;
/// The shortest row of text is `a b 1` with its line end.
pub(super) const MIN_ROW_BYTES: usize = 6;
/// Levels of JSON or XML.
pub(super) const MAX_NESTING: usize = 64;
pub(super) const MAX_COLUMNS: usize = 4096;
/// Files in archives.
pub(super) const MAX_MEMBERS: usize = 10_000;

/// The limits that the caller sets on reading a file.
pub(crate) struct Limits<'a> {
    /// Counted after decompression.
    pub max_bytes: u64,
    /// The most that `reserve` can ever grant.
    pub max_memory: u64,
    /// Where unnamed temporary files go.
    pub spool_dir: &'a Path,
    pub progress: &'a Progress,
    /// Called with the total bytes of memory that the reader needs, before it grows to that.
    pub reserve: &'a (dyn Fn(u64) -> Result<()> + Sync),
}

/// What all phases share while one upload is read.
pub(super) struct ReadContext<'a> {
    pub options: &'a ReadOptions,
    pub base: Option<AppendBase<'a>>,
    /// Set if the upload is a table of nodes, and not a file of edges.
    pub node_table: Option<NodeTableTask<'a>>,
    /// Whether an empty list of edges in JSON is no error, as in a feed.
    pub takes_empty_list: bool,
    /// Whether a program hands the edges over, and so has no say about columns.
    pub is_edge_list: bool,
    pub limits: &'a Limits<'a>,
    /// Bytes read so far at each depth of unpacking, and last those of [`Self::count_expansion`].
    read: [AtomicU64; MAX_LAYERS + 3],
    /// Why a stream failed. Decoders reword or swallow the errors of their input, so the first is kept here.
    stream_error: OnceLock<Error>,
    memory: Mutex<MemoryUse>,
}

#[derive(Default)]
struct MemoryUse {
    in_use: u64,
    granted: u64,
}

impl<'a> ReadContext<'a> {
    pub fn new(options: &'a ReadOptions, base: Option<AppendBase<'a>>, limits: &'a Limits<'a>) -> Self {
        Self {
            options,
            base,
            node_table: None,
            takes_empty_list: false,
            is_edge_list: false,
            limits,
            read: Default::default(),
            stream_error: OnceLock::new(),
            memory: Mutex::default(),
        }
    }

    /// The upload itself, with the limits applied.
    pub fn body(&self, body: impl Read) -> impl Read {
        self.meter(body, 0, |error| {
            Error::new(Code::BadRequest, format!("The file could not be read to its end: {error}."))
        })
    }

    /// What a decoder of `format` unpacks at `depth`, with the limits applied.
    pub fn unpacked(&self, decoder: impl Read, depth: usize, format: &'static str) -> impl Read {
        self.meter(decoder, depth, move |error| damaged(format, error))
    }

    fn meter(&self, mut inner: impl Read, depth: usize, explain: impl Fn(io::Error) -> Error) -> impl Read {
        ReadWith(move |buffer: &mut [u8]| {
            let read = match inner.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => return Err(error),
                read => read.map_err(|error| error.downcast().unwrap_or_else(&explain)),
            };
            read.and_then(|length| self.count(depth, length as u64).map(|()| length))
                .map_err(|error| io::Error::other(self.stream_error.get_or_init(|| error).clone()))
        })
    }

    /// Counts bytes that were unpacked at `depth` against the limit.
    pub fn count(&self, depth: usize, bytes: u64) -> Result<()> {
        let most = self.limits.max_bytes;
        if bytes > most || self.read[depth].fetch_add(bytes, Relaxed).saturating_add(bytes) > most {
            let detail =
                format!("The file holds more than {most} bytes, unpacked. Split it, or raise max_upload.");
            return Err(Error::new(Code::TooLarge, detail));
        }
        self.limits.progress.check()
    }

    /// Counts edges that take next to no bytes of their file, each as the shortest line of text.
    pub fn count_expansion(&self, edges: u64) -> Result<()> {
        self.count(MAX_LAYERS + 2, edges.saturating_mul(MIN_ROW_BYTES as u64))
    }

    /// Fails if a stream failed, even if its decoder hid that.
    pub fn check_streams(&self) -> Result<()> {
        self.stream_error.get().cloned().map_or(Ok(()), Err)
    }

    /// Reserves memory until the result is dropped.
    pub fn hold(&self, bytes: u64) -> Result<MemoryHold<'_>> {
        let mut hold = MemoryHold { memory: &self.memory, reserve: self.limits.reserve, bytes: 0 };
        hold.resize(bytes)?;
        Ok(hold)
    }

    /// Whether `bytes` that only buy speed are a small part of the memory.
    pub fn can_spare(&self, bytes: u64) -> bool {
        bytes <= self.limits.max_memory / 8
    }

    pub fn temporary_file(&self) -> Result<File> {
        tempfile::tempfile_in(self.limits.spool_dir).map_err(disk)
    }

    /// Copies a stream to disk, for a format that must seek.
    pub fn spool(&self, stream: &mut dyn Read) -> Result<File> {
        let mut file = self.temporary_file()?;
        copy_to_disk(stream, &mut file)?;
        file.rewind().map_err(disk)?;
        Ok(file)
    }
}

/// Part of the reader's memory, released when this is dropped.
pub(super) struct MemoryHold<'a> {
    memory: &'a Mutex<MemoryUse>,
    reserve: &'a (dyn Fn(u64) -> Result<()> + Sync),
    bytes: u64,
}

impl MemoryHold<'_> {
    pub fn resize(&mut self, bytes: u64) -> Result<()> {
        /// Memory is reserved in steps, so that the budget is not asked for every batch.
        const STEP: u64 = 2 << 20;
        let mut memory = self.memory.lock().unwrap_or_else(PoisonError::into_inner);
        let total = (memory.in_use - self.bytes).saturating_add(bytes);
        if total > memory.granted {
            let wanted = total.checked_next_multiple_of(STEP).unwrap_or(total);
            (self.reserve)(wanted)?;
            memory.granted = wanted;
        }
        memory.in_use = total;
        self.bytes = bytes;
        Ok(())
    }
}

impl Drop for MemoryHold<'_> {
    fn drop(&mut self) {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner).in_use -= self.bytes;
    }
}

/// Returns the bytes that it has written.
pub(super) fn copy_to_disk(stream: &mut dyn Read, file: &mut File) -> Result<u64> {
    let mut buffer = Vec::new();
    let mut length = 0;
    while fill(stream, &mut buffer, 1 << 18)? > 0 {
        file.write_all(&buffer).map_err(disk)?;
        length += buffer.len() as u64;
        buffer.clear();
    }
    Ok(length)
}

/// A closure as a stream.
pub(super) struct ReadWith<F>(pub F);

impl<F: FnMut(&mut [u8]) -> io::Result<usize>> Read for ReadWith<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0(buffer)
    }
}

/// Appends `length` bytes to `buffer`, or fewer at the end of the stream, and returns how many.
pub(super) fn fill(stream: &mut dyn Read, buffer: &mut Vec<u8>, length: usize) -> Result<usize> {
    stream.take(length as u64).read_to_end(buffer).map_err(unreadable)
}

//! The chunks of a body, as the blocking stream that the reader takes.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use bytes::{Buf, Bytes};
use bytesize::ByteSize;
use tokio::sync::mpsc;

use crate::error::{Code, Error};

/// The chunks of a file as a blocking reader.
pub(crate) struct Chunks {
    receiver: mpsc::Receiver<Option<Bytes>>,
    current: Bytes,
    received: Arc<Received>,
}

impl Chunks {
    /// `None` on the channel marks the end.
    pub(super) fn new(receiver: mpsc::Receiver<Option<Bytes>>, received: Arc<Received>) -> Self {
        Self { receiver, current: Bytes::new(), received }
    }
}

/// How much of a file its reader has taken.
#[derive(Default)]
pub(super) struct Received {
    bytes: AtomicU64,
    has_ended: AtomicBool,
}

impl Received {
    /// A reader that runs out of memory knows only what it has needed so far.
    pub fn qualify(&self, error: Error, length: Option<u64>) -> Error {
        let bytes = self.bytes.load(Relaxed);
        if error.code() != Code::InsufficientMemory || self.has_ended.load(Relaxed) || Some(bytes) == length {
            return error;
        }
        let whole = length.map(|length| format!(" of {}", ByteSize(length))).unwrap_or_default();
        let caveat = format!(
            " That is for the first {}{whole} of the file, and the rest will need more.",
            ByteSize(bytes)
        );
        error.with(|fault| fault.detail += &caveat)
    }
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.is_empty() && !self.received.has_ended.load(Relaxed) {
            match self.receiver.blocking_recv() {
                Some(Some(chunk)) => {
                    self.received.bytes.fetch_add(chunk.len() as u64, Relaxed);
                    self.current = chunk;
                }
                Some(None) => self.received.has_ended.store(true, Relaxed),
                None => return Err(io::Error::other(broken("it ended early"))),
            }
        }
        (&mut self.current).reader().read(buffer)
    }
}

pub(super) fn broken(why: impl std::fmt::Display) -> Error {
    let detail = format!("The body is cut short or malformed ({why}). Nothing was stored. Send it again.");
    Error::new(Code::BadRequest, detail)
}

//! Text that is read byte by byte or block by block, and can be put back.

use std::io::{self, Read};

use crate::error::Result;
use crate::ingest::context::fill;
use crate::ingest::errors::unreadable;

/// Small enough to stay in a core's cache, and large enough that handing it over costs little.
/// The fuzzer's files are short, and must have several.
pub(super) const BLOCK: usize = if cfg!(fuzzing) { 1 << 9 } else { 1 << 18 };

#[derive(Default)]
pub(super) struct TextBlock {
    /// Its length only grows, so that it is zeroed once.
    buffer: Vec<u8>,
    end: usize,
    /// The number of its first line.
    pub line: u64,
}

impl TextBlock {
    pub fn text(&self) -> &[u8] {
        &self.buffer[..self.end]
    }
}

pub(super) struct TextStream<'r> {
    stream: &'r mut dyn Read,
    /// From `position` on, it holds what has been read and not yet taken.
    ahead: Vec<u8>,
    position: usize,
    is_ended: bool,
    /// The number of the next line. Whoever calls [`Self::consume`] counts it on.
    pub line: u64,
    /// The bytes that have been taken.
    pub offset: u64,
}

impl<'r> TextStream<'r> {
    pub fn new(stream: &'r mut dyn Read) -> Self {
        Self { stream, ahead: Vec::new(), position: 0, is_ended: false, line: 1, offset: 0 }
    }

    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.ahead[self.position..]
    }

    /// At least the next `length` bytes, or all that are left.
    #[inline]
    pub fn peek(&mut self, length: usize) -> Result<&[u8]> {
        if self.buffered().len() < length && !self.is_ended {
            self.read_ahead(length.max(BLOCK / 4))?;
        }
        Ok(self.buffered())
    }

    fn read_ahead(&mut self, length: usize) -> Result<()> {
        self.ahead.drain(..std::mem::take(&mut self.position));
        let missing = length - self.ahead.len();
        self.is_ended = fill(self.stream, &mut self.ahead, missing)? < missing;
        Ok(())
    }

    #[inline]
    pub fn consume(&mut self, length: usize) {
        self.position += length;
        self.offset += length as u64;
    }

    /// Puts back the bytes that were taken last, which start at `line`.
    pub fn unread(&mut self, text: &[u8], line: u64) {
        match self.position.checked_sub(text.len()) {
            Some(start) => {
                self.ahead[start..self.position].copy_from_slice(text);
                self.position = start;
            }
            None => _ = self.ahead.splice(..std::mem::take(&mut self.position), text.iter().copied()),
        }
        self.offset -= text.len() as u64;
        self.line = line;
    }

    /// Fills `block` with up to `length` bytes, as far as `cut` finds whole records in them or the text ends.
    /// Says whether there were any. If not, nothing has been taken.
    pub fn next_block(
        &mut self,
        block: &mut TextBlock,
        length: usize,
        cut: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<bool> {
        let mut filled = self.buffered().len().min(length);
        let length = if self.is_ended { filled } else { length };
        block.buffer.resize(block.buffer.len().max(length), 0);
        block.buffer[..filled].copy_from_slice(&self.buffered()[..filled]);
        self.position += filled;
        while filled < length && !self.is_ended {
            match self.stream.read(&mut block.buffer[filled..length]) {
                Ok(more) => (filled, self.is_ended) = (filled + more, more == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(unreadable(error)),
            }
        }
        self.offset += filled as u64;
        let is_last = self.is_ended && self.buffered().is_empty();
        block.end = if is_last { filled } else { cut(&block.buffer[..filled]).unwrap_or(0) };
        block.line = self.line;
        self.unread(&block.buffer[block.end..filled], block.line + count_lines(block.text()));
        Ok(block.end > 0)
    }
}

/// The line ends in `text`: LF, CR LF or CR.
pub(super) fn count_lines(text: &[u8]) -> u64 {
    let lone_returns =
        memchr::memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n')).count();
    (memchr::memchr_iter(b'\n', text).count() + lone_returns) as u64
}

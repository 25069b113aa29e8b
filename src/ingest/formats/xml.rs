//! XML events from a stream, with bounds on depth and on how much is in memory at once.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::events::Event;

use crate::error::{Error, Result, excerpt};
use crate::ingest::context::MAX_NESTING;
use crate::ingest::errors::invalid_at;

pub(super) struct Xml<R> {
    reader: quick_xml::Reader<LimitedStream<R>>,
    /// Open elements, counting one that the last event opened.
    pub depth: usize,
    buffer: Vec<u8>,
}

/// A stream that counts its lines, and fails once `bytes_left` are read.
struct LimitedStream<R> {
    stream: BufReader<R>,
    bytes_left: usize,
    line: u64,
}

impl<R: Read> Xml<R> {
    pub fn new(stream: R) -> Self {
        let stream = LimitedStream { stream: BufReader::new(stream), bytes_left: 0, line: 1 };
        let mut reader = quick_xml::Reader::from_reader(stream);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, depth: 0, buffer: Vec::new() }
    }

    /// Lets the next events take `bytes` in all.
    pub fn allow(&mut self, bytes: usize) {
        self.reader.get_mut().bytes_left = bytes;
    }

    pub fn line(&self) -> u64 {
        self.reader.get_ref().line
    }

    /// The next event, or `None` at the end of the document.
    pub fn next(&mut self) -> Result<Option<Event<'_>>> {
        self.buffer.clear();
        let event = self.reader.read_event_into(&mut self.buffer);
        let line = self.reader.get_ref().line;
        match event.map_err(|error| malformed(line, error))? {
            Event::Start(_) if self.depth == MAX_NESTING => {
                Err(invalid_at(line, format!("the XML is nested more than {MAX_NESTING} levels deep.")))
            }
            Event::Eof if self.depth > 0 => Err(malformed(line, "it ends inside an element")),
            Event::Eof => Ok(None),
            event => {
                self.depth += usize::from(matches!(event, Event::Start(_)));
                self.depth = self.depth.saturating_sub(usize::from(matches!(event, Event::End(_))));
                Ok(Some(event))
            }
        }
    }
}

pub(super) fn malformed(line: u64, cause: impl std::fmt::Display) -> Error {
    let cause = excerpt(&cause.to_string());
    invalid_at(line, format!("the XML is truncated or not valid: {cause}. Export the file again."))
}

impl<R: Read> Read for LimitedStream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl<R: Read> BufRead for LimitedStream<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.bytes_left == 0 {
            return Err(io::Error::other("a tag, a text or a cell is longer than 1 MiB"));
        }
        self.stream.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.line += memchr::memchr_iter(b'\n', &self.stream.buffer()[..length]).count() as u64;
        self.bytes_left = self.bytes_left.saturating_sub(length);
        self.stream.consume(length);
    }
}

//! XML events from a stream, with bounds on depth and on how much is in memory at once.

use std::io::{self, BufRead, BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Result, excerpt};
use crate::ingest::context::{MAX_NESTING, MAX_RECORD};
use crate::ingest::errors::{invalid, invalid_at};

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

/// The attributes of a tag.
#[derive(Default)]
pub(super) struct TagAttributes(pub Vec<(String, String)>);

impl TagAttributes {
    pub fn of(tag: &BytesStart<'_>, line: u64) -> Result<Self> {
        let mut attributes = tag.attributes();
        let pairs = attributes.with_checks(false).take(64).map(|attribute| {
            let attribute = attribute.map_err(|error| malformed(line, error))?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|error| malformed(line, error))?;
            Ok((attribute.key.0.to_owned(), value.into_owned()))
        });
        pairs.collect::<Result<_>>().map(Self)
    }

    pub fn get(&self, keys: &[&str]) -> Option<String> {
        self.0.iter().find(|(key, _)| keys.contains(&key.as_str())).map(|(_, value)| value.clone())
    }
}

pub(super) fn name<'t>(tag: &'t BytesStart<'_>) -> &'t str {
    tag.local_name().into_inner()
}

/// Adds the text that an event has, if any, to `text`.
pub(super) fn append_text(event: &Event<'_>, text: &mut String, line: u64) -> Result<()> {
    match event {
        Event::Text(more) => text.push_str(more),
        Event::CData(more) => text.push_str(more),
        Event::GeneralRef(entity) => {
            text.push_str(&unescape(&format!("&{};", &**entity)).map_err(|error| malformed(line, error))?)
        }
        _ => {}
    }
    if text.len() > MAX_RECORD { Err(invalid_at(line, "a value is longer than 1 MiB.")) } else { Ok(()) }
}

/// Whether text starts as XML does, and not as a row such as `<alice> <bob> 5`.
pub(super) fn opens(text: &[u8]) -> bool {
    let starts: [&[u8]; 5] = [b"<?xml", b"<!", b"<gexf", b"<graphml", b"<html"];
    starts.iter().any(|start| text.starts_with(start))
}

/// The error for a document of another kind.
pub(super) fn other_root(tag: &BytesStart<'_>) -> Error {
    invalid(format!(
        "The file is <{}>, and the only XML that is read is GEXF and GraphML. Export the edges as one of those or \
         as CSV. If it is one of them, pass input_format.",
        excerpt(name(tag))
    ))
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

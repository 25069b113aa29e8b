//! Finds where JSON values begin and end in a stream. What lies between is left to serde_json.

use std::io::Read;

use crate::error::{Code, Error, Result, excerpt};
use crate::ingest::context::{MAX_NESTING, MemoryHold};
use crate::ingest::errors::invalid_at;
use crate::ingest::formats::stream::TextStream;

/// The bytes that a long value takes for each of its own: the text, its copy, and an index of its cells.
const LONG_VALUE_EXPANSION: u64 = 12;

pub(super) struct Scanner<'r> {
    pub stream: TextStream<'r>,
}

/// How far into a value the scanner is.
#[derive(Default)]
struct ValueScan {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    lines: u64,
}

impl ValueScan {
    /// The length of the part of `bytes` that ends the value, if they end it or nest too deep.
    fn end_in(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'\\' if self.in_string => self.is_escaped = true,
                b'"' => self.in_string = !self.in_string,
                _ if self.in_string => {}
                b'{' | b'[' => self.depth += 1,
                b',' | b':' | b'}' | b']' | b' ' | b'\t' | b'\r' | b'\n' if self.depth == 0 => {
                    return Some(at);
                }
                b'}' | b']' => self.depth -= 1,
                b'\n' => self.lines += 1,
                _ => {}
            }
            let closes = matches!(byte, b'"' | b'}' | b']') && self.depth == 0 && !self.in_string;
            if closes || self.depth > MAX_NESTING {
                return Some(at + 1);
            }
        }
        None
    }
}

/// The length of the value that `text` starts with, if it ends there and does not nest too deep.
pub(super) fn value_length(text: &[u8]) -> Option<usize> {
    let mut scan = ValueScan::default();
    scan.end_in(text).filter(|&length| length > 0 && scan.depth <= MAX_NESTING)
}

impl<'r> Scanner<'r> {
    pub fn new(stream: &'r mut dyn Read) -> Self {
        Self { stream: TextStream::new(stream) }
    }

    /// The next byte that is not white space.
    pub fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.stream.peek(1)?.first() {
                Some(&byte) if byte.is_ascii_whitespace() => {
                    self.stream.line += u64::from(byte == b'\n');
                    self.stream.consume(1);
                }
                next => return Ok(next.copied()),
            }
        }
    }

    pub fn take(&mut self, byte: u8) -> Result<()> {
        if self.peek()? != Some(byte) {
            return Err(self.expected(&format!("'{}'", char::from(byte))));
        }
        self.stream.consume(1);
        Ok(())
    }

    /// Steps to the next item of an array or object, or past its `closing` bracket. A trailing comma is
    /// accepted.
    pub fn has_next(&mut self, closing: u8, is_first: bool) -> Result<bool> {
        if !is_first && self.peek()? != Some(closing) {
            self.take(b',')?;
        }
        if self.peek()? == Some(closing) { self.take(closing).map(|()| false) } else { Ok(true) }
    }

    /// Copies the next value, of at most `most` bytes, to `text`, and returns its line.
    pub fn value(&mut self, text: &mut Vec<u8>, most: usize) -> Result<u64> {
        text.clear();
        let line = self.scan(|line, bytes| {
            text.extend_from_slice(bytes);
            if text.len() > most {
                Err(invalid_at(line, "an edge is longer than 1 MiB, or its brackets are not closed."))
            } else {
                Ok(())
            }
        })?;
        nan_to_null(text);
        Ok(line)
    }

    /// The same for a value that may be as long as `memory` allows, beside the `held` bytes.
    pub fn long_value(
        &mut self,
        text: &mut Vec<u8>,
        held: usize,
        memory: &mut MemoryHold<'_>,
    ) -> Result<u64> {
        text.clear();
        let line = self.scan(|_, bytes| {
            memory.resize(LONG_VALUE_EXPANSION * (held + text.len() + bytes.len()) as u64)?;
            text.extend_from_slice(bytes);
            Ok(())
        })?;
        nan_to_null(text);
        Ok(line)
    }

    /// A table by columns is held whole. So when it has outgrown the memory after `held` bytes, this counts the rest of
    /// the stream, and returns the refusal for all of it in place of `error`.
    pub fn refuse_whole(&mut self, error: Error, held: usize, memory: &mut MemoryHold<'_>) -> Error {
        if error.code() != Code::InsufficientMemory {
            return error;
        }
        let mut rest = 0;
        loop {
            match self.stream.peek(1).map(<[u8]>::len) {
                Ok(0) => break,
                Ok(length) => {
                    self.stream.consume(length);
                    rest += length as u64;
                }
                Err(cause) => return cause,
            }
        }
        let advice = " JSON by columns is held whole. As records (orient=\"records\"), CSV or Parquet, it takes far less.";
        let whole = memory.resize(LONG_VALUE_EXPANSION * (held as u64 + rest));
        whole.err().unwrap_or(error).with(|fault| fault.detail += advice)
    }

    pub fn skip(&mut self) -> Result<()> {
        self.scan(|_, _| Ok(())).map(drop)
    }

    /// Skips the next value, and keeps its first `most` bytes in `text`.
    pub fn skip_keeping(&mut self, text: &mut Vec<u8>, most: usize) -> Result<()> {
        text.clear();
        self.scan(|_, bytes| {
            text.extend(bytes.iter().take(most - text.len()));
            Ok(())
        })?;
        nan_to_null(text);
        Ok(())
    }

    /// Whether the array that comes next starts with an array or an object.
    pub fn opens_records(&mut self) -> Result<bool> {
        let inside = self.stream.peek(256)?.get(1..).unwrap_or_default();
        Ok(matches!(inside.trim_ascii_start().first(), Some(b'[' | b'{')))
    }

    fn scan(&mut self, mut take: impl FnMut(u64, &[u8]) -> Result<()>) -> Result<u64> {
        if matches!(self.peek()?, None | Some(b',' | b':' | b'}' | b']')) {
            return Err(self.expected("a value"));
        }
        let line = self.stream.line;
        let mut scan = ValueScan::default();
        loop {
            let bytes = self.stream.peek(1)?;
            if bytes.is_empty() {
                return Err(self.expected("the rest of a value"));
            }
            let end = scan.end_in(bytes);
            let length = end.unwrap_or(bytes.len());
            take(line, &bytes[..length])?;
            self.stream.consume(length);
            self.stream.line = line + scan.lines;
            if scan.depth > MAX_NESTING {
                return Err(invalid_at(
                    self.stream.line,
                    format!("the JSON is nested more than {MAX_NESTING} levels deep."),
                ));
            } else if end.is_some() {
                return Ok(line);
            }
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = String::from_utf8_lossy(self.stream.buffered().get(..1).unwrap_or_default());
        match &*found {
            "" => {
                invalid_at(self.stream.line, format!("the JSON ends before {what}. The file is truncated."))
            }
            _ => invalid_at(
                self.stream.line,
                format!("the JSON is not valid: expected {what}, found {found:?}."),
            ),
        }
    }
}

/// Python writes a missing number as `NaN`, which is not JSON. This makes it `null`.
pub(super) fn nan_to_null(text: &mut Vec<u8>) {
    if memchr::memmem::find(text, b"NaN").is_none() {
        return;
    }
    let mut replaced = Vec::with_capacity(text.len());
    let mut scan = ValueScan { depth: 1, ..ValueScan::default() };
    for &byte in text.iter() {
        scan.end_in(&[byte]);
        replaced.push(byte);
        if !scan.in_string && replaced.ends_with(b"NaN") {
            replaced.splice(replaced.len() - 3.., *b"null");
        }
    }
    *text = replaced;
}

/// Parses a value that was cut out at `line`.
pub(super) fn parse<'t, T: serde::Deserialize<'t>>(text: &'t [u8], line: u64) -> Result<T> {
    serde_json::from_slice(text).map_err(|error| {
        let fault = error.to_string();
        let fault = fault.split(" at line ").next().unwrap_or_default();
        let near = String::from_utf8_lossy(&text[..text.len().min(400)]);
        let near = excerpt(&near.split_whitespace().collect::<Vec<_>>().join(" "));
        invalid_at(
            line + error.line().saturating_sub(1) as u64,
            format!("the JSON is not valid: {fault}, in {near}"),
        )
    })
}

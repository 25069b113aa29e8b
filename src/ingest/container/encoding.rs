//! Any text encoding to UTF-8.
//!
//! ASCII reads the same in UTF-8 and in every code page, so without a byte-order mark the choice
//! waits for the first other byte, however late it comes. Bytes that are not valid become NUL or
//! stay as they are; either way a row that uses them is a bad row.

use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Result;
use crate::ingest::context::{ReadContext, fill};
use crate::ingest::errors::invalid;
use crate::ingest::warnings::{WarningCode, Warnings};

const CHUNK: usize = 1 << 16;

/// A stream of text, as UTF-8.
pub(in crate::ingest) struct DecodedText<'a> {
    stream: &'a mut dyn Read,
    state: DecoderState,
    /// The code page of the graph's first file, which a later file is likely to share.
    likely: Option<&'static Encoding>,
    guessed: bool,
    ready: io::Cursor<Vec<u8>>,
}

enum DecoderState {
    Ascii,
    Utf8,
    Decoding(Decoder),
    Ended(&'static Encoding),
}

impl<'a> DecodedText<'a> {
    /// `head` is a copy of the first bytes of `stream`.
    pub fn new(stream: &'a mut dyn Read, head: &[u8], context: &ReadContext<'_>) -> Result<Self> {
        if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
            return Err(invalid("The file is in UTF-32. Save it as UTF-8."));
        }
        let mark = Encoding::for_bom(head);
        fill(stream, &mut Vec::new(), mark.map_or(0, |(_, length)| length))?;
        let known = mark.map(|(encoding, _)| encoding).or(context.options.given_encoding()?);
        let first = context.base.and_then(|first| first.read_as.encoding.as_ref());
        let likely = first.and_then(|label| Encoding::for_label(label.as_bytes()));
        Ok(Self {
            stream,
            state: known
                .or_else(|| unmarked_utf16(head))
                .or_else(|| declared_in_xml(head))
                .map_or(DecoderState::Ascii, DecoderState::of),
            likely: likely.filter(|encoding| encoding.output_encoding() != UTF_8),
            guessed: false,
            ready: io::Cursor::default(),
        })
    }

    /// The name of the encoding that the text turned out to have. A guess adds a warning.
    pub fn encoding(&self, warnings: &mut Warnings) -> String {
        let encoding = match &self.state {
            DecoderState::Ascii | DecoderState::Utf8 => UTF_8,
            DecoderState::Decoding(decoder) => decoder.encoding(),
            DecoderState::Ended(encoding) => encoding,
        };
        let name = encoding.name().to_lowercase();
        if self.guessed {
            let detail =
                format!("The text is not UTF-8 and was read as {name}. If names look wrong, pass encoding.");
            warnings.add(WarningCode::EncodingGuessed, 1, detail);
        }
        name
    }

    /// Chooses the encoding from `bytes`, which start at the first that is not ASCII.
    fn choose(&mut self, mut bytes: Vec<u8>) -> Result<()> {
        let missing = CHUNK.saturating_sub(bytes.len());
        fill(self.stream, &mut bytes, missing)?;
        let window = &bytes[..bytes.len().min(CHUNK)];
        let encoding = match is_mostly_utf8(window) {
            true => UTF_8,
            false => self.likely.unwrap_or_else(|| guess_code_page(window)),
        };
        self.state = DecoderState::of(encoding);
        self.guessed = encoding != UTF_8;
        self.decode(bytes);
        Ok(())
    }

    /// Makes `bytes` ready to be read. No bytes mean the end of the stream.
    fn decode(&mut self, bytes: Vec<u8>) {
        let DecoderState::Decoding(decoder) = &mut self.state else {
            self.ready = io::Cursor::new(bytes);
            return;
        };
        let mut text = String::new();
        let mut rest = bytes.as_slice();
        loop {
            text.reserve(3 * rest.len() + 16);
            let (result, read) =
                decoder.decode_to_string_without_replacement(rest, &mut text, bytes.is_empty());
            rest = &rest[read..];
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::Malformed(..) => text.push('\0'),
                DecoderResult::OutputFull => {}
            }
        }
        if bytes.is_empty() {
            self.state = DecoderState::Ended(decoder.encoding());
        }
        self.ready = io::Cursor::new(text.into_bytes());
    }
}

impl DecoderState {
    fn of(encoding: &'static Encoding) -> Self {
        if encoding == UTF_8 {
            Self::Utf8
        } else {
            Self::Decoding(encoding.new_decoder_without_bom_handling())
        }
    }
}

impl Read for DecodedText<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.ready.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            match self.state {
                DecoderState::Ended(_) => return Ok(0),
                DecoderState::Utf8 => return self.stream.read(buffer),
                DecoderState::Decoding(_) => {
                    let mut bytes = Vec::new();
                    fill(self.stream, &mut bytes, CHUNK).map_err(io::Error::other)?;
                    self.decode(bytes);
                }
                DecoderState::Ascii => {
                    let length = self.stream.read(buffer)?;
                    // Without an early exit, this loop takes whole vectors at a time.
                    if buffer[..length].iter().fold(0, |bits, byte| bits | byte).is_ascii() {
                        return Ok(length);
                    }
                    let ascii = Encoding::ascii_valid_up_to(&buffer[..length]);
                    self.choose(buffer[ascii..length].to_vec()).map_err(io::Error::other)?;
                    if ascii > 0 {
                        return Ok(ascii);
                    }
                }
            }
        }
    }
}

/// Digits and delimiters in UTF-16 put a NUL in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let nuls = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    [(UTF_16BE, nuls(0), nuls(1)), (UTF_16LE, nuls(1), nuls(0))]
        .into_iter()
        .find(|&(_, high, low)| high > head.len() / 10 && high > 8 * low)
        .map(|(encoding, ..)| encoding)
}

fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let value = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    // The declaration was readable as ASCII, so UTF-16 is wrong. A declared UTF-8 is often wrong too.
    let encoding = Encoding::for_label_no_replacement(value.split(|byte| b"\"'".contains(byte)).nth(1)?)?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// A few broken characters make bad rows; they do not make the file a code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut broken = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    valid >= broken
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // Stray accents among ASCII letters are too little for the detector to go on.
    let mut distinct: Vec<u8> = bytes.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    distinct.sort_unstable();
    distinct.dedup();
    if distinct.len() < 3 {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}

//! Recognises a stream by its first bytes, peels off compression, and hands it to its reader.

use std::io::{BufReader, Read};

use super::context::{MAX_LAYERS, damaged, fill};
use super::decode::Decoded;
use super::options::Format;
use super::sink::Sink;
use super::{archive, gexf, invalid, json, parquet, text};
use crate::error::{Error, Result};

/// Enough for the header of a tar file, and for the comments that may open an XML file.
const HEAD: usize = 4096;
/// A zstd window of 2^27 bytes is the most that its tools accept unasked.
const MAX_ZSTD_WINDOW_LOG: u32 = 27;

/// Formats that people try, with what to do about each.
const FOREIGN: [(&[u8], &str); 9] = [
    (b"\xfd7zXZ\0", "compressed with xz. Unpack it, or use gzip, bzip2 or zstd"),
    (b"7z\xbc\xaf", "a 7z archive. Unpack it, or use zip or tar"),
    (b"Rar!\x1a", "a RAR archive. Unpack it, or use zip or tar"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook. Save it as xlsx or CSV"),
    (b"ARROW1", "an Arrow file. Save it as Parquet or CSV"),
    (b"%PDF-", "a PDF document. Send the edges as a table, such as CSV"),
    (b"SQLite format 3", "a SQLite database. Export the edges as CSV"),
    (b"\x93NUMPY", "a NumPy array. Save it with numpy.savetxt"),
    (b"\x89PNG", "an image. Send the edges as a table, such as CSV"),
];

/// Reads a stream that lies inside `depth` layers of compression and archives.
pub(super) fn read(stream: &mut dyn Read, depth: usize, sink: &mut Sink<'_>) -> Result<()> {
    if depth > MAX_LAYERS {
        return Err(invalid(format!(
            "The file is packed more than {MAX_LAYERS} layers deep. Unpack it first."
        )));
    }
    let context = sink.context;
    let mut head = Vec::with_capacity(HEAD);
    fill(stream, &mut head, HEAD)?;
    let mut stream = head.as_slice().chain(stream);
    let mut unpack = |decoder: &mut dyn Read, format| {
        read(&mut context.unpacked(decoder, depth + 1, format), depth + 1, sink)
    };
    match head.as_slice() {
        [0x1f, 0x8b, ..] => unpack(&mut flate2::read::MultiGzDecoder::new(stream), "gzip"),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => {
            let _tables = context.hold(4 << 20)?;
            unpack(&mut bzip2::read::MultiBzDecoder::new(stream), "bzip2")
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let window_log = zstd_window_log(&head);
            let _window = context.hold(1 << window_log)?;
            let broken = |error| damaged("zstd", error);
            let mut decoder = zstd::Decoder::with_buffer(BufReader::new(stream)).map_err(broken)?;
            decoder.window_log_max(window_log).map_err(broken)?;
            unpack(&mut decoder, "zstd")
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
            archive::read_zip(context.spool(&mut stream)?, depth, sink)
        }
        // The byte after the mark starts a Thrift struct, so it is no part of a name such as PAR10.
        [b'P', b'A', b'R', b'1', next, ..]
            if !next.is_ascii_alphanumeric() && !b" \t,;|_-".contains(next) =>
        {
            expect(Format::Parquet, sink)?;
            parquet::read(context.spool(&mut stream)?, depth, sink)
        }
        _ if archive::is_tar(&head) => archive::read_tar(&mut stream, depth, sink),
        _ => match FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
            Some((_, advice)) => Err(invalid(format!("The file is {advice}."))),
            None => read_characters(Decoded::new(&mut stream, &head, context)?, sink),
        },
    }
}

/// The window that the first frame asks for, and at least the 8 MiB that later frames may need.
fn zstd_window_log(head: &[u8]) -> u32 {
    let single_segment = head.get(4).is_some_and(|descriptor| descriptor & 0x20 != 0);
    let log = match zstd::zstd_safe::get_frame_content_size(head) {
        _ if head[0] != 0x28 => 0,
        Ok(Some(size)) if single_segment => size.max(1).ilog2() + 1,
        _ => head.get(5).map_or(0, |window| 10 + u32::from(window >> 3) + u32::from(window & 7 != 0)),
    };
    log.clamp(23, MAX_ZSTD_WINDOW_LOG)
}

/// Reads one of the formats that are text.
fn read_characters(mut decoded: Decoded<'_>, sink: &mut Sink<'_>) -> Result<()> {
    let mut head = Vec::with_capacity(HEAD);
    fill(&mut decoded, &mut head, HEAD)?;
    let format = sink.context.options.input_format.unwrap_or_else(|| recognise(&head));
    let stream = &mut head.as_slice().chain(&mut decoded);
    match format {
        Format::Text => text::read(stream, sink)?,
        Format::Json => json::read(stream, sink)?,
        Format::Gexf => gexf::read(stream, sink)?,
        Format::Parquet | Format::Xlsx => return expect(recognise(&head), sink),
    }
    decoded.report(sink);
    Ok(())
}

fn recognise(head: &[u8]) -> Format {
    match head.trim_ascii_start() {
        text if json::opens(text) => Format::Json,
        text if gexf::opens(text) => Format::Gexf,
        _ => Format::Text,
    }
}

/// Fails if the user has named another format than the one that the content shows.
pub(super) fn expect(found: Format, sink: &Sink<'_>) -> Result<()> {
    if sink.context.options.input_format.is_some_and(|given| given != found) {
        let found = format!("{found:?}").to_lowercase();
        let detail =
            format!("The file is {found}, which is not what input_format says. Leave the option out.");
        return Err(Error::parameter("input_format", detail));
    }
    Ok(())
}

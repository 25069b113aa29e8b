//! Recognises a stream by its first bytes, and removes compression and archives until it has plain files.

use std::io::{BufReader, Read};

use super::archive::{self, Zip};
use super::consumer::{Content, FileConsumer};
use super::encoding::DecodedText;
use super::members::Members;
use crate::error::{Result, excerpt};
use crate::ingest::context::{MAX_LAYERS, MAX_MEMBERS, ReadContext, fill};
use crate::ingest::errors::{damaged, invalid};
use crate::ingest::options::InputFormat;

/// The tables of a bzip2 decoder, at the largest block size.
const BZIP2_BYTES: u64 = 4 << 20;
/// Enough for the header of a tar file, and to tell a text's encoding.
const HEAD: usize = 4096;
/// A zstd window of 2^27 bytes is the most that its tools accept unasked.
const MAX_ZSTD_WINDOW_LOG: u32 = 27;

/// Formats that are not read, with what to do about each.
const UNSUPPORTED: [(&[u8], &str); 9] = [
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

/// Hands each file of an upload to `consumer`.
pub(in crate::ingest) fn unpack(
    body: impl Read,
    context: &ReadContext<'_>,
    consumer: &mut dyn FileConsumer,
) -> Result<()> {
    Unpacker { context, consumer, members_seen: 0 }.read(&mut context.body(body), 0)
}

struct Unpacker<'u, 'a> {
    context: &'u ReadContext<'a>,
    consumer: &'u mut dyn FileConsumer,
    /// In all archives together.
    members_seen: usize,
}

impl Unpacker<'_, '_> {
    /// Reads a stream that lies inside `depth` layers of compression and archives.
    fn read(&mut self, stream: &mut dyn Read, depth: usize) -> Result<()> {
        if depth > MAX_LAYERS {
            return Err(invalid(format!(
                "The file is packed more than {MAX_LAYERS} layers deep. Unpack it first."
            )));
        }
        let context = self.context;
        let mut head = Vec::with_capacity(HEAD);
        fill(stream, &mut head, HEAD)?;
        let mut stream = head.as_slice().chain(stream);
        match head.as_slice() {
            [0x1f, 0x8b, ..] => {
                self.read_inner(&mut flate2::read::MultiGzDecoder::new(stream), "gzip", depth)
            }
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => {
                let _tables = context.hold(BZIP2_BYTES)?;
                self.read_inner(&mut bzip2::read::MultiBzDecoder::new(stream), "bzip2", depth)
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                let window_log = zstd_window_log(&head);
                let _window = context.hold(1 << window_log)?;
                let broken = |error| damaged("zstd", error);
                let mut decoder = zstd::Decoder::with_buffer(BufReader::new(stream)).map_err(broken)?;
                decoder.window_log_max(window_log).map_err(broken)?;
                self.read_inner(&mut decoder, "zstd", depth)
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                self.read_zip(Zip::open(context.spool(&mut stream)?)?, depth)
            }
            // The byte after the mark starts a Thrift struct, so it is no part of a name such as PAR10.
            [b'P', b'A', b'R', b'1', next, ..]
                if !next.is_ascii_alphanumeric() && !b" \t,;|_-".contains(next) =>
            {
                context.options.check_format(InputFormat::Parquet)?;
                self.consumer.read(Content::Parquet(context.spool(&mut stream)?), depth)
            }
            _ if archive::is_tar(&head) => self.read_tar(&mut stream, depth),
            _ => match UNSUPPORTED.iter().find(|(magic, _)| head.starts_with(magic)) {
                Some((_, advice)) => Err(invalid(format!("The file is {advice}."))),
                None => self
                    .consumer
                    .read(Content::Text(&mut DecodedText::new(&mut stream, &head, context)?), depth),
            },
        }
    }

    /// Reads what a decoder of `format` unpacks from a stream at `depth`.
    fn read_inner(&mut self, decoder: &mut dyn Read, format: &'static str, depth: usize) -> Result<()> {
        self.read(&mut self.context.unpacked(decoder, depth + 1, format), depth + 1)
    }

    fn read_tar(&mut self, stream: &mut dyn Read, depth: usize) -> Result<()> {
        let mut members = Members::default();
        archive::each_tar_member(stream, |name, file| {
            self.read_member(&mut members, name, Ok(file), "tar", depth)
        })?;
        self.finish_archive(members)
    }

    fn read_zip(&mut self, zip: Zip, depth: usize) -> Result<()> {
        if zip.is_workbook() {
            self.context.options.check_format(InputFormat::Xlsx)?;
            return self.consumer.read(Content::Workbook(zip.archive), depth);
        }
        if zip.is_open_document() {
            return Err(invalid("The file is an OpenDocument file. Save it as xlsx or CSV."));
        }
        let mut members = Members::default();
        zip.each_member(|name, file| self.read_member(&mut members, name, file, "zip", depth))?;
        self.finish_archive(members)
    }

    fn read_member(
        &mut self,
        members: &mut Members,
        name: &str,
        file: Result<&mut dyn Read>,
        format: &'static str,
        depth: usize,
    ) -> Result<()> {
        self.members_seen += 1;
        if self.members_seen > MAX_MEMBERS {
            return Err(archive::too_many_members());
        }
        if !members.admit(name, self.context) {
            return Ok(());
        }
        self.consumer.set_member(Some(excerpt(name)));
        match file.and_then(|file| self.read_inner(file, format, depth)) {
            Ok(()) => members.succeeded(name),
            Err(error) => {
                let (error, reason) = self.consumer.explain(error);
                members.failed(name, error, reason)
            }
        }
    }

    fn finish_archive(&mut self, members: Members) -> Result<()> {
        self.consumer.set_member(None);
        members.finish(self.context.options.sheet.as_deref(), self.consumer.warnings())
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

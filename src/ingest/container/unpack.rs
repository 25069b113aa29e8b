//! Recognises a stream by its first bytes, and removes compression and archives until it has plain files.

use std::io::{Read, Seek, SeekFrom};

use super::archive::{self, Zip};
use super::compression::Compression;
use super::consumer::{Content, FileConsumer};
use super::encoding::DecodedText;
use super::members::{Admission, Members, gtfs_refusal};
use crate::error::{Result, excerpt};
use crate::ingest::context::{MAX_LAYERS, MAX_MEMBERS, ReadContext, copy_to_disk, fill};
use crate::ingest::errors::{disk, invalid};
use crate::ingest::options::InputFormat;

/// Enough for the header of a tar file, and to tell a text's encoding.
const HEAD: usize = 4096;

/// Formats that are not read, with what to do about each.
const UNSUPPORTED: [(&[u8], &str); 10] = [
    (b"\x04\x22\x4d\x18", "compressed with LZ4. Unpack it, or use gzip, bzip2, xz or zstd"),
    (b"7z\xbc\xaf", "a 7z archive. Unpack it, or use zip or tar"),
    (b"Rar!\x1a", "a RAR archive. Unpack it, or use zip or tar"),
    (b"FEA1\0", "in the first version of Feather. Write it again with version 2, or as Parquet"),
    (b"PARE\x15", "an encrypted Parquet file. Write it without encryption"),
    (b"!BDN", "an Outlook mailbox. Export the sender, the recipients and the date of each message as CSV"),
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
        if let Some(compression) = Compression::of(&head) {
            return self.read_inner(
                &mut compression.decoder(&mut stream, &head, context)?,
                compression.into(),
                depth,
            );
        }
        match head.as_slice() {
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                context.options.check_format(InputFormat::Xls)?;
                self.consumer.read(Content::Xls(context.spool(&mut stream)?), depth)
            }
            // A file of Arrow, or a stream.
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..] | [0xff, 0xff, 0xff, 0xff, ..] => {
                context.options.check_format(InputFormat::Arrow)?;
                self.consumer.read(Content::Arrow(&mut stream), depth)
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
        let mut spool = None;
        let mut later = Vec::new();
        archive::each_tar_member(stream, |name, file| match self.admit(&mut members, name)? {
            Admission::Now => self.read_member(&mut members, (name, false), file, "tar", depth),
            Admission::Later => {
                let spool = match &mut spool {
                    Some(spool) => spool,
                    none => none.insert(self.context.temporary_file()?),
                };
                let start = spool.stream_position().map_err(disk)?;
                let length = file.map_or(Ok(0), |file| copy_to_disk(file, spool))?;
                later.push((name.to_owned(), start, length));
                Ok(())
            }
            Admission::Never => Ok(()),
        })?;
        for (name, start, length) in later {
            if let Some(spool) = spool.as_mut().filter(|_| members.admit_later(&name)) {
                spool.seek(SeekFrom::Start(start)).map_err(disk)?;
                self.read_member(&mut members, (&name, true), Ok(&mut spool.take(length)), "tar", depth)?;
            }
        }
        self.finish_archive(members)
    }

    fn read_zip(&mut self, mut zip: Zip, depth: usize) -> Result<()> {
        let options = self.context.options;
        if zip.has("xl/workbook.bin") {
            return Err(invalid("The file is a binary Excel workbook (xlsb). Save it as xlsx or CSV."));
        } else if zip.is_workbook() {
            options.check_format(InputFormat::Xlsx)?;
            return self.consumer.read(Content::Xlsx(zip.archive), depth);
        } else if zip.has("content.xml") {
            options.check_format(InputFormat::Ods)?;
            return self.consumer.read(Content::Ods(zip.archive), depth);
        } else if zip.is_gtfs() && options.sheet.is_none() && self.context.node_table.is_none() {
            return Err(gtfs_refusal());
        }
        let mut members = Members::default();
        let mut later = Vec::new();
        for (index, name) in zip.files() {
            match self.admit(&mut members, &name)? {
                Admission::Now => zip.visit(index, |file| {
                    self.read_member(&mut members, (&name, false), file, "zip", depth)
                })?,
                Admission::Later => later.push((index, name)),
                Admission::Never => {}
            }
        }
        for (index, name) in later {
            if members.admit_later(&name) {
                zip.visit(index, |file| self.read_member(&mut members, (&name, true), file, "zip", depth))?;
            }
        }
        self.finish_archive(members)
    }

    fn admit(&mut self, members: &mut Members, name: &str) -> Result<Admission> {
        self.members_seen += 1;
        if self.members_seen > MAX_MEMBERS {
            return Err(archive::too_many_members());
        }
        Ok(members.admit(name, self.context))
    }

    fn read_member(
        &mut self,
        members: &mut Members,
        (name, is_on_trial): (&str, bool),
        file: Result<&mut dyn Read>,
        format: &'static str,
        depth: usize,
    ) -> Result<()> {
        self.consumer.set_member(Some(excerpt(name)), is_on_trial);
        match file.and_then(|file| self.read_inner(file, format, depth)) {
            Ok(()) => members.succeeded(name),
            Err(error) => {
                let (error, reason) = self.consumer.explain(error);
                members.failed(name, error, reason)
            }
        }
    }

    fn finish_archive(&mut self, members: Members) -> Result<()> {
        self.consumer.set_member(None, false);
        members.finish(self.context.options.sheet.as_deref(), self.consumer.warnings())
    }
}

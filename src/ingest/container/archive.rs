//! Lists the members of tar and zip archives.

use std::fs::File;
use std::io::{self, BufReader, Read};

use zip::{CompressionMethod, ZipArchive};

use crate::error::{Error, Result};
use crate::ingest::context::{MAX_MEMBERS, ReadWith, fill};
use crate::ingest::errors::{damaged, invalid, unreadable};

const ZIP_METHODS: [CompressionMethod; 4] = [
    CompressionMethod::Stored,
    CompressionMethod::Deflated,
    CompressionMethod::Deflate64,
    CompressionMethod::Bzip2,
];
const TAR_BLOCK: usize = 512;
/// In a block that lists more holes of a sparse file, the byte that says whether another follows.
const SPARSE_CONTINUES: usize = 504;

pub(super) fn is_tar(head: &[u8]) -> bool {
    let Some(block) = head.get(..TAR_BLOCK) else { return false };
    let sum: u32 =
        block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]).map(|&byte| u32::from(byte)).sum();
    block.contains(&0) && tar::Header::from_byte_slice(block).cksum().is_ok_and(|stated| stated == sum)
}

/// Calls `visit(name, content)` for each file.
///
/// It steps from header to header itself, because the library holds a long name of any size in memory, and
/// without long names it misses the size that a pax header gives.
pub(super) fn each_tar_member(
    stream: &mut dyn Read,
    mut visit: impl FnMut(&str, Result<&mut dyn Read>) -> Result<()>,
) -> Result<()> {
    let broken = |error: io::Error| error.downcast().unwrap_or_else(|error| damaged("tar", error));
    let mut block = [0; TAR_BLOCK];
    let mut next = TarOverrides::default();
    loop {
        stream.read_exact(&mut block).map_err(broken)?;
        if block == [0; TAR_BLOCK] {
            // Reading on to the end makes a decompressor verify its checksum.
            return io::copy(stream, &mut io::sink()).map(drop).map_err(unreadable);
        } else if !is_tar(&block) {
            return Err(damaged("tar", "a header has the wrong checksum"));
        }
        let header = tar::Header::from_byte_slice(&block);
        let kind = header.entry_type();
        let mut extension = [0; TAR_BLOCK];
        let mut is_extended =
            kind.is_gnu_sparse() && header.as_gnu().is_some_and(tar::GnuHeader::is_extended);
        while is_extended {
            stream.read_exact(&mut extension).map_err(broken)?;
            is_extended = extension[SPARSE_CONTINUES] != 0;
        }
        let is_about_next =
            kind.is_gnu_longname() || kind.is_gnu_longlink() || kind.is_pax_local_extensions();
        let own = if is_about_next { TarOverrides::default() } else { std::mem::take(&mut next) };
        let size = own.size.map_or_else(|| header.entry_size(), Ok).map_err(broken)?;
        let mut rest = (&mut *stream).take(size);
        let mut content = ReadWith(|buffer: &mut [u8]| match rest.read(buffer)? {
            0 if rest.limit() > 0 && !buffer.is_empty() => {
                Err(io::Error::other(damaged("tar", "a file ends early")))
            }
            length => Ok(length),
        });
        let name = own.name.unwrap_or_else(|| String::from_utf8_lossy(&header.path_bytes()).into_owned());
        if is_about_next {
            let mut text = Vec::new();
            fill(&mut content, &mut text, 1 << 16)?;
            next.take_from(&text, kind);
        } else if kind.is_gnu_sparse() || own.is_sparse {
            visit(&name, Err(invalid("It is stored as a sparse file. Pack it again without --sparse.")))?;
        } else if (kind.is_file() || kind.is_contiguous()) && !name.ends_with('/') {
            visit(&name, Ok(&mut content))?;
        }
        io::copy(&mut content, &mut io::sink()).map_err(broken)?;
        stream.read_exact(&mut extension[..size.wrapping_neg() as usize % TAR_BLOCK]).map_err(broken)?;
    }
}

/// What the entries before a file say in place of its own header.
#[derive(Default)]
struct TarOverrides {
    name: Option<String>,
    size: Option<u64>,
    is_sparse: bool,
}

impl TarOverrides {
    fn take_from(&mut self, text: &[u8], kind: tar::EntryType) {
        let name = |bytes| Some(String::from_utf8_lossy(bytes).into_owned());
        if kind.is_gnu_longname() {
            self.name = name(text.strip_suffix(b"\0").unwrap_or(text));
        }
        for field in tar::PaxExtensions::new(text).flatten().filter(|_| kind.is_pax_local_extensions()) {
            match field.key_bytes() {
                b"path" => self.name = name(field.value_bytes()),
                b"size" => self.size = field.value().ok().and_then(|size| size.parse().ok()),
                key => self.is_sparse |= key.starts_with(b"GNU.sparse."),
            }
        }
    }
}

/// A zip file, with the names of its members.
pub(super) struct Zip {
    pub archive: ZipArchive<BufReader<File>>,
    names: Vec<String>,
}

impl Zip {
    pub fn open(file: File) -> Result<Self> {
        let archive = ZipArchive::new(BufReader::new(file)).map_err(|error| damaged("zip", error))?;
        if archive.len() > MAX_MEMBERS {
            return Err(too_many_members());
        }
        let names = archive.file_names_raw().map(|name| String::from_utf8_lossy(name).into()).collect();
        Ok(Self { archive, names })
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.iter().any(|other| other == name)
    }

    pub fn is_workbook(&self) -> bool {
        self.has("[Content_Types].xml") && self.names.iter().any(|name| name.starts_with("xl/"))
    }

    pub fn is_gtfs(&self) -> bool {
        let has = |file| self.names.iter().any(|name| name.rsplit('/').next() == Some(file));
        has("stop_times.txt") && (has("stops.txt") || has("trips.txt"))
    }

    /// The index and the name of each member that is no folder.
    pub fn files(&self) -> Vec<(usize, String)> {
        self.names.iter().cloned().enumerate().filter(|(_, name)| !name.ends_with('/')).collect()
    }

    /// Calls `visit` with the content of a member.
    pub fn visit(
        &mut self,
        index: usize,
        visit: impl FnOnce(Result<&mut dyn Read>) -> Result<()>,
    ) -> Result<()> {
        match self.archive.by_index(index) {
            Ok(mut member) if ZIP_METHODS.contains(&member.compression()) => visit(Ok(&mut member)),
            Ok(_) => visit(Err(invalid(
                "It is not compressed with Deflate, Deflate64 or bzip2. Unpack it yourself, and send it alone.",
            ))),
            Err(error) => visit(Err(invalid(format!(
                "It cannot be unpacked ({error}). Unpack it yourself, and send it alone."
            )))),
        }
    }
}

pub(super) fn too_many_members() -> Error {
    invalid(format!("The archive holds more than {MAX_MEMBERS} files. Join them into one."))
}

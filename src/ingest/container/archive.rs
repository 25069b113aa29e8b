//! Lists the members of tar and zip archives.

use std::fs::File;
use std::io::{self, BufReader, Read};

use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::ingest::context::{MAX_MEMBERS, ReadWith};
use crate::ingest::errors::{damaged, invalid, unreadable};

pub(super) fn is_tar(head: &[u8]) -> bool {
    let Some(block) = head.get(..512) else { return false };
    let sum: u32 =
        block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]).map(|&byte| u32::from(byte)).sum();
    block.contains(&0) && tar::Header::from_byte_slice(block).cksum().is_ok_and(|stated| stated == sum)
}

/// Calls `visit(name, content)` for each file.
pub(super) fn each_tar_member(
    stream: &mut dyn Read,
    mut visit: impl FnMut(&str, &mut dyn Read) -> Result<()>,
) -> Result<()> {
    let broken = |error| damaged("tar", error);

    let mut archive = tar::Archive::new(stream);
    let mut long_name = None;
    // Raw entries, because the library would hold a long name of any size in memory.
    for entry in archive.entries().map_err(broken)?.raw(true) {
        let entry = entry.map_err(broken)?;
        let kind = entry.header().entry_type();
        let short_name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let mut rest = entry.take(0);
        rest.set_limit(rest.get_ref().size());
        if kind.is_gnu_longname() || kind.is_pax_local_extensions() {
            let mut text = Vec::new();
            rest.take(1 << 16).read_to_end(&mut text).map_err(broken)?;
            long_name = long_name_in(&text, kind).or(long_name);
            continue;
        }
        let name = long_name.take().unwrap_or(short_name);
        let mut whole = ReadWith(|buffer: &mut [u8]| match rest.read(buffer)? {
            0 if rest.limit() > 0 && !buffer.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            length => Ok(length),
        });
        if kind.is_file() {
            visit(&name, &mut whole)?;
        }
    }
    // Reading on to the end makes a decompressor verify its checksum.
    if io::copy(archive.into_inner(), &mut io::sink()).map_err(unreadable)? == 0 {
        return Err(damaged("tar", "its end mark is missing"));
    }
    Ok(())
}

fn long_name_in(text: &[u8], kind: tar::EntryType) -> Option<String> {
    let name = match kind.is_gnu_longname() {
        true => text.strip_suffix(b"\0").unwrap_or(text),
        false => {
            tar::PaxExtensions::new(text).flatten().find(|field| field.key_bytes() == b"path")?.value_bytes()
        }
    };
    Some(String::from_utf8_lossy(name).into_owned())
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

    pub fn is_workbook(&self) -> bool {
        self.names.iter().any(|name| name == "[Content_Types].xml")
            && self.names.iter().any(|name| name.starts_with("xl/"))
    }

    pub fn is_open_document(&self) -> bool {
        self.names.iter().any(|name| name == "content.xml")
    }

    /// Calls `visit(name, content)` for each file. One that cannot be unpacked matters only if it is wanted.
    pub fn each_member(
        mut self,
        mut visit: impl FnMut(&str, Result<&mut dyn Read>) -> Result<()>,
    ) -> Result<()> {
        for (index, name) in self.names.iter().enumerate().filter(|(_, name)| !name.ends_with('/')) {
            match self.archive.by_index(index) {
                Ok(mut member) => visit(name, Ok(&mut member))?,
                Err(error) => {
                    let detail =
                        format!("It cannot be unpacked ({error}). Unpack it yourself, and send it alone.");
                    visit(name, Err(invalid(detail)))?;
                }
            }
        }
        Ok(())
    }
}

pub(super) fn too_many_members() -> Error {
    invalid(format!("The archive holds more than {MAX_MEMBERS} files. Join them into one."))
}

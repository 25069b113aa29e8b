//! The container of every stored file. All numbers are little-endian.
//!
//! ```text
//! "WALKRANK"   u32 format version   u32 section count   a u64 length for each section
//! the sections, end to end
//! u32 CRC-32 of all that went before
//! ```

use std::io::{self, Read};

use bytemuck::Pod;
use bytes::Bytes;

use crate::error::{Error, Result};
use crate::graph::SectionReader;
use crate::graph::arrays::bytes_of;

const MAGIC: &[u8; 8] = b"WALKRANK";
/// Version 2 adds sections for weights and for attributes. A file of version 1 reads as one without them.
/// Version 3 adds a note to the edges, and stores timelines by node number.
/// Version 4 lets a segment hold several versions of its graph.
/// Version 5 adds further numeric columns to the scores.
const VERSION: u32 = 5;

pub(crate) const STREAM_BUFFER: usize = 1 << 18;

const _: () = assert!(cfg!(target_endian = "little"), "sections are stored as they lie in memory");

/// The pieces of a file that holds `sections`, which are not copied.
pub(super) fn frame(sections: Vec<Bytes>) -> Vec<Bytes> {
    let mut header = [&MAGIC[..], &VERSION.to_le_bytes(), &(sections.len() as u32).to_le_bytes()].concat();
    header.extend(sections.iter().flat_map(|section| (section.len() as u64).to_le_bytes()));
    let mut pieces = vec![Bytes::from(header)];
    pieces.extend(sections);
    let mut checksum = crc32fast::Hasher::new();
    pieces.iter().for_each(|piece| checksum.update(piece));
    pieces.push(Bytes::copy_from_slice(&checksum.finalize().to_le_bytes()));
    pieces
}

/// Reads a file's sections in order. They can be trusted only after [`Sections::finish`].
pub(crate) struct Sections {
    name: String,
    pub version: u32,
    file: Box<dyn Read + Send>,
    /// Bytes not read yet, which bounds what a damaged length can make us allocate.
    left: u64,
    lengths: std::vec::IntoIter<u64>,
    checksum: crc32fast::Hasher,
}

impl Sections {
    pub fn open(name: String, file: Box<dyn Read + Send>, size: u64) -> Result<Self> {
        let mut this = Self {
            name,
            version: 0,
            file,
            left: size,
            lengths: Default::default(),
            checksum: Default::default(),
        };
        if this.values::<u8>(8)? != MAGIC {
            return Err(damaged(&this.name, "it is not a walkrank file"));
        }
        let header = this.values::<u32>(8)?;
        if !(1..=VERSION).contains(&header[0]) {
            let why = format!(
                "it has format version {}, and this release reads up to version {VERSION}",
                header[0]
            );
            return Err(damaged(&this.name, &why));
        }
        this.version = header[0];
        this.lengths = this.values::<u64>(bytes_of::<u64>(header[1].into()))?.into_iter();
        Ok(this)
    }

    /// The lengths of the sections that are still to come.
    pub fn lengths(&self) -> &[u64] {
        self.lengths.as_slice()
    }

    /// The next section as a stream, which must be read to its end.
    pub fn next_stream(&mut self) -> Result<impl Read> {
        let left = self.next_length()?;
        Ok(SectionStream { file: self, left })
    }

    /// Reads the next section without keeping it.
    pub fn skip(&mut self) -> Result<()> {
        let buffer = self.lengths().first().map_or(0, |&length| length.min(STREAM_BUFFER as u64)) as usize;
        let copied =
            io::copy(&mut io::BufReader::with_capacity(buffer, self.next_stream()?), &mut io::sink());
        copied.map(drop).map_err(|error| self.failure(error))
    }

    /// Reads the rest without keeping it, and checks the checksum.
    pub fn verify(mut self) -> Result<()> {
        while self.has_next() {
            self.skip()?;
        }
        self.finish()
    }

    /// The store's own error if `error` holds one, and otherwise damage.
    pub fn failure(&self, error: io::Error) -> Error {
        error.downcast::<Error>().unwrap_or_else(|error| damaged(&self.name, &error.to_string()))
    }

    fn next_length(&mut self) -> Result<u64> {
        self.lengths.next().ok_or_else(|| damaged(&self.name, "a section is missing"))
    }

    pub fn finish(mut self) -> Result<()> {
        let computed = self.checksum.clone().finalize();
        if self.values::<u32>(4)? != [computed] || self.left > 0 {
            return Err(damaged(&self.name, "its checksum does not match"));
        }
        Ok(())
    }

    fn values<T: Pod>(&mut self, bytes: u64) -> Result<Vec<T>> {
        if bytes > self.left || !bytes.is_multiple_of(size_of::<T>() as u64) {
            return Err(damaged(&self.name, "it is cut short"));
        }
        let mut values = bytemuck::zeroed_vec(bytes as usize / size_of::<T>());
        let buffer: &mut [u8] = bytemuck::cast_slice_mut(&mut values);
        self.file.read_exact(buffer).map_err(|error| self.failure(error))?;
        self.checksum.update(buffer);
        self.left -= bytes;
        Ok(values)
    }
}

struct SectionStream<'a> {
    file: &'a mut Sections,
    left: u64,
}

impl Read for SectionStream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.file.values::<u8>(self.left.min(buffer.len() as u64)).map_err(io::Error::other)?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        self.left -= bytes.len() as u64;
        Ok(bytes.len())
    }
}

impl SectionReader for Sections {
    fn has_next(&self) -> bool {
        self.lengths.len() > 0
    }

    fn next<T: Pod>(&mut self) -> Result<Vec<T>> {
        let length = self.next_length()?;
        self.values(length)
    }

    fn next_text(&mut self) -> Result<String> {
        String::from_utf8(self.next()?).map_err(|_| damaged(&self.name, "its text is not UTF-8"))
    }
}

pub(super) fn damaged(name: &str, why: &str) -> Error {
    Error::internal(format!(
        "The stored file {name} is damaged: {why}. Restore it from a backup, or upload the graph or queue the job again."
    ))
}

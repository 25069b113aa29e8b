//! Checks the sizes that a column's pages state, before the library allocates them.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::thrift::{self, varint};
use crate::error::{Error, Result};
use crate::graph::arrays::bytes_of;
use crate::ingest::context::ReadContext;
use crate::ingest::errors::{damaged, invalid};

/// What the library keeps for a value, at most.
const ENTRY_BYTES: u64 = 40;
/// The most bytes that one byte of LZ4 unpacks to.
const MAX_LZ4_EXPANSION: u64 = 256;

/// The first byte of an extension of Brotli, whose decoder takes up to 1 GiB.
const BROTLI_LARGE_WINDOW: u8 = 0x11;

/// The sizes in the header of a page.
#[derive(Default)]
struct PageHeader {
    unpacked: u64,
    packed: u64,
    values: u64,
    entries: u64,
    /// The bytes of levels before the compressed part.
    levels: u64,
}

/// Counts a column's pages against the limits, and returns the memory that reading it takes with
/// `rows_at_once` of its `rows` in memory.
pub(super) fn check_sizes(
    file: &File,
    chunk: &ColumnChunkMetaData,
    [rows, rows_at_once]: [usize; 2],
    depth: usize,
    context: &ReadContext<'_>,
) -> Result<u64> {
    // Frames of the old LZ4 codec are unpacked to their end, whatever size the page states.
    let expansion = match chunk.compression() {
        Compression::LZO => {
            return Err(invalid(
                "The Parquet file is compressed with LZO. Write it with snappy, zstd or gzip.",
            ));
        }
        Compression::LZ4 => MAX_LZ4_EXPANSION,
        _ => 1,
    };
    let start = u64::try_from(chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()))
        .map_err(damaged_parquet)?;
    let end = start + u64::try_from(chunk.compressed_size()).map_err(damaged_parquet)?;
    if end > file.metadata().map_err(damaged_parquet)?.len() {
        return Err(damaged_parquet("a column lies beyond its end"));
    }
    let mut file = BufReader::with_capacity(512, file);
    let mut position = start;
    let mut dictionary = 0;
    let mut largest = 0;
    let mut total = 0;
    let mut values = 0;
    while position < end {
        file.seek(SeekFrom::Start(position)).map_err(damaged_parquet)?;
        let header = PageHeader::read(&mut file).map_err(damaged_parquet)?;
        position = file.stream_position().map_err(damaged_parquet)? + header.packed;
        if position > end || header.entries > 8 * header.unpacked || header.levels > header.packed {
            return Err(damaged_parquet("a page states impossible sizes"));
        }
        context.count(depth + 1, header.unpacked)?;
        header.check_unpacked(&mut file, chunk.compression())?;
        let bytes = expansion * header.packed + header.unpacked;
        match header.entries {
            // The current page, and the one in which a batch of values began.
            0 => {
                largest = largest.max(bytes + bytes + bytes_of::<u64>(header.values));
                total += header.unpacked;
                values += header.values;
            }
            entries => dictionary += bytes + ENTRY_BYTES * entries,
        }
    }
    let share =
        |amount: u64| (u128::from(amount) * rows_at_once.min(rows) as u128 / rows.max(1) as u128) as u64;
    // All the values of a column of lists may be in one row.
    let values =
        if chunk.column_descr().max_rep_level() > 0 { values } else { rows_at_once.min(rows) as u64 };
    Ok(dictionary + largest + share(total) + ENTRY_BYTES * values)
}

impl PageHeader {
    fn read(stream: &mut dyn Read) -> io::Result<Self> {
        let mut header = Self::default();
        thrift::walk(stream, &mut |path, value| {
            // As the library reads it, which refuses what is negative.
            let value = u64::from(value as u32);
            match path {
                [2] => header.unpacked = value,
                [3] => header.packed = value,
                [5 | 8, 1] => header.values = header.values.max(value),
                [7, 1] => header.entries = header.entries.max(value),
                [8, 5 | 6] => header.levels += value,
                _ => {}
            }
        })?;
        Ok(header)
    }

    /// Fails if the page unpacks to more than it states. The library would only notice afterwards.
    fn check_unpacked(&self, file: &mut BufReader<&File>, compression: Compression) -> Result<()> {
        file.seek_relative(self.levels as i64).map_err(damaged_parquet)?;
        let has_large_window =
            file.fill_buf().map_err(damaged_parquet)?.first() == Some(&BROTLI_LARGE_WINDOW);
        let packed = file.take(self.packed - self.levels);
        let unpacked: Box<dyn Read> = match compression {
            Compression::GZIP(_) => Box::new(flate2::read::MultiGzDecoder::new(packed)),
            Compression::BROTLI(_) if has_large_window && self.packed != self.unpacked => {
                return Err(damaged_parquet("a page asks for a window that Brotli does not allow"));
            }
            Compression::BROTLI(_) => Box::new(brotli_decompressor::Decompressor::new(packed, 4096)),
            _ => return Ok(()),
        };
        match io::copy(&mut unpacked.take(self.unpacked + 1), &mut io::sink()) {
            Ok(length) if length > self.unpacked => Err(damaged_parquet("a page is larger than it states")),
            // A page may be stored as it is. If it is damaged, the library says so.
            _ => Ok(()),
        }
    }
}

/// Pages whose delta-coded strings state no more values than the page has.
pub(super) struct CheckedPages {
    pub pages: SerializedPageReader<File>,
    /// How many lists of levels come before the values.
    pub levels: usize,
}

impl CheckedPages {
    fn is_sound(&self, page: &Page) -> Option<()> {
        let lists = match page.encoding() {
            Encoding::DELTA_LENGTH_BYTE_ARRAY | Encoding::DELTA_BINARY_PACKED => 1,
            Encoding::DELTA_BYTE_ARRAY => 2,
            _ => return Some(()),
        };
        let levels = match page {
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
                def_levels_byte_len.checked_add(*rep_levels_byte_len)?
            }
            Page::DataPage { def_level_encoding: Encoding::RLE, buf, .. } => {
                (0..self.levels).try_fold(0, |start: u32, _| {
                    u32::from_le_bytes(*buf.get(start as usize..)?.first_chunk()?)
                        .checked_add(start)?
                        .checked_add(4)
                })?
            }
            _ if self.levels > 0 => return None,
            _ => 0,
        };
        let mut data = page.buffer().get(levels as usize..)?;
        (0..lists).try_for_each(|_| {
            if data.is_empty() { Some(()) } else { skip_deltas(&mut data, page.num_values().into()) }
        })
    }
}

/// Steps over a list of at most `most` delta-coded integers.
fn skip_deltas(data: &mut &[u8], most: u64) -> Option<()> {
    let [block, parts, count, _first] = [(); 4].map(|()| varint(data).ok());
    let parts = parts?;
    let count = count.filter(|&count| count <= most)?;
    let per_part = block?.checked_div(parts).filter(|per_part| (1..=1 << 20).contains(per_part))?;
    let mut left = count.saturating_sub(1);
    while left > 0 {
        varint(data).ok()?;
        for &bits in data.split_off(..usize::try_from(parts).ok()?)? {
            if left > 0 {
                *data = data.get((u64::from(bits) * per_part / 8) as usize..).unwrap_or_default();
                left = left.saturating_sub(per_part);
            }
        }
    }
    Some(())
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>, ParquetError> {
        match self.pages.get_next_page()? {
            Some(page) if self.is_sound(&page).is_none() => {
                Err(ParquetError::General("a page states impossible counts".into()))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>, ParquetError> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<(), ParquetError> {
        self.pages.skip_next_page()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page, ParquetError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

pub(super) fn damaged_parquet(cause: impl std::fmt::Display) -> Error {
    damaged("Parquet", cause)
}

//! Excel workbooks from before 2007. calamine holds them whole, so their records are first gone through to
//! find what that will take.

use std::fs::File;
use std::io::{BufReader, Read, Seek};

use calamine::{Data, DataRef, Range, Reader, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::cells::{push_cell, sheet_names};
use super::sheet::{SheetName, SheetRows, Workbook};
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::ingest::context::{MemoryHold, ReadContext};
use crate::ingest::errors::{catch_panic, damaged, invalid, unreadable};
use crate::ingest::options::InputFormat;

/// The kinds of record that matter here, from [MS-XLS] 2.3.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const CONTINUE: u16 = 0x003c;
const SHEET: u16 = 0x0085;
const SHARED_STRINGS: u16 = 0x00fc;
const SHARED_STRING_CELL: u16 = 0x00fd;
const BEGINNING: u16 = 0x0809;
const SHARED_FORMULAS: [u16; 2] = [0x0221, 0x04bc];

/// Memory for each byte of the file: the stream, and a cell for every six bytes while a list of them grows.
const BYTES_PER_FILE_BYTE: u64 = 16;
/// The most bytes of text that a character of a string, and a byte of a formula, usually becomes.
const CHARACTER_BYTES: u64 = 3;
const FORMULA_EXPANSION: u64 = 8;

pub(in crate::ingest::formats) struct XlsWorkbook<'a> {
    workbook: Xls<BufReader<File>>,
    _memory: MemoryHold<'a>,
}

impl<'a> XlsWorkbook<'a> {
    pub fn open(file: File, context: &'a ReadContext<'a>) -> Result<Self> {
        let length = file.metadata().map_err(unreadable)?.len();
        let mut memory = context.hold(BYTES_PER_FILE_BYTE * length)?;
        // A sheet is copied once to be read.
        let fixed = BYTES_PER_FILE_BYTE * length + 2 * repeated_text(&records_of(&file, length)?)?;
        // Sheets are held with their empty cells. A first try shows how many there are, if they are more than usual.
        let mut options = XlsOptions::default();
        options.max_cells = length as usize / 8;
        loop {
            memory.resize(fixed + 2 * bytes_of::<Data>(options.max_cells as u64))?;
            let mut reader = BufReader::new(file.try_clone().map_err(unreadable)?);
            reader.rewind().map_err(unreadable)?;
            match catch_panic("xls", || Ok::<_, XlsError>(Xls::new_with_options(reader, options.clone())))? {
                Ok(workbook) => return Ok(Self { workbook, _memory: memory }),
                Err(XlsError::CellLimitExceeded { requested, .. }) if requested > options.max_cells => {
                    options.max_cells = requested.max(2 * options.max_cells);
                }
                Err(XlsError::Password) => return Err(invalid(ENCRYPTED)),
                Err(error) => return Err(damaged("xls", error)),
            }
        }
    }
}

const ENCRYPTED: &str = "The workbook is encrypted. Save it without a password.";

impl Workbook for XlsWorkbook<'_> {
    fn format(&self) -> InputFormat {
        InputFormat::Xls
    }

    fn sheets(&self) -> Vec<SheetName> {
        sheet_names(self.workbook.sheets_metadata())
    }

    fn read(&mut self, name: &str, rows: &mut SheetRows<'_, '_>) -> Result<()> {
        let range: Range<Data> = catch_panic("xls", || self.workbook.worksheet_range(name))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let value = match value {
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::Bool(flag) => DataRef::Bool(*flag),
                Data::DateTime(time) => DataRef::DateTime(*time),
                Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
                    DataRef::SharedString(text)
                }
                Data::Error(_) | Data::Empty => DataRef::Empty,
            };
            rows.put((u64::from(top) + row as u64, left as usize + column), |row| push_cell(row, &value))?;
            if rows.is_full() {
                break;
            }
        }
        Ok(())
    }
}

/// The stream of records, in a compound file of `length` bytes.
fn records_of(file: &File, length: u64) -> Result<Vec<u8>> {
    let mut compound = catch_panic("xls", || CompoundFile::open(BufReader::new(file)))?;
    let Some(name) = ["Workbook", "Book"].into_iter().find(|name| compound.is_stream(name)) else {
        let other = "The file is an Office document but no workbook. Send the edges as a table, such as CSV.";
        return Err(invalid(if compound.is_stream("EncryptedPackage") { ENCRYPTED } else { other }));
    };
    let mut records = Vec::new();
    catch_panic("xls", || compound.open_stream(name)?.take(length + 1).read_to_end(&mut records))?;
    if records.len() as u64 > length { Err(damaged("xls", "its sectors form a circle")) } else { Ok(records) }
}

/// The bytes of text that cells repeat from the shared strings and formulas.
fn repeated_text(stream: &[u8]) -> Result<u64> {
    let mut rest = stream;
    let mut depth = 0u32;
    let mut sheets = Vec::new();
    let mut starts = foldhash::HashSet::default();
    let mut parts = Vec::new();
    let mut lengths = Vec::new();
    let mut bytes = 0;
    let mut formulas = 0;
    let mut longest_formula = 0;
    while let Some((&[k1, k2, l1, l2], tail)) = rest.split_first_chunk() {
        let kind = u16::from_le_bytes([k1, k2]);
        let offset = stream.len() - rest.len();
        let Some((data, tail)) = tail.split_at_checked(u16::from_le_bytes([l1, l2]).into()) else { break };
        let number_at = |at: usize| {
            data.get(at..).and_then(<[u8]>::first_chunk).map(|&bytes| u32::from_le_bytes(bytes) as usize)
        };
        if kind != CONTINUE && !parts.is_empty() {
            lengths = string_lengths(&std::mem::take(&mut parts));
        }
        match kind {
            BEGINNING => {
                starts.extend((depth == 0).then_some(offset));
                depth += 1;
            }
            END => depth = depth.saturating_sub(1),
            SHEET => sheets.extend(number_at(0)),
            SHARED_STRINGS => parts.push(data),
            CONTINUE if !parts.is_empty() => parts.push(data),
            SHARED_STRING_CELL => {
                // A string that this pass could not find may have any length.
                let characters = number_at(6).and_then(|index| lengths.get(index)).unwrap_or(&u16::MAX);
                bytes += CHARACTER_BYTES * u64::from(*characters);
            }
            FORMULA => formulas += 1,
            _ if SHARED_FORMULAS.contains(&kind) => longest_formula = longest_formula.max(data.len() as u64),
            _ => {}
        }
        rest = tail;
    }
    // Sheets that share their records would each get a copy.
    if !sheets.iter().all(|offset| starts.remove(offset)) {
        return Err(damaged("xls", "a sheet does not start where it should"));
    }
    Ok(bytes + formulas * longest_formula * FORMULA_EXPANSION)
}

/// The characters of each shared string, from the records that hold them ([MS-XLS] 2.5.293).
fn string_lengths(parts: &[&[u8]]) -> Vec<u16> {
    let mut parts = parts.iter().copied();
    let mut rest = parts.next().and_then(|first| first.get(8..)).unwrap_or_default();
    let next = || {
        if rest.is_empty() {
            rest = parts.next()?;
        }
        let [low, high, mut flags] = *rest.split_off(..3)?.first_chunk()?;
        let runs = if flags & 8 == 0 { 0 } else { u16::from_le_bytes(*rest.split_off(..2)?.first_chunk()?) };
        let phonetic =
            if flags & 4 == 0 { 0 } else { u32::from_le_bytes(*rest.split_off(..4)?.first_chunk()?) };
        let length = u16::from_le_bytes([low, high]);
        // Characters take one byte or two, and each record that they run on into says which anew.
        let mut characters = usize::from(length);
        while characters << (flags & 1) > rest.len() {
            characters -= rest.len() >> (flags & 1);
            rest = parts.next()?;
            flags = *rest.split_off_first()?;
        }
        let mut skipped = (characters << (flags & 1)) + 4 * usize::from(runs) + phonetic as usize;
        while skipped > rest.len() {
            skipped -= rest.len();
            rest = parts.next()?;
        }
        rest = &rest[skipped..];
        Some(length)
    };
    std::iter::from_fn(next).collect()
}

//! Excel workbooks. Cells come one at a time; only the shared strings and the styles are held whole.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use calamine::{Reader, Xlsx};
use zip::ZipArchive;

use super::cells::{push_cell, sheet_names};
use super::sheet::{SheetName, SheetRows, Workbook};
use crate::error::Result;
use crate::ingest::context::{MAX_RECORD, MemoryHold, ReadContext};
use crate::ingest::errors::{catch_panic, damaged, unreadable};
use crate::ingest::formats::xml::Xml;
use crate::ingest::options::InputFormat;

/// The longest cell, in the copies that calamine and a row make of it.
const CELL_COPIES: u64 = 4;
const CELL_BYTES: u64 = CELL_COPIES * MAX_RECORD as u64;
/// The parts that calamine holds whole, by a word of their name, and an upper bound on its bytes of memory
/// for each byte of their XML.
const PART_EXPANSIONS: [(&str, u64); 4] =
    [("sharedstrings", 4), ("styles", 24), ("workbook", 8), (".rels", 8)];

pub(in crate::ingest::formats) struct XlsxWorkbook<'a> {
    workbook: Xlsx<BufReader<File>>,
    _parts: MemoryHold<'a>,
}

impl<'a> XlsxWorkbook<'a> {
    pub fn open(
        mut archive: ZipArchive<BufReader<File>>,
        depth: usize,
        context: &'a ReadContext<'a>,
    ) -> Result<Self> {
        let _parts = context.hold(check_sizes(&mut archive, depth, context)?)?;
        let mut file = archive.into_inner();
        file.rewind().map_err(unreadable)?;
        Ok(Self { workbook: catch_panic("xlsx", || Xlsx::new(file))?, _parts })
    }
}

impl Workbook for XlsxWorkbook<'_> {
    fn format(&self) -> InputFormat {
        InputFormat::Xlsx
    }

    fn sheets(&self) -> Vec<SheetName> {
        sheet_names(self.workbook.sheets_metadata())
    }

    fn read(&mut self, name: &str, rows: &mut SheetRows<'_, '_>) -> Result<()> {
        let mut cells = catch_panic("xlsx", || self.workbook.worksheet_cells_reader(name))?;
        while let Some(cell) = catch_panic("xlsx", || cells.next_cell())?.filter(|_| !rows.is_full()) {
            let (row, column) = cell.get_position();
            rows.put((row.into(), column as usize), |row| push_cell(row, cell.get_value()))?;
        }
        Ok(())
    }
}

/// Unpacks every part once under the limits, which calamine knows nothing of. Returns the memory that it will need.
fn check_sizes(
    archive: &mut ZipArchive<impl Read + Seek>,
    depth: usize,
    context: &ReadContext<'_>,
) -> Result<u64> {
    let mut bytes = CELL_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| damaged("xlsx", error))?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let mut part = context.unpacked(part, depth + 1, "xlsx").take(u64::MAX);
        match PART_EXPANSIONS.iter().find(|(word, _)| name.contains(word)) {
            Some((_, factor)) => {
                bytes += factor * io::copy(&mut part, &mut io::sink()).map_err(unreadable)?
            }
            None if name.ends_with(".xml") && name.contains("sheet") => check_cell_sizes(part)?,
            None => _ = io::copy(&mut part, &mut io::sink()).map_err(unreadable)?,
        }
    }
    Ok(bytes)
}

/// Fails if a cell, which calamine holds whole, is too long.
fn check_cell_sizes(sheet: impl Read) -> Result<()> {
    const CELL_DEPTH: usize = 4;
    let mut xml = Xml::new(sheet);
    loop {
        if xml.depth < CELL_DEPTH {
            xml.allow(MAX_RECORD);
        }
        if xml.next()?.is_none() {
            return Ok(());
        }
    }
}

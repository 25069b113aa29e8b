//! Excel workbooks. Cells come one at a time; only the shared strings and the styles are held whole.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::xml::Xml;
use crate::error::{Error, Result};
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::container::is_named_as_other_data;
use crate::ingest::context::{MAX_COLUMNS, MAX_RECORD};
use crate::ingest::errors::{ambiguous, catch_panic, choice, damaged, list, unreadable};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;

/// Rows that tell whether a sheet holds edges.
const PROBE_ROWS: usize = 200;

/// The longest cell, in the copies that calamine and a row make of it.
const CELL_COPIES: u64 = 4;
const CELL_BYTES: u64 = CELL_COPIES * MAX_RECORD as u64;
/// The parts that calamine holds whole, by a word of their name, and an upper bound on its bytes of memory
/// for each byte of their XML.
const PART_EXPANSIONS: [(&str, u64); 4] =
    [("sharedstrings", 4), ("styles", 24), ("workbook", 8), (".rels", 8)];

type Workbook = Xlsx<BufReader<File>>;

pub(super) fn read(
    mut archive: ZipArchive<BufReader<File>>,
    depth: usize,
    assembler: &mut Assembler<'_>,
) -> Result<()> {
    let _parts = assembler.context.hold(check_sizes(&mut archive, depth, assembler)?)?;
    let mut file = archive.into_inner();
    file.rewind().map_err(unreadable)?;
    let mut workbook = catch_panic("xlsx", || Xlsx::new(file))?;
    let sheet = pick_sheet(&mut workbook, assembler)?;
    read_sheet(&mut workbook, &sheet, usize::MAX, assembler)?.finish()
}

/// Unpacks every part once under the limits, which calamine knows nothing of. Returns the memory that it will need.
fn check_sizes(
    archive: &mut ZipArchive<impl Read + Seek>,
    depth: usize,
    assembler: &Assembler<'_>,
) -> Result<u64> {
    let mut bytes = CELL_BYTES;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(|error| damaged("xlsx", error))?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let mut part = assembler.context.unpacked(part, depth + 1, "xlsx").take(u64::MAX);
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

fn pick_sheet(workbook: &mut Workbook, assembler: &mut Assembler<'_>) -> Result<String> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.clone().map(|sheet| sheet.name.clone()).collect();
    // In an archive, the option may have named this workbook.
    let given = assembler
        .context
        .options
        .sheet
        .as_ref()
        .filter(|given| !assembler.member.as_ref().is_some_and(|file| file.ends_with(*given)));
    if let Some(given) = given {
        let by_position = || names.get(given.parse::<usize>().ok()?.checked_sub(1)?);
        let by_name = names.iter().find(|name| name.to_lowercase() == given.to_lowercase());
        return by_name.or_else(by_position).cloned().ok_or_else(|| {
            Error::invalid_parameter(
                "sheet",
                format!("The workbook has no sheet {given:?}. Its sheets are {}.", list(&names)),
            )
        });
    }
    let wants_nodes = assembler.context.node_table.is_some();
    let visible = sheets.filter(|sheet| {
        sheet.visible == SheetVisible::Visible && !is_named_as_other_data(&sheet.name, wants_nodes)
    });
    let mut likely: Vec<String> = visible.map(|sheet| sheet.name.clone()).take(64).collect();
    let fallback =
        likely.first().or(names.first()).cloned().ok_or_else(|| damaged("xlsx", "it has no sheet"))?;
    if likely.len() > 1 && !wants_nodes {
        likely.retain(|name| {
            read_sheet(workbook, name, PROBE_ROWS, assembler).is_ok_and(|table| table.holds_edges())
        });
    }
    let earlier = assembler.context.base.and_then(|base| base.read_as.sheet.as_ref());
    match (&likely[..], earlier) {
        ([], _) => Ok(fallback),
        ([only], _) => Ok(only.clone()),
        (_, Some(earlier)) if likely.contains(earlier) => Ok(earlier.clone()),
        _ => {
            let choices =
                likely.iter().map(|name| choice([("sheet", name.as_str())], format!("the sheet {name}")));
            Err(ambiguous(
                if wants_nodes {
                    "Several sheets could hold the nodes."
                } else {
                    "Several sheets could hold the edges."
                },
                choices.collect(),
            ))
        }
    }
}

/// A table with the first `most` rows of a sheet.
fn read_sheet<'s, 'a>(
    workbook: &mut Workbook,
    name: &str,
    most: usize,
    assembler: &'s mut Assembler<'a>,
) -> Result<TableReader<'s, 'a>> {
    let info = TableInfo {
        format: InputFormat::Xlsx,
        sheet: Some(name.to_owned()),
        counts_rows: true,
        ..TableInfo::default()
    };
    let mut table = TableReader::new(assembler, info)?;
    let mut cells = catch_panic("xlsx", || workbook.worksheet_cells_reader(name))?;
    let (mut row, mut rows) = (Row::default(), 0);
    while let Some(cell) = catch_panic("xlsx", || cells.next_cell())?.filter(|_| rows < most) {
        let (line, column) = (u64::from(cell.get_position().0) + 1, cell.get_position().1 as usize);
        if line != row.line {
            push(&mut table, &row)?;
            row.start(line);
            rows += 1;
        }
        if (row.len()..MAX_COLUMNS).contains(&column) && row.bytes() < MAX_RECORD {
            (row.len()..column).for_each(|_| row.push(""));
            push_cell(&mut row, cell.get_value());
        }
    }
    push(&mut table, &row)?;
    Ok(table)
}

fn push(table: &mut TableReader<'_, '_>, row: &Row) -> Result<()> {
    table.assembler.context.limits.progress.check()?;
    table.push(row)
}

fn push_cell(row: &mut Row, value: &DataRef<'_>) {
    match value {
        DataRef::Int(number) => row.push_value(number),
        DataRef::Float(number) => row.push_value(number),
        DataRef::Bool(flag) => row.push_value(flag),
        DataRef::SharedString(text) => row.push(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => row.push(text),
        DataRef::DateTime(time) => push_time(row, time),
        DataRef::Error(_) | DataRef::Empty => row.push(""),
    }
}

/// Excel counts days in a float, which is good to the millisecond.
fn push_time(row: &mut Row, time: &ExcelDateTime) {
    const LAST_DAY: f64 = 2_958_465.0;
    let days = time.as_f64();
    if !(0.0..LAST_DAY).contains(&days) {
        return row.push_value(days);
    }
    let milliseconds = (days * 86_400_000.0).round() as u64;
    let (whole_days, rest) = match time.is_duration() || days < 1.0 {
        true => (None, milliseconds),
        false => (Some(milliseconds / 86_400_000), milliseconds % 86_400_000),
    };
    let clock = format!(
        "{:02}:{:02}:{:02}.{:03}",
        rest / 3_600_000,
        rest / 60_000 % 60,
        rest / 1000 % 60,
        rest % 1000
    );
    let clock = clock.trim_end_matches(".000");
    let Some(whole_days) = whole_days else { return row.push(clock) };
    // The workbook counts from 1900 or from 1904, and only its own values know which.
    let is_1904 = *time == ExcelDateTime::new(days, calamine::ExcelDateTimeType::DateTime, true);
    let date = ExcelDateTime::new(whole_days as f64, calamine::ExcelDateTimeType::DateTime, is_1904);
    let (year, month, day, ..) = date.to_ymd_hms_milli();
    row.push_value(format_args!("{year:04}-{month:02}-{day:02} {clock}"));
}

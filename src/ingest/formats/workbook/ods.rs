//! OpenDocument spreadsheets, streamed. calamine would hold every sheet whole, with its repeated cells written out.

use std::fs::File;
use std::io::BufReader;

use foldhash::HashSet;
use quick_xml::events::Event;
use zip::ZipArchive;

use super::sheet::{SheetName, SheetRows, Workbook};
use crate::error::{Result, excerpt};
use crate::ingest::context::{MAX_COLUMNS, MAX_RECORD, MemoryHold, ReadContext};
use crate::ingest::errors::{damaged, invalid};
use crate::ingest::formats::typed::{Interpretation, TypedValue};
use crate::ingest::formats::xml::{TagAttributes, Xml, append_text, name};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;
use crate::parse;

const CONTENT: &str = "content.xml";
/// The most sheets and hidden styles that are told apart.
const MAX_SHEETS: usize = 1024;
/// The most rows that any spreadsheet program has.
const MAX_ROWS: u64 = 1 << 24;

pub(in crate::ingest::formats) struct OdsWorkbook<'a> {
    archive: ZipArchive<BufReader<File>>,
    sheets: Vec<SheetName>,
    _cell: MemoryHold<'a>,
}

impl<'a> OdsWorkbook<'a> {
    /// Goes through the content once, under the limits, to list the sheets.
    pub fn open(
        mut archive: ZipArchive<BufReader<File>>,
        depth: usize,
        context: &'a ReadContext<'a>,
    ) -> Result<Self> {
        let _cell = context.hold(4 * MAX_RECORD as u64)?;
        let content = archive.by_name(CONTENT).map_err(|error| damaged("ods", error))?;
        let mut xml = Xml::new(context.unpacked(content, depth + 1, "ods"));
        let mut sheets = Vec::new();
        let mut style = String::new();
        let mut hidden = HashSet::default();
        let mut is_spreadsheet = false;
        loop {
            xml.allow(MAX_RECORD);
            let line = xml.line();
            let tag = match xml.next()? {
                Some(Event::Start(tag)) => tag,
                Some(_) => continue,
                None => break,
            };
            let get =
                |key| TagAttributes::of(&tag, line).map(|all| excerpt(&all.get(&[key]).unwrap_or_default()));
            match name(&tag) {
                "spreadsheet" => is_spreadsheet = true,
                "style" => style = get("style:name")?,
                "table-properties" if get("table:display")? == "false" && hidden.len() < MAX_SHEETS => {
                    _ = hidden.insert(style.clone())
                }
                "table" if sheets.len() < MAX_SHEETS => {
                    sheets.push(SheetName {
                        name: get("table:name")?,
                        is_visible: !hidden.contains(&get("table:style-name")?),
                    });
                }
                _ => {}
            }
        }
        drop(xml);
        let refusal = "The file is an OpenDocument file, but no spreadsheet or an encrypted one. Send the edges as a table, such as CSV.";
        if is_spreadsheet { Ok(Self { archive, sheets, _cell }) } else { Err(invalid(refusal)) }
    }
}

impl Workbook for OdsWorkbook<'_> {
    fn format(&self) -> InputFormat {
        InputFormat::Ods
    }

    fn sheets(&self) -> Vec<SheetName> {
        self.sheets.clone()
    }

    fn read(&mut self, sheet: &str, rows: &mut SheetRows<'_, '_>) -> Result<()> {
        let mut xml = Xml::new(self.archive.by_name(CONTENT).map_err(|error| damaged("ods", error))?);
        let mut is_in_sheet = false;
        let mut row = 0;
        let mut column = 0;
        let mut row_repeats = 1;
        while !rows.is_full() && row < MAX_ROWS {
            xml.allow(MAX_RECORD);
            let line = xml.line();
            match xml.next()? {
                Some(Event::Start(tag)) => match name(&tag) {
                    "table" => {
                        is_in_sheet = TagAttributes::of(&tag, line)?
                            .get(&["table:name"])
                            .is_some_and(|name| excerpt(&name) == sheet)
                    }
                    "table-row" if is_in_sheet => {
                        (column, row_repeats) =
                            (0, repeats(&TagAttributes::of(&tag, line)?, "table:number-rows-repeated"))
                    }
                    "table-cell" | "covered-table-cell" if is_in_sheet => {
                        let attributes = TagAttributes::of(&tag, line)?;
                        let text = cell_text(&mut xml)?;
                        let count = repeats(&attributes, "table:number-columns-repeated") as usize;
                        let mut value = Row::default();
                        push_cell(&mut value, &attributes, &text);
                        for place in (column..MAX_COLUMNS).take(if value.width() == 0 { 0 } else { count }) {
                            rows.put((row, place), |row| row.push(value.get(0)))?;
                        }
                        column = column.saturating_add(count);
                    }
                    _ => {}
                },
                Some(Event::End(tag)) if is_in_sheet => match tag.local_name().into_inner() {
                    "table" => break,
                    "table-row" => {
                        rows.repeat(row, row_repeats - 1)?;
                        row += row_repeats;
                    }
                    _ => {}
                },
                Some(_) => {}
                None => break,
            }
        }
        Ok(())
    }
}

fn repeats(attributes: &TagAttributes, key: &str) -> u64 {
    attributes.get(&[key]).and_then(|count| count.parse().ok()).unwrap_or(1).clamp(1, MAX_ROWS)
}

/// Reads to the end of the open cell. Its text is that of its own paragraphs, and not of a comment on it.
fn cell_text(xml: &mut Xml<impl std::io::Read>) -> Result<String> {
    let mut text = String::new();
    let cell = xml.depth;
    let mut is_own = false;
    while xml.depth >= cell {
        let line = xml.line();
        let depth = xml.depth;
        match xml.next()? {
            Some(Event::Start(tag)) if depth == cell => {
                is_own = name(&tag) == "p";
                text.extend((is_own && !text.is_empty()).then_some('\n'));
            }
            Some(Event::Start(tag)) if is_own && name(&tag) == "s" && text.len() < MAX_RECORD => {
                text.extend(std::iter::repeat_n(
                    ' ',
                    repeats(&TagAttributes::of(&tag, line)?, "text:c").min(256) as usize,
                ));
            }
            Some(event) if is_own && depth > cell => append_text(&event, &mut text, line)?,
            Some(_) => {}
            None => break,
        }
    }
    Ok(text)
}

/// A number, a date or a time by its value, and not as it is shown.
fn push_cell(row: &mut Row, attributes: &TagAttributes, text: &str) {
    let length = attributes.get(&["office:time-value"]).and_then(|time| parse::duration(&time));
    let value =
        attributes.get(&["office:value", "office:date-value", "office:boolean-value", "office:string-value"]);
    match length {
        Some(length) => Interpretation::Length(1).push(TypedValue::Whole(length.as_nanos()), row),
        None => row.push(value.as_deref().filter(|value| !value.is_empty()).unwrap_or(text)),
    }
}

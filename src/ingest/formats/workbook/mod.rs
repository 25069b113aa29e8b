//! Spreadsheets: picks the sheet that holds the edges, whatever the format of the workbook.

mod cells;
mod ods;
mod sheet;
mod xls;
mod xlsx;

use crate::error::{Error, Fix, Result, excerpt};
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::container::is_named_as_other_data;
use crate::ingest::errors::{ambiguous, choice, invalid, list};
use crate::ingest::sniff::TableInfo;
use crate::ingest::warnings::WarningCode;
use crate::parse;
pub(super) use ods::OdsWorkbook;
use sheet::{SheetRows, Workbook};
pub(super) use xls::XlsWorkbook;
pub(super) use xlsx::XlsxWorkbook;

/// Rows that tell whether a sheet holds edges.
const PROBE_ROWS: usize = 200;

pub(super) fn read(workbook: &mut dyn Workbook, assembler: &mut Assembler<'_>) -> Result<()> {
    let sheet = pick_sheet(workbook, assembler)?;
    read_sheet(workbook, &sheet, usize::MAX, assembler)?.finish()
}

fn pick_sheet(workbook: &mut dyn Workbook, assembler: &mut Assembler<'_>) -> Result<String> {
    let sheets = workbook.sheets();
    let names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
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
            let detail = format!("The workbook has no sheet {given:?}. Its sheets are {}.", list(&names));
            let meant = parse::misspelled(given, names.iter().map(String::as_str));
            let respell = meant.map(|name| Fix::new(format!("Read the sheet {name}"), [("sheet", name)]));
            Error::invalid_parameter("sheet", detail).with_fixes(respell).or_leave_out()
        });
    }
    let wants_nodes = assembler.context.node_table.is_some();
    let visible =
        sheets.iter().filter(|sheet| sheet.is_visible && !is_named_as_other_data(&sheet.name, wants_nodes));
    let mut likely: Vec<String> = visible.map(|sheet| sheet.name.clone()).take(64).collect();
    let fallback =
        likely.first().or(names.first()).cloned().ok_or_else(|| {
            invalid("The file has no sheet of cells. Send the edges as a table, such as CSV.")
        })?;
    if likely.len() > 1 && !wants_nodes {
        likely.retain(|name| {
            read_sheet(workbook, name, PROBE_ROWS, assembler).is_ok_and(|table| table.holds_edges())
        });
    }
    let earlier = assembler.context.base.and_then(|base| base.read_as.sheet.as_ref());
    let picked = match (&likely[..], earlier) {
        ([], _) => fallback,
        ([only], _) => only.clone(),
        (_, Some(earlier)) if likely.contains(earlier) => earlier.clone(),
        _ => {
            let choices =
                likely.iter().map(|name| choice([("sheet", name.as_str())], format!("the sheet {name}")));
            return Err(ambiguous(
                if wants_nodes {
                    "Several sheets could hold the nodes."
                } else {
                    "Several sheets could hold the edges."
                },
                choices.collect(),
            ));
        }
    };
    let others = names.into_iter().filter(|name| *name != picked).take(64);
    let has_rows =
        |name: &String| read_sheet(workbook, name, 2, assembler).map_or(true, |table| table.has_rows());
    let others: Vec<String> = others.filter(has_rows).map(|name| excerpt(&name)).collect();
    let detail = format!("These sheets were left out: {}. The option sheet picks another.", list(&others));
    assembler.warnings.add(WarningCode::FilesIgnored, others.len() as u64, detail);
    Ok(picked)
}

/// A table with the first `most` rows of a sheet. Fewer than all are only looked at, and add no edges.
fn read_sheet<'s, 'a>(
    workbook: &mut dyn Workbook,
    name: &str,
    most: usize,
    assembler: &'s mut Assembler<'a>,
) -> Result<TableReader<'s, 'a>> {
    let info = TableInfo {
        format: workbook.format(),
        sheet: Some(name.to_owned()),
        counts_rows: true,
        ..TableInfo::default()
    };
    let mut rows = SheetRows::new(TableReader::new(assembler, info)?, most);
    workbook.read(name, &mut rows)?;
    rows.finish()
}

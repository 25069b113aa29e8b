//! What calamine has read of an Excel workbook, as sheets and as the text of cells.

use calamine::{DataRef, ExcelDateTime, Sheet, SheetType, SheetVisible};

use super::sheet::SheetName;
use crate::ingest::row::Row;

pub(super) fn sheet_names(sheets: &[Sheet]) -> Vec<SheetName> {
    let of_cells = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    of_cells
        .map(|sheet| SheetName {
            name: sheet.name.clone(),
            is_visible: sheet.visible == SheetVisible::Visible,
        })
        .collect()
}

pub(super) fn push_cell(row: &mut Row, value: &DataRef<'_>) {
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

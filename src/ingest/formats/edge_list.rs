//! Edges that a Rust program hands over. They become rows, so that they get the same checks as a file's.

use std::fmt::Display;

use crate::error::Result;
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::errors::invalid;
use crate::ingest::options::ReadOptions;
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;
use crate::ingest::time_format::TimeFormat;

/// The upload options that are not about a file.
pub(crate) const EDGE_LIST_OPTIONS: [&str; 4] = ["directed", "time_unit", "time_format", "on_error"];

const COLUMNS: [&str; 3] = ["source", "target", "time"];

/// Leaves nothing to be detected: the columns are known, and Rust writes fractions with a point.
pub(in crate::ingest) fn complete(options: ReadOptions, optional: &[&str]) -> ReadOptions {
    let [source, target, time] = COLUMNS.map(|name| Some(name.to_owned()));
    let time_format = options.time_format.or_else(|| Some(TimeFormat::DecimalPoint.to_string()));
    let weight = optional.contains(&"weight").then(|| "weight".into());
    ReadOptions { source, target, time, weight, time_format, ..options }
}

pub(in crate::ingest) fn read(
    edges: impl Iterator<Item = (impl Display, impl Display, impl Display, impl IntoIterator<Item = f64>)>,
    optional: &[&str],
    assembler: &mut Assembler<'_>,
) -> Result<()> {
    let names = COLUMNS.iter().chain(optional).map(|&name| name.into()).collect();
    let info = TableInfo { names, counts_rows: true, ..TableInfo::default() };
    let mut table = TableReader::new(assembler, info)?;
    let mut row = Row::default();
    for (source, target, time, numbers) in edges {
        row.start(row.line + 1);
        row.push_value(source);
        row.push_value(target);
        row.push_value(time);
        numbers.into_iter().for_each(|number| row.push_value(number));
        table.push(&row)?;
    }
    if row.line == 0 {
        return Err(invalid("There are no edges. A graph needs at least one."));
    }
    table.finish()
}

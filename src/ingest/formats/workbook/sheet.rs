//! What each format of workbook provides, and the rows that its cells make.

use crate::error::Result;
use crate::ingest::assemble::TableReader;
use crate::ingest::context::{MAX_COLUMNS, MAX_RECORD};
use crate::ingest::options::InputFormat;
use crate::ingest::row::Row;

pub(in crate::ingest::formats) trait Workbook {
    fn format(&self) -> InputFormat;

    /// Those that have cells, and not charts.
    fn sheets(&self) -> Vec<SheetName>;

    /// Adds the cells of a sheet, row by row, until `rows` are full.
    fn read(&mut self, name: &str, rows: &mut SheetRows<'_, '_>) -> Result<()>;
}

#[derive(Clone)]
pub(in crate::ingest::formats) struct SheetName {
    pub name: String,
    pub is_visible: bool,
}

pub(in crate::ingest::formats) struct SheetRows<'s, 'a> {
    table: TableReader<'s, 'a>,
    row: Row,
    /// How many more rows it takes.
    left: usize,
    is_probe: bool,
}

impl<'s, 'a> SheetRows<'s, 'a> {
    pub(super) fn new(table: TableReader<'s, 'a>, most: usize) -> Self {
        Self { table, row: Row::default(), left: most, is_probe: most < usize::MAX }
    }

    pub(super) fn is_full(&self) -> bool {
        self.left == 0
    }

    /// Has `push` add the cell at a place, which counts from 0.
    pub(super) fn put(&mut self, (row, column): (u64, usize), push: impl FnOnce(&mut Row)) -> Result<()> {
        if row + 1 != self.row.line {
            self.end_row()?;
            self.row.start(row + 1);
        }
        if (self.row.len()..MAX_COLUMNS).contains(&column) && self.row.bytes() < MAX_RECORD {
            (self.row.len()..column).for_each(|_| self.row.push(""));
            push(&mut self.row);
        }
        Ok(())
    }

    /// Adds the last row again, if it is the one at `row`, for each of the next `count` rows.
    pub(super) fn repeat(&mut self, row: u64, count: u64) -> Result<()> {
        for _ in (0..count).take(if self.row.line == row + 1 && self.row.width() > 0 { self.left } else { 0 })
        {
            self.table.assembler.context.count_expansion(1 + self.row.bytes() as u64 / 64)?;
            self.end_row()?;
            self.row.line += 1;
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        self.table.assembler.context.limits.progress.check()?;
        if self.is_probe && !self.table.has_room_for(&self.row) {
            self.left = 0;
        }
        if self.is_full() || self.row.width() == 0 {
            return Ok(());
        }
        self.left -= 1;
        self.table.push(&self.row)
    }

    pub(super) fn finish(mut self) -> Result<TableReader<'s, 'a>> {
        self.end_row().map(|()| self.table)
    }
}
